package samples

import (
	"cmp"
	"math"
	"slices"

	"tiltwatch/device/internal/text"
)

const (
	openingSeconds = 2
	fewestRows     = 50
	// mostHeldBytes ends the opening of rows that are very wide, very fast, or no rows at all.
	mostHeldBytes = 4 << 20
)

// opening is the rows that are held back until they have shown the rate.
type opening struct {
	lines      []text.Line
	bytes      int
	times      []float64
	resolution float64
	// filled lists, for each signal, the first rows in which it has a value.
	filled [][]int64
	rows   int64
	// unit of the times is known once there are enough of them.
	unit    float64
	guessed bool
}

func (t *Table) hold(l text.Line) {
	o, layout := &t.opening, t.layout
	const lineOverhead = 50
	if cells := t.split(l.Text); l.Text != "" && l.Text[0] != '#' {
		fault := t.fault(cells)
		isRow := fault != "" || !t.isBlank(cells)
		if isRow && fault == "" {
			o.note(cells, layout)
		}
		// A link on which no row can be read must say so now, since its rate will never be known.
		if isRow && o.rows == 0 && layout.Time >= 0 && len(o.lines) >= fewestRows {
			t.out.BadLine(l.Number, cmp.Or(fault, "the time cannot be read"))
			return
		}
	}
	o.lines, o.bytes = append(o.lines, l), o.bytes+len(l.Text)+lineOverhead
	enough := float64(o.rows) > openingSeconds*layout.Rate && layout.Rate > 0
	if n := len(o.times); n >= fewestRows {
		o.settleUnit()
		// Two rows must agree, so that one wrong time does not end it.
		enough = enough || (min(o.times[n-1], o.times[n-2])-max(o.times[0], o.times[1]))*o.unit >= openingSeconds
	}
	if enough || o.bytes > mostHeldBytes {
		t.begin()
	}
}

func (o *opening) note(cells []string, layout *Layout) {
	if layout.Time >= 0 && layout.Time < len(cells) {
		value, period, ok := Time(cells[layout.Time])
		if !ok {
			return
		}
		if period > 0 {
			o.unit = 1
		}
		o.unit = cmp.Or(o.unit, layout.TimeUnit)
		// A float64 holds about 15 digits of a time, however many were written.
		digit := max(lastDigit(cells[layout.Time]), math.Abs(value)*4e-16)
		o.times, o.resolution = append(o.times, value), min(cmp.Or(o.resolution, digit), digit)
	}
	if o.filled == nil {
		o.filled = make([][]int64, len(layout.Columns))
	}
	const enough = 20
	for i, column := range layout.Columns {
		if len(o.filled[i]) < enough && !text.IsMissing(cells[column]) {
			o.filled[i] = append(o.filled[i], o.rows)
		}
	}
	o.rows++
}

// settleUnit takes times without a unit for seconds, or for ms where samples could not be that far apart.
func (o *opening) settleUnit() {
	if o.unit != 0 || len(o.times) < 2 {
		return
	}
	lag := min(len(o.times)/2, 20)
	var steps []float64
	for i, t := range o.times[lag:] {
		steps = append(steps, (t-o.times[i])/float64(lag))
	}
	if o.unit = 1; median(steps) > 0.09 {
		o.unit, o.guessed = 1e-3, true
	}
}

// begin settles the rate, and reads the rows that were held back.
func (t *Table) begin() {
	o := &t.opening
	o.settleUnit()
	for i := range o.times {
		o.times[i] *= o.unit
	}
	found := findPace(o.times, o.resolution*o.unit)
	stated := t.layout.Rate
	if o.guessed {
		stated = cmp.Or(stated, t.layout.setRate)
	}
	t.ready, t.clock.rate = true, cmp.Or(stated, found.rate)
	if t.clock.rate > MaxRate || t.clock.rate < 1e-3 {
		t.clock.rate = 0
	}
	// Times that contradict a stated rate are too coarse, or of another unit, to place rows by.
	if math.Abs(found.rate-t.clock.rate) <= 0.05*t.clock.rate && found.rate > 0 {
		t.clock.unit, t.clock.slack = o.unit, max(0.5, found.slack*t.clock.rate)
	}
	if o.guessed && stated == 0 {
		t.out.Notef("The times state no unit, and were read as ms, which gives %.6g Hz: if that is wrong, give --time-unit or --sample-rate.", t.clock.rate)
	}
	signals := slices.Clone(t.layout.Signals)
	t.strides = make([]stride, len(signals))
	for i := range signals {
		t.strides[i] = o.strideOf(i)
		signals[i].Rate = t.clock.rate / float64(t.strides[i].every)
	}
	if t.Ready != nil {
		t.Ready(signals)
	}
	if t.out.Done = t.out.Done || t.clock.rate == 0; !t.out.Done {
		for _, l := range o.lines {
			t.Line(l)
		}
	}
	o.lines, o.times = nil, nil
}

func (o *opening) strideOf(signal int) stride {
	if o.filled == nil || len(o.filled[signal]) < 4 {
		return stride{every: 1}
	}
	rows := o.filled[signal]
	every := rows[1] - rows[0]
	for i, row := range rows {
		if row != rows[0]+int64(i)*every {
			return stride{every: 1}
		}
	}
	return stride{every, rows[0]}
}
