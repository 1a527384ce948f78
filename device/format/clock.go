package format

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"tiltwatch/device/internal/text"
)

// secondsPer has days because that is how a spreadsheet stores a clock time, and 100ns because Windows counts so.
var secondsPer = map[string]float64{"s": 1, "ms": 1e-3, "us": 1e-6, "100ns": 1e-7, "ns": 1e-9, "min": 60, "h": text.Hour, "days": text.Day}

// secondsPerUnit gives the length of the time column's unit.
func (s *scale) secondsPerUnit() float64 {
	if s.timeUnit == "samples" {
		return 1 / s.sampleRate
	}
	return cmp.Or(secondsPer[s.timeUnit], 1)
}

// seconds converts a time that is written as a number.
func (s *scale) seconds(time float64) float64 {
	if s.timeUnit == "hhmmss" {
		return time - 40*math.Floor(time/100) - 2400*math.Floor(time/10_000)
	}
	return time * s.secondsPerUnit()
}

// skipsAtMinutes reports a clock without colons, in which 091259 is followed by 091300.
func skipsAtMinutes(stamps []stamp) (skips bool) {
	for i, s := range stamps {
		if s.period > 0 || s.time >= 240_000 || math.Mod(s.time, 100) >= 60 {
			return false
		}
		skips = skips || i > 0 && math.Mod(s.time, 100) < 3 && math.Abs(s.time-stamps[i-1].time-40-s.rr/1000) < 1
	}
	return skips
}

// stamp is a row's time as written, and its RR in ms.
type stamp struct{ time, period, rr float64 }

// parseTime reads a clock, for which it gives a period, or a number.
func parseTime(cell string) (value, period float64, ok bool) {
	if value, ok = text.Number(cell); ok && (value < 1e13 || !text.IsCompactDate(cell)) {
		return value, 0, math.Abs(value) < 1e20
	}
	return text.Clock(cell)
}

// stampsOf pairs the times that can be read with their intervals.
func stampsOf(times, intervals []string, milliseconds func(string) float64) (stamps []stamp) {
	for i, cell := range times {
		if time, period, ok := parseTime(cell); ok {
			stamps = append(stamps, stamp{time, period, milliseconds(intervals[i])})
		}
	}
	return stamps
}

func (f *firstRows) stamps(column int) []stamp {
	return stampsOf(f.column(column), f.column(f.layout.column(qRR)), f.sumOfIntervals)
}

// exactSteps counts the time steps that are their row's own RR, and those that are the RR before. Both factors are in seconds.
func exactSteps(stamps []stamp, unit, tolerance float64) (atEnd, atStart int) {
	for i := 1; i < len(stamps); i++ {
		step := (stamps[i].time - stamps[i-1].time) * unit
		atEnd += oneIf(step > 0 && math.Abs(step-stamps[i].rr/1000) <= tolerance)
		atStart += oneIf(step > 0 && math.Abs(step-stamps[i-1].rr/1000) <= tolerance)
	}
	return atEnd, atStart
}

// exact is how near to RR a time step of an exact clock comes, in seconds.
const exact = 0.0025

// findClock looks for times under a name that is not known. Without them, dropouts would vanish.
func (f *firstRows) findClock() error {
	l := f.layout
	if l.column(qTime) >= 0 || f.in.TimeColumn != "" || l.dialect != anyTable {
		return nil
	}
	var clocks []int
	fit, units := map[int]int{}, map[int]float64{}
	for _, i := range f.spareColumns() {
		f.dropTimeUnits(i)
		stamps := f.stamps(i)
		unit, keepsTime := keepsTime(stamps)
		f.waitIf(len(stamps) > 0 && slices.IsSortedFunc(stamps, func(a, b stamp) int { return cmp.Compare(a.time, b.time) }))
		if keepsTime && 2*len(stamps) > len(f.records) {
			atEnd, atStart := exactSteps(stamps, secondsPer[unit], exact)
			clocks, fit[i], units[i] = append(clocks, i), 2*atEnd+atStart+oneIf(stamps[0].period > 0), secondsPer[unit]
		}
	}
	if len(clocks) == 0 {
		if f.findSampleClock(); l.column(qTime) < 0 {
			f.doubtUnreadClock()
		}
		return nil
	}
	slices.SortStableFunc(clocks, func(a, b int) int { return fit[b] - fit[a] })
	atEnd, atStart := exactSteps(f.stamps(clocks[0]), units[clocks[0]], exact)
	l.columns[qTime], f.timesAtStart = clocks[:1], atStart > 2*atEnd && 2*atStart > len(f.records)
	if len(clocks) > 1 {
		f.otherClock, f.otherClockUnit = clocks[1], units[clocks[1]]
	}
	f.notef("Column %d keeps pace with RR, so it was read as the time; if it is none, give --time-column none.", clocks[0]+1)
	return nil
}

// dropTimeUnits makes numbers of a spare column's cells such as "860 ms".
func (f *firstRows) dropTimeUnits(column int) {
	for _, r := range f.records {
		if number, unit := cutUnit(cellAt(r.cells, column)); secondsPer[unit] > 0 {
			r.cells[column] = number
		}
	}
}

// doubtUnreadClock speaks up for a column that looks like a clock, in a spelling or a unit that is not known.
func (f *firstRows) doubtUnreadClock() {
	for _, i := range f.spareColumns() {
		stamps := f.stamps(i)
		if len(f.records) >= fewestChecked && (len(stamps) == 0 && lookLikeTimes(f.column(i)) || stepWithRR(stamps)) {
			f.doubts = append(f.doubts, doubt(clockCheck, "Column %d looks like a clock, but cannot be read as one, so lost beats would not show: "+
				"write it in seconds or as h:mm:ss, or go by RR alone with --time-column none.", i+1))
			return
		}
	}
}

var twoNumbers = regexp.MustCompile(`\d[^\d/]+\d`)

// lookLikeTimes reports cells of several numbers that hardly ever come again, and mostly sort as they stand.
func lookLikeTimes(cells []string) bool {
	rising := 0
	for i := 1; i < len(cells); i++ {
		rising += oneIf(twoNumbers.MatchString(cells[i]) && cells[i] > cells[i-1])
	}
	return 3*rising > 2*len(cells)
}

// stepWithRR reports values whose steps are a steady multiple of intervals that vary.
func stepWithRR(stamps []stamp) bool {
	var ratios []float64
	for i, step := range stepsOf(stamps) {
		ratios = append(ratios, step/max(1, stamps[i+1].rr))
	}
	usual, steps := median(ratios), stepsOf(stamps)
	usualStep := median(steps)
	return usual > 0 && mostly(ratios, func(ratio float64) bool { return math.Abs(ratio/usual-1) < 0.01 }) &&
		!mostly(steps, func(step float64) bool { return math.Abs(step/usualStep-1) < 0.001 })
}

// keepsTime reports values that only a clock would have, with their unit.
func keepsTime(stamps []stamp) (unit string, ok bool) {
	unit, fits := fittingTimeUnit(stamps)
	if !fits || len(stamps) < 3 {
		return "", false
	}
	backward := 0
	for i := 1; i < len(stamps); i++ {
		backward += oneIf(stamps[i].time < stamps[i-1].time)
	}
	atEnd, atStart := exactSteps(stamps, secondsPer[unit], 0.02)
	isDate := stamps[0].period > 0 || stamps[0].time*secondsPer[unit] > firstDate.Float()
	return unit, backward <= len(stamps)/20+1 && (isDate || 2*max(atEnd, atStart) >= len(stamps) && !countsRows(stamps))
}

// countsRows reports whole numbers that mostly rise by one, as an index does from which some rows were taken out.
func countsRows(stamps []stamp) bool {
	ones := 0
	for i := 1; i < len(stamps); i++ {
		step := stamps[i].time - stamps[i-1].time
		if step < 1 || step != math.Trunc(step) || stamps[i].period > 0 {
			return false
		}
		ones += oneIf(step == 1)
	}
	return 3*ones >= 2*(len(stamps)-1) && ones > 0
}

func (f *firstRows) findTimeUnit() error {
	const enoughToOverrule = 8
	l, given := f.layout, f.in.TimeUnit
	f.timesAtStart = f.in.TimeAt == "start" || f.in.TimeAt == "" && (l.dialect.timesAtStart || f.timesAtStart)
	if l.column(qTime) < 0 || f.timeUnit == "samples" {
		return nil
	}
	stamps := f.stamps(l.column(qTime))
	if f.timeUnit = cmp.Or(given, l.unit(qTime)); secondsPer[f.timeUnit] == 0 {
		f.timeUnit = ""
	}
	fitting, fits := fittingTimeUnit(stamps)
	atEnd, atStart := exactSteps(stamps, secondsPer[fitting], 0.02)
	switch {
	case len(stamps) > 0 && stamps[0].period > 0:
		f.timeUnit = "clock"
	case given == "" && fitting == "s" && l.dialect == anyTable && skipsAtMinutes(stamps):
		f.timeUnit = "hhmmss"
	case fits && fitting == "days" && given == "":
		f.timeUnit = fitting
	case f.timeUnit != "" && f.timeUnit != fitting && given == "" && max(atEnd, atStart) >= max(enoughToOverrule, len(stamps)*3/4):
		f.notef("The header gives the times in %s, but they fit RR only in %s, and were read so.", f.timeUnit, fitting)
		f.timeUnit = fitting
	case f.timeUnit != "":
	case l.dialect.inSeconds:
		f.timeUnit = "s"
	default:
		f.timeUnit = fitting
		f.waitIf(!fits)
		f.notef("The times have no unit and were read in %s, judged by RR.", fitting)
		if fitting == "ms" && len(stamps) > 0 && stamps[0].time/1000 < firstDate.Float() {
			return nil // both may be counts of samples
		}
	}
	f.rrIsTime = f.rrIsTime || fits
	return nil
}

// fittingTimeUnit gives the unit in which the time steps come nearest to RR, and whether they come near.
func fittingTimeUnit(stamps []stamp) (unit string, fits bool) {
	if changes := changesOf(stamps); areEvenlySpaced(stamps) && 3*len(changes) < 2*len(stamps) && len(changes) > 2 {
		stamps = changes[1:] // of held values
	} else if len(changes) <= 2 && len(stamps) >= fileGuessRows && slices.Contains([]float64{1, 2, 4, 5, 10}, math.Round(1e6*median(stepsOf(stamps)))/1000) {
		return "s", true // held at 100 to 1000 Hz, for longer than these rows last
	}
	// Single steps are the safer among dropouts, but beats that arrive together keep pace only over several.
	for _, steps := range []int{1, 6} {
		var ratios []float64
		for i := steps; i < len(stamps); i++ {
			sum := 0.0
			for _, s := range stamps[i-steps+1 : i+1] {
				sum += s.rr
			}
			if span := stamps[i].time - stamps[i-steps].time; span > 0 && sum > 0 {
				ratios = append(ratios, sum/1000/span)
			}
		}
		if len(ratios) == 0 {
			break
		}
		pace := median(ratios)
		misfit := func(unit string) float64 { return math.Abs(math.Log(pace / secondsPer[unit])) }
		nearest := slices.MinFunc([]string{"s", "ms", "us", "100ns", "ns", "min", "h", "days"}, func(a, b string) int { return cmp.Compare(misfit(a), misfit(b)) })
		if near := misfit(nearest) < math.Log(1.5); steps == 1 || near && misfit(nearest) < math.Log(1.15) {
			unit, fits = nearest, near
		}
	}
	return cmp.Or(unit, "s"), fits
}
