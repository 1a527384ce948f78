package awake

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// standIn takes the place of the system's program. $log is a file that it may write.
func standIn(t *testing.T, script string) (log string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("Windows is asked directly")
	}
	dir := t.TempDir()
	log = filepath.Join(dir, "log")
	for _, name := range []string{"systemd-inhibit", "caffeinate"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\nlog='"+log+"'\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return log
}

func TestItHoldsUntilItIsLetGo(t *testing.T) {
	log := standIn(t, `echo "held $*" >"$log"; cat; echo released >>"$log"`)
	read := func() string {
		text, _ := os.ReadFile(log)
		return string(text)
	}
	ctx, release := context.WithCancel(t.Context())
	defer release()
	result := make(chan error, 1)
	go func() { result <- Hold(ctx) }()
	for !strings.Contains(read(), " cat\n") {
		select {
		case err := <-result:
			t.Fatalf("it ended by itself: %v", err)
		case <-time.After(5 * time.Millisecond):
		}
	}
	release()
	if err := <-result; err != nil || !strings.HasSuffix(read(), "released\n") {
		t.Errorf("got %v, and the log %q", err, read())
	}
}

func TestARefusalIsTold(t *testing.T) {
	standIn(t, `echo "Access denied" >&2; exit 1`)
	if err := Hold(t.Context()); err == nil || !strings.Contains(err.Error(), "Access denied") {
		t.Errorf("got %v", err)
	}
}
