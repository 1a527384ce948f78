//go:build platforms

package platforms

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// exporters are the kinds of writer that let others read at some time.
var exporters = []string{"exclusive", "lock", "rename", "rewrite", "shared"}

// beats gives a steady heart's, from the first'th on.
func beats(first, n int) (made []device.Beat) {
	for i := device.Milli(first); len(made) < n; i++ {
		uneven := 10 * (i % 2)
		made = append(made, device.Beat{Time: 800*(i+1) + uneven, RR: 1000 * (790 + 2*uneven), SBP: 1000 * (120 + i%5), DBP: 1000 * (70 + i%3)})
	}
	return made
}

func raised(result *stream.Result, kind alert.Kind) int {
	return len(slices.DeleteFunc(slices.Clone(result.Alerts), func(a alert.Alert) bool { return a.Kind != kind }))
}

func requireUnbroken(t *testing.T, result *stream.Result) {
	t.Helper()
	if source := result.Source; source.Link != "up" || source.Gaps+source.Skipped+raised(result, alert.SignalLost) > 0 {
		t.Errorf("source %+v, alerts %+v", source, result.Alerts)
	}
}

// Each line is written once the last has been read. So any that is lost met a file that was opened without a change.
func TestFollowingHarmsNoKindOfExporter(t *testing.T) {
	const n = 50
	for _, kind := range exporters {
		for _, followed := range []string{"file", "folder"} {
			t.Run(kind+" "+followed, func(t *testing.T) {
				t.Parallel()
				path := filepath.Join(t.TempDir(), "Łódź 1.csv")
				writer := startExporter(t, kind, path, rig.Header+rig.Lines(beats(0, 1)...))
				server := monitor(t, t.TempDir(), patient, "--follow", dos(map[string]string{"file": path, "folder": filepath.Dir(path)}[followed]))
				result := must(server.AwaitBeats(1))(t)
				for i := 1; i < n; i++ {
					if writer.write(t, rig.Lines(beats(i, 1)...)) > 0 {
						t.Fatalf("the exporter lost beat %d", i)
					}
					result = must(server.AwaitBeats(i + 1))(t)
				}
				if requireUnbroken(t, result); result.Beats != n {
					t.Errorf("%d beats of %d", result.Beats, n)
				}
			})
		}
	}
}

func TestALockedFileInTheFolderNeitherStopsReadingNorHidesASilence(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writer := startExporter(t, "shared", filepath.Join(dir, "export.csv"), rig.Header+rig.Lines(beats(0, 5)...))
	startExporter(t, "private", filepath.Join(dir, "patients.mdb"), "unrelated\n")
	other := startExporter(t, "private", filepath.Join(dir, "log.csv"), "")
	server := monitor(t, t.TempDir(), "[alerts]\nno_beat_s = 5.0\nsignal_lost_s = 120.0\n", "--follow", dos(dir))
	must(server.AwaitBeats(5))(t)
	for i := 5; i < 9; i++ {
		time.Sleep(300 * time.Millisecond) // only beats that come singly make a silence the patient's
		writer.write(t, rig.Lines(beats(i, 1)...))
		must(server.AwaitBeats(i + 1))(t)
	}
	other.write(t, "unrelated, and newer\n")
	requireUnbroken(t, must(server.Await("an alarm", func(r *stream.Result) bool {
		return slices.ContainsFunc(r.Alerts, func(a alert.Alert) bool {
			return a.Ended == nil && (a.Kind == alert.NoBeat || a.Kind == alert.SignalLost)
		})
	}))(t))
}

func TestAnExportThatStaysLockedIsNamedAndThenRead(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "export.csv")
	writer := startExporter(t, "private", path, rig.Header+rig.Lines(beats(0, 5)...))
	server := monitor(t, t.TempDir(), patient, "--follow", dos(path))
	check(t, server.AwaitLink("down"))
	requireText(t, must(server.Live())(t).Source.LinkDetail, "is locked by another program")
	writer.quit()
	must(server.AwaitBeats(5))(t)
}

var measuredLines = flag.Int("lines", 0, "measure the lost writes over so many lines, a multiple of 5")

// An exporter that keeps its own pace can meet a glance. This counts how often, and requires every other line.
func TestLostWrites(t *testing.T) {
	if *measuredLines == 0 {
		t.Skip("it is a measurement of some minutes: give -lines 1000")
	}
	for _, pace := range []struct {
		every time.Duration
		lines int
	}{{300 * time.Millisecond, 1}, {500 * time.Millisecond, 5}, {20 * time.Millisecond, 1}} {
		t.Run(fmt.Sprintf("%d each %v", pace.lines, pace.every), func(t *testing.T) {
			for _, kind := range exporters {
				t.Run(kind, func(t *testing.T) {
					t.Parallel()
					path, random := filepath.Join(t.TempDir(), "export.csv"), rand.New(rand.NewPCG(2, 2))
					writer := startExporter(t, kind, path, rig.Header+rig.Lines(beats(0, 1)...))
					server := monitor(t, t.TempDir(), patient, "--follow", dos(path))
					must(server.AwaitBeats(1))(t)
					sent, lost := 0, 0
					for ; sent < *measuredLines; sent += pace.lines {
						lost += writer.write(t, rig.Lines(beats(1+sent, pace.lines)...))
						time.Sleep(time.Duration(float64(pace.every) * (0.9 + 0.2*random.Float64())))
					}
					result := must(server.AwaitBeats(1 + sent - lost))(t)
					t.Logf("%s: %d of %d writes lost, %d signal_lost alarms, %d gaps", kind, lost, sent, raised(result, alert.SignalLost), result.Source.Gaps)
				})
			}
		})
	}
}
