package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// Values that tell a unit: RR in ms, and the lowest usual SBP in mmHg.
const (
	shortestUsualRR = 250
	longestUsualRR  = 20_000
	lowestUsualSBP  = 30
	mmHgPerKPa      = 7.50062
)

// secondsPer has days because that is how a spreadsheet stores a clock time.
var secondsPer = map[string]float64{"s": 1, "ms": 0.001, "min": 60, "h": text.Hour, "days": text.Day}

func isRRInMs(v float64) bool      { return v >= shortestUsualRR && v <= longestUsualRR }
func isRRInSeconds(v float64) bool { return isRRInMs(v * 1000) }
func isUsualRR(v float64) bool     { return isRRInMs(v) || v <= 3 && isRRInSeconds(v) }

// scale is the units of a table.
type scale struct {
	timeUnit, rrUnit          string
	sbpUnit, dbpUnit, mapUnit string
	// grain is the step of times too coarse to place a beat, in seconds, or 0.
	grain device.Milli
	// sure says that further rows would change nothing, so a live feed need not wait for them.
	sure  bool
	notes []string
}

// sample is a row's time as written, and its RR in ms.
type sample struct {
	time, period, rr float64
	timed            bool
}

// parseTime reads a clock, for which it gives a period, or a number.
func parseTime(cell string) (value, period float64, ok bool) {
	if value, ok = text.Number(cell); ok {
		return value, 0, math.Abs(value) < 1e14
	}
	return text.Clock(cell)
}

// findScale settles which columns are used, and their units, from the first
// rows. Final says that no more will be waited for.
func findScale(l *layout, records []record, in *configs.Input, final bool) (*scale, error) {
	s := &scale{sure: true}
	for _, q := range []quantity{qRR, qSBP, qDBP} {
		s.preferFilled(l, q, records, final)
	}
	if err := s.findRRUnit(l, columnOf(records, l.column(qRR)), in.RRUnit); err != nil {
		return nil, err
	}
	s.sbpUnit, s.dbpUnit = pressureUnit(l, l.column(qSBP), in), pressureUnit(l, l.column(qDBP), in)
	s.findMean(l, records, in, final)
	if l.column(qTime) >= 0 {
		s.findTimeUnit(l, records, in.TimeUnit)
	}
	return s, nil
}

func columnOf(records []record, i int) (cells []string) {
	for _, r := range records {
		if !r.isMark {
			cells = append(cells, cellAt(r.cells, i))
		}
	}
	return cells
}

// preferFilled passes over an empty column, such as RR where no ECG was connected.
func (s *scale) preferFilled(l *layout, q quantity, records []record, final bool) {
	candidates := l.columns[q]
	if len(candidates) < 2 {
		return
	}
	best := slices.IndexFunc(candidates, func(i int) bool {
		values := numbers(columnOf(records, i))
		return len(values) > 0 && (q != qRR || mostly(values, isUsualRR))
	})
	s.sure = s.sure && best == 0
	if best > 0 && final {
		candidates[0], candidates[best] = candidates[best], candidates[0]
	}
	if l.headings[candidates[0]].name == l.headings[candidates[1]].name {
		s.notes = append(s.notes, fmt.Sprintf("Columns %d and %d have the same name; %[1]d was used.", candidates[0]+1, candidates[1]+1))
	}
}

func (s *scale) findRRUnit(l *layout, cells []string, given string) error {
	values, grouped := numbers(cells), len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !mayBeGrouped(cell) }))
	declared := cmp.Or(given, l.unit(qRR))
	fits := map[string]int{
		"ms":  count(values, func(v float64) bool { return isRRInMs(v) || declared == "ms" && v > 20 }),
		"s":   count(values, func(v float64) bool { return isRRInSeconds(v) && (declared == "s" || v <= 3) }),
		"bpm": count(values, func(v float64) bool { return isRRInMs(60_000 / v) }),
	}
	// 1,040 is as good in either unit, so only the other values decide.
	if fits["s"] <= grouped && fits["ms"] > 0 {
		fits["s"], fits["ms"] = 0, fits["ms"]+grouped
	}
	s.sure = s.sure && (grouped < len(values) || grouped == 0 || declared == "s")
	s.rrUnit = cmp.Or(declared, "ms")
	other := map[string]string{"ms": "s", "s": "ms"}[s.rrUnit]
	if given == "" && fits[other] > fits[s.rrUnit] {
		s.rrUnit = other
		s.notes = append(s.notes, fmt.Sprintf("RR was read as %s, since its values are near %g.",
			map[string]string{"ms": "milliseconds", "s": "seconds"}[other], median(values)))
	}
	s.sure = s.sure && (fits[s.rrUnit] > 0 || l.dialect == cnap || len(values) == 0 && l.dialect == plain && l.headless)
	if 5*fits[s.rrUnit] < len(values) {
		return fmt.Errorf("the values in column %d are near %g, which is no RR interval in %s: check the file for a decimal comma, or give --rr-column or --rr-unit",
			l.column(qRR)+1, median(values), cmp.Or(given, "ms or s"))
	}
	return nil
}

// mayBeGrouped reports an RR such as 1,040 or 1.040, which in ms has grouped thousands.
func mayBeGrouped(cell string) bool {
	if text.Decimals(cell) != 3 {
		return false
	}
	v, _ := text.Number(cell)
	return v >= 1 && v < 20
}

// pressureUnit gives the unit of column i, which is the systolic's where it has none.
func pressureUnit(l *layout, i int, in *configs.Input) string {
	if i >= 0 && cmp.Or(in.PressureUnit, l.headings[i].unit, l.unit(qSBP)) == "kPa" {
		return "kPa"
	}
	return "mmHg"
}

func (s *scale) findTimeUnit(l *layout, records []record, given string) {
	var samples []sample
	decimals := 0
	for _, r := range records {
		cell := l.cell(r.cells, qTime)
		if time, period, ok := parseTime(cell); ok && !r.isMark {
			samples = append(samples, sample{time, period, s.milliseconds(l.cell(r.cells, qRR)), true})
			decimals = max(decimals, text.TimeDecimals(cell))
		}
	}
	if s.timeUnit = cmp.Or(given, l.unit(qTime)); secondsPer[s.timeUnit] == 0 {
		s.timeUnit = ""
	}
	fitting, fits := fittingTimeUnit(samples)
	switch {
	case len(samples) > 0 && samples[0].period > 0:
		s.timeUnit = "clock"
	case fits && fitting == "days" && given == "":
		s.timeUnit = fitting
	case s.timeUnit != "":
	case l.dialect.inSeconds:
		s.timeUnit = "s"
	default:
		s.timeUnit, s.sure = fitting, s.sure && fits
		s.notes = append(s.notes, "The times have no unit and were read in "+fitting+", judged by RR.")
	}
	if grain := math.Pow10(-decimals) * cmp.Or(secondsPer[s.timeUnit], 1); grain > 0.25 && grain <= 6 && (l.dialect == anyTable || areRounded(samples)) {
		s.grain, s.sure = device.FromFloat(grain), false
		s.notes = append(s.notes, fmt.Sprintf("The times go in steps of %s s, so beats were placed between them by RR.", s.grain))
	}
}

// areRounded reports times in seconds that miss RR so often that they would make false gaps.
func areRounded(samples []sample) bool {
	const enough = 30
	misses := 0
	for i := 1; i < len(samples); i++ {
		misses += oneIf(samples[i].rr > 0 && math.Abs(samples[i].time-samples[i-1].time-samples[i].rr/1000) > jitter.Float())
	}
	return len(samples) >= enough && 20*misses > len(samples)
}

// fittingTimeUnit gives the unit in which the time steps come nearest to RR, and whether they come near.
func fittingTimeUnit(samples []sample) (unit string, fits bool) {
	var ratios []float64
	for i := 1; i < len(samples); i++ {
		if step := samples[i].time - samples[i-1].time; step > 0 && samples[i].rr > 0 && samples[i].timed && samples[i-1].timed {
			ratios = append(ratios, samples[i].rr/1000/step)
		}
	}
	if len(ratios) == 0 {
		return "s", false
	}
	misfit := func(unit string) float64 { return math.Abs(math.Log(median(ratios) / secondsPer[unit])) }
	unit = slices.MinFunc([]string{"s", "ms", "min", "h", "days"}, func(a, b string) int { return cmp.Compare(misfit(a), misfit(b)) })
	return unit, misfit(unit) < math.Log(1.5)
}

func (s *scale) milliseconds(cell string) float64 {
	rr, _ := text.Number(cell)
	switch {
	case s.rrUnit == "s", s.rrUnit == "ms" && rr < 20 && mayBeGrouped(cell):
		return rr * 1000
	case s.rrUnit == "bpm" && rr > 0:
		return 60_000 / rr
	}
	return rr
}

func mmHg(pressure float64, unit string) device.Milli {
	if unit == "kPa" {
		pressure *= mmHgPerKPa
	}
	return device.FromFloat(pressure)
}

// describe says which column gives each quantity, and in which unit.
func (s *scale) describe(l *layout) (columns []string) {
	units := [quantities]string{qTime: s.timeUnit, qRR: s.rrUnit, qSBP: s.sbpUnit, qDBP: s.dbpUnit, qMAP: s.mapUnit}
	for q, name := range [quantities]string{qTime: "time", qRR: "RR", qSBP: "SBP", qDBP: "DBP", qMAP: "MAP", qMarker: "markers", qNotSinus: "beat flags"} {
		i := l.column(quantity(q))
		if i < 0 || name == "" {
			continue
		}
		words := fmt.Sprintf("%s: column %d", name, i+1)
		if !l.headless && l.headings[i].title != "" {
			words += fmt.Sprintf(" %.40q", l.headings[i].title)
		}
		if units[q] != "" {
			words += " (" + units[q] + ")"
		}
		columns = append(columns, words)
	}
	if l.column(qTime) < 0 {
		columns = slices.Insert(columns, 0, "time: the running sum of RR")
	}
	if l.column(qRR) < 0 {
		columns = slices.Insert(columns, 1, "RR: the time step, where it agrees with the heart rate")
	}
	return columns
}
