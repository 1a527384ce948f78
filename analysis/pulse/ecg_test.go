package pulse

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestRRIsWithinAMillisecond(t *testing.T) {
	h := beating(0.83, 29)
	for name, w := range map[string]wave{
		"clean":      h.ecg(),
		"inverted":   h.ecg().times(-1),
		"volts":      h.ecg().times(0.001),
		"microvolts": sum(h.ecg().times(1000), level(300_000)),
		"50 Hz":      sum(h.ecg(), sine(50.05, 0.5)),
		"60 Hz":      sum(h.ecg(), sine(59.95, 0.5)),
		"wander":     sum(h.ecg(), sine(0.3, 1.5)),
		"all":        sum(h.ecg().times(-1), sine(50, 0.3), sine(0.25, 1), noise(0.01)).inSteps(0.005),
		"narrow":     h.each(func(t float64) float64 { return bell(t, 0, 0.006) - 0.3*bell(t, 0.016, 0.006) }),
		"tall T":     h.each(func(t float64) float64 { return qrs(t) + 1.1*bell(t, 0.27, 0.04) }),
	} {
		for _, rate := range []float64{125, 128, 250, 360, 1000, 2000} {
			t.Run(fmt.Sprint(name, " at ", rate), func(t *testing.T) {
				all := listen(30, socket{Channel{Signal: ECG, Rate: rate}, w})
				h.checkAll(t, all, 0.001*max(1, 250/rate))
				if i := slices.IndexFunc(all, func(f heard) bool { return f.Doubtful || f.AfterGap || f.Kind != Beat }); i >= 0 {
					t.Errorf("nothing is amiss, but got %+v", all[i])
				}
			})
		}
	}
}

func TestAnyRateOfTheHeart(t *testing.T) {
	for _, bpm := range []float64{25, 40, 120, 180, 220} {
		t.Run(fmt.Sprint(bpm), func(t *testing.T) {
			h := beating(60/bpm, 29)
			quick := min(1, math.Sqrt(60/bpm))
			all := listen(29.5, ecgOf(h.each(func(t float64) float64 { return qrs(t) + pWave(t/quick) + 0.3*bell(t/quick, 0.26, 0.045) })))
			h.checkAll(t, all, 0.001)
		})
	}
}

func TestEqualRAndSWavesDoNotTakeTurns(t *testing.T) {
	h := beating(0.8, 29)
	up, down := h.each(func(t float64) float64 { return bell(t, 0, 0.01) }), h.each(func(t float64) float64 { return bell(t, 0.035, 0.01) })
	all := listen(30, ecgOf(func(t float64) float64 { return up(t)*(1+0.2*math.Sin(t)) - down(t)*(1-0.2*math.Sin(t)) }))
	if len(all) != len(h) {
		t.Fatalf("found %d of %d beats", len(all), len(h))
	}
	for i := 1; i < len(h); i++ {
		if math.Abs(all[i].Interval-(h[i]-h[i-1])) > 0.002 {
			t.Errorf("interval %d is %.4f, want %.4f", i, all[i].Interval, h[i]-h[i-1])
		}
	}
}

func TestBeatsAreOutWithinHalfASecond(t *testing.T) {
	h := beating(0.8, 29)
	for _, sockets := range [][]socket{{ecgOf(h.ecg())}, {pressureOf(h.usualPressure())}, {ecgOf(h.ecg()), pressureOf(h.usualPressure())}} {
		all := listen(30, sockets...)
		h.checkAll(t, all, 0.002)
		for i, f := range all {
			if wait := f.came - f.Time; wait > 2 || wait > 0.5 && i > 1 {
				t.Errorf("the beat at %.2f s took %.2f s", f.Time, wait)
			}
		}
	}
}

func TestAChangeOfGainLosesNoBeat(t *testing.T) {
	h := beating(0.8, 39)
	for _, gain := range []float64{0.1, 0.3, 8, -1} {
		t.Run(fmt.Sprint(gain), func(t *testing.T) {
			change := h[20] + 0.5
			all := listen(40, ecgOf(h.ecg().but(change, 40, h.ecg().times(gain))))
			h.checkAll(t, all, 0.002)
			if len(all.alarms()) > 0 {
				t.Error("it was taken for an asystole")
			}
		})
	}
}

func TestBeatsReturnAfterLargeArtefacts(t *testing.T) {
	h := beating(0.8, 44)
	jolts := beating(0.45, 44).each(func(t float64) float64 { return 12 * bell(t, 0, 0.02) })
	all := listen(45, ecgOf(h.ecg().but(15, 25, sum(h.ecg(), jolts))))
	after := all.within(27, 45)
	h.checkTrue(t, after, 0.001)
	if want := len(h.without(0, 27)); len(after) != want || len(all.alarms()) > 0 {
		t.Errorf("found %d of %d beats, with alarms %+v", len(after), want, all.alarms())
	}
}

func TestASecondLeadStandsIn(t *testing.T) {
	h := beating(0.8, 59)
	second := h.ecg().times(-0.6).late(0.012)
	for name, fault := range map[string]wave{"flat": level(0), "noise": noise(1), "missing": level(math.NaN())} {
		t.Run(name, func(t *testing.T) {
			all := listen(60, ecgOf(h.ecg().but(h[15]+0.45, h[35]+0.45, fault)), ecgOf(second.but(h[50]+0.45, 60, fault)))
			h.checkAll(t, all, 0.001)
		})
	}
	t.Run("a slow heart beside a useless lead", func(t *testing.T) {
		slow := beating(2.2, 59)
		jolts := beating(0.37, 60).each(func(t float64) float64 { return bell(t, 0, 0.015) })
		slow.checkAll(t, listen(60, ecgOf(slow.ecg()), ecgOf(sum(noise(0.3), level(0).but(4, 60, jolts)))), 0.001)
	})
	t.Run("delayed", func(t *testing.T) {
		h.checkAll(t, listen(60, ecgOf(h.ecg()), socket{Channel{ECG, 500, 0.3}, second.late(0.3)}), 0.001)
	})
}

func TestPrematureAndNoisyBeatsAreDoubted(t *testing.T) {
	h := beating(0.8, 39)
	h[15] -= 0.25
	h[25] -= 0.12
	broad := heart{h[25]}.each(func(t float64) float64 { return -1.4*bell(t, 0, 0.03) + 0.4*bell(t, 0.25, 0.06) })
	w := sum(h.without(h[25], h[25]).ecg(), broad, level(0).but(h[35]-1.2, h[35]+0.3, noise(0.35)))
	all := listen(40, ecgOf(w))
	for _, f := range all {
		i := h.beatOf(f)
		if want := slices.Contains([]int{-1, 15, 16, 25, 26}, i); f.Doubtful != want && (i < 34 || i > 36) {
			t.Errorf("beat %d: doubtful is %v", i, f.Doubtful)
		}
	}
	if !slices.ContainsFunc(all.within(h[34]-0.1, h[36]+0.1), func(f heard) bool { return f.Doubtful }) {
		t.Error("no beat in the noise is doubted")
	}
}

func TestAFlatLineHasNoBeats(t *testing.T) {
	for name, w := range flatLines() {
		for _, signal := range []Signal{ECG, Pressure, Pleth} {
			if all := listen(120, socket{Channel{Signal: signal, Rate: 250}, w}); len(all) > 0 {
				t.Errorf("%s as signal %d: %d findings, first %+v", name, signal, len(all), all[0])
			}
		}
	}
}

func flatLines() map[string]wave {
	return map[string]wave{
		"zero": level(0), "noise": noise(0.03), "hum": sum(sine(50, 0.3), noise(0.005)), "wander": sum(sine(0.3, 0.5), noise(0.005)),
		"last bit": sum(sine(0.2, 0.01), noise(0.001)).inSteps(0.01),
	}
}

func TestAsystole(t *testing.T) {
	all := beating(0.8, 119)
	h := all.without(20, 100)
	last := h[len(all.without(20, 200))-1]
	lines := flatLines()
	lines["P waves"] = all.each(pWave)
	lines["tall P waves"] = all.each(pWave).times(2)
	lines["pacemaker"] = all.each(func(t float64) float64 { return 3 * hump(t+0.05, 0.008) }).but(0, 20, level(0)).but(100, 120, level(0))
	for name, w := range lines {
		t.Run(name, func(t *testing.T) {
			found := listen(120, ecgOf(sum(h.each(qrst), w)))
			h.checkAll(t, found, 0.003)
			alarms := found.alarms()
			if len(alarms) != 1 || math.Abs(alarms[0].Time-last-3) > 0.005 || alarms[0].came > last+3.6 {
				t.Errorf("the last beat was at %.3f s, and the alarms are %+v", last, alarms)
			}
			if ending := found.of(Beat).within(100, 101)[0]; ending.Interval < 80 || ending.Doubtful {
				t.Errorf("the pause ends in %+v", ending)
			}
		})
	}
}
