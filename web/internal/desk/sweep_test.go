package desk

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/device"
)

var twoChannels = []device.Channel{{Name: "II", Kind: device.ECG, Rate: 250}, {Name: "finger", Kind: device.Pressure, Rate: 100, Delay: 1000}}

// nextWaves passes over the empty messages.
func nextWaves(t *testing.T, w *WaveWatcher) (m sweepMessage) {
	t.Helper()
	for !m.Reset && m.Runs == nil {
		text, err := w.Next(t.Context())
		if err == nil {
			err = json.Unmarshal(text, &m)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return m
}

func (r waveRun) steps(i int) int16 { return int16(binary.LittleEndian.Uint16(r.Values[2*i:])) }

func TestARunForPagesKeepsItsValuesItsHolesAndTheBodysTime(t *testing.T) {
	values := []float32{120.37, float32(math.NaN()), -3.5, float32(math.Inf(1)), 0}
	run := forPages(device.Samples{Channel: 1, First: 250, Values: values}, twoChannels[1])
	if run.Start != 1.5 {
		t.Errorf("it starts at %g s, not a second before its sample's 2.5 s", run.Start)
	}
	for i, v := range values {
		hole := i%2 == 1
		if got := float64(run.steps(i)) * run.Step; hole != (run.steps(i) == missingSample) || !hole && math.Abs(got-float64(v)) > 0.002 {
			t.Errorf("%g became %g", v, got)
		}
	}
}

func TestSamplesLeaveInFramesAndAWatcherThatReadsNothingStartsOver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b board
		b.sweep.begin(scene{Channels: twoChannels})
		quick, stalled := b.WatchWaves(), b.WatchWaves()
		nextWaves(t, quick)
		nextWaves(t, stalled)
		const samples = 20 * 250
		go func() {
			for i := range int64(samples) {
				b.sweep.add(device.Samples{First: i, Values: []float32{1}})
				time.Sleep(4 * time.Millisecond)
			}
		}()
		began := time.Now()
		var got, messages int
		for ; got < samples; messages++ {
			run := nextWaves(t, quick).Runs[0]
			if late := time.Since(began) - seconds(run.Start); math.Round(run.Start*250) != float64(got) || late > sweepFrame+sweepGather {
				t.Fatalf("after %d samples came a run from %g s, %v late", got, run.Start, late)
			}
			got += len(run.Values) / 2
		}
		if messages > 20*31 {
			t.Errorf("%d messages in 20 s", messages)
		}
		time.Sleep(5 * time.Second)
		m := nextWaves(t, stalled)
		if !m.Reset || len(m.Runs) != 1 || m.Runs[0].Start != 8 || len(m.Runs[0].Values) != 2*12*250 || m.Quiet[0] < 5000 {
			t.Errorf("reset %t with %d runs, quiet for %v: not the last 12 s, marked as old", m.Reset, len(m.Runs), m.Quiet)
		}
	})
}
