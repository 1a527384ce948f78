package stream

import (
	"slices"
	"sort"

	"tiltwatch/analysis"
	"tiltwatch/device"
)

const (
	heatInterval device.Milli = 5_000
	heatStride                = 5 // every fifth q
	heatRows                  = (analysis.NumQ-1)/heatStride + 1
)

// HeatColumn is the rolling curves at one moment, coarsely: q = −5, −4.5 … 5,
// each value from 0 to 1 as a byte from 0 to 250. A curve without a value, or
// from a rejected signal, is nil.
type HeatColumn struct {
	Time  device.Milli `json:"time_s"`
	MIRR  []byte       `json:"mi_rr"`
	MISBP []byte       `json:"mi_sbp"`
	GPI   []byte       `json:"gpi"`
}

// Heat gives the course of the rolling curves, one column every five seconds.
// It only grows, except when a marker changes the phases or a correction the beats.
func (e *Engine) Heat() []HeatColumn { return e.onShow().heat }

// roll moves the rolling window to end at the settled beat i.
func (e *Engine) roll(i int) {
	if e.rolledAhead != nil {
		return
	}
	l := layout{settings: e.protocol.Windows, beats: e.beats}
	e.rolling.moveTo(l.rolling(e.phases.at(e.beats[i].Time), i+1), &e.series)

	t, c := e.beats[i].Time, &e.rollingCurves
	// An engine whose beats were cleaned ahead runs only for its alerts.
	drawn := e.ahead == nil && e.rolling.hasValues() && t/heatInterval != e.beats[i-1].Time/heatInterval
	if drawn || e.rolling.span.status == OK { // the alerts look only at a whole window
		e.rolling.estimate(c)
	}
	if !drawn {
		return
	}
	rr, sbp := e.rolling.statusOf(e.rolling.rr), e.rolling.statusOf(e.rolling.sbp)
	e.heat = append(e.heat, HeatColumn{t, coarse(&c.miRR, rr), coarse(&c.miSBP, sbp), coarse(&c.gpi, rr)})
}

// rollOn gives the rolling window at the next settled beat. It is valid until the next call.
func (e *Engine) rollOn() rollingWindow {
	if e.rolledAhead != nil {
		return e.rolledAhead.next()
	}
	e.roll(e.rolled)
	return rollingWindow{e.rolling.grade(), &e.rollingCurves}
}

// rollingWindow is what the alerts see of it. Its curves hold only for a signal that is OK.
type rollingWindow struct {
	grade
	curves *curves
}

// rollAgain draws the heat map anew from time t, after the phases changed there.
func (e *Engine) rollAgain(t device.Milli) {
	e.heat = slices.Clip(e.heat[:sort.Search(len(e.heat), func(i int) bool { return e.heat[i].Time >= t })])
	for i := sort.Search(e.rolled, func(i int) bool { return e.beats[i].Time >= t }); i < e.rolled; i++ {
		e.roll(i)
	}
}

func coarse(e *analysis.Estimate, status Status) []byte {
	if e.N == 0 || status == Rejected {
		return nil
	}
	column := make([]byte, heatRows)
	for row := range column {
		column[row] = byte(250*e.Value[row*heatStride] + 0.5)
	}
	return column
}
