package format

import (
	"math"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// Half a line still parses: "14.580,920" less its first byte is a beat ten
// seconds early, and less its last an RR of 92. Only its neighbours expose it.

// history is what the whole rows so far looked like.
type history struct {
	rows int // that were not only a marker, under this header
	last record
	// filled is each column's last value, and ragged whether its count of decimals ever changed.
	filled []string
	ragged []bool
	// outage is how long the link was down since the last beat.
	outage device.Milli
}

func (h *history) add(l *layout, r record) {
	if r.isMark || l.cell(r.cells, qMarker) != "" && l.cell(r.cells, qRR)+l.cell(r.cells, qSBP)+l.cell(r.cells, qMAP) == "" {
		return
	}
	if h.rows == 0 {
		h.filled, h.ragged = make([]string, len(l.headings)), make([]bool, len(l.headings))
	}
	h.rows, h.last = h.rows+1, r
	for _, q := range []quantity{qTime, qRR, qSBP, qDBP, qMAP, qRate} {
		if i, cell := l.column(q), l.cell(r.cells, q); cell != "" && cell[0] >= '0' && cell[0] <= '9' {
			h.ragged[i] = h.ragged[i] || h.filled[i] != "" && text.Decimals(h.filled[i]) != text.Decimals(cell)
			h.filled[i] = cell
		}
	}
}

// looksCut reports a row that has lost its end. An unended row is the last of a file, with no line end.
func (h *history) looksCut(l *layout, r record, unended bool) bool {
	if r.isMark || h.rows == 0 || l.dialect == ohmeda {
		return false
	}
	short := len(r.cells) < len(h.last.cells)
	end := len(r.cells) - 1
	switch {
	case !short && !unended, end == l.column(qMarker):
		return false
	case short && (unended && end < max(l.column(qRR), l.column(qSBP), l.column(qDBP), l.column(qMAP), l.column(qRate)) || end < l.column(qRR)):
		return true
	case end >= len(h.filled) || h.filled[end] == "":
		return false
	case r.cells[end] == "":
		return end == l.column(qRR) || end == l.column(qRate)
	}
	value, isNumber := text.Number(r.cells[end])
	usual, _ := text.Number(h.filled[end])
	lostDecimals := h.rows > 2 && !h.ragged[end] && text.Decimals(r.cells[end]) < text.Decimals(h.filled[end])
	lostDigits := value < usual/4 && value > 0
	return isNumber && (lostDecimals || lostDigits)
}

// vouchesFor reports whether the rows before r show that it has its start.
func (h *history) vouchesFor(l *layout, r record, line string) bool {
	isPadded := l.dialect == taskForce && strings.HasPrefix(line, " ") && (r.isMark || text.Filled(r.cells) == len(l.headings))
	switch {
	case l.dialect == ohmeda, isPadded && !r.isMark:
		return true
	case h.rows == 0:
		return false
	case l.column(qTime) != 0:
		return leadsTo(l, r, h.last)
	}
	now, period, ok := parseTime(cellAt(r.cells, 0))
	then, periodThen, _ := parseTime(h.last.cells[0])
	if !ok || !sameShape(r, h.last) || period != periodThen || now < then {
		return false
	}
	// With a digit more in front, it would lie beyond the outage.
	return period > 0 || now+math.Pow10(wholeDigits(r.cells[0])) > then+h.outage.Float()
}

func wholeDigits(cell string) int { return len(cell) - len(strings.TrimLeft(cell, "0123456789")) }

// sameShape reports as many cells, the first with digits before its decimal mark if the other's has one.
func sameShape(r, whole record) bool {
	first, other := cellAt(r.cells, 0), cellAt(whole.cells, 0)
	if !r.isMark && !whole.isMark && len(r.cells) != len(whole.cells) {
		return false
	}
	return wholeDigits(other) == 0 || wholeDigits(first) > 0 && (text.Decimals(first) > 0 || text.Decimals(other) == 0)
}

// leadsTo reports whether r is what would stand just before the whole row next.
func leadsTo(l *layout, r, next record) bool {
	if len(r.cells) == 0 || len(next.cells) == 0 {
		return false
	}
	first, _, _ := parseTime(r.cells[0])
	then, _, _ := parseTime(next.cells[0])
	sameWidth := len(r.cells) == len(next.cells)
	switch 0 {
	case l.column(qTime):
		// A lost digit moves a time by ten units or more.
		longest := 9.0
		if l.unit(qTime) == "ms" || l.unit(qTime) == "" && text.Decimals(next.cells[0]) == 0 {
			longest = 3000
		} else if l.unit(qTime) == "min" {
			longest = 0.15
		}
		// A whole second without its decimals looks like the end of another time, unless the next interval starts just there.
		rr, _ := text.Number(l.cell(next.cells, qRR))
		addsUp := sameWidth && wholeDigits(r.cells[0]) > 0 && rr > 0 && math.Abs(1000*(then-first)-rr) < 1
		return (sameShape(r, next) || addsUp) && (!next.isMark || r.isMark || len(r.cells) >= len(l.headings)) && then >= first && then-first < longest
	case l.column(qRR), l.column(qSBP), l.column(qDBP), l.column(qMAP):
		return sameWidth && first < then*1.5 && then < first*1.5
	}
	return sameWidth
}
