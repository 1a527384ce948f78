package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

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

func isRRInMs(v float64) bool      { return v >= shortestUsualRR && v <= longestUsualRR }
func isRRInSeconds(v float64) bool { return isRRInMs(v * 1000) }
func isUsualRR(v float64) bool     { return isRRInMs(v) || v <= 3 && isRRInSeconds(v) }

// scale is the units of a table, and what its rows stand for.
type scale struct {
	timeUnit, rrUnit          string
	sbpUnit, dbpUnit, mapUnit string
	// sampleRate is in Hz, for the unit "samples".
	sampleRate float64
	// rrIsTime says that more than the size of its values shows RR to be no count of samples.
	rrIsTime bool
	// mostlyUsual says that most intervals are a human's, so that the others stand out.
	mostlyUsual bool
	comma       commaMeaning

	timesAtStart bool
	// otherClock is a column that keeps time too, if its unit in seconds is above 0.
	otherClock     int
	otherClockUnit float64
	// grain is the step of times too coarse to place a beat, in seconds, or 0.
	grain device.Milli
	// lateness is how long after its beat a row may be stamped, in seconds, or 0.
	lateness device.Milli
	// rowsPerBeat is above 0 where rows repeat a beat's values until the next.
	rowsPerBeat float64

	// sure says that further rows would change nothing, so a live feed need not wait for them.
	sure  bool
	notes []string
	// doubts are guesses that may well be wrong.
	doubts []device.Check
}

func (f *firstRows) findRRUnit() error {
	l, given, cells := f.layout, f.in.RRUnit, f.intervals()
	if f.rrUnit == "samples" {
		return nil
	}
	values, grouped := numbers(cells), len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !mayBeGrouped(cell) }))
	declared := cmp.Or(given, l.unit(qRR))
	fits := map[string]int{
		"ms":  count(values, func(v float64) bool { return isRRInMs(v) || declared == "ms" && v > 20 }),
		"s":   count(values, func(v float64) bool { return isRRInSeconds(v) && (declared == "s" || v <= 3) }),
		"us":  count(values, func(v float64) bool { return isRRInMs(v / 1000) }),
		"bpm": count(values, func(v float64) bool { return isRRInMs(60_000 / v) }),
	}
	// 1,040 is as good in either unit, so only the other values decide.
	if fits["s"] <= grouped && fits["ms"] > 0 {
		fits["s"], fits["ms"] = 0, fits["ms"]+grouped
	}
	f.waitIf(grouped == len(values) && grouped > 0 && declared != "s")
	f.rrUnit = cmp.Or(declared, "ms")
	other := map[string]string{"ms": "s", "s": "ms"}[f.rrUnit]
	if given == "" && fits[other] > fits[f.rrUnit] {
		f.rrUnit = other
		f.notef("RR was read as %s, since its values are near %g.", map[string]string{"ms": "milliseconds", "s": "seconds"}[other], median(values))
	}
	f.rrIsTime = f.rrIsTime || declared != "" || f.rrUnit != "ms" || !l.dialect.isGeneric() && l.dialect != bareList
	f.mostlyUsual = mostly(values, func(v float64) bool { return isRRInMs(f.toMilliseconds(v)) })
	f.waitIf(!f.mostlyUsual && len(values) > 0)
	f.waitIf(fits[f.rrUnit] == 0 && l.column(qRR) >= 0 && (len(values) > 0 || l.dialect != plain || !l.headless))
	if 5*fits[f.rrUnit] < len(values) {
		return fmt.Errorf("the values in column %d are near %g, which is no RR interval in %s: check the file for a decimal comma, or give --rr-column or --rr-unit; %s",
			l.column(qRR)+1, median(values), cmp.Or(given, "ms or s"), ifSamples)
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

func (s *scale) milliseconds(cell string) float64 {
	rr, _ := text.Number(cell)
	if s.rrUnit == "ms" && rr < 20 && mayBeGrouped(cell) {
		return rr * 1000
	}
	return s.toMilliseconds(rr)
}

func (s *scale) toMilliseconds(rr float64) float64 {
	switch {
	case s.rrUnit == "ms":
	case s.rrUnit == "s":
		return rr * 1000
	case s.rrUnit == "us":
		return rr / 1000
	case s.rrUnit == "samples":
		return rr * 1000 / s.sampleRate
	case s.rrUnit == "bpm" && rr > 0:
		return 60_000 / rr
	}
	return rr
}

func (f *firstRows) findPressures() error {
	l := f.layout
	f.sbpUnit, f.dbpUnit = pressureUnit(l, l.column(qSBP), f.in), pressureUnit(l, l.column(qDBP), f.in)
	f.findMean()
	if l.lonePressure {
		f.doubts = append(f.doubts, doubt(pressureCheck, "No header says which pressure column %d holds, and it was read as systolic. "+
			"If it is the mean, limits and indices are wrong: give --map-column %[1]d. If it is systolic, give --sbp-column %[1]d.", l.column(qSBP)+1))
	}
	return nil
}

// pressureUnit gives the unit of column i, which is the systolic's where it has none.
func pressureUnit(l *layout, i int, in *configs.Input) string {
	if i >= 0 && cmp.Or(in.PressureUnit, l.headings[i].unit, l.unit(qSBP)) == "kPa" {
		return "kPa"
	}
	return "mmHg"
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
	for q, name := range [quantities]string{qTime: "time", qRR: "RR", qSBP: "SBP", qDBP: "DBP", qMAP: "MAP", qMarker: "markers", qNotSinus: "beat flags", qSymbol: "beat labels"} {
		i := l.column(quantity(q))
		if i < 0 || name == "" {
			continue
		}
		words := fmt.Sprintf("%s: column %d", name, i+1)
		if !l.headless && l.headings[i].title != "" {
			words += fmt.Sprintf(" %.40q", l.headings[i].title)
		}
		if units[q] == "samples" {
			units[q] += " at " + strconv.FormatFloat(s.sampleRate, 'f', -1, 64) + " Hz"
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
		columns = slices.Insert(columns, 1, "RR: "+l.dialect.intervalFrom)
	}
	return columns
}
