//go:build platforms

package platforms

import (
	"bufio"
	"cmp"
	"errors"
	"flag"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"tiltwatch/cmd/internal/rig"
)

var otherBuild = flag.String("exe", "", "a tiltwatch.exe to try in place of this source's")

func prefix() string { return filepath.Join(scratch, "wine") }

// wineTool runs in a prefix of these tests' own, with no display, .NET or browser.
func wineTool(tool string, args ...string) *exec.Cmd {
	cmd := exec.Command(tool, args...)
	cmd.Env = append(os.Environ(), "WINEPREFIX="+prefix(), "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=",
		"DISPLAY=", "WAYLAND_DISPLAY=", "LC_ALL=C.UTF-8")
	return cmd
}

// startWine starts Wine's services by themselves, or they would inherit a test's pipes and keep them open.
var startWine = sync.OnceValue(func() error {
	if err := errors.Join(os.Mkdir(prefix(), 0o700), wineTool("wineserver", "--persistent").Run(), wineTool("wine", "wineboot", "--init").Run()); err != nil {
		return err
	}
	// Go's runtime takes its random numbers from a library that Wine 8 lacks.
	library := filepath.Join(prefix(), "drive_c", "windows", "system32", "bcryptprimitives.dll")
	if _, err := os.Stat(library); err == nil {
		return nil
	}
	_, err := printed(exec.Command("x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", library, filepath.Join("testdata", "bcryptprimitives.def")))
	return err
})

func stopWine() {
	if _, err := os.Stat(prefix()); err == nil {
		_, _ = wineTool("wineserver", "--kill").Run(), wineTool("wineserver", "--wait").Run()
	}
}

func wine(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	need(t, "wine", "wine")
	need(t, "x86_64-w64-mingw32-ld", "binutils-mingw-w64-x86-64")
	check(t, startWine())
	return wineTool("wine", args...)
}

func exe(t testing.TB) string {
	t.Helper()
	if *otherBuild != "" {
		return *otherBuild
	}
	return must(windowsProgram())(t)
}

// dos gives a path as a Windows program knows it.
func dos(path ...string) string { return "Z:" + strings.ReplaceAll(filepath.Join(path...), "/", `\`) }

func onWindows(t testing.TB, args ...string) ([]byte, error) {
	t.Helper()
	cmd := wine(t)
	cmd.Args = append(append(cmd.Args, exe(t)), args...)
	return printed(cmd)
}

// patient keeps a busy machine's delays from being taken for silence.
const patient = "[alerts]\nno_beat_s = 60.0\nsignal_lost_s = 120.0\n"

// monitor starts the Windows build on a data folder, with the config's text.
func monitor(t testing.TB, data, config string, args ...string) *rig.Server {
	t.Helper()
	cmd, configFile := wine(t), filepath.Join(t.TempDir(), "lab.toml")
	check(t, os.WriteFile(configFile, []byte(config), 0o600))
	cmd.Args = append(append(cmd.Args, exe(t), "monitor", "--data", dos(data), "--config", dos(configFile), "--listen", "127.0.0.1:0", "--no-browser"), args...)
	server := must(rig.Start(cmd))(t)
	t.Cleanup(server.Kill)
	return server
}

// exporter is a Windows program that writes a file in one of the ways of the command of that name.
type exporter struct {
	lines   io.WriteCloser
	answers *bufio.Scanner
	// quit ends the program, and so closes its file.
	quit func()
}

// startExporter returns once the text's lines are written.
func startExporter(t testing.TB, kind, path, text string) *exporter {
	t.Helper()
	cmd := wine(t)
	cmd.Args = append(cmd.Args, must(exporterProgram())(t), kind, dos(path))
	e := &exporter{lines: must(cmd.StdinPipe())(t), answers: bufio.NewScanner(must(cmd.StdoutPipe())(t))}
	check(t, cmd.Start())
	e.quit = sync.OnceFunc(func() { _, _ = e.lines.Close(), cmd.Wait() })
	t.Cleanup(e.quit)
	if lost := e.write(t, text); lost > 0 {
		t.Fatalf("the %s exporter lost %d of its first lines", kind, lost)
	}
	return e
}

// write gives the number of lines that the exporter could not write.
func (e *exporter) write(t testing.TB, text string) (lost int) {
	t.Helper()
	must(io.WriteString(e.lines, text))(t)
	for range strings.Count(text, "\n") {
		if !e.answers.Scan() {
			t.Fatal(cmp.Or(e.answers.Err(), errors.New("the exporter ended")))
		}
		if e.answers.Text() != "ok" {
			lost++
		}
	}
	return lost
}
