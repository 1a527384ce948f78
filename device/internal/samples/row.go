package samples

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"tiltwatch/device/internal/text"
)

// split cuts a line into cells, which last until the next call. Ordinary lines cost no allocation.
func (t *Table) split(line string) []string {
	separator := t.layout.Separator
	if strings.IndexByte(line, '"') >= 0 || strings.IndexByte(line, '\'') >= 0 || len(separator) > 1 {
		if cells := Cells(line, separator); len(cells) > 1 || t.layout.Width == 1 {
			return cells
		}
		return Cells(text.Unwrap(line), separator)
	}
	t.cells = t.cells[:0]
	if separator == text.Space {
		for cell := range strings.FieldsSeq(line) {
			t.cells = append(t.cells, cell)
		}
		return t.cells
	}
	from := 0
	for i := range len(line) {
		if line[i] == separator[0] {
			t.cells, from = append(t.cells, strings.TrimSpace(line[from:i])), i+1
		}
	}
	t.cells = append(t.cells, strings.TrimSpace(line[from:]))
	return t.cells
}

// number is [text.Number], with the signs and exponents that fill a table of samples read quickly.
func number(cell string) (float64, bool) {
	if strings.IndexByte(cell, 'e') > 0 || strings.IndexByte(cell, 'E') > 0 {
		if v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
			return v, true
		}
	}
	if len(cell) > 1 && cell[0] == '-' && cell[1] >= '0' && cell[1] <= '9' {
		v, ok := text.Number(cell[1:])
		return -v, ok
	}
	return text.Number(cell)
}

// Time reads a number, or else a clock time as seconds with the period of such a clock.
func Time(cell string) (value, period float64, ok bool) {
	if strings.IndexByte(cell, ':') >= 0 {
		return text.Clock(strings.Trim(cell, "[]"))
	}
	value, ok = number(cell)
	return value, 0, ok && math.Abs(value) < 1e19
}

// lastDigit gives what the last digit of a time is worth.
func lastDigit(cell string) float64 {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(strings.Trim(cell, "[]")), "e")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - text.TimeDecimals(mantissa))
}

// coarseness gives what a time may have been rounded to, by a program that writes six digits or more
// and leaves off zeros at the end.
func coarseness(cell string, value float64) float64 {
	return min(lastDigit(cell), math.Pow(10, math.Floor(math.Log10(math.Abs(value)))-5))
}

// commentSign starts each of the comments that LabChart puts in a row: "#*" for all channels, or "#2" for one.
var commentSign = regexp.MustCompile(`(^|\s)#(\*|\d+)(\s|$)`)

// labels gives the comments of a row: those after its cells, and its marker unless the row before had the same.
func (t *Table) labels(cells []string) (labels []string) {
	l := t.layout
	if len(cells) > l.Width && l.Marker != l.Width-1 {
		labels = commentSign.Split(strings.Join(cells[l.Width:], " "), -1)
	}
	if l.Marker < 0 {
		return labels
	}
	marker := ""
	if l.Marker == l.Width-1 && text.Filled(cells) > l.Width {
		marker = strings.Join(cells[l.Marker:text.Filled(cells)], strings.TrimSpace(l.Separator)+" ")
	} else if l.Marker < len(cells) {
		marker = cells[l.Marker]
	}
	if marker != t.heldMarker {
		if v, isNumber := number(marker); !text.IsMissing(marker) && (!isNumber || v != 0) {
			labels = append(labels, marker)
		}
		t.heldMarker = marker
	}
	return labels
}

// fault says why a row's cells cannot be trusted, or gives "".
func (t *Table) fault(cells []string) string {
	l := t.layout
	switch {
	case len(l.Columns) > 0 && len(cells) <= l.Columns[len(l.Columns)-1]:
		return "the row has too few cells"
	case len(cells) > l.Width && l.Marker != l.Width-1 && text.IsValue(cells[l.Width]):
		return "the row has too many cells: with decimal commas, part the cells by tabs or semicolons"
	}
	return ""
}

// isBlank reports a row without any sample.
func (t *Table) isBlank(cells []string) bool {
	for _, column := range t.layout.Columns {
		if column < len(cells) && cells[column] != "" {
			return false
		}
	}
	return true
}

// readValues fills the row with the wanted signals' values, and counts the cells that are numbers and those that should be.
func (t *Table) readValues(cells []string) (good, bad int) {
	for i, column := range t.layout.Columns {
		if t.row[i] = Missing; column >= len(cells) || !t.out.Wants(i) {
			continue
		}
		if v, ok := number(cells[column]); ok {
			t.row[i], good = Value(v), good+1
		} else if !text.IsMissing(cells[column]) {
			bad++
		}
	}
	return good, bad
}
