package stream

import (
	"fmt"
	"math"
	"strings"

	"tiltwatch/analysis"
)

// subject is what a measure is read from. Only the fields that its topic needs are set.
type subject struct {
	// signal is a place in signals.
	signal      int
	window      *Window
	q           []float64
	variability *WindowVariability
	computed    map[string]Measure[float64]
	tilt        *TiltResponse
}

// reader gives a measure's values, or the reason why it has none.
type reader func(subject) Reading

func (s subject) ofSignal() *Signal {
	return [...]*Signal{&s.window.RR.Signal, &s.window.SBP}[s.signal]
}

func (s subject) signalVariability() *SignalVariability {
	return [...]*SignalVariability{&s.variability.RR, &s.variability.SBP}[s.signal]
}

func timeOf(s subject) Measure[analysis.TimeDomain]         { return s.signalVariability().Time }
func spectrumOf(s subject) Measure[analysis.Spectrum]       { return s.signalVariability().Spectrum }
func fractalOf(s subject) Measure[analysis.Fractal]         { return s.signalVariability().Fractal }
func incrementsOf(s subject) Measure[analysis.Distribution] { return s.variability.Increments }
func baroreflexOf(s subject) Measure[analysis.Baroreflex]   { return s.variability.Baroreflex }
func activationOf(s subject) Measure[analysis.Contrast]     { return s.tilt.A }
func balanceOf(s subject) Measure[analysis.Contrast]        { return s.tilt.B }

func accelerationsOf(s subject) Measure[analysis.Decay] {
	return sideOf(s, func(d *analysis.Distribution) *analysis.Decay { return d.Accelerations })
}

func decelerationsOf(s subject) Measure[analysis.Decay] {
	return sideOf(s, func(d *analysis.Distribution) *analysis.Decay { return d.Decelerations })
}

func sideOf(s subject, side func(*analysis.Distribution) *analysis.Decay) Measure[analysis.Decay] {
	d := incrementsOf(s)
	switch {
	case d.Value == nil:
		return Measure[analysis.Decay]{Reason: d.Reason}
	case side(d.Value) == nil:
		return Measure[analysis.Decay]{Reason: "too few sizes of change to fit"}
	}
	return Measure[analysis.Decay]{Value: side(d.Value)}
}

func slopeOf(d *analysis.Decay) float64             { return d.Alpha }
func marginOf(d *analysis.Decay) float64            { return d.Margin }
func contrastOf(c *analysis.Contrast) float64       { return c.Value }
func marginOfContrast(c *analysis.Contrast) float64 { return c.Margin }

func slopeInWords(d *analysis.Decay) string { return withMargin(d.Alpha, d.Margin) }

func contrastInWords(c *analysis.Contrast) string {
	return fmt.Sprintf("%s per ms, in %s (the largest of %s)", withMargin(c.Value, c.Margin), c.Window, strings.Join(c.Among, ", "))
}

func withMargin(value, margin float64) string {
	return strings.Replace(fmt.Sprintf("%.4f ± %.4f", value, margin), "-", "−", 1)
}

func sequencesInWords(b *analysis.Baroreflex) string {
	return fmt.Sprintf("%d rising, %d falling", b.Rising, b.Falling)
}

func ofTime(pick func(*analysis.TimeDomain) float64) reader   { return numberOf(timeOf, pick) }
func ofSpectrum(pick func(*analysis.Spectrum) float64) reader { return numberOf(spectrumOf, pick) }

func numberOf[T any](from func(subject) Measure[T], pick func(*T) float64) reader {
	return worded(from, pick, func(*T) string { return "" })
}

func worded[T any](from func(subject) Measure[T], pick func(*T) float64, words func(*T) string) reader {
	return func(s subject) Reading {
		m := from(s)
		if m.Value == nil || math.IsNaN(pick(m.Value)) {
			return Reading{Reason: m.Reason}
		}
		return Reading{Values: []float64{pick(m.Value)}, Words: words(m.Value)}
	}
}

func curveOf[T any](from func(subject) Measure[T], pick func(*T) (x, values []float64)) reader {
	return func(s subject) (r Reading) {
		m := from(s)
		if r.Reason = m.Reason; m.Value != nil {
			r.X, r.Values = pick(m.Value)
		}
		return r
	}
}

func itself(v *float64) float64 { return *v }

func ofWindow(pick func(*Window, *Signal) *float64) reader {
	return numberOf(func(s subject) Measure[float64] { return Measure[float64]{pick(s.window, s.ofSignal()), whyNoIndex(s)} }, itself)
}

func overQ(pick func(*Window, *Signal) (values, sd *analysis.Curve)) reader {
	return func(s subject) Reading {
		values, sd := pick(s.window, s.ofSignal())
		if values == nil {
			return Reading{Reason: whyNoIndex(s)}
		}
		return Reading{X: s.q, Values: values[:], SD: sd[:]}
	}
}

func whyNoIndex(s subject) string {
	switch status := s.ofSignal().Status; {
	case status == Missing:
		return "its marker is missing"
	case status == Absent:
		return "not recorded"
	case status == Rejected:
		return "rejected: too many artefacts"
	case status != OK && !s.window.Provisional:
		return "too short"
	}
	return "no change within the limits"
}

func computedKey(m Metric) string { return m.Signal + "_" + m.Key }

func computedAs(m Metric) reader {
	return numberOf(func(s subject) Measure[float64] { return s.computed[computedKey(m)] }, itself)
}

// computed takes the measures that have no field of their own over the beats [from, to).
func (m measurer) computed(from, to int) (all map[string]Measure[float64]) {
	var series [len(signals)]cleaned
	for i := range catalogue {
		d := &catalogue[i]
		if d.compute == nil {
			continue
		}
		if all == nil {
			all = map[string]Measure[float64]{}
			series[0], series[1] = m.signals(from, to)
		}
		for signal := range signals {
			if metric, shown := d.of(signal); shown != 0 {
				all[computedKey(metric)] = ifFit(series[signal], func(s analysis.Series) (*float64, error) {
					value, err := d.compute(s)
					return &value, err
				})
			}
		}
	}
	return all
}
