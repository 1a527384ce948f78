package analysis

import (
	"errors"
	"iter"
)

// Sample is one beat's value of RR or SBP, in thousandths of its unit.
type Sample struct {
	// Time is in ms.
	Time int64
	// Value is 0 where there is none to use.
	Value int64
	// Cut says that a gap or a step in calibration lies before this beat.
	Cut bool
}

// Series is one signal over successive beats.
type Series []Sample

var errConstant = errors.New("the values never change")

func whole(thousandths int64) float64 { return float64(thousandths) / 1000 }

// joined reports whether an increment ends at beat i.
func (s Series) joined(i int) bool { return s[i-1].Value > 0 && s[i].Value > 0 && !s[i].Cut }

// Pairs gives the two values of every increment.
func (s Series) Pairs() iter.Seq2[int64, int64] {
	return func(yield func(previous, current int64) bool) {
		for i := 1; i < len(s); i++ {
			if s.joined(i) && !yield(s[i-1].Value, s[i].Value) {
				return
			}
		}
	}
}

// stretch is values with no gap among them, at rising times in seconds.
type stretch struct{ times, values []float64 }

func (s stretch) seconds() float64 { return s.times[len(s.times)-1] - s.times[0] }

// stretches splits s at every cut, and where values are missing for over bridge seconds. They lie in room.
func (s Series) stretches(bridge float64, room *scratch) []stretch {
	var all []stretch
	times, values := room.take(len(s))[:0], room.take(len(s))[:0]
	closeOff := func() {
		if len(times) > 0 {
			all = append(all, stretch{times, values})
			times, values = times[len(times):], values[len(values):]
		}
	}
	for i, sample := range s {
		t := whole(sample.Time)
		if sample.Cut || len(times) > 0 && s[i-1].Value == 0 && t-times[len(times)-1] > bridge {
			closeOff()
		}
		if sample.Value > 0 && (len(times) == 0 || t > times[len(times)-1]) {
			times, values = append(times, t), append(values, whole(sample.Value))
		}
	}
	closeOff()
	return all
}

func (s Series) constant() bool {
	var first int64
	for _, sample := range s {
		if first == 0 {
			first = sample.Value
		} else if sample.Value != 0 && sample.Value != first {
			return false
		}
	}
	return true
}
