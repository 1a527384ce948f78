//go:build platforms

package platforms

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/creack/pty"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device/format"
	"tiltwatch/stream/archive"
)

func requireText(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func requireRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	if _, err := onWindows(t, args...); err == nil {
		t.Errorf("%v was not refused", args)
	} else {
		requireText(t, err.Error(), want)
	}
}

func TestASerialTestSurvivesAKillAndARestore(t *testing.T) {
	t.Parallel()
	wine(t)
	data, cable := filepath.Join(t.TempDir(), "Łódź lab"), must(rig.NewCable(t.TempDir()))(t)
	defer func() { _ = cable.Unplug() }()
	port := filepath.Join(prefix(), "dosdevices", "com112")
	check(t, os.Symlink(cable.Port, port))
	defer os.Remove(port)
	server := monitor(t, data, patient, "--serial", "com112", "--subject", "SUBJECT-Ż")
	check(t, server.AwaitLink("up"))
	check(t, cable.Send(rig.Header+rig.Lines(beats(0, 40)...)))
	must(server.AwaitBeats(40))(t)
	check(t, server.Call("POST", "/markers", map[string]any{"kind": "tilt_up"}, nil)) // its answer vouches for the beats before it
	server.Kill()

	// Wine's server lets go of a dead process's files a moment after its end.
	check(t, rig.Until("the folder to be free", func() (bool, error) {
		_, err := onWindows(t, "restore", "none", "--data", dos(data))
		return err != nil && !strings.Contains(err.Error(), "stop it first"), nil
	}))
	check(t, cable.Unplug())
	check(t, cable.Plug())
	server = monitor(t, data, patient, "--resume")
	check(t, server.AwaitLink("up"))
	check(t, cable.Send(rig.Lines(beats(50, 40)...)))
	live := must(server.AwaitBeats(80))(t)
	var sessions []archive.Session
	check(t, server.Call("POST", "/station/end", nil, nil))
	check(t, server.Call("GET", "/sessions", nil, &sessions))
	if len(sessions) != 1 || sessions[0].Subject != "SUBJECT-Ż" || live.Beats != 80 || live.Source.Gaps != 1 || len(live.Markers) != 1 {
		t.Fatalf("sessions %+v, %d beats, %d gaps, markers %v", sessions, live.Beats, live.Source.Gaps, live.Markers)
	}

	backup, other := filepath.Join(t.TempDir(), "backup"), t.TempDir()
	must(onWindows(t, "backup", dos(backup), "--data", dos(data)))(t)
	requireRefusal(t, "stop it first", "restore", dos(backup), "--data", dos(data))
	check(t, server.Call("DELETE", "/sessions/"+sessions[0].ID, nil, nil))
	for _, name := range []string{"tiltwatch.db", "tiltwatch.db-wal"} {
		if bytes.Contains(must(os.ReadFile(filepath.Join(data, name)))(t), []byte("SUBJECT-")) {
			t.Errorf("the deleted subject code is in %s", name)
		}
	}
	check(t, os.WriteFile(filepath.Join(other, "tiltwatch.db"), bytes.Repeat([]byte("noise"), 100), 0o600))
	requireRefusal(t, "tiltwatch restore FILE", "sessions", "--data", dos(other))
	requireText(t, string(must(onWindows(t, "restore", dos(backup), "--data", dos(other)))(t)), "replaced-")
	converted := filepath.Join(t.TempDir(), "converted.csv")
	check(t, os.WriteFile(converted, onLinux(t, "convert", sessions[0].ID, "--data", other), 0o600))
	stored := must(format.ReadFile(converted, configs.Default().Input))(t)
	if got, want := rig.Lines(stored.Beats...), rig.Lines(append(beats(0, 40), beats(50, 40)...)...); got != want {
		t.Errorf("the restored test holds\n%swant\n%s", got, want)
	}
}

func simulated(t *testing.T, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.csv")
	onLinux(t, append([]string{"simulate", "-o", path}, args...)...)
	return path
}

func TestAReportIsLinuxsAndWaitsForAnOpenPDFToBeClosed(t *testing.T) {
	t.Parallel()
	need(t, "pdftotext", "poppler-utils")
	recording, dir := simulated(t), t.TempDir()
	report, usual := filepath.Join(dir, "report.pdf"), filepath.Join(t.TempDir(), "report.pdf")
	viewer := startExporter(t, "shared", report, "the old report\n")
	requireRefusal(t, "report.pdf is open in another program", "report", dos(recording), "-o", dos(report))
	if left := must(os.ReadDir(dir))(t); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
	requireText(t, string(must(os.ReadFile(report))(t)), "the old report")

	viewer.quit()
	must(onWindows(t, "report", dos(recording), "-o", dos(report)))(t)
	onLinux(t, "report", recording, "-o", usual)
	got, want := must(printed(exec.Command("pdftotext", report, "-")))(t), must(printed(exec.Command("pdftotext", usual, "-")))(t)
	if requireText(t, string(got), "GPI"); !bytes.Equal(got, want) {
		t.Errorf("the report says\n%s\nand on Linux\n%s", got, want)
	}
}

// screen is what a program has put on its terminal.
type screen struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (s *screen) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(data)
}

func (s *screen) shows(word string) func() (bool, error) {
	return func() (bool, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		return strings.Contains(s.text.String(), word), nil
	}
}

// Wine gives a program that is started on a terminal a console of its own, as a double click does.
func TestAnErrorStaysReadableAfterADoubleClickButHoldsUpNoShell(t *testing.T) {
	t.Parallel()
	for name, shell := range map[string][]string{"double click": nil, "shell": {"cmd", "/c"}} {
		cmd := wine(t, shell...)
		cmd.Args = append(cmd.Args, dos(exe(t)), "--resume", "--data", dos(t.TempDir()), "--listen", "127.0.0.1:0", "--no-browser")
		terminal := must(pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 400}))(t)
		t.Cleanup(func() { _, _ = cmd.Process.Kill(), terminal.Close() })
		var shown screen
		go func() { _, _ = io.Copy(&shown, terminal) }()
		ended := make(chan error, 1)
		go func() { ended <- cmd.Wait() }()
		check(t, rig.Until(name+": the error", shown.shows("interrupted")))
		if shell == nil {
			if check(t, rig.Until("the prompt", shown.shows("Enter"))); len(ended) > 0 {
				t.Fatal("it did not wait")
			}
			must(terminal.WriteString("\r"))(t)
		}
		check(t, rig.Until(name+": the end", func() (bool, error) { return len(ended) > 0, nil }))
		if cmd.ProcessState.ExitCode() != 1 {
			t.Errorf("%s: %v", name, <-ended)
		}
	}
}
