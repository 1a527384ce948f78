package format

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

const (
	// Rows without a header are read once there are this many: until then they may belong to a preamble.
	liveGuessRows = 3
	fileGuessRows = 100
	// longestPreamble is how many lines of text a live feed may send before they count as bad.
	longestPreamble = 30
)

var (
	errLongLine  = fmt.Errorf("the line is over %d KiB long, so this is no table of beats: %s", device.MaxLineBytes>>10, whatIsWanted)
	errNoise     = errors.New("bytes that are not text: on a serial line, check the cable and --baud")
	errHalfLine  = errors.New("the start of the line may be missing")
	errOpenQuote = errors.New("a quote is never closed")
	errUnknown   = errors.New("no known layout: `tiltwatch inspect` shows what is sent, and --rr-column describes it")
)

// search is the state of looking for a layout.
type search struct {
	// rows have numbers, but no header yet.
	rows     []line
	preamble int
	// keyed are lines that name their values, keyedBeats of them an interval.
	keyed      []line
	keyedBeats int
	// title is a header of one column, above rows that may have an index before it.
	title *layout
	// refusal says why the last header, or the last rows without one, cannot be used.
	refusal error
	// underHeader says that the rows belong to a table that is of no use.
	underHeader bool

	headerDoubted   bool
	headerInComment bool
}

// lineCost is what trying even the shortest line counts for, in bytes.
const lineCost = 100

func (d *decoder) tryHeader(line string) *layout {
	d.tried += min(len(line), maxHeaderBytes) + lineCost
	return parseHeader(line, d.in)
}

// seek reads a line while the layout is unknown.
func (d *decoder) seek(l line) {
	s := &d.search
	if s.underHeader && !d.live && !strings.ContainsFunc(l.Text, unicode.IsLetter) {
		return // only a new header matters now
	}
	if first := empaticaLayout(l.Text); first != nil {
		d.search.rows = nil
		d.useInferred(first)
		return
	}
	if l.Text == ",0" {
		return // how pandas heads a series without a name
	}
	evident := evidentLayout(l.Text, d.in)
	if evident == nil && d.seekKeyed(l) {
		return
	}
	if evident == nil {
		if header := d.tryHeader(l.Text); header != nil {
			d.useHeader(header, l)
			return
		}
	}
	switch {
	case evident != nil && !s.underHeader && (!l.doubted || evident.dialect != anyTable):
		d.useInferred(evident, l)
	case !startsWithValue(l.Text, d.in.Separator) && evident == nil && len(s.rows) < 2:
		if s.rows, s.preamble = nil, s.preamble+1; d.live && s.preamble > longestPreamble {
			d.skip(l.Number, errUnknown)
		}
	case s.underHeader:
		if d.live {
			d.skip(l.Number, s.refusal)
		}
	default:
		s.rows = append(s.rows, l)
		if d.live && len(s.wholeRows()) >= liveGuessRows || len(s.rows) >= fileGuessRows {
			d.guess()
		}
	}
}

// startsWithValue tells a row from a preamble's line, which starts with words.
func startsWithValue(line, separator string) bool {
	first := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;|\"", r) || string(r) == separator })
	if len(first) == 0 {
		return false
	}
	// A time of day may follow its date.
	return text.IsValue(first[0]) || text.IsMissing(first[0]) && hasDigit(line) || len(first) > 1 && text.IsValue(first[0]+" "+first[1])
}

func (s *search) wholeRows() (rows []string) {
	for _, l := range s.rows {
		if !l.doubted {
			rows = append(rows, l.Text)
		}
	}
	return rows
}

// guess reads the rows that have gathered without a header.
func (d *decoder) guess() {
	s := &d.search
	var guessed *layout
	if s.refusal = errHalfLine; len(s.wholeRows()) > 0 {
		guessed, s.refusal = guessLayout(s.wholeRows(), d.in)
	}
	if title := s.title; title != nil && (s.refusal != nil || !guessed.has("beat", "rr")) {
		guessed, s.refusal = title, nil
		title.indexRuledOut = true
	} else if title != nil {
		guessed.headings[1].unit = title.headings[0].unit
	}
	if s.refusal == nil {
		d.useInferred(guessed)
		return
	}
	for _, l := range s.rows {
		if d.live {
			d.skip(l.Number, s.refusal)
		}
	}
	// Guessing again further down would pass a file's end off as the whole of it.
	s.rows, s.underHeader = nil, !d.live
}

func (d *decoder) useHeader(header *layout, l line) {
	if l.doubted && header.found() > 1 && strings.HasSuffix(squash(taskForceHeader)[1:], squash(l.Text)) {
		return // half a header; the rows show their own layout
	}
	d.release(nil)
	err := header.unusable(d.in)
	if err != nil {
		header, err = nil, fmt.Errorf("line %d: %w", l.Number, err)
	}
	d.begin(header)
	d.before.rows = 0
	d.search = search{refusal: err, underHeader: err != nil && !l.doubted, headerDoubted: l.doubted}
}

// useInferred reads the rows that have gathered, and then more, under a layout that no header gave.
func (d *decoder) useInferred(inferred *layout, more ...line) {
	rows := d.search.rows
	d.begin(inferred)
	d.search = search{}
	// Numbers above the first row that fits belong to a preamble.
	fits := func(l line) bool {
		r, _ := d.split(l)
		return r.isMark || r.problem == nil && inferred.check(&r) == nil && len(r.cells) > inferred.column(qRR)
	}
	if first := slices.IndexFunc(rows, fits); first >= 0 {
		more = append(rows[first:], more...)
	}
	for _, l := range more {
		d.read(l)
	}
}

// meetFirstRow deals with what lies between a header and its first row, and reports whether l is that row.
func (d *decoder) meetFirstRow(l line) bool {
	header := d.layout
	if header.takeUnits(l.Text, d.in) {
		if header.unusable(d.in) != nil {
			d.useHeader(header, l)
		}
		return false
	}
	cells, _ := text.Split(l.Text, header.separator)
	header.tidy(cells)
	saysMissing := slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "NaN") })
	if !slices.ContainsFunc(cells, text.IsValue) && !startsWithValue(l.Text, d.in.Separator) && !saysMissing {
		if next := d.tryHeader(l.Text); next != nil && next.found() >= header.found() {
			d.useHeader(next, l)
			return false
		}
		return d.wordings.Knows(strings.Trim(l.Text, " \t,;\"")) || header.dialect == plain && header.cell(cells, qMarker) != ""
	}
	if d.search.headerDoubted && header.column(qTime) < 0 && givenColumns(d.in) == [quantities]string{} {
		if evident := evidentLayout(l.Text, d.in); evident != nil && (len(evident.headings) > len(header.headings) || header.column(qRR) == evident.column(qRR)) {
			d.useInferred(evident, l) // that was half a header
			return false
		}
	}
	if printed := annotationLayout(l.Text); printed != nil && header.dialect == annotations {
		d.useInferred(printed, l) // its header does not line up with its rows
		return false
	}
	if header.dialect == labChart {
		d.fitLabChartRow(cells)
		return true
	}
	if len(header.headings) == 1 && !header.indexRuledOut && mayHaveIndex(l.Text) {
		d.begin(nil)
		d.search.title = header
		d.seek(l)
		return false
	}
	return d.fitSeparator(l)
}

// indexedRow is a whole number and then another number, such as "1 860" or "0,860".
var indexedRow = regexp.MustCompile(`^\s*(?:"?\d+"?\s*[ \t;|]|"\d+",|[01],|\d+,\d+\.)\s*"?\d`)

func mayHaveIndex(line string) bool { return indexedRow.MatchString(line) }

// fitSeparator lets the rows under names that are apart by spaces have any separator.
func (d *decoder) fitSeparator(l line) bool {
	header := d.layout
	if _, isMark := taskForceMark(l); header.dialect == taskForce && isMark {
		return true
	}
	separator := rowSeparator(l.Text, d.in)
	if header.separator == text.Space || header.separator != text.Whole && !strings.Contains(l.Text, header.separator) && strings.Contains(l.Text, separator) {
		header.separator = separator
	}
	cells, _ := text.Split(l.Text, header.separator)
	// R and pandas number the rows in a column that the header leaves out.
	isIndex := header.separator != "," && (cells[0] == "1" || cells[0] == "0") || strings.HasPrefix(l.Text, `"1",`)
	if isIndex && header.dialect.isGeneric() && len(cells) == len(header.headings)+1 && cells[len(cells)-1] != "" && (header.found() > 1 || header.column(qMAP) >= 0) {
		header.headings = slices.Insert(header.headings, 0, heading{})
		header.assign(d.in)
	}
	isTitle := header.found() == 1 && len(header.headings) > 1 && (len(cells) == 1 || len(cells) != len(header.headings) && !strings.Contains(l.Text, "."))
	if isTitle || d.search.headerInComment && len(cells) != len(header.headings) {
		d.begin(nil) // such as "RR intervals at rest" above a bare list
		d.seek(l)
		return false
	}
	return true
}
