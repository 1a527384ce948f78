package pulse

import (
	"math"
	"math/rand/v2"
	"testing"
)

// wave is a signal as a function of seconds.
type wave func(t float64) float64

// heart is the times of the R waves.
type heart []float64

// beating gives a heart from 0.6 s on, whose interval swings with breathing.
func beating(interval, until float64) (h heart) {
	for t := 0.6; t < until; t += interval * (1 + 0.06*math.Sin(1.5*t)) {
		h = append(h, t)
	}
	return h
}

func (h heart) without(from, to float64) (rest heart) {
	for _, t := range h {
		if t < from || t > to {
			rest = append(rest, t)
		}
	}
	return rest
}

func bell(t, at, width float64) float64 {
	if x := (t - at) / width; math.Abs(x) < 6 {
		return math.Exp(-x * x / 2)
	}
	return 0
}

// each adds up a shape that is drawn at every beat.
func (h heart) each(shape wave) wave {
	return func(t float64) (v float64) {
		for _, r := range h {
			if t > r-0.4 && t < r+1 {
				v += shape(t - r)
			}
		}
		return v
	}
}

func pWave(t float64) float64 { return 0.15 * bell(t, -0.16, 0.022) }
func qrs(t float64) float64 {
	return bell(t, 0, 0.01) - 0.12*bell(t, -0.028, 0.008) - 0.25*bell(t, 0.03, 0.009)
}
func qrst(t float64) float64 { return qrs(t) + 0.3*bell(t, 0.24, 0.045) }

func (h heart) ecg() wave { return sum(h.each(pWave), h.each(qrst)) }

// The pulse begins this long after the R wave, and crests this long after that.
const footAfter, crestAfter = 0.2, 0.12

// pressure is diastolic between pulses, with a dicrotic wave of a share of the pulse.
func (h heart) pressure(systolic wave, diastolic, dicrotic float64) wave {
	return func(t float64) float64 {
		v := diastolic
		for _, r := range h {
			if x := t - r - footAfter; x > 0 && x < 0.6 {
				v += (systolic(r) - diastolic) * (hump(x, 2*crestAfter) + dicrotic*hump(x-0.28, 0.24))
			}
		}
		return v
	}
}

func hump(t, length float64) float64 {
	if t < 0 || t > length {
		return 0
	}
	return math.Pow(math.Sin(math.Pi*t/length), 2)
}

func (h heart) usualPressure() wave { return h.pressure(level(120), 75, 0.3) }

func level(v float64) wave { return func(float64) float64 { return v } }

func sine(hz, amplitude float64) wave {
	return func(t float64) float64 { return amplitude * math.Sin(2*math.Pi*hz*t) }
}

func noise(sd float64) wave {
	random := rand.New(rand.NewPCG(1, 2))
	return func(float64) float64 { return sd * random.NormFloat64() }
}

func sum(waves ...wave) wave {
	return func(t float64) (v float64) {
		for _, w := range waves {
			v += w(t)
		}
		return v
	}
}

func (w wave) times(gain float64) wave { return func(t float64) float64 { return gain * w(t) } }
func (w wave) late(by float64) wave    { return func(t float64) float64 { return w(t - by) } }
func (w wave) inSteps(step float64) wave {
	return func(t float64) float64 { return step * math.Round(w(t)/step) }
}

// but is another wave from one time to another.
func (w wave) but(from, to float64, other wave) wave {
	return func(t float64) float64 {
		if t >= from && t < to {
			return other(t)
		}
		return w(t)
	}
}

// socket is a channel with what is plugged into it.
type socket struct {
	Channel
	wave wave
}

func ecgOf(w wave) socket      { return socket{Channel{Signal: ECG, Rate: 250}, w} }
func pressureOf(w wave) socket { return socket{Channel{Signal: Pressure, Rate: 200}, w} }

func sample(seconds float64, sockets []socket) (channels []Channel, values [][]float32) {
	for _, s := range sockets {
		v := make([]float32, int(seconds*s.Rate))
		for i := range v {
			v[i] = float32(s.wave(float64(i) / s.Rate))
		}
		channels, values = append(channels, s.Channel), append(values, v)
	}
	return channels, values
}

// heard is a finding, and the time of the newest sample when it came.
type heard struct {
	Finding
	came float64
}

type findings []heard

// listen feeds the waves as a live link does, 20 ms at a time.
func listen(seconds float64, sockets ...socket) (all findings) {
	channels, values := sample(seconds, sockets)
	d, now := New(channels), 0.0
	keep := func(f Finding) { all = append(all, heard{f, now}) }
	for step := 0.0; now < seconds; step++ {
		now = (step + 1) / 50
		for i, c := range channels {
			from, to := int(step*c.Rate/50), min(int((step+1)*c.Rate/50), len(values[i]))
			d.Add(i, int64(from), values[i][min(from, to):to], keep)
		}
	}
	d.Finish(keep)
	return all
}

func (all findings) of(kind Kind) (some findings) {
	for _, f := range all {
		if f.Kind == kind {
			some = append(some, f)
		}
	}
	return some
}

func (all findings) within(from, to float64) (some findings) {
	for _, f := range all {
		if f.Time >= from && f.Time <= to {
			some = append(some, f)
		}
	}
	return some
}

// alarms gives the silences of 3 s.
func (all findings) alarms() (some findings) {
	for _, f := range all.of(Silence) {
		if f.Interval == 3 {
			some = append(some, f)
		}
	}
	return some
}

// beatOf gives the place of the heartbeat that a finding stands for, or −1.
func (h heart) beatOf(f heard) int {
	for i, r := range h {
		if f.Source == ECG && math.Abs(f.Time-r) < 0.02 || f.Source != ECG && math.Abs(f.Time-r-footAfter) < 0.06 {
			return i
		}
	}
	return -1
}

// checkTrue holds every beat to be the heart's, and every interval to be right within a tolerance in seconds.
func (h heart) checkTrue(t *testing.T, all findings, tolerance float64) {
	t.Helper()
	for _, f := range all.of(Beat) {
		if i := h.beatOf(f); i < 0 {
			t.Fatalf("a false beat: %+v", f)
		} else if f.Interval > 0 && (i == 0 || math.Abs(f.Interval-(h[i]-h[i-1])) > tolerance) {
			t.Fatalf("a false interval: %+v, where the beats are %v", f, h[max(0, i-1):i+1])
		}
	}
}

// checkAll is checkTrue, and no beat may be missed.
func (h heart) checkAll(t *testing.T, all findings, tolerance float64) {
	t.Helper()
	h.checkTrue(t, all, tolerance)
	if got := len(all.of(Beat)); got != len(h) {
		t.Fatalf("found %d of %d beats", got, len(h))
	}
}
