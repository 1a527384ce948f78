package samples

import (
	"math"

	"tiltwatch/device"
)

// fastestKept is the highest rate that beats are found at, in Hz. Faster signals are averaged down to it.
const fastestKept = 2000

// Plan says which signal is what, and brings its values into mV or mmHg.
type Plan struct {
	// Channels has a place for every signal, used or not.
	Channels []device.Channel
	// Columns and Notes are for [device.Info].
	Columns, Notes []string
	scales         []scale
}

type scale struct {
	gain, offset float64
	thinner      thinner
}

// Want says which signals are used.
func (p *Plan) Want() []bool {
	want := make([]bool, len(p.Channels))
	for i, c := range p.Channels {
		want[i] = c.Kind != ""
	}
	return want
}

// Anew gives the same plan for another pass over the samples.
func (p *Plan) Anew() *Plan {
	again := *p
	again.scales = make([]scale, len(p.scales))
	for i, s := range p.scales {
		again.scales[i] = scale{s.gain, s.offset, thinner{factor: s.thinner.factor}}
	}
	return &again
}

// Apply scales a run of a used signal in place. The result may be shorter, or empty.
func (p *Plan) Apply(signal int, first int64, values []float32) device.Samples {
	s := &p.scales[signal]
	first, values = s.thinner.thin(first, values)
	if s.gain != 1 || s.offset != 0 {
		for i, v := range values {
			values[i] = float32(float64(float64(v)*s.gain) + s.offset)
		}
	}
	return device.Samples{Channel: signal, First: first, Values: values}
}

// thinner averages each group of so many samples, however they are cut into runs.
type thinner struct {
	factor, count int64
	next          int64
	sum           float64
}

// newThinner also gives the rate that results, which is at most fastest.
func newThinner(rate, fastest float64) (thinner, float64) {
	factor := max(1, math.Ceil(rate/fastest/1.03)) // 2,048 Hz is as good as 2,000
	return thinner{factor: int64(factor)}, rate / factor
}

func (t *thinner) thin(first int64, values []float32) (int64, []float32) {
	if t.factor <= 1 {
		return first, values
	}
	if first != t.next {
		t.count, t.sum = 0, 0
	}
	t.next = first + int64(len(values))
	kept := values[:0]
	for i, v := range values {
		t.count, t.sum = t.count+1, t.sum+float64(v)
		if (first+int64(i)+1)%t.factor == 0 {
			kept, t.count, t.sum = append(kept, float32(t.sum/float64(t.count))), 0, 0
		}
	}
	return first / t.factor, kept
}

// Refusal says that the plan's channels have proved to be the wrong ones.
func (p *Plan) Refusal(cause string) error {
	return &device.ChannelError{Cause: cause, Channels: p.Channels}
}
