//go:build platforms

package platforms

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// scratch holds the builds and Wine's prefix.
var scratch string

func TestMain(m *testing.M) {
	flag.Parse()
	var err error
	if scratch, err = os.MkdirTemp("", "tiltwatch-platforms-"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	defer stopWine()
	m.Run()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must gives a value, and fails the test that it is then called with on an error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		check(t, err)
		return value
	}
}

// need skips a test whose tool is not installed, and under CI=true fails it.
func need(t testing.TB, tool, debianPackage string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		stop := t.Skipf
		if os.Getenv("CI") == "true" {
			stop = t.Fatalf
		}
		stop("%s is missing: install the package %s", tool, debianPackage)
	}
}

// printed gives what a command prints, or an error with its complaint.
func printed(cmd *exec.Cmd) ([]byte, error) {
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", cmd, err, &complaint)
	}
	return out, err
}

// build compiles a command when it is first wanted, as a release does.
func build(command, system, processor, name string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(scratch, name)
		cmd := exec.Command("go", "build", "-trimpath", "-o", path, command)
		cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
		_, err := printed(cmd)
		return path, err
	})
}

var (
	linuxProgram    = build("tiltwatch/cmd/tiltwatch", "linux", "amd64", "tiltwatch")
	armProgram      = build("tiltwatch/cmd/tiltwatch", "linux", "arm64", "tiltwatch-arm64")
	windowsProgram  = build("tiltwatch/cmd/tiltwatch", "windows", "amd64", "tiltwatch.exe")
	exporterProgram = build("./exporter", "windows", "amd64", "exporter.exe")
)

// onLinux runs the build that the others are compared with.
func onLinux(t testing.TB, args ...string) []byte {
	t.Helper()
	return must(printed(exec.Command(must(linuxProgram())(t), args...)))(t)
}
