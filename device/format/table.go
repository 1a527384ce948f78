package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

// The most rows that are held back to find the units.
const (
	liveSettleRows = 8
	fileSettleRows = 300
)

// table turns records into events.
type table struct {
	reading  reading
	in       *configs.Input
	wordings *wording.Reader
	live     bool
	emit     func(device.Event)

	layout *layout
	held   []record
	scale  *scale // nil while records are held
	stage  func(row)
	// firstCells and lastCells are those of the first and the last beat.
	firstCells, lastCells []string
	// packets says that a row may hold any number of intervals, and so none.
	packets     bool
	flagColumns flagColumns
	strays      strays

	// What the last check goes by. Seams are the beats before which the table was interrupted.
	beats    int
	seams    []int
	census   census
	rrIsTime bool
	doubts   []device.Check

	timeline  timeline
	agreement agreement
	info      device.Info

	decimalCommas, firstDecimalComma int
	// fatal is the first fault that makes a whole file unreadable.
	fatal error
}

// begin starts on the rows under a new header.
func (t *table) begin(l *layout) {
	t.flush()
	t.markSeam()
	if l != nil && t.layout != nil && slices.Equal(l.headings, t.layout.headings) {
		t.strays.resume()
	} else {
		t.strays.interrupt()
	}
	t.layout, t.scale, t.stage, t.lastCells = l, nil, nil, nil
}

func (t *table) add(r record) {
	if t.scale != nil {
		t.convert(r)
		return
	}
	t.held = append(t.held, r)
	if t.live || len(t.held) >= fileSettleRows {
		t.settle(!t.live || len(t.held) >= liveSettleRows)
	}
}

// flush gives out all that is held back.
func (t *table) flush() {
	if len(t.held) > 0 {
		t.settle(true)
	}
	if t.stage != nil {
		t.stage(row{last: true})
	}
}

// settle finds the units and lets the held records go, once it is sure or must.
func (t *table) settle(must bool) {
	good := slices.DeleteFunc(slices.Clone(t.held), func(r record) bool { return r.problem != nil })
	s, settled, err := guessScale(t.layout, good, t.in)
	hasRows := slices.ContainsFunc(good, func(r record) bool { return !r.isMark })
	if len(good) > 0 && !must && (err != nil || !s.sure) {
		return
	}
	held := t.held
	t.held = nil
	if err == nil && len(good) > 0 {
		*t.layout = *settled
		t.adopt(s)
	}
	for _, r := range held {
		if err != nil && r.problem == nil {
			r.problem, t.fatal = err, cmp.Or(t.fatal, err)
		}
		t.convert(r)
	}
	if !hasRows {
		t.scale = nil
	}
}

// steps mend the rows on their way to the timeline, in this order. Each gives next itself where the scale has no use for it.
var steps = []func(t *table, next func(row)) func(row){dialectStep, symbolStep, heldStep, doubledStep, typoStep, arrivalStep}

func dialectStep(t *table, next func(row)) func(row) {
	if t.layout.dialect.newStage == nil {
		return next
	}
	return t.layout.dialect.newStage(next)
}

func (t *table) adopt(s *scale) {
	l := t.layout
	t.scale, t.stage, t.rrIsTime, t.doubts = s, t.place, s.rrIsTime, s.doubts
	for _, step := range slices.Backward(steps) {
		t.stage = step(t, t.stage)
	}
	t.timeline.grain, t.agreement.grain, t.timeline.timesAtStart = s.grain, s.grain, s.timesAtStart && s.lateness == 0
	t.timeline.timeOfDay = cmp.Or(t.timeline.timeOfDay, l.start)
	t.addNotes(append(s.notes, l.note)...)
	if t.live {
		t.info.Notes, t.info.Checks = slices.DeleteFunc(t.info.Notes, t.info.IsDoubt), s.doubts
		for _, d := range s.doubts {
			t.addNotes(d.Text)
		}
	}
	t.describeLayout()
}

func (t *table) describeLayout() {
	l := t.layout
	t.info.Format, t.info.Interval, t.info.Columns = l.dialect.name, l.intervalKind(), t.scale.describe(l)
	t.info.Clockless = l.column(qTime) < 0
	t.info.Notes = slices.DeleteFunc(t.info.Notes, func(note string) bool { return note == onlyMeanNote || note == onlyRRNote })
	if l.column(qSBP) < 0 && l.column(qMAP) >= 0 {
		t.addNotes(onlyMeanNote)
	} else if l.column(qSBP) < 0 {
		t.addNotes(onlyRRNote)
	}
	t.announce()
}

func (t *table) markSeam() {
	const mostSeams = 20
	if len(t.seams) < mostSeams && !slices.Contains(t.seams, t.beats) {
		t.seams = append(t.seams, t.beats)
	}
}

func (l *layout) intervalKind() string {
	if i := l.column(qRR); i >= 0 && l.dialect.interval == "" {
		switch name := l.headings[i].name; {
		case name == "rrint":
			return "ecg"
		case strings.HasPrefix(name, "puls"), name == "pi", name == "ppi", name == "ibi" && l.dialect == nova:
			return "pulse"
		}
	}
	return l.dialect.interval
}

// addNotes reports whether any of them is new.
func (t *table) addNotes(notes ...string) (added bool) {
	const mostNotes = 20
	for _, note := range notes {
		if note != "" && !slices.Contains(t.info.Notes, note) && len(t.info.Notes) < mostNotes {
			t.info.Notes, added = append(t.info.Notes, note), true
		}
	}
	return added
}

func (t *table) note(note string) {
	if t.addNotes(note) {
		t.announce()
	}
}

func (t *table) setSimulated() {
	if !t.info.Simulated {
		t.info.Simulated = true
		t.announce()
	}
}

func (t *table) announce() {
	if info := t.info; info.Format != "" {
		info.Notes = slices.Clone(info.Notes)
		t.emit(device.Event{Kind: device.Recognised, Info: &info})
	}
}

func (t *table) skip(line int, problem error) {
	if !errors.Is(problem, errSummary) {
		t.timeline.skipped = true
	}
	if errors.Is(problem, errNotARow) || errors.Is(problem, errSummary) {
		t.strays.amongBeats = false
		t.strays.interrupt()
		t.markSeam()
	}
	if errors.Is(problem, errDecimalComma) {
		t.decimalCommas, t.firstDecimalComma = t.decimalCommas+1, cmp.Or(t.firstDecimalComma, line)
	}
	t.emit(device.Event{Kind: device.BadLine, Text: fmt.Sprintf("line %d: %v", line, problem)})
}

// refuse skips a line of a live feed, and ends the reading of a file.
func (t *table) refuse(line int, problem error) {
	t.fatal = cmp.Or(t.fatal, fmt.Errorf("line %d: %w", line, problem))
	t.skip(line, problem)
}

func (t *table) convert(r record) {
	if r.problem == nil && t.reading.skip != nil {
		r.problem = t.reading.skip[r.line]
	}
	if r.problem != nil {
		t.skip(r.line, r.problem)
		return
	}
	l := t.layout
	parsed := t.scale.parse(l, r)
	if r.isMark {
		t.stage(parsed)
		return
	}
	if parsed.Flags = t.flags(&parsed, r.cells); t.firstCells == nil {
		t.firstCells = r.cells
	}
	if !l.dialect.isGeneric() && l.dialect != bareList {
		t.stage(parsed)
		return
	}
	switch parts := t.scale.several(l.cell(r.cells, qRR)); {
	case len(parts) > 0:
		parsed = t.passSeveral(parsed, parts)
	case (t.packets || l.keyed) && !parsed.isMeasured():
		parsed.isBeat = false
	case t.in.Rows != "beats" && t.scale.rowsPerBeat == 0 && !t.packets && !parsed.isAnnotation && t.isStray(&parsed, r.cells):
		return
	}
	t.passLabels(parsed, r.cells)
}

const timeStartsAgain = "Time starts again"

// place puts a row on the recording's clock and emits it.
func (t *table) place(r row) {
	at := device.Milli(0)
	var beat device.Beat
	// A time alone is a beat with nothing measured, unless it comes too soon: then it is a marker without words.
	if r.isBeat && !r.hasValues && !r.saysMissing && t.timeline.isTooSoon(r) {
		return
	}
	if r.isBeat {
		t.agreement.add(r)
		if err := t.agreement.refusal(t.live); err != nil {
			t.skip(r.line, err)
			r.isBeat = false
		}
	}
	if r.isBeat {
		var restarted bool
		if beat, restarted = t.timeline.beat(r); restarted {
			t.note(fmt.Sprintf("%s at line %d; what follows was placed after a gap.", timeStartsAgain, r.line))
			t.markSeam()
		}
		at = beat.Time
	} else if r.isMarker {
		at = t.timeline.moment(r)
	}
	if r.isMarker {
		t.mark(r, at)
		for _, label := range r.otherLabels {
			t.mark(row{line: r.line, label: label}, at)
		}
	}
	if r.isBeat {
		t.emit(device.Event{Kind: device.BeatArrived, Beat: beat})
		if t.beats++; t.live {
			t.checkFeed(beat)
		}
	}
}

func (t *table) mark(r row, at device.Milli) {
	if utf8.RuneCountInString(r.label) > device.MaxLabelRunes {
		t.refuse(r.line, errLongLabel)
		return
	}
	if t.strays.lastMark = r.line; wording.SaysSimulated(r.label) {
		t.setSimulated()
	}
	t.emit(device.Event{Kind: device.MarkerPlaced, Marker: device.Marker{Time: at, Kind: t.wordings.Next(r.label, r.kind), Label: r.label}})
}
