package pulse

import (
	"math"
	"slices"
)

// Signal says what a channel measures.
type Signal int

// The signals. A channel of none is ignored.
const (
	ECG      Signal = iota + 1 // in any unit
	Pressure                   // in mmHg
	Pleth                      // in any unit
)

// Channel describes one sampled signal.
type Channel struct {
	Signal Signal
	// Rate is in Hz, and Delay is how many seconds after the body the channel shows it.
	Rate, Delay float64
}

// Kind says what a [Finding] is.
type Kind int

// The kinds of finding.
const (
	// Beat is a heartbeat.
	Beat Kind = iota
	// Silence says that the waves have shown no beat for Interval. It is repeated as that grows.
	Silence
	// Blind says that there has been no beat for Interval, but that samples are missing.
	Blind
	// LeadLost says that the ECG has failed while Source still pulses, and LeadBack that it is in use again.
	LeadLost
	LeadBack
)

// Finding is a beat, or something that happened between beats.
type Finding struct {
	Kind Kind
	// Time is that of the R wave, or of the foot of the pulse.
	Time float64
	// Interval is the seconds since the beat before, and 0 where that is not known.
	Interval float64
	// Source is the signal that gave Time and Interval.
	Source Signal
	// Systolic, Diastolic and Mean belong to the pulse within the interval, and are 0 without one.
	Systolic, Diastolic, Mean float64
	// Doubtful marks an interval that begins or ends at a premature, odd or noisy beat.
	Doubtful bool
	// Clipped says that the top of the pulse is cut off.
	Clipped bool
	// AfterGap says that this interval does not follow on the one before.
	AfterGap bool
	// Calibrating says that the cuff's calibration is why a pressure or an interval is missing.
	Calibrating bool
}

const (
	// stride is how many ticks are taken at a time.
	stride = 5
	// patience is how many seconds one channel may run ahead before the others count as missing.
	patience = 600
	// slowest and fastest bound the rates, in Hz, of the channels that are used.
	slowest, fastest = 20, 100_000
)

// Detector finds the beats of one recording. It is not safe for use from several goroutines.
type Detector struct {
	// tapes has a place for each channel, and used has those that are not nil.
	tapes, used []*tape
	// next is the next tick, once started.
	next    int64
	started bool
	arbiter
}

// New gives a detector for the channels. It uses four leads of ECG at most, and pressures come from the first pressure.
func New(channels []Channel) *Detector {
	d := &Detector{tapes: make([]*tape, len(channels))}
	d.ecg.usual = tickRate
	latest := math.Inf(-1)
	for _, c := range channels {
		if c.Signal == ECG {
			latest = max(latest, c.Delay)
		}
	}
	for i, c := range channels {
		if !(c.Rate >= slowest && c.Rate <= fastest) || c.Signal < ECG || c.Signal > Pleth || c.Signal == ECG && len(d.ecg.leads) == mostLeads {
			continue
		}
		t := newTape(c.Rate, c.Delay)
		if c.Signal == ECG {
			t.holdBack(latest)
		}
		d.tapes[i], d.used = t, append(d.used, t)
		switch {
		case c.Signal == ECG:
			d.ecg.leads = append(d.ecg.leads, &lead{tape: t})
		case c.Signal == Pressure && d.pressure == nil:
			d.pressure = &artery{tape: t, isPressure: true, least: leastPulse / 2}
			d.arteries = slices.Insert(d.arteries, 0, d.pressure)
		case c.Signal == Pressure:
			d.arteries = append(d.arteries, &artery{tape: t, isPressure: true, least: leastPulse / 2})
		default:
			d.arteries = append(d.arteries, &artery{tape: t})
		}
	}
	return d
}

// Add takes a channel's samples from number first on, and emits what all channels so far decide.
// NaN and a jump in the numbers are missing samples. Samples before number 0 are ignored.
func (d *Detector) Add(channel int, first int64, values []float32, emit func(Finding)) {
	const piece, latest = 4096, 1e9
	if channel < 0 || channel >= len(d.tapes) || d.tapes[channel] == nil || float64(first) > latest*d.tapes[channel].rate {
		return
	}
	if first < 0 {
		first, values = 0, values[min(uint64(-first), uint64(len(values))):]
	}
	t := d.tapes[channel]
	first += t.heldBack
	for part := range slices.Chunk(values, piece) {
		t.add(first, part)
		first += int64(len(part))
		until := t.ready()
		for _, other := range d.used {
			until = min(until, other.ready())
		}
		if t.waiting() > patience+4*history {
			until = max(until, t.ready()-patience*tickRate)
		}
		d.run(until, emit)
	}
}

// Finish emits what is left once the samples have ended.
func (d *Detector) Finish(emit func(Finding)) {
	end := int64(math.MinInt64)
	for _, t := range d.used {
		end = max(end, t.ready())
	}
	if d.run(end, emit); d.started {
		d.vigil.end, d.vigil.ended = float64(d.next)*tick, true
		d.run(d.next+3*tickRate, emit)
	}
}

// run takes the ticks before until.
func (d *Detector) run(until int64, emit func(Finding)) {
	if !d.started {
		first := d.resumes(0)
		if first >= until {
			return
		}
		d.next, d.started = first-first%stride-stride, true
		d.start(d.next)
	}
	for ; d.next+stride <= until; d.next += stride {
		d.advance(d.next, emit)
		// Nothing changes any more in a long gap, so it is leapt.
		const leap = 60 * tickRate
		if d.next%leap == 0 && d.resumes(d.next-leap) > d.next {
			d.next += max(0, min(d.resumes(d.next), until)-d.next-leap) / leap * leap
		}
	}
}

// resumes gives the first tick from n on at which any channel may have samples.
func (d *Detector) resumes(n int64) int64 {
	first := int64(math.MaxInt64)
	for _, t := range d.used {
		first = min(first, t.resumes(n))
	}
	return first
}
