package live

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// provingRows in a row, each a moment after the last, come from no heart.
const provingRows = 8

// headless holds the newest rows that could be samples whose header was missed.
type headless []sampleRow

type sampleRow struct {
	line, separator string
	values          []float64
}

// parseRow reads a time and at least one value. What is no number is NaN.
func parseRow(line string, in *configs.Input) (sampleRow, bool) {
	row := sampleRow{line: line, separator: samples.SeparatorOf(line, in)}
	cells := samples.Cells(line, row.separator)
	for _, cell := range cells[:text.Filled(cells)] {
		v, ok := text.Number(cell)
		if !ok {
			v = math.NaN()
		}
		row.values = append(row.values, v)
	}
	return row, len(row.values) > 1 && !math.IsNaN(row.values[0])
}

func (h *headless) add(line string, in *configs.Input) {
	row, ok := parseRow(line, in)
	if !ok || len(*h) > 0 && !h.leadsTo(row) {
		*h = nil
	}
	if ok {
		*h = append(*h, row)
	}
}

// leadsTo reports whether a row is one sample after the last. Beats that are timed in minutes or
// hours are either closer or further apart than the usual samples, and never evenly.
func (h headless) leadsTo(row sampleRow) bool {
	const closest, furthest = 0.00045, 0.0081
	last := h[len(h)-1]
	step := row.values[0] - last.values[0]
	even := len(h) < 2 || math.Abs(step-(h[1].values[0]-h[0].values[0])) < 1e-7
	return len(row.values) == len(last.values) && (step >= closest && step <= furthest || even && step > 0 && step <= 1.01/samples.MinRate)
}

// header gives the header that the rows have proved to lack, if they have, and a note that says so.
func (h headless) header(settings configs.Waves) (header, note string) {
	if len(h) < provingRows {
		return "", ""
	}
	titles := []string{"time_s"}
	for i := 1; i < len(h[0].values); i++ {
		titles = append(titles, fmt.Sprint("ch", i))
	}
	ecg, pressure := 1, 2
	if h.pressureFirst(settings) {
		ecg, pressure = 2, 1
	}
	for _, c := range []struct {
		kind   device.ChannelKind
		source string
		usual  int
	}{{device.ECG, settings.ECG.Source, ecg}, {device.Pressure, settings.Pressure.Source, pressure}} {
		chosen, _ := strconv.Atoi(c.source)
		if place := cmp.Or(chosen, c.usual); place > 0 && place < len(titles) && (chosen > 0 || strings.HasPrefix(titles[place], "ch")) {
			titles[place] = format.PlainSampleColumn(c.kind)
		}
	}
	return strings.Join(titles, h[len(h)-1].separator), fmt.Sprintf("No header came, so the rows were read as %s: check the waves.", strings.Join(titles, ", "))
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
