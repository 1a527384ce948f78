package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// dialect is what sets one device's table apart.
type dialect struct {
	name string
	// interval is "ecg" or "pulse", where the device has only one kind.
	interval string
	// intervalFrom says where RR comes from, if not from a column.
	intervalFrom string
	// matches recognises the device by its headings.
	matches func(*layout) bool
	// inSeconds says that times without a unit are seconds.
	inSeconds bool
	// timesAtStart says that a row's time is the start of its interval.
	timesAtStart bool
	// newStage, if set, gives a step that mends each row and passes it on.
	newStage func(next func(row)) func(row)
}

var (
	plain    = &dialect{name: "Plain CSV", matches: func(l *layout) bool { return l.hasWhole("rrms") && l.hasOnly(plainNames) }}
	anyTable = &dialect{name: "Table", matches: func(*layout) bool { return true }}
	dialects = []*dialect{labChart, taskForce, cnap, beatScope, nexfin, nova, annotations, plain, anyTable}

	plainNames = []string{"times", "rrms", "sbpmmhg", "dbpmmhg", "mapmmhg", "marker", "markerkind", "flags", ""}
)

// isGeneric reports a table whose columns people chose, and no device's software.
func (d *dialect) isGeneric() bool { return d == plain || d == anyTable || d == labChart }

// layout is the columns of a table.
type layout struct {
	dialect   *dialect
	separator string
	headings  []heading
	// columns holds each quantity's candidates, the best first.
	columns [quantities][]int
	// headless says that the headings were inferred, not read.
	headless bool
	// wrapped says that a spreadsheet saved each whole line as one quoted cell.
	wrapped bool
	// keyed says that each line names its values, and paired that one cell holds SBP and DBP.
	keyed, paired bool
	// indexRuledOut says that the rows under a lone title have been looked at for an index.
	indexRuledOut bool
	// lonePressure says that a pressure without a name was taken for the systolic.
	lonePressure bool
	// start is the time of day at time 0, where the header gives it.
	start *device.Milli
	note  string
}

func (l *layout) has(names ...string) bool {
	for _, name := range names {
		if !slices.ContainsFunc(l.headings, func(h heading) bool { return h.name == name }) {
			return false
		}
	}
	return true
}

func (l *layout) hasWhole(whole string) bool {
	return slices.ContainsFunc(l.headings, func(h heading) bool { return h.whole == whole })
}

func (l *layout) hasOnly(wholes []string) bool {
	return !slices.ContainsFunc(l.headings, func(h heading) bool { return !slices.Contains(wholes, h.whole) })
}

// column gives the index of q's column, or -1.
func (l *layout) column(q quantity) int {
	if len(l.columns[q]) == 0 {
		return -1
	}
	return l.columns[q][0]
}

// cell gives q's cell, which is empty where the row or the layout has none.
func (l *layout) cell(cells []string, q quantity) string {
	i := l.column(q)
	if l.paired && q >= qSBP && q <= qMAP && i == l.column(qSBP) {
		return pressureOf(cellAt(cells, i), q)
	}
	return cellAt(cells, i)
}

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}

func (l *layout) unit(q quantity) string {
	if i := l.column(q); i >= 0 {
		return l.headings[i].unit
	}
	return ""
}

// found counts the quantities that have a column. A vague name does not count, or "Mean RR at rest" would be a header.
func (l *layout) found() (n int) {
	for _, candidates := range l.columns {
		n += oneIf(len(candidates) > 0 && !l.headings[candidates[0]].isVague())
	}
	return n
}

// givenColumns are the user's choices, in the order of the quantities.
func givenColumns(in *configs.Input) [quantities]string {
	return [quantities]string{qTime: in.TimeColumn, qRR: in.RRColumn, qSBP: in.SBPColumn, qDBP: in.DBPColumn, qMAP: in.MAPColumn, qMarker: in.MarkerColumn}
}

func newLayout(titles []string, separator string, in *configs.Input) *layout {
	l := &layout{separator: separator}
	for _, title := range titles {
		l.headings = append(l.headings, parseHeading(title))
	}
	l.assign(in)
	return l
}

// assign finds each quantity's columns, and the dialect.
func (l *layout) assign(in *configs.Input) {
	l.columns = [quantities][]int{}
	var taken []int
	given := givenColumns(in)
	for q, name := range given {
		if i := l.find(name); i >= 0 {
			l.columns[q], taken = []int{i}, append(taken, i)
		}
	}
	for q, names := range usualNames {
		for _, name := range names {
			for i, h := range l.headings {
				if given[q] == "" && h.name == name && h.couldHold(quantity(q)) && !slices.Contains(taken, i) {
					l.columns[q] = append(l.columns[q], i)
				}
			}
		}
		slices.SortStableFunc(l.columns[q], func(a, b int) int { return l.headings[a].looseness - l.headings[b].looseness })
	}
	l.dialect = dialects[slices.IndexFunc(dialects, func(d *dialect) bool { return d.matches(l) })]
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// noColumn is what a user gives to have a column left unread.
const noColumn = "none"

// find gives the column that a user names or numbers, or -1.
func (l *layout) find(given string) int {
	if n, err := strconv.Atoi(given); err == nil && n <= len(l.headings) {
		return n - 1
	}
	want := squash(given)
	if want == "" || given == noColumn {
		return -1
	}
	if i := slices.IndexFunc(l.headings, func(h heading) bool { return h.whole == want }); i >= 0 {
		return i
	}
	return slices.IndexFunc(l.headings, func(h heading) bool { return h.name == want || squash(h.title) == want })
}

const whatIsWanted = "give a beat-to-beat export or a table with an RR column"

// unusable says why the table holds no beats, or gives nil.
func (l *layout) unusable(in *configs.Input) error {
	for q, name := range givenColumns(in) {
		if name != "" && name != noColumn && l.column(quantity(q)) < 0 {
			return fmt.Errorf("the header has %d columns and none is %q: give a name from the header, or a number from 1", len(l.headings), name)
		}
	}
	unconverted := slices.IndexFunc(l.headings, func(h heading) bool { return slices.Contains(usualNames[qRR], h.name) && !h.couldHold(qRR) })
	switch {
	case l.column(qRR) >= 0, l.dialect.intervalFrom != "":
		return nil
	case unconverted >= 0:
		return fmt.Errorf("column %d is in %s, so it is no RR interval in ms or s: convert it, or name another column with --rr-column", unconverted+1, l.headings[unconverted].unit)
	case slices.ContainsFunc(l.headings, isSpectral):
		return errors.New("this is a table of variability (HRV or BPV), which holds no beats: give the .BeatToBeat.csv file beside it")
	case l.column(qMarker) >= 0 && l.column(qSBP) < 0 && l.column(qRate) < 0:
		return errors.New("this is a list of markers, which holds no beats: give the recording, and this file with --markers")
	}
	return errors.New("the header has no column of RR intervals: " + whatIsWanted + ", or name the column with --rr-column")
}

func givenSeparator(in *configs.Input) string {
	if named, ok := map[string]string{"comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "space": text.Space}[in.Separator]; ok {
		return named
	}
	return in.Separator
}
