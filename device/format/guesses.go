package format

import (
	"fmt"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device/internal/text"
)

// guesses are all that is concluded from a table's first rows, in order. Each may
// lean on those before it, leaves alone what the user gave, and says so in a
// note unless the header said the same. An error refuses the table.
var guesses = []func(*firstRows) error{
	(*firstRows).chooseFilledColumns,
	(*firstRows).findSymbols,
	(*firstRows).findCommaMeaning,
	(*firstRows).findSampleCounts,
	(*firstRows).findRRUnit,
	(*firstRows).findPressures,
	(*firstRows).findClock,
	(*firstRows).findTimeUnit,
	(*firstRows).findPace,
	(*firstRows).findSecondColumn,
}

// firstRows is what the guesses go by, and the scale that they fill in.
type firstRows struct {
	*scale
	// layout is a copy, since a live feed's guesses are dropped until they are sure.
	layout  *layout
	records []record
	in      *configs.Input
}

// guessScale settles which columns are used, their units, and what a row stands for.
func guessScale(l *layout, records []record, in *configs.Input) (*scale, *layout, error) {
	own := *l
	for q := range own.columns {
		own.columns[q] = slices.Clone(own.columns[q])
	}
	f := &firstRows{&scale{sure: true}, &own, slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.isMark }), in}
	for _, guess := range guesses {
		if err := guess(f); err != nil {
			return nil, nil, err
		}
	}
	return f.scale, f.layout, nil
}

func (f *firstRows) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// waitIf has a live feed wait for more rows.
func (f *firstRows) waitIf(unsure bool) { f.sure = f.sure && !unsure }

func (f *firstRows) column(i int) []string {
	cells := make([]string, len(f.records))
	for n, r := range f.records {
		cells[n] = cellAt(r.cells, i)
	}
	return cells
}

// spareColumns are those that no quantity has.
func (f *firstRows) spareColumns() (spare []int) {
	for i := range f.layout.headings {
		if !slices.ContainsFunc(f.layout.columns[:], func(columns []int) bool { return slices.Contains(columns, i) }) {
			spare = append(spare, i)
		}
	}
	return spare
}

func (f *firstRows) chooseFilledColumns() error {
	for _, q := range []quantity{qRR, qSBP, qDBP} {
		f.preferFilled(q)
	}
	return nil
}

// preferFilled passes over an empty column, such as RR where no ECG was connected.
func (f *firstRows) preferFilled(q quantity) {
	l := f.layout
	candidates := l.columns[q]
	if len(candidates) < 2 {
		return
	}
	best := slices.IndexFunc(candidates, func(i int) bool {
		values := numbers(f.column(i))
		return len(values) > 0 && (q != qRR || mostly(values, isUsualRR))
	})
	if f.waitIf(best != 0); best > 0 {
		candidates[0], candidates[best] = candidates[best], candidates[0]
	}
	if l.headings[candidates[0]].name == l.headings[candidates[1]].name && q != qRR {
		f.notef("Columns %d and %d have the same name; %[1]d was used.", candidates[0]+1, candidates[1]+1)
	}
}

// findSecondColumn says which column was read where another has the same intervals, corrected or raw.
func (f *firstRows) findSecondColumn() error {
	l := f.layout
	used := l.column(qRR)
	if used < 0 || !l.dialect.isGeneric() || f.in.RRColumn != "" {
		return nil
	}
	for _, i := range slices.Concat(l.columns[qRR][1:], f.spareColumns()) {
		if l.headings[i].name == l.headings[used].name || areSameIntervals(f.column(used), f.column(i)) {
			f.notef("Columns %d and %d both hold the intervals, perhaps raw and corrected; %[1]d was used. For the other, give --rr-column %[2]d.", used+1, i+1)
		}
	}
	return nil
}

func areSameIntervals(cells, others []string) bool {
	same := 0
	for i, cell := range cells {
		rr, _ := text.Number(cell)
		other, _ := text.Number(others[i])
		same += oneIf(rr > 0 && max(rr-other, other-rr) < rr/500)
	}
	return len(cells) > 2 && 3*same > 2*len(cells)
}
