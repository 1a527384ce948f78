package live

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
)

// faultsOf sends the lines in pieces of 50, each when due says that its last has come, and gives the faults.
func faultsOf(t *testing.T, text string, baud int, due func(seconds float64, bytes int) float64) (faults heard, firstAfter time.Duration) {
	t.Helper()
	synctest.Test(t, func(*testing.T) {
		d, start, sent := NewDecoder(configs.Input{}, baud), time.Now(), 0
		for lines := range slices.Chunk(slices.Collect(strings.Lines(text)), 50) {
			piece := strings.Join(lines, "")
			row, _ := parseRow(strings.TrimSpace(lines[len(lines)-1]), &configs.Input{})
			sent += len(piece)
			time.Sleep(time.Until(start.Add(time.Duration(due(row.values[0], sent) * float64(time.Second)))))
			d.Decode([]byte(piece), func(e device.Event) {
				if e.Kind == device.WaveFault {
					if faults.emit(e); len(faults) == 1 {
						firstAfter = time.Since(start)
					}
				}
			})
		}
	})
	return faults, firstAfter
}

func onTime(s float64, _ int) float64 { return s }

func TestTheRateIsHeldToTheClock(t *testing.T) {
	text, random := linesOf(t, simulated(t, 200)), rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		baud   int
		due    func(float64, int) float64
		want   string
		within time.Duration
	}{
		"a baud rate that USB ignores": {baud: 9600, due: onTime},
		"a crystal's error and jitter": {due: func(s float64, _ int) float64 { return s*1.0002 + 0.3*random.Float64() }},
		"batches":                      {due: func(s float64, _ int) float64 { return 4 * math.Ceil(s/4) }},
		"a backlog":                    {due: func(s float64, _ int) float64 { return max(s/100, s-60) }},
		"a hold-up that is made good":  {due: func(s float64, _ int) float64 { return max(s, 40*min(1, math.Floor(s/30))) }},
		"5% slow":                      {due: func(s float64, _ int) float64 { return s / 0.95 }, want: "237.5 samples a second arrive, not 250", within: 20 * time.Second},
		"0.5% fast":                    {due: func(s float64, _ int) float64 { return s / 1.005 }, want: "wrong by 0.5%", within: 140 * time.Second},
		"a pause that is not made good": {
			due: func(s float64, _ int) float64 { return s + 2*min(1, math.Floor(s/30)) }, want: "fallen 2.0 s behind", within: 45 * time.Second,
		},
		"a line of 9600 baud": {
			baud: 9600, due: func(_ float64, bytes int) float64 { return float64(bytes) / 960 },
			want: "too slow: 9600 baud cannot carry 250 samples a second. Set both ends to 115200 baud", within: 6 * time.Second,
		},
		"a line of 38400 baud": {
			baud: 38400, due: func(_ float64, bytes int) float64 { return float64(bytes) / 3840 }, want: "too slow: 38400 baud", within: 20 * time.Second,
		},
	} {
		faults, after := faultsOf(t, text, c.baud, c.due)
		if c.want == "" && len(faults) > 0 || c.want != "" && (len(faults) == 0 || !strings.Contains(faults[0].Text, c.want) || after > c.within) {
			t.Errorf("%s: after %s, %+v", name, after, faults[:min(len(faults), 2)])
		}
		if ended := slices.ContainsFunc(faults, func(e device.Event) bool { return e.Over && e.Fault == device.WrongRate }); ended {
			t.Errorf("%s: the rate was called right again", name)
		}
	}
}

func TestLossesThatComeAndGoAreOneFaultWithTheirSum(t *testing.T) {
	text := linesOf(t, simulated(t, 60))
	for _, second := range []int{5, 9, 14} {
		before, rest, _ := strings.Cut(text, fmt.Sprintf("\n%d.000,", second))
		resumed := fmt.Sprintf("\n%d.100,", second)
		_, after, _ := strings.Cut(rest, resumed)
		text = before + resumed + after
	}
	faults, _ := faultsOf(t, text, 0, onTime)
	if over := slices.IndexFunc(faults, func(e device.Event) bool { return e.Over }); over < 1 || over != len(faults)-1 || !strings.HasPrefix(faults[over].Text, "0.3 s of") {
		t.Errorf("%+v", faults)
	}
}

func TestClippingIsToldFromACoarseConverter(t *testing.T) {
	beats := simulated(t, 20).Beats
	for name, c := range map[string]struct {
		channel         int
		step, low, high float64
		want            bool
	}{
		"pressure in whole mmHg": {1, 1, 0, 300, false}, "pressure in 12 bits": {1, 0.49, 0, 300, false}, "ECG in 8 bits": {0, 0.04, -5, 5, false},
		"pressure cut at the top": {1, 0.03, 0, 105, true}, "the same in 12 bits": {1, 0.49, 0, 105, true}, "pressure cut below": {1, 0.03, 80, 300, true},
		"ECG cut at the top": {0, 0.005, -5, 0.6, true},
	} {
		values := sim.Draw(beats, c.channel, 5000, 10_000).Values
		for i, v := range values {
			values[i] = float32(max(c.low, min(c.high, c.step*math.Round(float64(v)/c.step))))
		}
		if got := isClipped(values, 250); got != c.want {
			t.Errorf("%s: clipped is %v", name, got)
		}
	}
}
