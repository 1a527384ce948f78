package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// record is a line split into cells.
type record struct {
	line  int
	cells []string
	// isMark says that the line is only a marker: its time is in the time column, if any.
	isMark bool
	label  string
	// problem says why the line is skipped.
	problem error
}

// row is a record in the units of [device.Beat], with the time that the file gives it.
type row struct {
	device.Beat
	line   int
	timed  bool
	period device.Milli // of the clock, or 0 for a count of seconds
	rate   float64
	isBeat bool
	// A row with neither of these is only a time.
	hasValues, saysMissing bool
	isMarker               bool
	label                  string
	otherLabels            []string // from further columns
	kind                   device.MarkerKind
	// isAnnotation says that its label is no beat's.
	isAnnotation bool
	// last follows the last row, for a stage that holds one back.
	last bool
}

// markerAlone gives the row's marker without its beat.
func (r row) markerAlone() row {
	r.Beat, r.isBeat, r.hasValues = device.Beat{Time: r.Time}, false, false
	return r
}

func (r row) isMeasured() bool { return r.RR+r.SBP+r.DBP+r.MAP > 0 }

var (
	errDecimalComma = errors.New("more cells than the header has columns, as if the numbers had a decimal comma: save the file with semicolons between the columns, or with decimal points")
	errCut          = errors.New("the line is cut off")
	errNotARow      = errors.New("text where a beat was expected")
	errLongLabel    = fmt.Errorf("a marker's label is over %d characters: shorten it", device.MaxLabelRunes)
)

// summaryWords begin the rows of statistics that people add under a table.
var summaryWords = strings.Fields("total sum mean average median sd count min max minimum maximum std stdev stddev avg summe gesamt mittelwert suma razem srednia sdnn rmssd pnn50 totals")

func isSummaryWord(word string) bool { return slices.Contains(summaryWords, word) }

// check looks for faults that show without knowing the units.
func (l *layout) check(r *record) error {
	cells, width := r.cells, len(l.headings)
	marker := l.column(qMarker)
	if len(cells) > width && marker == width-1 && cells[marker] != "" && !text.IsValue(cells[marker]) && cells[width] != "" && l.separator != text.Whole {
		cells[marker] = strings.Join(cells[marker:text.Filled(cells)], strings.TrimSpace(l.separator)+" ") // a label that lacks its quotes
		r.cells, cells = cells[:width], cells[:width]
	}
	if len(cells) > width {
		r.cells = l.gatherSurplus(cells)
		cells = r.cells
	}
	if text.Filled(cells) > width || len(cells) > width && text.IsValue(l.cell(cells, qMarker)) {
		if l.separator == "," && !strings.Contains(strings.Join(cells, ""), ".") {
			return errDecimalComma
		}
		return fmt.Errorf("%d cells where %d were expected", len(cells), width)
	}
	if l.isSummary(cells) {
		return errSummary
	}
	if cell := l.cell(cells, qTime); !text.IsMissing(cell) {
		if _, _, ok := parseTime(cell); !ok {
			return notANumber("the time", l.column(qTime))
		}
	}
	for q, name := range [...]string{qRR: "RR", qSBP: "SBP", qDBP: "DBP"} {
		cell := l.cell(cells, quantity(q))
		if _, ok := text.Number(cell); name != "" && !ok && !text.IsMissing(cell) && (quantity(q) != qRR || partsOf(cell) == nil) {
			return notANumber(name, l.column(quantity(q)))
		}
	}
	if l.separator == text.Space && len(cells) <= max(l.column(qRR), l.column(qSBP), l.column(qDBP)) {
		return errors.New("a value is left out, and spaces do not tell which: write NaN for it")
	}
	return nil
}

// gatherSurplus finds a place for cells beyond the header: further intervals where RR is the last column, or an annotation's words.
func (l *layout) gatherSurplus(cells []string) []string {
	width := len(l.headings)
	if text.Filled(cells) <= width || !l.dialect.isGeneric() {
		return cells
	}
	if slices.ContainsFunc(cells[:width], func(cell string) bool { return isAmong(nonBeatSymbols, cell) }) && !text.IsValue(cells[width]) {
		return cells[:width]
	}
	if l.column(qRR) == width-1 {
		joined := strings.Join(cells[width-1:text.Filled(cells)], " ")
		if parts := partsOf(joined); parts != nil && (l.separator != "," || areAlike(parts) || strings.Contains(strings.Join(cells, ""), ".")) {
			return append(cells[:width-1], joined)
		}
	}
	return cells
}

// isSummary reports a row that a word such as "Total" heads or, where it has no time, ends.
func (l *layout) isSummary(cells []string) bool {
	for i, cell := range cells {
		if len(cell) < 2 || cell[0] <= '9' || l.dialect == plain && i == l.column(qMarker) {
			continue
		}
		isLabel := i == l.column(qMarker)
		if i == 0 && !isLabel || l.cell(cells, qRR) != "" && l.cell(cells, qTime) == "" && len(cell) < 10 && (isLabel || l.column(qTime) >= 0) {
			if isSummaryWord(squash(cell)) {
				return true
			}
		}
	}
	return false
}

func notANumber(name string, column int) error {
	return fmt.Errorf("%s in column %d is not a number", name, column+1)
}

// tidy takes off what people and programs leave in cells: the unit after a
// number, and padding within a label's quotes, which only the plain CSV means.
func (l *layout) tidy(cells []string) {
	for q, units := range [...][]string{qTime: {"s", "ms", "us", "ns", "min"}, qRR: {"ms", "s"}, qSBP: {"mmHg"}, qDBP: {"mmHg"}, qMAP: {"mmHg"}} {
		i := l.column(quantity(q))
		cell := cellAt(cells, i)
		if cell == "" || cell[len(cell)-1] <= '9' && cell[len(cell)-1] != ')' {
			continue
		}
		if inner := strings.Trim(strings.TrimPrefix(cell, "c"), "[]() "); quantity(q) == qRR && strings.ContainsAny(cell[len(cell)-1:], "])") {
			cells[i] = inner // a list as Python or R prints it
			continue
		}
		if number, unit := cutUnit(cell); slices.Contains(units, unit) && unit == cmp.Or(l.headings[i].unit, unit) {
			cells[i] = number
		}
	}
	if i := l.column(qMarker); l.dialect != plain && cellAt(cells, i) != "" {
		cells[i] = strings.Trim(cells[i], " \x00")
	}
}

// cutUnit parts a value from the known unit after it. Any other cell has no unit.
func cutUnit(cell string) (number, unit string) {
	number = strings.TrimRightFunc(cell, func(r rune) bool { return r > '9' || r == ' ' })
	if unit = unitNames[squash(cell[len(number):])]; unit == "" || !text.IsValue(number) {
		return cell, ""
	}
	return number, unit
}

// looseLabel finds a marker in a row that holds only a time and words, in whichever column.
func (l *layout) looseLabel(cells []string) (label string, ok bool) {
	if !text.IsValue(l.cell(cells, qTime)) || l.cell(cells, qMarker) != "" {
		return "", false
	}
	if slices.ContainsFunc(cells, isSymbol) && text.IsValue(l.cell(cells, qRR)) {
		return "", false // a beat's label before its interval
	}
	var words []string
	for i, cell := range cells {
		if i == l.column(qTime) || cell == "" {
			continue
		}
		first, _ := utf8.DecodeRuneInString(cell)
		inValues := i == 1 || i == l.column(qRR) || i == l.column(qSBP) || i == l.column(qMAP)
		if len(words) == 0 && (!unicode.IsLetter(first) || text.IsMissing(cell) || !inValues) || len(words) > 0 && l.separator != text.Space {
			return "", false
		}
		words = append(words, cell)
	}
	return strings.Join(words, " "), len(words) > 0
}

// parse converts a record that has passed check.
func (s *scale) parse(l *layout, rec record) row {
	r := row{line: rec.line, isMarker: rec.isMark, label: rec.label}
	if time, period, ok := parseTime(l.cell(rec.cells, qTime)); ok {
		if period == 0 {
			time = s.seconds(time)
		}
		if s.timeUnit == "days" || s.timeUnit == "hhmmss" {
			period = text.Day
		}
		r.Time, r.period, r.timed = device.FromFloat(time), device.FromFloat(period), true
	}
	if rec.isMark {
		return r
	}
	number := func(q quantity) float64 {
		cell := l.cell(rec.cells, q)
		v, ok := text.Number(cell)
		r.hasValues, r.saysMissing = r.hasValues || ok, r.saysMissing || !ok && cell != ""
		return v
	}
	number(qRR)
	r.RR, r.SBP, r.DBP = device.FromFloat(s.milliseconds(l.cell(rec.cells, qRR))), mmHg(number(qSBP), s.sbpUnit), mmHg(number(qDBP), s.dbpUnit)
	// Words in its place are a missing value, since the column may be of something else.
	if mean, ok := text.Number(l.cell(rec.cells, qMAP)); ok {
		r.MAP, r.hasValues = mmHg(mean, s.mapUnit), true
	}
	if l.dialect == cnap {
		r.rate = number(qRate)
	}
	r.isAnnotation = isAmong(nonBeatSymbols, l.cell(rec.cells, qSymbol))
	r.Beat = r.Plausible()

	if kind := device.MarkerKind(strings.ToLower(l.cell(rec.cells, qKind))); kind.Label() != "" {
		r.kind = kind
	}
	for _, i := range l.columns[qMarker] {
		if label := fromSafeCell(cellAt(rec.cells, i)); !r.isMarker && !isNoLabel(label, r.hasValues) && (i != l.column(qSymbol) || !isSymbol(label)) {
			r.label, r.isMarker = label, true
		}
	}
	r.isMarker = r.isMarker || r.kind != ""
	if r.isMarker && !r.isMeasured() && r.rate == 0 {
		r.hasValues = false // a marker's row, filled up with zeros
	}
	r.isBeat = r.hasValues || !r.isMarker && (r.timed || r.saysMissing)
	return r
}
