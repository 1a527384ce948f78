package format

import (
	"fmt"
	"slices"
	"strconv"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// reading is one way to read a file. Most differ by a setting that a user could give too.
type reading struct {
	in configs.Input
	// skip has the lines that are no beats, with the reason.
	skip        map[int]error
	goodFlags   [len(flagColumns{})]float64
	dropDoubled bool
	// notes say what was changed from the first reading.
	notes []string
}

// otherReadings each look for one fault that only the whole file shows. They
// change the reading and report true if it is worth another try, so a sound file is read once.
var otherReadings = []func(*attempt, *reading) bool{
	reverseFlags,
	dropDoubledRows,
	collapseHeldRows,
	skipStrays,
	takeLongerClock,
	takeTimesForArrivals,
}

// readText reads a whole file of lines, and keeps each other reading that leaves no more doubts.
func readText(data []byte, in *configs.Input) (*device.Recording, error) {
	best := read(data, reading{in: *in})
	for _, change := range otherReadings {
		other := best.reading
		if other.notes = slices.Clone(other.notes); best.scale == nil || best.fatal != nil || !change(best, &other) {
			continue
		}
		if again := read(data, other); again.err == nil && (best.err != nil || again.countDoubts() <= best.countDoubts()) {
			best = again
		}
	}
	if best.err != nil {
		return nil, best.err
	}
	return best.recording, nil
}

func (a *attempt) countDoubts() (n int) {
	for _, check := range a.recording.Info.Checks {
		n += oneIf(!check.Passed)
	}
	return n
}

func reverseFlags(a *attempt, other *reading) (changed bool) {
	for i, c := range a.flagColumns {
		if c.good = c.likelyGood(a.in.BeatFlags, fileFlaggedBeats); c.good != 0 {
			other.goodFlags[i], other.notes, changed = c.good, append(other.notes, c.note(a.layout)), true
		}
	}
	return changed
}

func dropDoubledRows(a *attempt, other *reading) bool {
	t := a.agreement.tally
	// Many rows share a time and the clock has no room for them, or a few are copies on an exact clock.
	many := 3*t.together > t.steps && t.rr > 1.5*t.time && a.scale.grain == 0
	few := t.still > 0 && t.still == t.together && 10*(max(t.atEnd, t.atStart)+t.still) >= 9*t.steps && a.layout.dialect.isGeneric()
	other.dropDoubled = true
	other.notes = append(other.notes, fmt.Sprintf("Rows that repeat the row before, or its time, were left out: %d of them. To keep them, give --rows beats.", t.together))
	return a.in.Rows == "" && t.steps >= fewestChecked && (many || few)
}

func collapseHeldRows(a *attempt, other *reading) bool {
	other.in.Rows = "held"
	return a.in.Rows == "" && a.scale.rowsPerBeat == 0 && a.census.areHeld() && (a.info.Clockless || a.agreement.rr > notedPace*a.agreement.time)
}

func skipStrays(a *attempt, other *reading) bool {
	other.skip = a.strays.find(a.recording.Beats, a.scale, a.info.Clockless)
	return len(other.skip) > 0
}

// takeLongerClock prefers a clock that shows dropouts to a mere sum of the intervals.
func takeLongerClock(a *attempt, other *reading) bool {
	i := a.scale.otherClock
	first, period, _ := parseTime(cellAt(a.firstCells, i))
	last, _, _ := parseTime(cellAt(a.before.last.cells, i))
	if last < first {
		last += period
	}
	other.in.TimeColumn = strconv.Itoa(i + 1)
	other.notes = append(other.notes, fmt.Sprintf("Column %d was read as the time, since it shows dropouts that column %d does not.", i+1, a.layout.column(qTime)+1))
	return (last-first)*a.scale.otherClockUnit > a.census.span()*1.001+2
}

// takeTimesForArrivals explains gaps in which, by the sum of the intervals, no time was lost.
func takeTimesForArrivals(a *attempt, other *reading) bool {
	other.in.TimeAt = "arrival"
	c := &a.census
	return a.in.TimeAt == "" && a.layout.dialect == anyTable && a.scale.lateness == 0 && c.gaps > 1 && 50*c.gaps > c.beats &&
		c.span()-c.sum < c.lost/2 && c.sum < notedPace*c.span()
}
