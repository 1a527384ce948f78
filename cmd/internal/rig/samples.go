package rig

import (
	"fmt"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/sim"
)

// SampleHeader is the first line of a feed of plain samples.
const SampleHeader = "time_s,ecg_mv,pressure_mmhg\n"

// SampleRows gives the beats' waves as rows at 1,000 Hz, from one time until before another.
// The rows between the simulator's own samples lie on straight lines.
func SampleRows(beats []device.Beat, from, to device.Milli) string {
	step := device.Milli(1000 / sim.Channels()[0].Rate)
	start := from - from%step
	ecg, pressure := sim.Draw(beats, 0, start, to+2*step).Values, sim.Draw(beats, 1, start, to+2*step).Values
	var rows strings.Builder
	for at := from; at < to; at++ {
		i, share := (at-start)/step, float32(at%step)/float32(step)
		fmt.Fprintf(&rows, "%.3f,%.3f,%.2f\n", at.Float(), ecg[i]+share*(ecg[i+1]-ecg[i]), pressure[i]+share*(pressure[i+1]-pressure[i]))
	}
	return rows.String()
}
