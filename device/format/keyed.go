package format

import (
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device/internal/text"
)

// Home-made feeds name each value in each line: "time=0.86 rr=860", or "RR: 860, SBP: 126".

var keyThenValue = regexp.MustCompile(`(?:^|[\s,;|&{])"?(\pL[\pL\d_-]*(?: ?[(\[][^\s=:,;]{1,8}[)\]])?)"? ?[=:]`)

// keyedRows of the same kind tell such a table from the settings in a preamble.
const keyedRows = 3

// pairsOf gives the keys and values of a line that holds nothing else, but perhaps a time before them.
func pairsOf(line string) (keys, values []string) {
	const padding = " \t,;|&{}\""
	if len(line) > maxHeaderBytes || !strings.ContainsAny(line, "=:") {
		return nil, nil
	}
	found := keyThenValue.FindAllStringSubmatchIndex(line, -1)
	if len(found) == 0 {
		return nil, nil
	}
	if before := strings.Trim(line[:found[0][0]], padding+"[]->"); text.IsValue(before) {
		keys, values = []string{"time"}, []string{before}
	} else if before != "" {
		return nil, nil
	}
	for i, m := range found {
		end := len(line)
		if i+1 < len(found) {
			end = found[i+1][0]
		}
		keys, values = append(keys, line[m[2]:m[3]]), append(values, strings.Trim(line[m[1]:end], padding))
	}
	return keys, values
}

// seekKeyed gathers lines that name an interval, and reports whether l is one.
func (d *decoder) seekKeyed(l line) bool {
	s := &d.search
	keys, values := pairsOf(l.Text)
	var header *layout
	if len(keys) > 0 {
		d.tried += lineCost
		header = newLayout(keys, text.Whole, d.in)
		header.tidy(values)
	}
	if header == nil || header.unusable(d.in) != nil || len(numbers([]string{header.cell(values, qRR)})) == 0 && partsOf(header.cell(values, qRR)) == nil {
		if len(s.keyed) > 0 && len(keys) > 0 && len(s.keyed) < fileGuessRows {
			s.keyed = append(s.keyed, l) // other values between two beats
		}
		return false
	}
	s.keyed, s.keyedBeats = append(s.keyed, l), s.keyedBeats+1
	if s.keyedBeats < keyedRows {
		return true
	}
	lines := s.keyed
	header.keyed = true
	d.begin(header)
	d.search = search{}
	for _, l := range lines {
		d.read(l)
	}
	return true
}

// keyedCells puts a line's values under their headings. A key that is new becomes a column.
func (d *decoder) keyedCells(l line) ([]string, error) {
	const mostKeys = 64
	header := d.layout
	keys, values := pairsOf(l.Text)
	cells := make([]string, mostKeys)
	for n, key := range keys {
		h := parseHeading(key)
		i := slices.IndexFunc(header.headings, func(known heading) bool { return known.whole == h.whole })
		if i < 0 && !l.doubted && len(header.headings) < mostKeys {
			i, header.headings = len(header.headings), append(header.headings, h)
			d.widen(i)
		}
		if i >= 0 {
			cells[i] = values[n]
		}
	}
	if len(keys) == 0 {
		return nil, errNotARow
	}
	return cells[:len(header.headings)], nil
}

// widen takes column i into use, if it holds a quantity that has none yet.
func (d *decoder) widen(i int) {
	l, assigned := d.layout, *d.layout
	assigned.assign(d.in)
	for _, q := range []quantity{qSBP, qDBP, qMAP, qMarker} {
		if l.column(q) < 0 && assigned.column(q) == i {
			l.columns[q] = []int{i}
		}
	}
	d.before.filled, d.before.ragged = append(d.before.filled, ""), append(d.before.ragged, false)
	if d.scale != nil {
		d.lastCells = append(d.lastCells, make([]string, len(l.headings)-len(d.lastCells))...)
		d.describeLayout()
	}
}
