// Package render writes a test's result for a terminal or a statistics package.
package render

import (
	"fmt"
	"math"

	"tiltwatch/analysis"
	"tiltwatch/stream"
)

// The axes that a measure can run along.
const (
	AlongQ     = "q"
	AlongHz    = "hz"
	alongTau   = "tau_s"
	AlongDelta = "delta_ms"
)

// wholeTest stands for a window in the measures that have none.
const wholeTest = "test"

// Measure is one number or curve of a result.
type Measure struct {
	Episode int
	// Window names a window, a phase or [wholeTest].
	Window string
	// Status is that of the signal in a window, and OK elsewhere.
	Status             stream.Status
	Signal, Name, Unit string
	// Axis is empty for a single number, and X is then nil.
	Axis string
	// Values is empty where there is none, and Note then says why.
	X, Values, SD []float64
	Note          string
}

// Measures lists everything that was measured, and what could not be.
func Measures(r *stream.Result) []Measure {
	var all []Measure
	for _, w := range r.Windows {
		at := lister{&all, Measure{Episode: w.Episode, Window: w.Name}}
		rr, sbp := at.signal("rr", w.RR.Status), at.signal("sbp", w.SBP.Status)
		rr.asymmetry(w, w.RR.Signal, r.Q[:])
		rr.overQ("gpi", r.Q[:], w.RR.GPI, w.RR.GPISD, whyNoCurve(w, w.RR.Signal))
		sbp.asymmetry(w, w.SBP, r.Q[:])
		if w.Variability != nil {
			listVariability(rr, sbp, w.Variability)
		}
	}
	names := phaseNames(r.Variability.Phases)
	for i, p := range r.Variability.Phases {
		at := lister{&all, Measure{Episode: p.Episode, Window: names[i]}}
		rr, sbp := at.signal("rr", stream.OK), at.signal("sbp", stream.OK)
		listVariability(rr, sbp, &p.WindowVariability)
		for _, c := range p.Classic {
			rr.classic(c.Beats, c.RR)
			sbp.classic(c.Beats, c.SBP)
		}
	}
	for _, tilt := range r.Variability.Tilts {
		rr := lister{&all, Measure{Episode: tilt.Episode, Window: wholeTest}}.signal("rr", stream.OK)
		contrast := func(c *analysis.Contrast) []float64 { return []float64{c.Value, c.Margin} }
		numbers(rr, tilt.A, contrast, column{"a", "1/ms"}, column{"a_margin", "1/ms"})
		numbers(rr, tilt.B, contrast, column{"b", "1/ms"}, column{"b_margin", "1/ms"})
	}
	return all
}

// phaseNames numbers a phase that comes again in one episode, as with a second dose.
func phaseNames(phases []stream.PhaseVariability) []string {
	names, seen := make([]string, len(phases)), map[string]int{}
	for i, p := range phases {
		key := fmt.Sprint(p.Name, p.Episode)
		seen[key]++
		if names[i] = string(p.Name); seen[key] > 1 {
			names[i] = fmt.Sprintf("%s_%d", p.Name, seen[key])
		}
	}
	return names
}

// lister adds measures that share a window and a signal.
type lister struct {
	all    *[]Measure
	shared Measure
}

type column struct{ name, unit string }

func (l lister) signal(name string, status stream.Status) lister {
	l.shared.Signal, l.shared.Status = name, status
	return l
}

func (l lister) add(c column, fill func(*Measure)) {
	m := l.shared
	m.Name, m.Unit = c.name, c.unit
	fill(&m)
	*l.all = append(*l.all, m)
}

func (l lister) number(c column, value *float64, reason string) {
	l.add(c, func(m *Measure) {
		if value == nil || math.IsNaN(*value) {
			m.Note = reason
		} else {
			m.Values = []float64{*value}
		}
	})
}

// numbers adds one number for each column, or the reason to each.
func numbers[T any](l lister, from stream.Measure[T], pick func(*T) []float64, columns ...column) {
	for i, c := range columns {
		var value *float64
		if from.Value != nil {
			value = &pick(from.Value)[i]
		}
		l.number(c, value, from.Reason)
	}
}

func curve[T any](l lister, from stream.Measure[T], c column, axis string, pick func(*T) (x, values []float64)) {
	l.add(c, func(m *Measure) {
		if m.Axis, m.Note = axis, from.Reason; from.Value != nil {
			m.X, m.Values = pick(from.Value)
		}
	})
}

func (l lister) overQ(name string, q []float64, values, sd *analysis.Curve, reason string) {
	l.add(column{name: name}, func(m *Measure) {
		if m.Axis = AlongQ; values == nil {
			m.Note = reason
		} else {
			m.X, m.Values, m.SD = q, values[:], sd[:]
		}
	})
}

func whyNoCurve(w stream.Window, s stream.Signal) string {
	switch {
	case s.Status == stream.Missing:
		return "its marker is missing"
	case s.Status == stream.Absent:
		return "not recorded"
	case s.Status == stream.Rejected:
		return "rejected: too many artefacts"
	case s.Status != stream.OK && !w.Provisional:
		return "too short"
	}
	return "no change within the limits"
}

func (l lister) asymmetry(w stream.Window, s stream.Signal, q []float64) {
	reason := whyNoCurve(w, s)
	l.number(column{name: "beats"}, new(float64(w.Beats)), "")
	l.number(column{name: "artefacts"}, new(float64(s.Artefacts)), "")
	l.overQ("mi", q, s.MI, s.MISD, reason)
	l.number(column{name: "porta"}, s.Porta, reason)
	l.number(column{name: "guzik"}, s.Guzik, reason)
	l.number(column{name: "costa"}, s.Costa, reason)
	l.number(column{name: "ehlers"}, s.Ehlers, reason)
}

func (l lister) classic(beats int, from stream.Measure[stream.ClassicIndices]) {
	at := func(name string) column { return column{name: fmt.Sprintf("%s_%d", name, beats)} }
	numbers(l, from, func(c *stream.ClassicIndices) []float64 { return []float64{c.Porta, c.Guzik, c.Costa, c.Ehlers} },
		at("porta"), at("guzik"), at("costa"), at("ehlers"))
}

func listVariability(rr, sbp lister, v *stream.WindowVariability) {
	rr.variability(v.RR, "ms")
	numbers(rr, v.RR.Time, func(t *analysis.TimeDomain) []float64 { return []float64{*t.PNN50} }, column{"pnn50", "%"})
	curve(rr, v.Increments, column{name: "share"}, AlongDelta, func(d *analysis.Distribution) (x, y []float64) { return d.Delta, d.Share })
	numbers(rr, v.Increments, func(d *analysis.Distribution) []float64 { return []float64{d.AccelerationTail, d.DecelerationTail} },
		column{name: "tail_acce"}, column{name: "tail_dece"})
	accelerations, decelerations := sidesOf(v.Increments)
	rr.decay("alpha_acce", accelerations)
	rr.decay("alpha_dece", decelerations)

	sbp.variability(v.SBP, "mmHg")
	numbers(sbp, v.Baroreflex, func(b *analysis.Baroreflex) []float64 {
		return []float64{b.Sensitivity, float64(b.Rising + b.Falling)}
	}, column{"baroreflex", "ms/mmHg"}, column{name: "baroreflex_sequences"})
}

func sidesOf(d stream.Measure[analysis.Distribution]) (accelerations, decelerations stream.Measure[analysis.Decay]) {
	if d.Value == nil {
		accelerations.Reason = d.Reason
		return accelerations, accelerations
	}
	side := func(fit *analysis.Decay) stream.Measure[analysis.Decay] {
		if fit == nil {
			return stream.Measure[analysis.Decay]{Reason: "too few sizes of change to fit"}
		}
		return stream.Measure[analysis.Decay]{Value: fit}
	}
	return side(d.Value.Accelerations), side(d.Value.Decelerations)
}

func (l lister) decay(name string, from stream.Measure[analysis.Decay]) {
	numbers(l, from, func(d *analysis.Decay) []float64 { return []float64{d.Alpha, d.Margin, d.R2} },
		column{name, "1/ms"}, column{name + "_margin", "1/ms"}, column{name: name + "_r2"})
}

func (l lister) variability(v stream.SignalVariability, unit string) {
	numbers(l, v.Time, func(t *analysis.TimeDomain) []float64 { return []float64{t.Mean, t.SD, t.RMSSD, t.SD1, t.SD2} },
		column{"mean", unit}, column{"sd", unit}, column{"rmssd", unit}, column{"sd1", unit}, column{"sd2", unit})
	power := unit + "^2"
	numbers(l, v.Spectrum, func(s *analysis.Spectrum) []float64 {
		return []float64{s.VLF, s.LF, s.HF, s.Total, s.VLFPercent, s.LFPercent, s.HFPercent, s.LFOverHF}
	}, column{"vlf", power}, column{"lf", power}, column{"hf", power}, column{"total_power", power},
		column{"vlf_percent", "%"}, column{"lf_percent", "%"}, column{"hf_percent", "%"}, column{name: "lf_hf"})
	curve(l, v.Spectrum, column{"density", power + "/Hz"}, AlongHz, func(s *analysis.Spectrum) (x, y []float64) { return s.Hz, s.Density })
	curve(l, v.Fractal, column{name: "fractal_alpha"}, alongTau, func(f *analysis.Fractal) (x, y []float64) { return f.Tau, f.Alpha })
}
