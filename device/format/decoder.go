package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
	"tiltwatch/device/internal/wording"
)

// NewDecoder gives a decoder for a live feed in any line format, which may be joined midway.
//
// A beat is emitted as its line ends, with two exceptions: the first few rows
// wait if they leave the columns or units open, and a line that may have lost
// its start waits for the next one to vouch for it.
func NewDecoder(in configs.Input) device.Decoder { return newDecoder(reading{in: in}, true) }

func newDecoder(how reading, live bool) *decoder {
	d := &decoder{
		splitter: text.Splitter{CodePage: how.in.Encoding},
		table:    table{reading: how, in: &how.in, wordings: wording.NewReader(how.in.Markers), live: live, flagColumns: newFlagColumns()},
		doubt:    live,
	}
	for i, good := range how.goodFlags {
		d.flagColumns[i].good = good
	}
	return d
}

// line is a line of text, with what is known of its start.
type line struct {
	text.Line
	// doubted says that its start may be lost.
	doubted bool
}

type decoder struct {
	splitter text.Splitter
	table
	search search
	// tried counts the bytes of lines that were tried as a header, which costs far more than a row.
	tried int

	// doubt falls on the next line.
	doubt  bool
	broken bool
	// quoted are the lines of a label whose quotes are still open.
	quoted []line
	// waiting may be half a line; before is the last whole one.
	waiting *record
	before  history
}

func (d *decoder) Decode(data []byte, emit func(device.Event)) {
	d.emit = emit
	if d.broken {
		d.flush()
		d.broken, d.timeline.broken, d.timeline.outage = false, true, d.before.outage
	}
	d.splitter.Write(data, d.takeLine)
}

func (d *decoder) Break(outage time.Duration) {
	d.splitter.Reset()
	if !d.broken && !d.timeline.broken {
		d.before.outage = 0
	}
	d.before.outage += device.FromDuration(max(outage, 0))
	d.doubt, d.broken, d.quoted, d.waiting, d.search.rows, d.search.keyed = true, true, nil, nil, nil, nil
}

func (d *decoder) Finish(emit func(device.Event)) {
	d.emit = emit
	d.splitter.Flush(d.takeLine)
	d.abandonQuotes()
	if d.layout == nil && len(d.search.rows) > 0 {
		d.guess()
	}
	d.release(nil)
	d.flush()
}

func (d *decoder) takeLine(l text.Line) {
	if d.fatal != nil && !d.live {
		return
	}
	if !d.live && d.quoted == nil && !strings.Contains(l.Text, `"`) {
		l.Text = strings.TrimRight(l.Text, "\x00") // the padding of a fixed-width export
	}
	if d.layout != nil && d.layout.wrapped && d.quoted == nil {
		l.Text = text.Unwrap(l.Text)
	}
	doubted := d.doubt
	d.doubt = false
	d.read(line{l, doubted})
}

func (d *decoder) read(l line) {
	if d.quoted != nil && d.continueQuotes(l) {
		return
	}
	content := strings.TrimLeftFunc(l.Text, func(r rune) bool { return r == ' ' || r == '"' || r == '\u00A0' || isSeparator(r) })
	switch {
	case l.TooLong:
		d.refuse(l.Number, errLongLine)
	case content == "", isRule(content):
	case isComment(content):
		d.readComment(l, strings.TrimLeft(content, "# \t"))
	case text.HasNoise(l.Text) && (d.layout != nil || len(d.search.rows) < 2): // else it keeps its place among them
		d.reject(l.Number, errNoise)
		d.doubt = true
	case content[0] > '9' && d.readLabChartKey(l, content):
	case d.layout == nil:
		d.seek(l)
	default:
		d.readRow(l)
	}
}

// isComment tells a comment from a row that starts with a spreadsheet's error, such as #REF!.
func isComment(content string) bool {
	return content[0] == '#' && !text.IsMissing(strings.FieldsFunc(content, isSeparator)[0])
}

// isRule reports a line drawn under a list. A few dashes stand for a missing value.
func isRule(content string) bool {
	return len(content) > 3 && content[1] == content[0] && content[3] == content[0] && strings.Trim(content, "-=_ ") == ""
}

func isSeparator(r rune) bool { return r == ',' || r == ';' || r == '\t' }

func (d *decoder) readComment(l line, comment string) {
	label := strings.Trim(comment, "* \t,;")
	isStep := !l.doubted && d.wordings.Knows(label)
	switch {
	case wording.SaysSimulated(comment):
		d.setSimulated()
	case isStep && d.layout == nil && len(d.search.rows) >= 2:
		d.seek(l) // it keeps its place among the rows
	case isStep && d.layout != nil && d.before.rows > 0:
		d.release(nil)
		d.accept(record{line: l.Number, isMark: true, label: label})
	case d.layout == nil || d.before.rows == 0 && d.search.headerInComment:
		// NumPy and R write the header as a comment.
		if header := d.tryHeader(comment); header != nil && header.unusable(d.in) == nil {
			d.useHeader(header, l)
			d.search.headerInComment = true
		}
	}
}

// reject skips a line, in its turn among the rows that are held back.
func (d *decoder) reject(number int, problem error) {
	d.release(nil)
	if d.layout == nil {
		d.skip(number, problem)
		return
	}
	d.add(record{line: number, problem: problem})
}

const codePageNote = "The text is not Unicode, so its code page was guessed; if labels look wrong, give --encoding."

// readRow reads a line under a known layout.
func (d *decoder) readRow(l line) {
	if d.before.rows == 0 && !d.layout.headless && !d.layout.keyed && !d.meetFirstRow(l) {
		return
	}
	r, open := d.split(l)
	if d.scale == nil && !r.isMark {
		d.layout.findPressurePair(r.cells, d.in.SBPColumn)
	}
	if open && l.End != 0 && len(r.cells) > max(d.layout.column(qRR), d.layout.column(qTime))+1 && d.layout.dialect != taskForce {
		d.quoted = []line{l}
		return
	}
	if !r.isMark && r.problem == nil {
		r.problem = d.layout.check(&r)
	}
	if r.problem == nil && (open || d.before.looksCut(d.layout, r, l.End == 0)) {
		r.problem = errCut
	}
	if r.problem != nil {
		d.readOther(l, r.problem)
		return
	}
	if l.Guessed {
		d.note(codePageNote)
	}
	d.release(&r)
	if l.doubted && !d.before.vouchesFor(d.layout, r, l.Text) {
		d.waiting = &r
		return
	}
	d.accept(r)
}

func (d *decoder) accept(r record) {
	d.before.add(d.layout, r)
	d.add(r)
}

// release lets the waiting line go if next vouches for it, and skips it otherwise.
func (d *decoder) release(next *record) {
	waiting := d.waiting
	if d.waiting = nil; waiting == nil {
		return
	}
	if next != nil && leadsTo(d.layout, *waiting, *next) {
		d.accept(*waiting)
	} else {
		d.add(record{line: waiting.line, problem: errHalfLine})
	}
}

// split cuts a line into cells, and reports whether a quote is still open.
func (d *decoder) split(l line) (r record, open bool) {
	r.line = l.Number
	if d.layout.dialect == ohmeda {
		return ohmedaRecord(l), false
	}
	if d.layout.dialect == taskForce {
		if mark, ok := taskForceMark(l); ok && !d.mayBePreamble(mark) {
			return mark, false
		}
	}
	if d.layout.separator == text.Whole {
		l.Text = strings.TrimRight(l.Text, " \t,;")
	}
	if !d.layout.keyed {
		r.cells, open = text.Split(l.Text, d.layout.separator)
	} else if r.cells, r.problem = d.keyedCells(l); r.problem != nil {
		return r, false
	}
	if open && d.layout.separator != "," && len(r.cells) > 1 && slices.Contains(strings.Fields(l.Text), `"`) {
		r.cells, open = text.Split(strings.Replace(l.Text, `"`, "=", 1), d.layout.separator) // the annotation code of a comment
	}
	d.layout.tidy(r.cells)
	r.label, r.isMark = d.layout.looseLabel(r.cells)
	return r, open
}

// readOther reads a line that is no row: a new header, a marker's bare words, or a fault.
func (d *decoder) readOther(l line, problem error) {
	if header := d.tryHeader(l.Text); header != nil && !errors.Is(problem, errSummary) && (header.unusable(d.in) == nil || len(header.headings) > 1 && header.column(qTime) == 0) {
		if !l.doubted || header.unusable(d.in) == nil {
			d.useHeader(header, l)
			return
		}
	}
	// Only wordings that are known word for word, since other text may be a preamble.
	label := strings.Trim(l.Text, " \t,;\"")
	if !l.doubted && !hasDigit(label[:1]) && d.wordings.Knows(label) {
		d.release(nil)
		d.accept(record{line: l.Number, isMark: true, label: label})
		return
	}
	if !d.live && len(d.layout.headings) == 1 && !hasDigit(label) && parseHeading(label).unit != "" && !errors.Is(problem, errSummary) {
		d.begin(nil) // such as "QT (ms)"
		d.search = search{refusal: fmt.Errorf("line %d: its title names another quantity", l.Number), underHeader: true}
		return
	}
	if !hasDigit(l.Text) {
		problem = errNotARow
	}
	d.reject(l.Number, problem)
	d.doubt = d.live
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }
