// Command tiltdev measures, soaks, checks and packages tiltwatch. Run it from the top of the repository.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/alecthomas/kong"

	"tiltwatch/cmd/internal/rig"
)

func main() {
	var commands struct {
		Speed   speedCmd   `cmd:"" help:"Measure every speed target (Linux, with Chromium; about five minutes)."`
		Soak    soakCmd    `cmd:"" help:"Send a day of beats through a pseudo-terminal, with every kind of trouble, then kill a monitor 1,000 times (Linux; about four minutes)."`
		Package packageCmd `cmd:"" help:"Build the release archives and their checksums."`
		Compat  compatCmd  `cmd:"" help:"Fail if a released Go name, command, flag, setting, route or JSON field has gone."`
		Relay   relayCmd   `cmd:"" hidden:""`
	}
	chosen := kong.Parse(&commands, kong.Name("tiltdev"))
	dir, err := os.MkdirTemp("", "tiltdev-")
	chosen.FatalIfErrorf(err)
	err = chosen.Run(&workshop{dir: dir})
	_ = os.RemoveAll(dir)
	chosen.FatalIfErrorf(err)
}

// workshop is a scratch folder, with the program once it has been built.
type workshop struct{ dir, program string }

// build compiles the program as a release does.
func (w *workshop) build() error {
	w.program = filepath.Join(w.dir, "tiltwatch")
	return compile(w.program, "")
}

func compile(path, version string, env ...string) error {
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, "./cmd/tiltwatch")
	cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0"), env...)
	_, err := outputOf(cmd)
	return err
}

// outputOf gives what a command prints, or an error with its complaint.
func outputOf(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, out, exit.Stderr)
	}
	return out, err
}

func serve(program string, args ...string) (*rig.Server, error) {
	cmd := exec.Command(program, append(args, "--listen", "127.0.0.1:0", "--no-browser")...)
	cmd.Dir = filepath.Dir(program)
	return rig.Start(cmd)
}
