package format

import (
	"fmt"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// flagColumn is a column that condemns some beats. Devices disagree on whether 1 is good or bad, so its sense is told by counting.
type flagColumn struct {
	quantity quantity
	condemns device.Flags
	// beats counts the plausible beats that have a value, and set those of each value but 0.
	beats int
	set   map[float64]int
	// good is the value that condemns nothing.
	good float64
}

type flagColumns [4]flagColumn

func newFlagColumns() flagColumns {
	return flagColumns{
		{quantity: qNotSinus, condemns: device.DoubtfulRR},
		{quantity: qSymbol, condemns: device.DoubtfulRR},
		{quantity: qCalibrating, condemns: device.DoubtfulPressure},
		{quantity: qNoBeat, condemns: device.DoubtfulRR | device.DoubtfulPressure},
	}
}

// flags gives what a row's cells say of its beat.
func (t *table) flags(r *row, cells []string) (flags device.Flags) {
	l := t.layout
	for _, i := range l.columns[qFlags] {
		flags |= parseFlags(cellAt(cells, i))
	}
	if t.in.BeatFlags == "none" {
		return flags &^ (device.DoubtfulRR | device.DoubtfulPressure)
	}
	calibrating := false
	for i := range t.flagColumns {
		c := &t.flagColumns[i]
		cell := l.cell(cells, c.quantity)
		if cell == "" || c.quantity != qSymbol && text.IsMissing(cell) {
			continue
		}
		value := c.valueOf(cell)
		if (r.RR == 0 || isRRInMs(r.RR.Float())) && !calibrating {
			c.count(value)
		}
		if t.live {
			c.good = c.likelyGood(t.in.BeatFlags, liveFlaggedBeats)
			t.note(c.note(l))
		}
		switch {
		case value == c.good, c.quantity == qSymbol && value == 0:
		case c.quantity == qNoBeat && c.good != 0 && (calibrating || r.RR == 0):
			flags |= device.DoubtfulPressure // a NOVA goes on timing the pulse while it calibrates
		default:
			flags, calibrating = flags|c.condemns, c.quantity == qCalibrating
		}
	}
	return flags
}

func (c *flagColumn) valueOf(cell string) float64 {
	if c.quantity == qSymbol {
		return float64(oneIf(isAmong(otherBeatSymbols, cell)) * int(cell[0]))
	}
	v, _ := text.Number(cell)
	return v + float64(oneIf(strings.EqualFold(cell, "true")))
}

func (c *flagColumn) count(value float64) {
	const mostValues = 16
	if c.beats++; c.set == nil {
		c.set = map[float64]int{}
	}
	if value != 0 && (len(c.set) < mostValues || c.set[value] > 0) {
		c.set[value]++
	}
}

// So many beats must be seen before a flag is disbelieved: a run of real ectopic beats is shorter.
const fileFlaggedBeats, liveFlaggedBeats = 8, 60

// likelyGood gives the value that nearly every plausible beat has, or else 0.
func (c *flagColumn) likelyGood(given string, enough int) (good float64) {
	most := 0
	for value, n := range c.set {
		if n > most || n == most && value < good {
			good, most = value, n
		}
	}
	switch {
	case given == "as-written":
	case given == "reversed" && (c.quantity != qCalibrating || 2*most > c.beats):
		return good
	case c.quantity == qNoBeat && 2*most > c.beats: // as in the real export
		return good
	case c.beats >= enough && 5*most >= 4*c.beats:
		return good
	}
	return 0
}

func (c *flagColumn) note(l *layout) string {
	if c.good == 0 || l == nil || l.column(c.quantity) < 0 {
		return ""
	}
	name := fmt.Sprintf("column %d", l.column(c.quantity)+1)
	if title := l.headings[l.column(c.quantity)].title; !l.headless {
		name = fmt.Sprintf("%.40q", title)
	}
	return "The flag in " + name + " is set on most beats, so that value was taken to mean a good beat; to believe it, give --beat-flags as-written."
}
