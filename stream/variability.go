package stream

import (
	"errors"
	"fmt"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/device"
)

// Measure is a value, or the reason in plain words why there is none.
type Measure[T any] struct {
	Value  *T     `json:"value"`
	Reason string `json:"reason,omitempty"`
}

func measured[T any](value *T, err error) Measure[T] {
	if err != nil {
		return Measure[T]{Reason: err.Error()}
	}
	return Measure[T]{Value: value}
}

// WindowVariability is the variability of one window or phase.
type WindowVariability struct {
	RR  SignalVariability `json:"rr"`
	SBP SignalVariability `json:"sbp"`
	// Increments and Poincare are of RR.
	Increments Measure[analysis.Distribution] `json:"increments"`
	Poincare   Measure[Poincare]              `json:"poincare"`
	Baroreflex Measure[analysis.Baroreflex]   `json:"baroreflex"`
}

// SignalVariability is the measures that RR and SBP share.
type SignalVariability struct {
	Time     Measure[analysis.TimeDomain] `json:"time"`
	Spectrum Measure[analysis.Spectrum]   `json:"spectrum"`
	Fractal  Measure[analysis.Fractal]    `json:"fractal"`
}

// Poincare is the points of a Poincaré plot, in ms. SD1 and SD2 are with the time domain.
type Poincare struct {
	// A long phase is thinned evenly to at most 1000 points.
	RR   []device.Milli `json:"rr_ms"`
	Next []device.Milli `json:"next_ms"`
}

const mostPoincarePoints = 1000

// measurer takes the measures of one record, on one goroutine.
type measurer struct {
	*Record
	welch *analysis.Welch
	// The series that signals gives lie here, until it is called again.
	rrRoom, sbpRoom *analysis.Series
}

func (r *Record) measurer() measurer {
	return measurer{r, analysis.NewWelch(r.protocol.Variability), new(analysis.Series), new(analysis.Series)}
}

// cleaned is one signal over some beats, with the reason if it is not to be used.
type cleaned struct {
	series analysis.Series
	unfit  error
}

func ifFit[T any](c cleaned, measure func(analysis.Series) (*T, error)) Measure[T] {
	if c.unfit != nil {
		return measured[T](nil, c.unfit)
	}
	return measured(measure(c.series))
}

// signals gives RR and SBP over the beats [from, to), graded as a window's are.
func (m measurer) signals(from, to int) (rr, sbp cleaned) {
	t := tally{protocol: &m.protocol, span: span{from: from, to: to, status: OK}}
	for i := from; i < to; i++ {
		t.countBeat(&m.series, i, 1)
	}
	take := func(signal *track, q quality, name string, room *analysis.Series) cleaned {
		switch status := t.statusOf(q); {
		case status == Absent:
			return cleaned{unfit: errors.New("no " + name + " recorded")}
		case !t.hasValues():
			return cleaned{unfit: tooFewBeats(m.protocol.Windows.ProvisionalBeats, to-from)}
		case status == Rejected:
			return cleaned{unfit: fmt.Errorf("rejected: %.1f%% of %s values are artefacts", 100*float64(q.bad)/float64(to-from), name)}
		}
		*room = slices.Grow((*room)[:0], to-from)
		series := (*room)[:to-from]
		for i, s := range signal.samples[from:to] {
			series[i] = analysis.Sample{Time: int64(m.beats[from+i].Time), Value: int64(s.value), Cut: s.cut}
		}
		return cleaned{series: series}
	}
	return take(&m.rr, t.rr, "RR", m.rrRoom), take(&m.sbp, t.sbp, "pressure", m.sbpRoom)
}

func tooFewBeats(needed, present int) error {
	return fmt.Errorf("too short: needs %d beats, has %d", needed, present)
}

func (m measurer) variability(from, to int) *WindowVariability {
	settings := m.protocol.Variability
	rr, sbp := m.signals(from, to)
	beatSeconds := m.meanRRSeconds(from, to)
	v := &WindowVariability{
		RR:       m.signalVariability(rr, beatSeconds, device.FromFloat(settings.LargeChange)),
		SBP:      m.signalVariability(sbp, beatSeconds, 0),
		Poincare: ifFit(rr, poincareOf),
		Increments: ifFit(rr, func(s analysis.Series) (*analysis.Distribution, error) {
			return analysis.NewDistribution(s, int64(device.FromFloat(m.protocol.Asymmetry.RRBin)), settings.Decay)
		}),
	}
	// This comes last, since it changes the series.
	v.Baroreflex = ifFit(sbp, func(pressures analysis.Series) (*analysis.Baroreflex, error) {
		if rr.unfit != nil {
			return nil, rr.unfit
		}
		return analysis.NewBaroreflex(unrepaired(rr.series, m.rr.samples[from:]), unrepaired(pressures, m.sbp.samples[from:]), settings.Baroreflex)
	})
	return v
}

func (m measurer) signalVariability(c cleaned, beatSeconds float64, largeChange device.Milli) SignalVariability {
	return SignalVariability{
		Time: ifFit(c, func(s analysis.Series) (*analysis.TimeDomain, error) {
			return analysis.NewTimeDomain(s, int64(largeChange))
		}),
		Spectrum: ifFit(c, m.welch.Spectrum),
		Fractal: ifFit(c, func(s analysis.Series) (*analysis.Fractal, error) {
			if beatSeconds == 0 {
				return nil, errors.New("no RR recorded")
			}
			return analysis.NewFractal(s, beatSeconds, m.protocol.Variability)
		}),
	}
}

// meanRRSeconds is 0 where there is no RR.
func (m measurer) meanRRSeconds(from, to int) float64 {
	var sum, count float64
	for _, s := range m.rr.samples[from:to] {
		if s.value > 0 {
			sum += s.value.Float()
			count++
		}
	}
	return sum / max(1, count) / 1000
}

// unrepaired takes the replacements out again, in place: a made-up value is no reflex.
func unrepaired(series analysis.Series, samples []sample) analysis.Series {
	for i := range series {
		if samples[i].bad {
			series[i].Value = 0
		}
	}
	return series
}

func poincareOf(rr analysis.Series) (*Poincare, error) {
	stride, seen := (len(rr)-1)/mostPoincarePoints+1, 0
	p := &Poincare{make([]device.Milli, 0, len(rr)/stride), make([]device.Milli, 0, len(rr)/stride)}
	for previous, current := range rr.Pairs() {
		if seen%stride == 0 {
			p.RR, p.Next = append(p.RR, device.Milli(previous)), append(p.Next, device.Milli(current))
		}
		seen++
	}
	if seen == 0 {
		return nil, errors.New("too short: needs 2 successive beats")
	}
	return p, nil
}
