package stream

import (
	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

// tally holds the running sums of one window as it grows or slides.
type tally struct {
	protocol    *configs.Protocol
	span        span
	miRR, miSBP *analysis.MI
	gpi         *analysis.GPI
	rr, sbp     quality
}

// quality counts one signal's values in a window.
type quality struct{ bad, present int }

// curves is the three indices of a window.
type curves struct{ miRR, miSBP, gpi analysis.Estimate }

// moveTo slides to s, at a cost for each beat that enters or leaves.
func (t *tally) moveTo(s span, beats *series) {
	if t.miRR == nil || s.upright != t.span.upright || s.from < t.span.from || s.to < t.span.to || s.from >= t.span.to && s.from != t.span.from {
		t.restart(s)
	}
	for i := t.span.from; i < s.from; i++ {
		t.countBeat(beats, i, -1)
		t.countIncrement(beats, i+1, (*analysis.MI).Remove, (*analysis.GPI).Remove)
	}
	for i := t.span.to; i < s.to; i++ {
		t.countBeat(beats, i, 1)
		if i > s.from {
			t.countIncrement(beats, i, (*analysis.MI).Add, (*analysis.GPI).Add)
		}
	}
	t.span = s
}

func (t *tally) restart(s span) {
	if t.miRR != nil && s.upright == t.span.upright {
		t.miRR.Reset()
		t.miSBP.Reset()
		t.gpi.Reset()
		t.span, t.rr, t.sbp = span{from: s.from, to: s.from}, quality{}, quality{}
		return
	}
	limits := t.protocol.Asymmetry
	largest := limits.RRMaxSupine
	if s.upright {
		largest = limits.RRMaxUpright
	}
	milli := func(v float64) int64 { return int64(device.FromFloat(v)) }
	const fastestBeatsPerSecond = 4
	capacity := max(s.to-s.from, t.protocol.Windows.Beats, int(fastestBeatsPerSecond*t.protocol.Windows.PeriodS))
	*t = tally{
		protocol: t.protocol,
		span:     span{from: s.from, to: s.from},
		miRR:     analysis.NewMI(milli(limits.RRMin), milli(largest), capacity),
		miSBP:    analysis.NewMI(milli(limits.SBPMin), milli(limits.SBPMax), capacity),
		gpi:      analysis.NewGPI(milli(limits.RRBin), milli(largest), capacity),
	}
}

func (t *tally) countBeat(beats *series, i, sign int) {
	count := func(q *quality, signal *track) {
		if signal.samples[i].bad {
			q.bad += sign
		}
		if signal.valueOf(beats.beats[i]) > 0 {
			q.present += sign
		}
	}
	count(&t.rr, &beats.rr)
	count(&t.sbp, &beats.sbp)
}

func (t *tally) countIncrement(beats *series, i int, mi func(*analysis.MI, int64, int64), gpi func(*analysis.GPI, int64, int64)) {
	if previous, current, ok := beats.rr.pair(i); ok {
		mi(t.miRR, previous, current)
		gpi(t.gpi, previous, current)
	}
	if previous, current, ok := beats.sbp.pair(i); ok {
		mi(t.miSBP, previous, current)
	}
}

// hasValues reports whether the window is long enough to be given any.
func (t *tally) hasValues() bool {
	return t.span.to-t.span.from >= t.protocol.Windows.ProvisionalBeats
}

// estimate writes the curves, whatever the window's length and quality.
func (t *tally) estimate(c *curves) {
	t.miRR.Estimate(&c.miRR)
	t.miSBP.Estimate(&c.miSBP)
	t.gpi.Estimate(&c.gpi)
}

// statusOf grades one signal: t.rr or t.sbp.
func (t *tally) statusOf(q quality) Status {
	beats, artefacts := t.span.to-t.span.from, t.protocol.Artefacts
	switch {
	case beats > 0 && q.present == 0:
		return Absent
	case t.hasValues() && artefacts.Mode != configs.ArtefactsKeep && float64(100*q.bad) > artefacts.RejectPercent*float64(beats):
		return Rejected
	}
	return t.span.status
}

// grade is a window's end, and the status of each signal in it.
type grade struct {
	to      int
	rr, sbp Status
}

func (t *tally) grade() grade { return grade{t.span.to, t.statusOf(t.rr), t.statusOf(t.sbp)} }
