package samples

import (
	"math"
	"slices"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// clock numbers the rows. It counts them, and looks at their times only to see where some are lost.
type clock struct {
	rate float64
	// unit of the times is in seconds, and 0 where rows are only counted.
	unit float64
	// slack is how many samples a time may be off.
	slack float64

	begun bool
	next  int64
	// start is the first row's place in seconds, which is its own time plus shift.
	start, shift float64
	// zero is the rows' own time at sample 0. It follows their slow drift, which drifted sums.
	zero, drifted float64
	counted       int64
	// wrapped is what has been added to a clock that starts again each hour or day.
	wrapped, lastTime float64
	// suspect is a row whose time jumped. The next row shows whether it is wrong or the clock moved.
	suspect *timedRow
	outage  float64
}

type rowTime struct {
	seconds float64
	cell    string
	period  float64
}

type timedRow struct {
	rowTime
	line   int
	values []float32
	labels []string
}

func (c *clock) seconds(n int64) float64 { return float64(n) / c.rate }

// placeOf gives a row's own time on the recording's clock.
func (c *clock) placeOf(seconds float64) float64 { return max(0, seconds-c.zero) }

// early gives by how many samples the next row's place is before a time.
func (c *clock) early(seconds float64) float64 { return (seconds-c.zero)*c.rate - float64(c.next) }

func (t *Table) timeOf(cells []string) (rowTime, bool) {
	c := &t.clock
	if t.layout.Time >= len(cells) {
		return rowTime{}, false
	}
	cell := cells[t.layout.Time]
	value, period, ok := Time(cell)
	if ok && period > 0 {
		if c.lastTime-value > period-60 {
			c.wrapped += period
		}
		c.lastTime, value = value, value+c.wrapped
	}
	return rowTime{value * c.unit, cell, period}, ok
}

// place gives a row its number.
func (t *Table) place(r timedRow) {
	c := &t.clock
	if !c.begun {
		t.startAt(r.rowTime)
	}
	if c.unit == 0 {
		c.next, c.outage = c.next+int64(c.outage*c.rate), 0
		t.put(c.next, r)
		return
	}
	if s := c.suspect; s != nil {
		switch ahead := (r.seconds - s.seconds) * c.rate; {
		case math.Abs(c.early(r.seconds)-0.5) <= c.slack+0.5 && math.Abs(ahead-1) > c.slack:
			t.dropSuspect()
			c.next += int64(points(1, c.early(r.seconds) > 0.5))
		case ahead > -c.slack && (ahead < c.rate || c.early(s.seconds) > 0):
			t.jumpTo(*s)
		default:
			t.dropSuspect()
		}
	}
	switch off := c.early(r.seconds); {
	case math.Abs(off) <= c.slack:
		const following = 64 // rows
		pull := off / c.rate / following
		c.zero, c.drifted = c.zero+pull, c.drifted+pull
	case !c.isRounded(r.rowTime, off):
		r.values = slices.Clone(r.values)
		c.suspect = new(r)
		return
	}
	c.counted, c.outage = c.counted+1, 0
	t.put(c.next, r)
}

// isRounded reports a time that is off only because it has too few digits for the rate.
func (c *clock) isRounded(r rowTime, off float64) bool {
	if r.period > 0 {
		return false
	}
	samples := coarseness(r.cell, r.seconds/c.unit) * c.unit * c.rate
	return samples > 1.01 && math.Abs(off) <= c.slack+samples/2
}

func (t *Table) startAt(r rowTime) {
	const latestKept = 30 * text.Hour
	c, at := &t.clock, r.seconds
	switch isTimeOfDay := r.period == text.Day && at >= 3*text.Hour; {
	case t.Origin != nil:
		at = t.Origin(at)
	case isTimeOfDay:
		t.TimeOfDay, at = new(at), 0
	case at < 0 || at > latestKept:
		if at > -latestKept && at < 0 {
			t.out.Notef("The times start at %.3f s, and are counted from there.", at)
		}
		at = 0
	}
	c.begun, c.next = true, int64(math.Round(at*c.rate))
	c.start, c.shift = at, at-r.seconds
	c.zero = r.seconds - c.seconds(c.next)
	for i := range t.strides {
		t.strides[i].phase += c.next
	}
}

func (t *Table) dropSuspect() {
	if s := t.clock.suspect; s != nil {
		t.clock.suspect = nil
		t.out.BadLine(s.line, "the time is out of step with the rows around it")
		t.comment(t.clock.seconds(t.clock.next), s.labels)
	}
}

// jumpTo follows a clock that has moved: on over lost rows, or back to a new start.
func (t *Table) jumpTo(r timedRow) {
	c := &t.clock
	lost := math.Round(c.early(r.seconds))
	switch {
	case lost < 0 && lost > -c.rate/2 && c.outage == 0:
		t.dropSuspect() // rows sent twice
		return
	case lost < 0 || lost > text.Day*c.rate:
		t.out.Notef("The times start again on line %d, at %s: what follows was put after what came before, with a gap.", r.line, device.FromFloat(t.End()).Clock())
		lost = math.Round(max(BlockGap, c.outage) * c.rate)
		c.zero = r.seconds - c.seconds(c.next+int64(lost))
	}
	c.suspect = nil
	t.put(c.next+int64(lost), r)
}

// Break says that a link is back after an outage, which is how far time moves on if the rows do not show it.
func (t *Table) Break(outage time.Duration) {
	t.clock.outage += outage.Seconds()
}

// TrueRate gives the rate over all the rows so far, where that has proved to differ from the one of the first seconds.
func (t *Table) TrueRate() (float64, bool) {
	c := &t.clock
	span := c.seconds(c.counted)
	if c.counted == 0 || math.Abs(c.drifted)*c.rate < 4*c.slack || math.Abs(c.drifted) < 1e-5*span {
		return c.rate, false
	}
	return float64(c.counted) / (span + c.drifted), true
}
