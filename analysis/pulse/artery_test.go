package pulse

import (
	"fmt"
	"math"
	"testing"
)

func TestPressuresBelongToThePulseWithinTheInterval(t *testing.T) {
	h := beating(0.8, 28)
	systolic := func(t float64) float64 { return 120 + 8*math.Sin(2.1*t) }
	for _, delay := range []float64{0, 0.25, 1} {
		for _, rate := range []float64{125, 200, 1000} {
			t.Run(fmt.Sprint(delay, " s at ", rate), func(t *testing.T) {
				w := sum(h.pressure(systolic, 70.3, 0.3), sine(50, 1)).late(delay)
				all := listen(30, ecgOf(h.ecg()), socket{Channel{Pressure, rate, delay}, w})
				h.checkAll(t, all, 0.001)
				for i, f := range all.of(Beat)[1:] {
					mean := 70.3 + (systolic(h[i])-70.3)*1.3*crestAfter/f.Interval
					if math.Abs(f.Systolic-systolic(h[i])) > 0.1 || math.Abs(f.Diastolic-70.3) > 0.1 || math.Abs(f.Mean-mean) > 0.1 {
						t.Fatalf("got %+v, want %.2f/70.3 with a mean of %.2f", f, systolic(h[i]), mean)
					}
				}
			})
		}
	}
}

func TestPressureIsFinerThanTheSampleStep(t *testing.T) {
	h := beating(0.8, 29)
	systolic := func(t float64) float64 { return 120 + t/15 }
	w := sum(h.pressure(systolic, 70, 0.3), noise(0.3)).inSteps(1)
	all := listen(30, ecgOf(h.ecg()), socket{Channel{Pressure, 1000, 0}, w})
	h.checkAll(t, all, 0.001)
	for i, f := range all[1:] {
		if math.Abs(f.Systolic-systolic(h[i])) > 0.35 || f.Clipped {
			t.Errorf("got %+v, want %.2f", f, systolic(h[i]))
		}
	}
}

func TestPressureAlone(t *testing.T) {
	for _, c := range []struct{ interval, systolic, diastolic, dicrotic float64 }{
		{0.8, 120, 75, 0.5}, {1.6, 120, 75, 0.5}, {0.6, 100, 75, 0.5}, {0.34, 100, 75, 0},
		{0.8, 40, 25, 0.3}, {2, 40, 25, 0.5}, {0.8, 240, 110, 0.3},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			h := beating(c.interval, 29)
			all := listen(30, pressureOf(sum(h.pressure(level(c.systolic), c.diastolic, c.dicrotic), noise(0.1))))
			h.checkAll(t, all, 0.004)
			for _, f := range all.of(Beat)[1:] {
				if f.Source != Pressure || math.Abs(f.Systolic-c.systolic) > 0.5 || math.Abs(f.Diastolic-c.diastolic) > 0.5 {
					t.Fatalf("got %+v", f)
				}
			}
		})
	}
}

func TestACollapseIsFollowedDown(t *testing.T) {
	h := beating(0.7, 39)
	fallen := func(t float64) float64 { return min(1, max(0, (t-15)/6)) }
	pulses := h.pressure(func(t float64) float64 { return 55 - 40*fallen(t) }, 0, 0.45)
	all := listen(40, pressureOf(func(t float64) float64 { return 75 - 50*fallen(t) + pulses(t) }))
	h.checkAll(t, all, 0.02)
	if f := all[len(all)-1]; math.Abs(f.Systolic-40) > 0.2 || math.Abs(f.Diastolic-25) > 0.2 {
		t.Errorf("it ends in %+v", f)
	}
}

func TestCalibrationGivesNoPressureAndNoPause(t *testing.T) {
	h := beating(0.9, 39)
	for name, steps := range map[string][]float64{"one": {95, 95, 95}, "staircase": {90, 100, 110, 120, 95, 95}, "low": {60, 60, 90, 90}, "diastolic first": {77, 92, 105, 105}} {
		for _, phase := range []float64{0.1, 0.35, 0.7} {
			from := h[15] + phase
			to := from + 0.9*float64(len(steps))
			w := sum(h.usualPressure().but(from, to, func(t float64) float64 { return steps[int((t-from)/0.9)] }), noise(0.15))
			for _, sockets := range [][]socket{{pressureOf(w)}, {pressureOf(w), ecgOf(h.ecg())}} {
				t.Run(fmt.Sprint(name, phase, len(sockets)), func(t *testing.T) {
					all := listen(40, sockets...)
					h.checkTrue(t, all, 0.004)
					if len(all.alarms())+len(all.of(LeadLost))+len(all.of(Blind)) > 0 || len(all.of(Beat)) < len(h)-len(steps)-2 {
						t.Fatalf("got %+v", all.within(from, to+2))
					}
					for _, f := range all.of(Beat)[1:] {
						// A flat at the diastolic level cannot be told from a beat without a pulse.
						if f.Calibrating != (f.Systolic == 0) && steps[0] != 77 || f.Systolic > 0 && math.Abs(f.Systolic-120)+math.Abs(f.Diastolic-75) > 1 {
							t.Errorf("got %+v", f)
						}
					}
				})
			}
		}
	}
}

func TestAsystoleInPressureAlone(t *testing.T) {
	h := beating(0.8, 20)
	last := h[len(h)-1] + footAfter
	for name, c := range map[string]struct {
		after  wave
		within float64
	}{
		"sinking":   {func(t float64) float64 { return 20 + 55*math.Exp((last+0.6-t)/1.5) }, 3.2},
		"diastolic": {level(75), 3.2},
		"unplugged": {level(0), 3.2},
		"frozen":    {level(100), longestFlat + 1.2},
	} {
		all := listen(40, pressureOf(sum(h.usualPressure().but(last+0.6, 40, c.after), noise(0.1))))
		silences := all.of(Silence).within(last+2.9, 40)
		if len(silences) == 0 || silences[0].Interval < 3 || silences[0].came > last+c.within || len(all.of(Beat)) != len(h) {
			t.Errorf("%s: the last pulse was at %.2f s, and then came %+v", name, last, all.within(last, 27))
		}
	}
}

func TestAClippedPulseIsMarked(t *testing.T) {
	h := beating(0.8, 19)
	w := h.pressure(level(150), 75, 0.3)
	all := listen(20, ecgOf(h.ecg()), pressureOf(w.but(h[10], 20, func(t float64) float64 { return min(w(t), 130) })))
	h.checkAll(t, all, 0.001)
	for i, f := range all {
		if f.Clipped != (i > 10) {
			t.Errorf("beat %d is %+v", i, f)
		}
	}
}

func TestABeatWithoutAPulseHasNoPressure(t *testing.T) {
	h := beating(0.8, 19)
	h[12] = h[11] + 0.42
	all := listen(20, ecgOf(h.ecg()), pressureOf(h.without(h[12], h[12]).usualPressure()))
	h.checkAll(t, all, 0.002)
	if all[12].Systolic < 119 || all[13].Systolic != 0 {
		t.Errorf("the dicrotic wave was taken for a pulse: %+v", all[12:14])
	}
}
