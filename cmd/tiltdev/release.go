package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"tiltwatch/stream"
)

// checkRelease runs the program as a lab gets it: from an archive, and from go install.
func (w *workshop) checkRelease(archive, version string) error {
	if archive == "" {
		return errors.New("--check needs this machine's platform among the targets")
	}
	unpacked, installed := filepath.Join(w.dir, "unpacked"), filepath.Join(w.dir, "installed")
	if err := os.Mkdir(unpacked, 0o700); err != nil {
		return err
	}
	install := exec.Command("go", "install", "./cmd/tiltwatch")
	install.Env = append(os.Environ(), "GOBIN="+installed)
	for _, cmd := range []*exec.Cmd{exec.Command("tar", "-xf", archive, "-C", unpacked, "--strip-components", "1"), install} {
		if _, err := outputOf(cmd); err != nil {
			return err
		}
	}
	var v verdicts
	said, err := outputOf(exec.Command(filepath.Join(unpacked, "tiltwatch"), "version"))
	v.judge(err == nil && strings.HasPrefix(string(said), "tiltwatch "+version+" "), "the archive's version: %s", strings.TrimSpace(string(said)))
	for _, dir := range []string{unpacked, installed} {
		program, file := filepath.Join(dir, "tiltwatch"), filepath.Join(dir, "test.csv")
		if _, err := outputOf(exec.Command(program, "simulate", "-o", file)); err != nil {
			return err
		}
		for _, args := range [][]string{{"demo"}, {"replay", file}} {
			err := playToTheFaint(program, args)
			v.judge(err == nil, "%s: %s serves its page and plays to the faint", filepath.Base(dir), args[0])
			if err != nil {
				fmt.Println(err)
			}
		}
	}
	return v.err()
}

func playToTheFaint(program string, args []string) error {
	server, err := serve(program, append(args, "--speed", "1000")...)
	if err != nil {
		return err
	}
	defer server.Kill()
	var page []byte
	if err := server.Get("/", &page); err != nil || !strings.Contains(string(page), `id="bedside"`) {
		return errors.Join(errors.New("no page"), err)
	}
	_, err = server.Await("the faint", func(r *stream.Result) bool { return r.Outcome.Faint != nil })
	return err
}
