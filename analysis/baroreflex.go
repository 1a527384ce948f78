package analysis

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/configs"
)

// Baroreflex is the sensitivity of RR to SBP by the sequence method.
type Baroreflex struct {
	// Sensitivity is the mean slope of the sequences, in ms/mmHg.
	Sensitivity float64 `json:"ms_per_mmhg"`
	// Rising and Falling count the sequences.
	Rising  int `json:"rising"`
	Falling int `json:"falling"`
	// Lag is the number of beats by which RR was taken to trail SBP.
	Lag int `json:"lag_beats"`
}

// NewBaroreflex finds the runs in which SBP and RR, two series over the same
// beats, rise or fall together. Devices differ in which interval they put
// beside a pressure, so it uses the lag that gives the most.
func NewBaroreflex(rr, sbp Series, settings configs.Baroreflex) (*Baroreflex, error) {
	best := &Baroreflex{}
	for _, lag := range settings.Lags {
		rising, falling := sequenceSlopes(rr, sbp, lag, 1, settings), sequenceSlopes(rr, sbp, lag, -1, settings)
		if len(rising)+len(falling) > best.Rising+best.Falling {
			best = &Baroreflex{stat.Mean(slices.Concat(rising, falling), nil), len(rising), len(falling), lag}
		}
	}
	if found := best.Rising + best.Falling; found < settings.FewestSequences {
		return nil, fmt.Errorf("too few sequences: needs %d, has %d", settings.FewestSequences, found)
	}
	return best, nil
}

// sequenceSlopes gives the slope of every sequence in one direction, 1 or −1.
func sequenceSlopes(rr, sbp Series, lag int, direction int64, settings configs.Baroreflex) []float64 {
	rrStep, sbpStep := int64(math.Round(settings.RRStep*1000)), int64(math.Round(settings.SBPStep*1000))
	moves := func(s Series, i int, step int64) bool {
		return s.joined(i) && direction*(s[i].Value-s[i-1].Value) >= step
	}
	continues := func(i int) bool {
		return i+lag < len(rr) && moves(sbp, i, sbpStep) && moves(rr, i+lag, rrStep) &&
			!slices.ContainsFunc(rr[i:i+lag], func(s Sample) bool { return s.Cut })
	}
	var slopes, pressures, intervals []float64
	for start, i := 0, 1; i <= len(sbp); i++ {
		if continues(i) {
			continue
		}
		if i-start >= settings.Beats {
			pressures, intervals = pressures[:0], intervals[:0]
			for j := start; j < i; j++ {
				pressures, intervals = append(pressures, whole(sbp[j].Value)), append(intervals, whole(rr[j+lag].Value))
			}
			if stat.Correlation(pressures, intervals, nil) >= settings.Correlation {
				_, slope := stat.LinearRegression(pressures, intervals, nil, false)
				slopes = append(slopes, slope)
			}
		}
		start = i
	}
	return slopes
}
