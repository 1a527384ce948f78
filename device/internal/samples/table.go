package samples

import (
	"cmp"
	"slices"
	"strings"

	"tiltwatch/device/internal/text"
)

// longestRun is how many rows are gathered before they are handed on.
const longestRun = 1024

// Table turns rows of text into runs of samples. It holds back the first two seconds,
// whose times show the rate, and from then on no more than one row.
type Table struct {
	// Ready is told the signals with their rates, before any sample. The rates are 0 where none was found.
	Ready func(signals []Signal)
	// Origin may move the first row's time, in seconds. Without it a time under a day or so is kept, and any other becomes 0.
	Origin func(first float64) float64
	// TimeOfDay is that of time 0, in seconds, where the rows have such a clock.
	TimeOfDay *float64

	layout *Layout
	out    *Sink

	opening opening
	ready   bool
	clock   clock
	strides []stride

	cells      []string
	heldMarker string
	row        []float32
	first      int64
	runs       [][]float32
	rows       int
}

// NewTable reads rows of a layout into out.
func NewTable(layout *Layout, out *Sink) *Table {
	n := len(layout.Signals)
	return &Table{layout: layout, out: out, row: make([]float32, n), runs: make([][]float32, n)}
}

// Line takes the next line under the header.
func (t *Table) Line(l text.Line) {
	switch {
	case t.out.Done || l.Text == "" && !l.TooLong:
	case !t.ready:
		t.hold(l)
	case l.TooLong:
		t.out.BadLine(l.Number, "the line is too long")
	case l.Text[0] == '#' && (t.layout.Time >= 0 || !text.IsMissing(t.split(l.Text)[0])):
		t.remark(strings.Trim(l.Text, "#* \t,;"))
	default:
		t.readRow(l)
	}
	if l.Guessed && t.ready {
		t.out.GuessedCodePage()
	}
}

// remark takes a comment line.
func (t *Table) remark(label string) {
	if t.clock.begun {
		t.out.Comment(t.clock.seconds(t.clock.next-1), label)
	} else {
		t.out.Preamble(label)
	}
}

func (t *Table) readRow(l text.Line) {
	cells := t.split(l.Text)
	if text.Filled(cells) == 0 {
		return
	}
	fault := t.fault(cells)
	if l.End == 0 && fault != "" {
		return // Finish says that the file is cut off
	}
	good, bad := t.readValues(cells)
	if fault != "" {
		t.readValues(nil)
	}
	isTimed := t.clock.unit != 0
	var at rowTime
	if isTimed {
		var ok bool
		if at, ok = t.timeOf(cells); !ok {
			t.out.BadLine(l.Number, "the time cannot be read")
			return
		}
	} else if good == 0 && bad > 0 && !slices.ContainsFunc(cells, text.IsValue) {
		t.out.BadLine(l.Number, "the line is no row of samples")
		return
	}
	if fault != "" {
		if t.out.BadLine(l.Number, fault); isTimed {
			return // the next row's time shows what is lost
		}
	}
	var labels []string
	if fault == "" {
		if labels = t.labels(cells); bad > 0 {
			t.out.BadLine(l.Number, "a sample is not a plain number")
		}
	}
	if isTimed && len(labels) > 0 && t.isBlank(cells) {
		t.comment(t.clock.placeOf(at.seconds), labels)
		return
	}
	t.place(timedRow{at, l.Number, t.row, labels})
}

func (t *Table) comment(at float64, labels []string) {
	for _, label := range labels {
		t.out.Comment(at, label)
	}
}

// put adds a row as sample n.
func (t *Table) put(n int64, r timedRow) {
	if n != t.first+int64(t.rows) || t.rows == longestRun {
		t.Flush()
		t.first = n
	}
	for i, v := range r.values {
		if t.out.Wants(i) {
			t.runs[i] = append(t.runs[i], v)
		}
	}
	t.rows++
	t.clock.next = n + 1
	t.comment(t.clock.seconds(n), r.labels)
}

// Flush hands on the rows so far.
func (t *Table) Flush() {
	for i, run := range t.runs {
		if len(run) > 0 && !t.out.Done {
			if first, values := t.strides[i].pick(t.first, run); len(values) > 0 {
				t.out.Run(i, first, values)
			}
		}
		t.runs[i] = run[:0]
	}
	t.first, t.rows = t.first+int64(t.rows), 0
}

// Finish says that the rows have ended.
func (t *Table) Finish() {
	if !t.ready {
		t.begin()
	}
	t.dropSuspect()
	t.Flush()
}

// Start gives the time of the first row, in seconds.
func (t *Table) Start() float64 { return t.clock.start }

// Shift gives what was added to the first row's own time to place it.
func (t *Table) Shift() float64 { return t.clock.shift }

// End gives the time after the last row, in seconds.
func (t *Table) End() float64 { return float64(t.clock.next) / cmp.Or(t.clock.rate, 1) }

// stride says that a slower signal fills only every so many rows.
type stride struct{ every, phase int64 }

func (s stride) pick(first int64, run []float32) (int64, []float32) {
	if s.every <= 1 {
		return first, run
	}
	skip := ((s.phase-first)%s.every + s.every) % s.every
	picked := run[:0]
	for i := skip; i < int64(len(run)); i += s.every {
		picked = append(picked, run[i])
	}
	return (first + skip) / s.every, picked
}
