package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func requireOnly(t *testing.T, dir string, want ...string) {
	t.Helper()
	var got []string
	for _, entry := range must(os.ReadDir(dir))(t) {
		got = append(got, entry.Name())
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestAFileStoppedHalfWrittenLeavesTheOldOne(t *testing.T) {
	path := tempFile(t, "report.html", "old")
	ctx, stop := context.WithCancel(t.Context())
	err := writeFile(&console{ctx: ctx}, path, func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		stop()
		<-t.Context().Done()
		return err
	})
	if text := must(os.ReadFile(path))(t); !errors.Is(err, errStopped) || string(text) != "old" {
		t.Errorf("%v, and the file holds %q", err, text)
	}
	requireOnly(t, filepath.Dir(path), "report.html")
}

func TestAStoppedBackupOrRestoreLeavesNothing(t *testing.T) {
	data, out := t.TempDir(), t.TempDir()
	output(t, "import", tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n"), "--data", data)
	output(t, "backup", filepath.Join(out, "whole"), "--data", data)
	ctx, stop := context.WithCancel(t.Context())
	stop()
	for _, args := range [][]string{{"backup", filepath.Join(out, "half")}, {"restore", filepath.Join(out, "whole")}} {
		if err := run(&console{ctx, nil, io.Discard, io.Discard}, append(args, "--data", data)); !errors.Is(err, errStopped) {
			t.Errorf("%s: %v", args[0], err)
		}
	}
	requireOnly(t, out, "whole")
	if left := must(filepath.Glob(filepath.Join(data, "re*")))(t); len(left) > 0 {
		t.Errorf("the restore left %v", left)
	}
}

func TestAStreamEndsAtTheValueAfterAStop(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var errs []error
	for _, err := range untilStopped(&console{ctx: ctx}, func(yield func(int, error) bool) {
		for i := 0; i < 10 && yield(i, nil); i++ {
			stop()
		}
	}) {
		errs = append(errs, err)
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], errStopped) {
		t.Errorf("got %v", errs)
	}
}

// stoppedOnceWritten is a context that ends when it is asked and a file matches its pattern.
type stoppedOnceWritten struct {
	context.Context
	stop    func()
	pattern string
}

func (s stoppedOnceWritten) Err() error {
	if found, _ := filepath.Glob(s.pattern); len(found) > 0 {
		s.stop()
	}
	return s.Context.Err()
}

func TestACohortStoppedWhileWritingLeavesTheEarlierRun(t *testing.T) {
	earlier := tempFile(t, "summary.txt", "earlier")
	out, manifest := filepath.Dir(earlier), tempFile(t, "index.csv", "file,group\n"+tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n")+",negative\n")
	running, stop := context.WithCancel(t.Context())
	defer stop()
	ctx := stoppedOnceWritten{running, stop, filepath.Join(out, ".tiltwatch-*", "*")}
	err := run(&console{ctx, nil, io.Discard, io.Discard}, []string{"cohort", manifest, "-o", out})
	if text := must(os.ReadFile(earlier))(t); !errors.Is(err, errStopped) || string(text) != "earlier" {
		t.Errorf("%v, and the summary holds %.40q", err, text)
	}
	requireOnly(t, out, "summary.txt")
}
