package format

import (
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// A chest strap's packet holds all the intervals since the last, and loggers put them in one cell.

// commaMeaning is what a lone comma does in the RR column, as in 860,906.
type commaMeaning int

const (
	commaUnknown commaMeaning = iota
	commaDecimal
	commaParts
)

// noInterval pads the lists of a Garmin.
const noInterval = "65.535"

// partsOf gives the intervals of a cell that can be read as several, or nil.
func partsOf(cell string) []string {
	marks := 0
	for _, c := range []byte(cell) {
		marks += oneIf(c < '0' && c != '.' || c > '9')
	}
	if marks == 0 {
		return nil
	}
	between := " ;|/:"
	if !strings.ContainsAny(cell, between) || strings.Contains(cell, ", ") {
		between += ","
	}
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(between, r) })
	if len(parts) < 2 {
		return nil
	}
	first, _ := text.Number(parts[0])
	parts = slices.DeleteFunc(parts, func(part string) bool {
		return part == noInterval || part == "0" && isRRInMs(first) && between != " ;|/:,"
	})
	for _, part := range parts {
		v, _ := text.Number(part)
		if isRRInMs(first) && (!isRRInMs(v) || part[0] == '0') || !isRRInMs(first) && (!isRRInSeconds(v) || text.Decimals(part) == 0) {
			return nil
		}
	}
	return parts
}

// areAlike reports intervals as near to each other as successive beats mostly are.
func areAlike(parts []string) bool {
	values := numbers(parts)
	return len(values) > 1 && slices.Max(values) < 1.4*slices.Min(values)
}

func hasLoneComma(cell string) bool {
	return strings.Count(cell, ",") == 1 && strings.Trim(cell, "0123456789") == ","
}

// findCommaMeaning takes a comma for a decimal mark unless nearly every cell with one looks like two beats.
func (f *firstRows) findCommaMeaning() error {
	l := f.layout
	var commas, alike int
	var elsewhere bool
	for _, r := range f.records {
		if cell := l.cell(r.cells, qRR); hasLoneComma(cell) {
			commas, alike = commas+1, alike+oneIf(areAlike(partsOf(cell)))
		}
		elsewhere = elsewhere || hasLoneComma(l.cell(r.cells, qTime)) || hasLoneComma(l.cell(r.cells, qSBP))
	}
	// Beside decimal commas, it takes several cells that all look like two beats, among others that hold one.
	if elsewhere && (alike < max(commas, 3) || commas == len(f.records)) || !l.dialect.isGeneric() && l.dialect != bareList {
		f.comma = commaDecimal
		return nil
	}
	switch f.waitIf(alike > 0); {
	case commas == 0:
	case 10*alike < 8*commas, commas == len(f.records) && commas < 5 && l.separator != ",":
		f.comma = commaDecimal
	default:
		f.comma = commaParts
	}
	return nil
}

// several gives the intervals of a cell that holds several, or nil. The first comma of a table settles all later ones.
func (s *scale) several(cell string) []string {
	parts := partsOf(cell)
	if s.comma == commaParts || parts == nil && (s.comma == commaDecimal || strings.IndexByte(cell, ',') < 0) || !hasLoneComma(cell) {
		return parts
	}
	if s.comma == commaUnknown && areAlike(parts) {
		s.comma = commaParts
		return parts
	}
	s.comma = commaDecimal
	return nil
}

func (s *scale) sumOfIntervals(cell string) (sum float64) {
	parts := s.several(cell)
	if parts == nil {
		return s.milliseconds(cell)
	}
	for _, part := range parts {
		sum += s.milliseconds(part)
	}
	return sum
}

// intervals gives the RR column with one interval a cell.
func (f *firstRows) intervals() (cells []string) {
	for _, cell := range f.column(f.layout.column(qRR)) {
		if parts := f.several(cell); parts != nil {
			cells = append(cells, parts...)
		} else {
			cells = append(cells, cell)
		}
	}
	return cells
}

// passSeveral hands on all but the last of a row's intervals, and gives the row of the last, which keeps its pressures and its label.
func (t *table) passSeveral(r row, parts []string) row {
	t.note("Some cells hold several intervals, and each was read as a beat.")
	t.packets = true
	intervals := make([]device.Milli, len(parts))
	var left, passed device.Milli
	for i, part := range parts {
		intervals[i] = device.FromFloat(t.scale.milliseconds(part))
		left += intervals[i]
	}
	stated := r.Time
	for i, rr := range intervals {
		left -= rr
		if r.Time = stated - toSeconds(left); t.scale.timesAtStart {
			r.Time = stated + toSeconds(passed)
		}
		passed += rr
		if r.RR, r.isBeat, r.hasValues = rr, true, true; i < len(parts)-1 {
			t.stage(row{Beat: device.Beat{Time: r.Time, RR: rr, Flags: r.Flags}, line: r.line, timed: r.timed, period: r.period, isBeat: true, hasValues: true})
		}
	}
	return r
}
