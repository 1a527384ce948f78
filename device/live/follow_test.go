package live

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func TestAFolderOfSamplesThatAreWrittenAnewGivesEachOnce(t *testing.T) {
	r := simulated(t, 30)
	// Long rows leave the start of the file under two seconds, as a high rate does.
	text := strings.ReplaceAll(linesOf(t, r), "\n", strings.Repeat(" ", 30)+"\n")
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		ctx, stop := context.WithCancel(t.Context())
		var h heard
		done := make(chan error)
		go func() {
			done <- device.Follow(dir, func() device.Decoder { return NewDecoder(configs.Input{}, 0) }).Run(ctx, h.emit)
		}()
		for _, content := range []string{text[:len(text)/2], "\n" + text} {
			if err := os.WriteFile(filepath.Join(dir, "waves.csv"), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
			time.Sleep(10 * time.Second)
		}
		if stop(); <-done != nil {
			t.Fatal("the follower failed")
		}
		var next [2]int64
		for _, e := range h.of(device.Sampled) {
			if e.Samples.First != next[e.Samples.Channel] {
				t.Fatalf("sample %d came after %d", e.Samples.First, next[e.Samples.Channel])
			}
			next[e.Samples.Channel] = e.Samples.End()
		}
		requireTrue(t, h.beats(), r.Beats, 27)
	})
}
