package format

import (
	"errors"
	"math"
	"slices"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
	"tiltwatch/device/internal/wording"
)

var (
	errSummary      = errors.New("a total or other summary, not a beat")
	errCount        = errors.New("the count of the beats, not a beat")
	errOtherTable   = errors.New("numbers under words of their own at the end, taken for no beats; if they are, give --rows beats")
	errOtherNumbers = errors.New("a count or other numbers, not intervals: skipped up to the next interval")
)

// mostSummaries is how many rows at the end of a table may be its statistics.
const mostSummaries = 8

// strays finds numbers in the RR column that are no intervals: a count above them, other data among them, statistics below.
type strays struct {
	rows  int
	first [3]stray
	last  [mostSummaries]stray // a ring
	// amongBeats is unset at the start and after words, and skipping is set once that has been said.
	amongBeats, skipping bool
	// sums are the intervals in ms since the start and since the last total.
	sums [2]float64
	run  int
	// lastMark is the line of the last marker.
	lastMark int
	// head is the rows before the last words or header, and tail those after, with their lines.
	head, tail stretch
	tailLines  []int
}

// stretch counts rows, and those that the clock bears out.
type stretch struct{ rows, onTime int }

// interrupt notes words or a header among the rows.
func (s *strays) interrupt() {
	if !s.tailIsForeign() {
		s.head, s.tail, s.tailLines = s.whole(), stretch{}, nil
	}
}

// resume notes the table's own header again, as on each printed page.
func (s *strays) resume() { s.head, s.tail, s.tailLines = stretch{}, s.whole(), nil }

func (s *strays) whole() stretch {
	return stretch{s.head.rows + s.tail.rows, s.head.onTime + s.tail.onTime}
}

// tailIsForeign reports last rows, under words of their own, that break with a good clock or are too few to be told from statistics.
func (s *strays) tailIsForeign() bool {
	const few, most = 12, 10_000
	hasClock := 4*s.head.onTime > 3*s.head.rows
	return s.tail.rows > 0 && s.head.rows >= fewestChecked && 4*s.tail.onTime < s.tail.rows &&
		(hasClock && s.tail.rows < most || s.tail.rows <= few && 4*s.tail.rows <= s.head.rows)
}

type stray struct {
	line int
	cell string
	time device.Milli
	rr   float64
	// apart says that it is set off by an empty line or by its time, and onTime that the clock bears it out.
	apart, onTime bool
}

// namesStatistic reports words in a first column of numbers. In place of a row's number, any words do that are no marker.
func (t *table) namesStatistic(first string, timed bool) bool {
	top := t.firstCells[0]
	if first == "" || first[0] <= '9' && first[len(first)-1] != '%' || t.layout.column(qMarker) == 0 || !text.IsValue(top) {
		return false
	}
	isIndex := !timed && (top == "0" || top == "1") && !text.IsMissing(first) && !t.wordings.Knows(first)
	return isIndex || slices.ContainsFunc(wording.Words(first), isSummaryWord)
}

// isStray skips what can be told as it comes. The rest shows only at the end of a file.
func (t *table) isStray(r *row, cells []string) bool {
	const fewestSummed, longPause = 5, 3000
	if t.namesStatistic(cells[0], r.timed) {
		t.skip(r.line, errSummary)
		return true
	}
	cell := t.layout.cell(cells, qRR)
	s, rr := &t.strays, r.RR.Float()
	if rr == 0 {
		rr = max(0, t.scale.milliseconds(cell)) // too long to be kept
	}
	if !r.isBeat {
		return false
	}
	isUsual := rr == 0 || isRRInMs(rr) && (rr <= longPause || t.scale.rrUnit != "s" || s.rows == 0)
	if !s.amongBeats && (!r.timed || s.rows == 0 && t.layout.headless && t.layout.dialect == anyTable) && !isUsual && t.scale.mostlyUsual {
		if !s.skipping {
			t.skip(r.line, errOtherNumbers)
		}
		s.skipping = true
		return true
	}
	before, earlier := &s.last[(s.rows+mostSummaries-1)%mostSummaries], &s.last[(s.rows+mostSummaries-2)%mostSummaries]
	now := stray{line: r.line, cell: cell, time: r.Time, rr: rr, onTime: r.timed && math.Abs((r.Time-before.time).Float()-rr/1000) < jitter.Float()}
	startsOnTime := r.timed && math.Abs((r.Time-before.time).Float()-before.rr/1000) < jitter.Float()
	if s.run >= fewestSummed && rr > longPause && !now.onTime && (math.Abs(rr-s.sums[0]) <= 1 || math.Abs(rr-s.sums[1]) <= 1) {
		t.skip(r.line, errSummary)
		s.sums[1] = 0
		return true
	}
	if t.layout.column(qTime) >= 0 {
		now.apart = !r.timed || r.Time < before.time-jitter
	} else {
		now.apart = now.line-max(before.line, s.lastMark) > before.line-earlier.line
	}
	if now.apart && !r.timed && s.rows > 1 {
		t.markSeam()
	}
	if !t.live {
		s.tail.rows, s.tail.onTime = s.tail.rows+1, s.tail.onTime+oneIf(now.onTime || startsOnTime)
		if s.head.rows > 0 {
			s.tailLines = append(s.tailLines, r.line)
		}
	}
	if s.rows < len(s.first) {
		s.first[s.rows] = now
	}
	s.last[s.rows%mostSummaries] = now
	s.rows, s.run, s.sums[0], s.sums[1], s.amongBeats, s.skipping = s.rows+1, s.run+1, s.sums[0]+rr, s.sums[1]+rr, true, false
	return false
}

// find gives the lines of a whole file that hold the count or the statistics of its other beats.
func (s *strays) find(beats []device.Beat, sc *scale, clockless bool) map[int]error {
	if s.rows < mostSummaries {
		return nil
	}
	if s.tailIsForeign() {
		found := map[int]error{}
		for _, line := range s.tailLines {
			found[line] = errOtherTable
		}
		return found
	}
	for i, top := range s.first {
		count, _ := text.Number(top.cell)
		rest := beats[min(i+1, len(beats)):]
		if !clockless || text.Decimals(top.cell) > 0 || len(rest) < 2 || math.Abs(count-float64(len(rest))) > mostSummaries+1 {
			continue
		}
		found := s.summaries(rest, sc)
		// Only the first line is believed if it may as well be an interval. Some count the beats, which are one more than the intervals.
		over, standsOut := int(count)-(len(rest)-len(found)), math.Abs(beats[i].RR.Float()/rest[0].RR.Float()-1) > 0.2
		if over == 0 && i == 0 || (over == 0 || over == 1) && standsOut {
			for _, above := range s.first[:i] {
				found[above.line] = errOtherNumbers
			}
			found[top.line] = errCount
			return found
		}
	}
	return s.summaries(beats, sc)
}

// summaries gives the longest run of last rows that are statistics of those before. One must be so beyond chance, and any may follow that.
func (s *strays) summaries(beats []device.Beat, sc *scale) map[int]error {
	const fewestBeats = 5
	found := map[int]error{}
	most := min(mostSummaries, len(beats)-fewestBeats)
	if most <= 0 {
		return found
	}
	sums := moments{least: math.Inf(1)}
	for _, b := range beats[:len(beats)-most] {
		sums.add(b.RR.Float())
	}
	for n := most; n > 0; n-- {
		all, certain := true, false
		for back := n; back > 0 && all; back-- {
			row := s.last[(s.rows-back)%mostSummaries]
			fits, telling := sums.explain(row, sc)
			all, certain = fits || certain && !row.onTime, certain || telling
		}
		for back := n; back > 0 && all && certain; back-- {
			found[s.last[(s.rows-back)%mostSummaries].line] = errSummary
		}
		if len(found) > 0 {
			break
		}
		sums.add(beats[len(beats)-n].RR.Float())
	}
	return found
}

// moments describe intervals in ms.
type moments struct{ n, fractional, sum, squares, least, most float64 }

func (m *moments) add(rr float64) {
	if rr > 0 {
		m.n, m.sum, m.squares, m.least, m.most = m.n+1, m.sum+rr, m.squares+rr*rr, min(m.least, rr), max(m.most, rr)
		m.fractional += float64(oneIf(rr != math.Trunc(rr)))
	}
}

// explain reports whether a value is one of the statistics, and whether a beat could hardly be so by chance.
func (m *moments) explain(s stray, sc *scale) (fits, telling bool) {
	value, _ := text.Number(s.cell)
	unit, rounding := sc.toMilliseconds(1), math.Pow10(-text.Decimals(s.cell))*0.51
	is := func(statistics ...float64) bool {
		return slices.ContainsFunc(statistics, func(statistic float64) bool { return math.Abs(value-statistic) <= max(rounding, statistic*1e-6) })
	}
	mean, rr := m.sum/m.n, value*unit
	spread := max(0, m.squares-m.sum*mean)
	isNoBeat := rr < 0.8*m.least || rr > 1.2*m.most
	switch {
	case s.onTime, value <= 0:
		return false, false
	case is(m.sum/unit, m.sum/1000, m.sum/60_000, m.n, 60_000/mean, math.Sqrt(spread/m.n)/unit, math.Sqrt(spread/(m.n-1))/unit):
		return true, isNoBeat || s.apart
	case is(mean / unit):
		return true, s.apart || m.fractional == 0 && math.Abs(rr-math.Round(rr)) > 1e-6
	}
	// Others, such as RMSSD, pass in the company of those.
	return is(m.least/unit, m.most/unit) || rr < shortestUsualRR, false
}
