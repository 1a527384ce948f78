package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

type packageCmd struct {
	Output  string   `short:"o" default:"dist" help:"Folder for the archives."`
	Version string   `help:"Version to stamp in. The default is git's description of the commit."`
	Targets []string `default:"linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64" help:"Platforms, as OS/ARCH."`
	Check   bool     `help:"Unpack this platform's archive elsewhere and run it, and likewise what go install gives."`
}

func (cmd *packageCmd) Run(w *workshop) error {
	if cmd.Version == "" {
		described, _ := exec.Command("git", "describe", "--tags", "--always", "--dirty").Output() // a source download has no git
		cmd.Version = cmp.Or(strings.TrimSpace(string(described)), "development")
	}
	if err := os.MkdirAll(cmd.Output, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	var own string
	for _, target := range cmd.Targets {
		name, content, err := cmd.pack(w, target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		path := filepath.Join(cmd.Output, name)
		if err := os.WriteFile(path, content, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), name)
		fmt.Printf("%s  %.1f MB\n", path, float64(len(content))/1e6)
		if target == runtime.GOOS+"/"+runtime.GOARCH {
			own = path
		}
	}
	if err := os.WriteFile(filepath.Join(cmd.Output, "SHA256SUMS"), sums.Bytes(), 0o644); err != nil || !cmd.Check {
		return err
	}
	return w.checkRelease(own, cmd.Version)
}

// pack gives one platform's archive: a folder with the program, the manual and the licences.
func (cmd *packageCmd) pack(w *workshop, target string) (name string, content []byte, err error) {
	system, processor, _ := strings.Cut(target, "/")
	name, program, env := fmt.Sprintf("tiltwatch-%s-%s-%s", cmd.Version, system, processor), "tiltwatch", []string{"GOOS=" + system, "GOARCH=" + processor}
	if system == "windows" {
		program += ".exe"
	}
	stage := filepath.Join(w.dir, "stage", target)
	folder := filepath.Join(stage, name)
	if err := compile(filepath.Join(folder, program), cmd.Version, env...); err != nil {
		return "", nil, err
	}
	notices, err := libraryLicences(env)
	err = errors.Join(err, os.WriteFile(filepath.Join(folder, "THIRD-PARTY-LICENSES.txt"), notices, 0o644), os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")))
	for _, file := range []string{"README.md", "LICENSE"} {
		text, readErr := os.ReadFile(file)
		err = errors.Join(err, readErr, os.WriteFile(filepath.Join(folder, file), text, 0o644))
	}
	if err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	if system == "windows" {
		archive := zip.NewWriter(&packed)
		err = errors.Join(archive.AddFS(os.DirFS(stage)), archive.Close())
		return name + ".zip", packed.Bytes(), err
	}
	err = writeTarGz(&packed, os.DirFS(stage))
	return name + ".tar.gz", packed.Bytes(), err
}

// writeTarGz sets owners and modes itself, so that the archive is the same from whichever system it is built on.
func writeTarGz(to io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(to)
	archive := tar.NewWriter(compressed)
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(files, path)
		info, infoErr := entry.Info()
		if err := errors.Join(err, infoErr); err != nil {
			return err
		}
		header := &tar.Header{Name: path, Size: int64(len(content)), Mode: 0o644, ModTime: info.ModTime()}
		if entry.Name() == "tiltwatch" {
			header.Mode = 0o755
		}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		_, err = archive.Write(content)
		return err
	})
	return errors.Join(err, archive.Close(), compressed.Close())
}

var licenceName = regexp.MustCompile(`^(?i:licen[cs]e|copying|notice)`)

// libraryLicences gathers the notices of Go and of each module in the program, which their licences ask to be passed on.
func libraryLicences(env []string) ([]byte, error) {
	list := exec.Command("go", "list", "-deps", "-f",
		`{{if .Standard}}Go={{.Root}}{{else if not .Module.Main}}{{.Module.Path}}={{.Module.Dir}}{{end}}`, "./cmd/tiltwatch")
	list.Env = append(append(os.Environ(), "CGO_ENABLED=0"), env...)
	out, err := outputOf(list)
	if err != nil {
		return nil, err
	}
	var notices bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(out)))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), "=")
		files, _ := filepath.Glob(filepath.Join(dir, "*")) // the pattern is valid
		files = slices.DeleteFunc(files, func(file string) bool { return !licenceName.MatchString(filepath.Base(file)) })
		if len(files) == 0 {
			return nil, fmt.Errorf("%s has no licence file", module)
		}
		for _, file := range files {
			if text, err := os.ReadFile(file); err == nil { // some are folders
				fmt.Fprintf(&notices, "==== %s: %s ====\n\n%s\n\n", module, filepath.Base(file), text)
			}
		}
	}
	return notices.Bytes(), nil
}
