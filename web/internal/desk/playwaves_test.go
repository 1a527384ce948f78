package desk

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/device"
)

func TestAReplaysSweepFollowsItsClockThroughASeekAndShowsStillsWhenFast(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := playerOf(120_000, steady(600)...)
		p.tape.Waves = SimulatedWaves(p.tapedBeats)
		go p.Run(t.Context())
		w := p.WatchWaves()
		endOf := func(run waveRun) float64 { return run.Start + float64(len(run.Values)/2)/250 }
		begun := func(control Control) sweepMessage {
			if err := p.Control(control); err != nil {
				t.Fatal(err)
			}
			for {
				if m := nextWaves(t, w); m.Reset && m.Runs != nil {
					return m
				}
			}
		}
		for _, at := range []device.Milli{300_000, 100_000} {
			m := begun(Control{Time: &at})
			end := endOf(m.Runs[0])
			if m.Still != nil || math.Abs(end-at.Float()) > 0.1 || end-m.Runs[0].Start != 12 {
				t.Fatalf("at %s s it shows %g to %g s", at, m.Runs[0].Start, end)
			}
			for began := time.Now(); time.Since(began) < 3*time.Second; {
				run := nextWaves(t, w).Runs[0]
				if math.Abs(run.Start-end) > 1e-6 {
					t.Fatalf("after %g s came %g s", end, run.Start)
				}
				end = endOf(run)
			}
			if math.Abs(end-at.Float()-3) > 0.2 {
				t.Errorf("3 s after %s s it is at %g s", at, end)
			}
		}
		first, second := begun(Control{Speed: new(50.0)}), nextWaves(t, w)
		if first.Still == nil || second.Still == nil || math.Abs((*second.Still-*first.Still).Float()-50) > 5 {
			t.Errorf("stills at %v and %v", first.Still, second.Still)
		}
	})
}
