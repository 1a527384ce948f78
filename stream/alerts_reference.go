package stream

import (
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/stream/alert"
)

// references is what the rolling curves of one phase are compared with.
type references struct {
	// phases is the timeline up to that phase. When a marker changes it, they are found anew.
	phases  timeline
	rr, sbp reference
}

// reference is the first whole window in which one signal was usable.
type reference struct {
	// name is empty until there is one.
	name   string
	to     int
	curves curves
}

// compareCurves hands the monitor the rolling curves that end at beat i, beside their references.
func (e *Engine) compareCurves(i int, window rollingWindow) {
	r := &e.alerts.references
	if phases := e.phases.until(e.beats[i].Time); !slices.Equal(phases, r.phases) {
		*r = references{phases: phases}
		e.findReferences(i)
	}
	now := window.curves
	r.offer(window.grade, func(c *curves) { *c = *now }, firstWindow)

	compare := func(ref *reference, status Status, rolling, before *analysis.Estimate) alert.Comparison {
		c := alert.Comparison{Against: ref.name, Fresh: min(1, float64(i+1-ref.to)/float64(e.protocol.Windows.Beats))}
		if status == OK && rolling.N > 0 {
			c.Rolling = rolling
		}
		if before.N > 0 {
			c.Reference = before
		}
		return c
	}
	e.alerts.monitor.Curves(
		compare(&r.rr, window.rr, &now.miRR, &r.rr.curves.miRR),
		compare(&r.rr, window.rr, &now.gpi, &r.rr.curves.gpi),
		compare(&r.sbp, window.sbp, &now.miSBP, &r.sbp.curves.miSBP),
	)
}

const firstWindow = "the phase's first usable window"

// findReferences goes through the beats before i, which a backdated marker may have given to this phase.
func (e *Engine) findReferences(i int) {
	r, t := &e.alerts.references, tally{protocol: &e.protocol}
	l := e.layout(i + 1)
	phase := r.phases[len(r.phases)-1]
	if phase.Name == Nitroglycerine && phase.Upright {
		t3 := span{name: "T3", upright: true}
		l.before(&t3, r.phases.lastTilt()+1)
		t.moveTo(t3, &e.series)
		r.offer(t.grade(), t.estimate, t3.name)
	}
	for to := l.firstAt(l.restart(phase)) + e.protocol.Windows.Beats; to <= i && (r.rr.name == "" || r.sbp.name == ""); to++ {
		t.moveTo(l.rolling(phase, to), &e.series)
		r.offer(t.grade(), t.estimate, firstWindow)
	}
}

// offer makes a window the reference of each signal that has none, and is usable in it.
func (r *references) offer(window grade, estimate func(*curves), name string) {
	take := func(ref *reference, status Status) {
		if ref.name == "" && status == OK {
			ref.name, ref.to = name, window.to
			estimate(&ref.curves)
		}
	}
	take(&r.rr, window.rr)
	take(&r.sbp, window.sbp)
}
