package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A pipe that is never closed is a read with no end, which has begun once its other end opens.
func TestTheFirstCtrlCStopsARead(t *testing.T) {
	for _, args := range [][]string{
		{"analyze", "endless.csv"}, {"convert", "endless.csv"}, {"inspect", "endless.csv"}, {"import", "endless.csv"},
		{"report", "endless.csv", "-o", "out/report.pdf"}, {"replay", "endless.csv", "--no-browser", "--listen", "127.0.0.1:0"},
		{"cohort", "index.csv", "-o", "out"}, {"fit", "index.csv", "-o", "out/weights.toml"},
	} {
		t.Run(args[0], func(t *testing.T) {
			dir := filepath.Dir(tempFile(t, "index.csv", "file,group,tilt_s\nendless.csv,negative,600\n"))
			check(t, os.Mkdir(filepath.Join(dir, "out"), 0o700))
			check(t, syscall.Mkfifo(filepath.Join(dir, "endless.csv"), 0o600))
			var out, said strings.Builder
			cmd := program(append(args, "--data", "out")...)
			cmd.Path, cmd.Dir, cmd.Stdout, cmd.Stderr = must(os.Executable())(t), dir, &out, &said
			check(t, cmd.Start())
			defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
			go func() {
				if pipe, err := os.OpenFile(filepath.Join(dir, "endless.csv"), os.O_WRONLY, 0); err == nil {
					defer pipe.Close()
					_ = cmd.Process.Signal(os.Interrupt)
					<-t.Context().Done()
				}
			}()
			if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(said.String(), "stopped") || out.Len() > 0 {
				t.Errorf("%v, having printed %q and said %q", err, out.String(), said.String())
			}
			requireOnly(t, filepath.Join(dir, "out"))
		})
	}
}
