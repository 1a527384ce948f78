package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tiltwatch/device/sim"
)

func TestFollowingTheMessageAboutADamagedArchive(t *testing.T) {
	beats, backup := madeUpTest(t, sim.Healthy).Beats, filepath.Join(t.TempDir(), "backup")
	b := newBench(t, "--subject", "S-1")
	b.feed(t, beats[:20])
	check(t, b.Call("POST", "/station/end", nil, nil))
	output(t, "backup", backup, "--data", b.data)
	if _, _, err := invoke(t, "restore", backup, "--data", b.data); err == nil || !strings.Contains(err.Error(), "stop it first") {
		t.Errorf("under a monitor: %v", err)
	}
	b.Kill()
	check(t, os.WriteFile(filepath.Join(b.data, "tiltwatch.db"), []byte(strings.Repeat("noise", 100)), 0o600))
	if _, _, err := invoke(t, "monitor", "--data", b.data, "--no-browser", "--listen", "127.0.0.1:0"); err == nil || !strings.Contains(err.Error(), "tiltwatch restore FILE") {
		t.Errorf("on the damaged archive: %v", err)
	}
	said := output(t, "restore", backup, "--data", b.data)
	aside := must(filepath.Glob(filepath.Join(b.data, "replaced-*", "tiltwatch.db*")))(t)
	if len(aside) != 3 || !strings.Contains(said, "restored 1 test ") || !strings.Contains(said, filepath.Dir(aside[0])) {
		t.Errorf("it said %q, and set aside %v", said, aside)
	}
	if sessions := b.sessions(t); len(sessions) != 1 || sessions[0].Beats != 20 {
		t.Errorf("sessions %+v", sessions)
	}
}
