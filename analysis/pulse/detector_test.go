package pulse

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAFailedECGGivesWayToThePulse(t *testing.T) {
	for _, interval := range []float64{0.55, 0.9, 1.5} {
		h := beating(interval, 69)
		from, to := h.without(0, 25)[0]+0.42, h.without(0, 45)[0]+0.42
		for name, fault := range map[string]wave{"flat": noise(0.005), "missing": level(math.NaN()), "hum": sine(50, 3)} {
			for _, pulse := range []socket{
				pressureOf(h.usualPressure()), {Channel{Pressure, 200, 1}, h.usualPressure().late(1)}, {Channel{Pleth, 125, 0}, h.pressure(level(0.02), 0, 0.3)},
			} {
				t.Run(fmt.Sprint(interval, name, pulse.Channel), func(t *testing.T) {
					all := listen(71, ecgOf(h.ecg().but(from, to, fault)), pulse)
					h.checkTrue(t, all, 0.003)
					lost, back := all.of(LeadLost), all.of(LeadBack)
					if len(lost) != 1 || lost[0].Source != pulse.Signal || lost[0].came > from+4 || len(back) != 1 || back[0].Time < to {
						t.Fatalf("lost %+v, back %+v", lost, back)
					}
					if len(all.alarms())+len(all.of(Blind)) > 0 || len(all.of(Beat)) < len(h)-1 {
						t.Errorf("%d of %d beats, alarms %+v, blind %+v", len(all.of(Beat)), len(h), all.alarms(), all.of(Blind))
					}
					beats := all.of(Beat)
					for i, f := range beats[1:] {
						if (f.Source != ECG) != (f.Time >= lost[0].Time && f.Time < back[0].Time) || f.Source != beats[i].Source && !f.AfterGap {
							t.Errorf("%+v follows %+v", f, beats[i])
						}
					}
				})
			}
		}
	}
}

func TestANoisyECGGivesWayToThePulse(t *testing.T) {
	h := beating(0.8, 59)
	all := listen(60, ecgOf(h.ecg().but(20, 40, noise(1))), pressureOf(h.usualPressure()))
	if lost := all.of(LeadLost); len(lost) != 1 || lost[0].Time > 27 || len(all.of(LeadBack)) != 1 || len(all.alarms()) > 0 {
		t.Errorf("lost %+v, back %+v, alarms %+v", lost, all.of(LeadBack), all.alarms())
	}
	h.checkTrue(t, slices.DeleteFunc(all, func(f heard) bool { return f.Doubtful || f.Interval == 0 }), 0.003)
}

func TestAsystoleIsNoLostLead(t *testing.T) {
	h := beating(0.8, 49).without(20, 30)
	last := slices.Max(h.without(20, 50))
	for name, pulse := range map[string]socket{
		"pressure":         pressureOf(h.usualPressure()),
		"unknown delay":    pressureOf(h.usualPressure().late(1)),
		"calibrating cuff": pressureOf(h.usualPressure().but(19, 24, level(100))),
		"moving finger":    {Channel{Pleth, 125, 0}, h.pressure(level(1), 0, 0.3).but(last+0.8, 30, sum(sine(0.4, 1), noise(0.05)))},
	} {
		all := listen(50, ecgOf(h.ecg()), pulse)
		if alarms := all.alarms(); len(alarms) != 1 || math.Abs(alarms[0].Time-last-3) > 0.005 || len(all.of(LeadLost)) > 0 {
			t.Errorf("%s: the last beat was at %.2f s, and then came %+v", name, last, all.within(last, 31))
		}
	}
}

func TestAsystoleIsSeenWithTheECGLost(t *testing.T) {
	h := beating(0.8, 30)
	all := listen(40, ecgOf(h.ecg().but(15, 40, level(0))), pressureOf(h.usualPressure()))
	if alarms := all.alarms(); len(alarms) != 1 || math.Abs(alarms[0].Time-h[len(h)-1]-footAfter-3) > 0.05 {
		t.Errorf("got %+v", alarms)
	}
}

func TestOneMissedBeatGivesNoFalseInterval(t *testing.T) {
	h := beating(0.8, 29)
	all := listen(30, ecgOf(h.without(h[20], h[20]).ecg()), pressureOf(h.usualPressure()))
	h.checkTrue(t, all, 0.001)
	if len(all) != len(h)-1 {
		t.Errorf("got %d findings for %d beats", len(all), len(h))
	}
}

func TestMissingSamplesAreAGap(t *testing.T) {
	h := beating(0.8, 39)
	for _, s := range []socket{ecgOf(h.ecg()), pressureOf(h.usualPressure())} {
		for _, length := range []float64{0.3, 1, 10} {
			for _, from := range []float64{h[20] - 0.01, h[20] + 0.25, h[20] + 0.6} {
				all := listen(40, socket{s.Channel, s.wave.but(from, from+length, level(math.NaN()))})
				h.checkTrue(t, all, 0.002)
				next := all.of(Beat).within(from+length, 40)[0]
				if len(all.of(Silence)) > 0 || !next.AfterGap || next.Interval != 0 || next.Time > from+length+1.2 || (len(all.of(Blind)) == 1) != (length > 3) {
					t.Errorf("%g s missing from %.2f s: got %+v", length, from, all.within(from-1, from+length+2))
				}
			}
		}
	}
}

func TestALoneMissingSampleHidesNoAsystole(t *testing.T) {
	w := beating(0.8, 20).ecg()
	all := listen(30, ecgOf(func(t float64) float64 {
		if int(t*250+0.5)%100 == 0 {
			return math.NaN()
		}
		return w(t)
	}))
	if len(all.alarms()) != 1 {
		t.Errorf("got %+v", all.within(19, 30))
	}
}

func TestTheEndOfTheSamplesIsNoSilence(t *testing.T) {
	h := beating(0.8, 20)
	for after, want := range map[float64]int{0.2: 0, 2.9: 0, 3.15: 1} {
		all := listen(h[len(h)-1]+after, ecgOf(h.ecg()))
		h.checkAll(t, all, 0.001)
		if len(all.alarms()) != want || len(all.of(Blind)) > 0 {
			t.Errorf("ending %g s after the last beat: got %+v", after, all.within(19, 30))
		}
	}
}

func TestAJumpOfDaysIsLeapt(t *testing.T) {
	h := beating(0.8, 9.5)
	channels, values := sample(10, []socket{ecgOf(h.ecg())})
	var all findings
	keep := func(f Finding) { all = append(all, heard{Finding: f}) }
	d := New(channels)
	const first, second = 1e6, 9e8
	d.Add(0, first*250, values[0], keep)
	d.Add(0, second*250, values[0], keep)
	d.Finish(keep)
	var both heart
	for _, start := range []float64{first, second} {
		for _, r := range h {
			both = append(both, start+r)
		}
	}
	both.checkAll(t, all, 0.001)
	if len(all.of(Silence)) > 0 || len(all.of(Blind)) != 1 {
		t.Errorf("got %+v", all)
	}
}

// eventful has every kind of finding.
func eventful() ([]Channel, [][]float32) {
	h, none := beating(0.8, 119).without(50, 56), level(math.NaN())
	ecg := sum(h.ecg(), noise(0.02)).but(20, 30, level(0)).but(70, 85, none).but(100, 103, noise(0.6))
	return sample(120, []socket{
		ecgOf(ecg), {Channel{ECG, 360, 0.01}, ecg.times(-0.5)}, {Channel{Pleth, 62.5, 0}, h.usualPressure().but(70, 85, none)},
		{Channel{Pressure, 1000, 0.4}, h.usualPressure().late(0.4).but(40, 43, level(100)).but(70, 85, none)},
	})
}

func TestCutsAndInterleavingChangeNothing(t *testing.T) {
	channels, values := eventful()
	find := func(random *rand.Rand, longest int, jumps bool) (all []Finding) {
		d, given := New(channels), make([]int, len(channels))
		keep := func(f Finding) { all = append(all, f) }
		for left := len(channels); left > 0; {
			i := random.IntN(len(channels))
			from := given[i]
			if from == len(values[i]) {
				continue
			}
			given[i] = min(from+1+random.IntN(longest), len(values[i]))
			if part := values[i][from:given[i]]; !jumps || slices.ContainsFunc(part, func(v float32) bool { return !isMissing(v) }) {
				d.Add(i, int64(from), part, keep)
			}
			if given[i] == len(values[i]) {
				left--
			}
		}
		d.Finish(keep)
		return all
	}
	random := rand.New(rand.NewPCG(3, 4))
	want := find(random, 1e9, false)
	for kind := Beat; kind <= LeadBack; kind++ {
		if !slices.ContainsFunc(want, func(f Finding) bool { return f.Kind == kind }) {
			t.Errorf("the waves give no finding of kind %d", kind)
		}
	}
	for _, longest := range []int{1, 7, 300, 9000} {
		for _, jumps := range []bool{false, true} {
			if got := find(random, longest, jumps); !slices.Equal(got, want) {
				t.Errorf("runs of up to %d, with jumps %v, give other findings", longest, jumps)
			}
		}
	}
}

func TestAChannelThatNeverComesIsGivenUp(t *testing.T) {
	channels, values := sample(8, []socket{ecgOf(heart{0.4, 1.2, 2, 2.8, 3.6, 4.4, 5.2, 6, 6.8, 7.6}.ecg())})
	d, beats := New(append(channels, Channel{Pressure, 200, 0})), 0
	for i := range 100 {
		d.Add(0, int64(i*len(values[0])), values[0], func(Finding) { beats++ })
	}
	if want := (800 - patience - 5*history) * 10 / 8; beats < want {
		t.Errorf("%d beats, want %d at least", beats, want)
	}
}

func TestNoAllocationOnceUnderWay(t *testing.T) {
	h := heart{0.4, 1.2, 2, 2.8, 3.6, 4.4, 5.2, 6, 6.8, 7.4}
	channels, values := sample(8, []socket{ecgOf(h.ecg()), pressureOf(h.usualPressure())})
	d, round, beats := New(channels), 0, 0
	feed := func() {
		for i, v := range values {
			d.Add(i, int64(round*len(v)), v, func(Finding) { beats++ })
		}
		round++
	}
	for range 5 {
		feed()
	}
	if n := testing.AllocsPerRun(10, feed); n > 0 || beats < 150 {
		t.Errorf("%g allocations in 8 s, and %d beats", n, beats)
	}
}

func FuzzDetector(f *testing.F) {
	f.Add([]byte("\x00\x10\x00\x7f\x80\x01\x02\xff\x03\x55\x00\x00\x40\xf0"), 250.0, 0.0)
	f.Add([]byte("\xfe\x10\x33\x7f\x81\x21\x02\xfd"), 20.0, -1.0)
	f.Fuzz(func(t *testing.T, data []byte, rate, delay float64) {
		d, newest := New([]Channel{{ECG, rate, 0}, {Pressure, 125, delay}, {ECG, 125, delay}, {Pleth, rate, 0}}), math.Inf(-1)
		check := func(f Finding) {
			if total := f.Time + f.Interval + f.Systolic + f.Diastolic + f.Mean; math.IsNaN(total) || math.IsInf(total, 0) || f.Interval < 0 || f.Kind == Beat && f.Time <= newest {
				t.Fatalf("%+v after a beat at %g s", f, newest)
			}
			if f.Kind == Beat {
				newest = f.Time
			}
		}
		var first [4]int64
		values := make([]float32, 40)
		for i, b := range slices.Repeat(data[:min(len(data), 60)], 20) {
			for j := range values {
				values[j] = float32(float64(b) * bell(float64(j), 20, float64(1+b%8)) / float64(b%32))
			}
			if first[i%4] += 40; b > 250 {
				first[i%4] += int64(b-253) * 900
			}
			d.Add(i%4, first[i%4], values, check)
		}
		d.Finish(check)
	})
}

// BenchmarkOneLeadAt360Hz takes a minute of ECG in each round.
func BenchmarkOneLeadAt360Hz(b *testing.B) {
	channels, values := sample(60, []socket{{Channel{ECG, 360, 0}, sum(beating(0.8, 59.8).ecg(), noise(0.02), sine(60, 0.05))}})
	d, first, beats := New(channels), int64(0), 0
	for b.Loop() {
		d.Add(0, first, values[0], func(Finding) { beats++ })
		first += int64(len(values[0]))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(first), "ns/sample")
	b.ReportMetric(float64(beats), "beats")
}
