package live

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/samples"
)

// provingRows in a row, each a moment after the last, come from no heart.
const provingRows = 8

// headless holds the newest rows that could be plain samples whose header was missed.
type headless []sampleRow

type sampleRow struct {
	line   string
	values []float64
}

// parseRow reads a time and at least one value.
func parseRow(line string) (sampleRow, bool) {
	row := sampleRow{line: line}
	for cell := range strings.SplitSeq(line, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if cell == "" && len(row.values) > 0 {
			v = math.NaN()
		} else if err != nil {
			return row, false
		}
		row.values = append(row.values, v)
	}
	return row, len(row.values) > 1
}

func (h *headless) add(line string) {
	row, ok := parseRow(line)
	if !ok || len(row.values) > 3 {
		*h = nil
		return
	}
	if n := len(*h); n > 0 {
		last := (*h)[n-1]
		if step := row.values[0] - last.values[0]; len(row.values) != len(last.values) || !(step > 0 && step <= 1.01/samples.MinRate) {
			*h = nil
		}
	}
	*h = append(*h, row)
}

// header gives the header of plain samples that the rows have proved to lack, if they have, and a note that says so.
func (h headless) header(settings configs.Waves) (header, note string) {
	if len(h) < provingRows {
		return "", ""
	}
	kinds := []device.ChannelKind{device.ECG, device.Pressure}
	if h.pressureFirst(settings) {
		slices.Reverse(kinds)
	}
	header = "time_s"
	for _, kind := range kinds[:len(h[0].values)-1] {
		header += "," + format.PlainSampleColumn(kind)
	}
	return header, fmt.Sprintf("No header came, so the rows were read as %s: check the waves.", header)
}

// pressureFirst tells what the first signal is: by the settings, or else by its level.
func (h headless) pressureFirst(settings configs.Waves) bool {
	const leastPressure = 15 // mmHg, and far above any ECG in mV
	signals := h[len(h)-1].values[1:]
	ecg, pressure, lone := settings.ECG, settings.Pressure, len(signals) == 1
	switch {
	case ecg.Source == "1" || pressure.Source == "2" || lone && pressure.Source == "none":
		return false
	case pressure.Source == "1" || ecg.Source == "2" || lone && (ecg.Source == "none" || pressure.Gain != 0 && ecg.Gain == 0):
		return true
	}
	return signals[0] > leastPressure && (lone || signals[1] < leastPressure)
}

// text gives the rows but the first, which may have lost its start.
func (h headless) text() (text []byte) {
	for _, row := range h[1:] {
		text = append(text, row.line+"\n"...)
	}
	return text
}
