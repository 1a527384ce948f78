package format

import (
	"errors"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// The annotation codes of PhysioNet's WFDB, which Holter systems use too.
const (
	sinusSymbols = "NLRB"
	// A flutter wave is no beat to WFDB, but without it the flutter would read as an asystole.
	otherBeatSymbols = "AaJSVrFejnE/fQ?!"
	nonBeatSymbols   = `+~|"x[]ptu()^sT*D=@` + "`'"
)

func isAmong(symbols, cell string) bool { return len(cell) == 1 && strings.Contains(symbols, cell) }

func isSymbol(cell string) bool { return isAmong(sinusSymbols+otherBeatSymbols+nonBeatSymbols, cell) }

// areSymbols reports a column of annotation codes. Other letters may stand for yes and no, or a sex.
func areSymbols(cells []string) bool {
	var symbols, usual, others int
	for _, cell := range cells {
		symbols, usual = symbols+oneIf(isSymbol(cell)), usual+oneIf(isAmong(sinusSymbols+"/", cell))
		others += oneIf(cell == "Y")
	}
	return 5*symbols >= 4*len(cells) && 4*usual >= len(cells) && usual > 0 && others == 0
}

// annotations is a list of times and codes without intervals, as rdann prints it.
var annotations = &dialect{
	name:         "Beat annotations",
	interval:     "ecg",
	inSeconds:    true,
	intervalFrom: "the time since the last beat",
	matches: func(l *layout) bool {
		return l.column(qTime) >= 0 && l.column(qRR) < 0 && (l.has("symbol") || l.has("type", "sample"))
	},
}

// annotationLayout recognises a row of rdann: time, sample, code, and three small numbers.
func annotationLayout(line string) *layout {
	cells := strings.Fields(line)
	if len(cells) < 6 || !isSymbol(cells[2]) || !strings.Contains(cells[0], ":") || slices.ContainsFunc([]int{0, 1, 3, 4, 5}, func(i int) bool { return !text.IsValue(cells[i]) }) {
		return nil
	}
	l := newLayout(strings.Fields("time sample type sub chan num aux"), text.Space, &configs.Input{})
	l.headless = true
	return l
}

func (f *firstRows) findSymbols() error {
	l := f.layout
	if l.dialect != anyTable && l.dialect != annotations {
		return nil
	}
	// Of two columns, the later one is that of the beat which ends the interval.
	for i := range l.headings {
		cells := f.column(i)
		if areSymbols(cells) {
			l.columns[qSymbol] = []int{i}
		} else if len(cells) > 0 && isSymbol(cells[0]) {
			f.waitIf(true)
		}
	}
	if l.dialect == annotations && l.column(qSymbol) < 0 {
		return errors.New("there is no column of RR intervals, and none of beat labels such as N: " + whatIsWanted)
	}
	return nil
}

// symbolStep takes out annotations that are no beat, and gives their time to the next interval.
func symbolStep(t *table, next func(row)) func(row) {
	if t.layout.column(qSymbol) < 0 {
		return next
	}
	var carried device.Milli
	var previous row
	return func(r row) {
		switch step := (r.Time - previous.Time) * 1000; {
		case !r.isBeat:
		case r.isAnnotation:
			t.note("Annotations that are no beat, such as + and ~, were left out, and their time went to the next interval.")
			carried, r.isBeat = carried+r.RR, false
		case t.layout.column(qRR) < 0:
			r.RR, r.isBeat, r.hasValues, previous = step, previous.timed && r.timed, true, r
			r.Beat = r.Plausible()
		default:
			// The interval may be whole already, which only a clock can show.
			if r.RR > 0 && (!r.timed || !previous.timed || t.scale.timesAtStart || step > r.RR+carried/2) {
				r.RR += carried
				r.Beat = r.Plausible()
			}
			carried, previous = 0, r
		}
		next(r)
	}
}
