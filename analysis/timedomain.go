package analysis

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"
)

// TimeDomain is the level and spread of a signal, in its own unit.
type TimeDomain struct {
	Mean float64 `json:"mean"`
	// SD is the sample standard deviation: SDNN, for RR.
	SD float64 `json:"sd"`
	// RMSSD is the root mean square of the increments.
	RMSSD float64 `json:"rmssd"`
	// SD1 and SD2 are the sample standard deviations of the Poincaré plot across and along its diagonal.
	SD1 float64 `json:"sd1"`
	SD2 float64 `json:"sd2"`
	// PNN50 is the percentage of increments larger than 50 ms. It is nil for pressure.
	PNN50 *float64 `json:"pnn50,omitempty"`
}

// NewTimeDomain measures s. PNN50 counts the increments larger than large, and
// is left out if that is 0.
func NewTimeDomain(s Series, large int64) (*TimeDomain, error) {
	room := borrowScratch()
	defer room.release()
	values, differences, sums := room.take(len(s))[:0], room.take(len(s))[:0], room.take(len(s))[:0]
	for _, sample := range s {
		if sample.Value > 0 {
			values = append(values, whole(sample.Value))
		}
	}
	var squares, larger float64
	for previous, current := range s.Pairs() {
		d := whole(current - previous)
		differences, sums = append(differences, d), append(sums, whole(current+previous))
		squares += d * d
		if max(current-previous, previous-current) > large {
			larger++
		}
	}
	n := float64(len(differences))
	if n < 2 {
		return nil, errors.New("too short: needs 3 successive beats")
	}
	t := &TimeDomain{
		Mean: stat.Mean(values, nil), SD: deviation(values), RMSSD: math.Sqrt(squares / n),
		SD1: deviation(differences) / math.Sqrt2, SD2: deviation(sums) / math.Sqrt2,
	}
	if large > 0 {
		t.PNN50 = new(100 * larger / n)
	}
	return t, nil
}

// deviation guards against a variance that rounding has left just under 0.
func deviation(values []float64) float64 { return math.Sqrt(max(0, stat.Variance(values, nil))) }
