package format

import (
	"fmt"
	"math"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// "Mean" and "map" name many things, so in a table that people made, the
// values must bear the name out. A column that fails is left unread, and the
// rest of the table is read as if it were not there.

// The bounds of a usual mean pressure, in mmHg.
const (
	lowestUsualMAP  = 20
	highestUsualMAP = 250
)

// isVague reports a title that is a mean pressure's, but may as well be an everyday word.
func (h heading) isVague() bool {
	return h.unit == "" && (h.name == "mean" || h.name == "map" || h.name == "mad")
}

func (h heading) isEverydayWord() bool { return h.isVague() && h.name != "map" }

// vouchesForMean reports whether the user, a device or the plain header says which column is the mean pressure.
func (l *layout) vouchesForMean(in *configs.Input) bool {
	return in.MAPColumn != "" || !l.dialect.isGeneric() || l.dialect == plain && !l.headless
}

// findMean settles the column and the unit of the mean pressure, once the other units are known.
func (f *firstRows) findMean() {
	l := f.layout
	if !l.vouchesForMean(f.in) {
		var kept []int
		for _, i := range l.columns[qMAP] {
			f.waitIf(l.headings[i].isEverydayWord()) // one row may fit by chance
			if l.paired && i == l.column(qSBP) || f.couldBeMean(i, pressureUnit(l, i, f.in)) {
				kept = append(kept, i)
				continue
			}
			f.sure, f.notes = false, append(f.notes, notAMean(i))
		}
		l.columns[qMAP] = kept
	}
	f.preferFilled(qMAP)
	f.mapUnit = pressureUnit(l, l.column(qMAP), f.in)
}

func notAMean(column int) string {
	return fmt.Sprintf("Column %d does not look like a mean pressure and was not read; if it is one, give --map-column %[1]d, and --pressure-unit if it is in kPa.", column+1)
}

// couldBeMean judges column i by its first rows. An empty one may yet be filled.
func (f *firstRows) couldBeMean(i int, unit string) bool {
	l := f.layout
	var beats []device.Beat
	words := 0
	for _, r := range f.records {
		cell := cellAt(r.cells, i)
		v, ok := text.Number(cell)
		if text.IsMissing(cell) {
			continue
		}
		b := f.parse(l, r).Beat
		b.MAP = mmHg(v, unit)
		beats, words = append(beats, b), words+oneIf(!ok)
	}
	return 2*words <= len(beats) && fitMeans(beats, l.headings[i])
}

// fitMeans reports whether three in four of the means that the beats have could be pressures.
func fitMeans(beats []device.Beat, h heading) bool {
	const nearRate = 0.1
	var means, fitting, rates int
	for _, b := range beats {
		if b.MAP == 0 {
			continue
		}
		mean := b.MAP.Float()
		means++
		between := b.MAP > b.DBP && (b.SBP == 0 || b.MAP < b.SBP) || b.SBP == b.DBP // a cuff that calibrates has no pulse
		fitting += oneIf(mean >= lowestUsualMAP && mean <= highestUsualMAP && between)
		rates += oneIf(b.DBP == 0 && math.Abs(mean*b.RR.Float()/60_000-1) < nearRate)
	}
	isMeanRate := h.isVague() && h.name == "mean" && 2*rates > means
	return 4*fitting >= 3*means && !isMeanRate
}

// reviewPressures judges the pressures of a whole file, which may begin later than the rows that settled its columns.
func (d *decoder) reviewPressures(r *device.Recording) {
	l := d.layout
	if l == nil {
		return
	}
	note := func(note string) { r.Info.Notes = append(r.Info.Notes, note) }
	switch i := l.column(qMAP); {
	case i < 0 || fitMeans(r.Beats, l.headings[i]):
	case l.vouchesForMean(d.in):
		note("Many mean pressures are out of the usual range, or not between the diastolic and the systolic: check --map-column and --pressure-unit.")
	default:
		for n := range r.Beats {
			r.Beats[n].MAP = 0
		}
		l.columns[qMAP] = nil
		if d.scale != nil {
			r.Info.Columns = d.scale.describe(l)
		}
		r.Info.Notes = slices.DeleteFunc(r.Info.Notes, func(note string) bool { return note == onlyMeanNote })
		note(notAMean(i))
	}
	analysed := "only RR is analysed."
	if hasMean(r.Beats) {
		analysed = meanStandsIn + "."
	}
	switch {
	case l.column(qSBP) >= 0 && !slices.ContainsFunc(r.Beats, func(b device.Beat) bool { return b.SBP > 0 }):
		note("The systolic column has no value between 0 and 400 mmHg, so " + analysed)
	case l.column(qSBP) < 0 && l.column(qMAP) >= 0 && !hasMean(r.Beats):
		r.Info.Notes = slices.DeleteFunc(r.Info.Notes, func(note string) bool { return note == onlyMeanNote })
		note("The column of mean pressure has no value between 0 and 400 mmHg, so " + analysed)
	}
}

const (
	meanStandsIn = "the pressure is the mean, and its asymmetry is not analysed"
	onlyMeanNote = "No column holds systolic pressure, so " + meanStandsIn + "; if one does, give --sbp-column."
	onlyRRNote   = "No column holds systolic pressure, so only RR is analysed; if one does, give --sbp-column."
)

func hasMean(beats []device.Beat) bool {
	return slices.ContainsFunc(beats, func(b device.Beat) bool { return b.MAP > 0 })
}
