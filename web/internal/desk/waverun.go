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

// since drops what lies before a sample from one channel's runs.
func since(runs []device.Samples, first int64) []device.Samples {
	for len(runs) > 0 && runs[0].End() <= first {
		runs = runs[1:]
	}
	if len(runs) > 0 && runs[0].First < first {
		runs[0].Values, runs[0].First = runs[0].Values[first-runs[0].First:], first
	}
	return runs
}
