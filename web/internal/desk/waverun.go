package desk

import (
	"encoding/binary"
	"math"

	"tiltwatch/device"
)

// waveRun is an unbroken run of one channel as pages get it; docs/api.md describes it.
type waveRun struct {
	Channel int `json:"channel"`
	// Start is when the body gave the first value, so the channel's delay is taken off.
	Start float64 `json:"start_s"`
	// Values are little-endian 16-bit multiples of Step.
	Step   float64 `json:"step"`
	Values []byte  `json:"values"`
}

const missingSample = math.MinInt16

// forPages rounds a run to 15 bits of its largest value, which is finer than any screen.
func forPages(s device.Samples, channel device.Channel) waveRun {
	var peak float64
	for _, v := range s.Values {
		if size := math.Abs(float64(v)); size > peak && size <= math.MaxFloat32 {
			peak = size
		}
	}
	_, exponent := math.Frexp(peak / math.MaxInt16)
	run := waveRun{
		Channel: s.Channel, Start: float64(s.First)/channel.Rate - channel.Delay.Float(),
		Step: math.Ldexp(1, exponent), Values: make([]byte, 0, 2*len(s.Values)),
	}
	for _, v := range s.Values {
		steps := int16(missingSample)
		if math.Abs(float64(v)) <= peak {
			steps = int16(math.Round(float64(v) / run.Step))
		}
		run.Values = binary.LittleEndian.AppendUint16(run.Values, uint16(steps))
	}
	return run
}

// joined adds a copy of s to one channel's runs, as part of the last where it follows on.
func joined(runs []device.Samples, s device.Samples) []device.Samples {
	if n := len(runs); n == 0 || runs[n-1].First+int64(len(runs[n-1].Values)) != s.First {
		runs = append(runs, device.Samples{Channel: s.Channel, First: s.First})
	}
	last := &runs[len(runs)-1]
	last.Values = append(last.Values, s.Values...)
	return runs
}

// since drops what lies before a sample from one channel's runs.
func since(runs []device.Samples, first int64) []device.Samples {
	for len(runs) > 0 && runs[0].First+int64(len(runs[0].Values)) <= first {
		runs = runs[1:]
	}
	if len(runs) > 0 && runs[0].First < first {
		runs[0].Values, runs[0].First = runs[0].Values[first-runs[0].First:], first
	}
	return runs
}
