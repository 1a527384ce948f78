package device

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

// Action is what a [Correction] does. The names are stored, so they never change.
type Action string

// The actions.
const (
	Exclude    Action = "exclude" // the Signal's values from From to To are artefacts
	Accept     Action = "accept"  // they are true, whatever the cleaning says
	AddBeat    Action = "add"     // at From
	RemoveBeat Action = "remove"  // the beat at From
	MoveBeat   Action = "move"    // the beat at From, to To
	NameWindow Action = "window"  // From to To is measured as a window of that Name; no beat changes
)

// Correction is a reviewer's judgement of some beats. It is kept beside the raw beats, which never change.
type Correction struct {
	// ID counts from 1. Corrections apply in that order, so the later of two wins.
	ID     int    `json:"id"`
	Action Action `json:"action"`
	// Signal is "rr", "sbp" or "both".
	Signal string `json:"signal,omitempty"`
	From   Milli  `json:"from_s"`
	To     Milli  `json:"to_s"`
	Name   string `json:"name,omitempty"`
}

// MaxCorrections bounds those of one test.
const MaxCorrections = 5000

// Validate says what is wrong with the correction in itself.
func (c *Correction) Validate() error {
	const nameRunes = 40
	judges := c.Action == Exclude || c.Action == Accept
	switch {
	case !judges && !c.EditsBeats() && c.Action != NameWindow:
		return fmt.Errorf("the action is %.40q: give exclude, accept, add, remove, move or window", c.Action)
	case judges && judgements[c.Signal] == [2]Flags{}:
		return fmt.Errorf("the signal is %.40q: give rr, sbp or both", c.Signal)
	case !c.EditsBeats() && c.To < c.From:
		return fmt.Errorf("to_s %s is before from_s %s: give seconds on the recording's clock", c.To, c.From)
	case c.Action == NameWindow && strings.TrimSpace(c.Name) == "" || utf8.RuneCountInString(c.Name) > nameRunes:
		return fmt.Errorf("a window needs a name of up to %d characters", nameRunes)
	}
	return nil
}

// EditsBeats reports whether it adds, removes or moves a beat.
func (c *Correction) EditsBeats() bool {
	return c.Action == AddBeat || c.Action == RemoveBeat || c.Action == MoveBeat
}

// judgements has, for each signal, the flags that say that it was judged and that it is doubtful.
var judgements = map[string][2]Flags{
	"rr": {JudgedRR, DoubtfulRR}, "sbp": {JudgedPressure, DoubtfulPressure}, "both": {JudgedRR | JudgedPressure, DoubtfulRR | DoubtfulPressure},
}

// Corrected gives the beats with the corrections applied. One that no longer fits, as when the beat
// that it moves has been taken back, does nothing. The given beats are not changed.
func Corrected(beats []Beat, corrections []Correction) []Beat {
	if len(corrections) == 0 {
		return beats
	}
	beats = slices.Clone(beats)
	for _, c := range slices.SortedFunc(slices.Values(corrections), func(a, b Correction) int { return cmp.Compare(a.ID, b.ID) }) {
		beats, _ = c.Apply(beats)
	}
	return beats
}

// Apply changes the beats in place, or leaves them as they are and says why.
func (c *Correction) Apply(beats []Beat) ([]Beat, error) {
	first := func(t Milli) int { return sort.Search(len(beats), func(i int) bool { return beats[i].Time >= t }) }
	i := first(c.From)
	switch {
	case c.Action == AddBeat:
		return addBeat(beats, i, c.From)
	case c.EditsBeats() && (i == len(beats) || beats[i].Time != c.From):
		return beats, fmt.Errorf("there is no beat at %s s: give its time exactly", c.From)
	case c.EditsBeats() && (i == 0 || i == len(beats)-1):
		return beats, errors.New("the first and the last beat cannot be moved or removed: exclude them instead")
	case c.Action == RemoveBeat:
		return removeBeat(beats, i), nil
	case c.Action == MoveBeat:
		return beats, moveBeat(beats, i, c.To)
	}
	within := beats[i:max(i, first(c.To+1))]
	if len(within) == 0 {
		return beats, fmt.Errorf("there is no beat from %s to %s s: give seconds on the recording's clock", c.From, c.To)
	}
	flags := judgements[c.Signal]
	for j := range within {
		switch c.Action {
		case Exclude:
			within[j].Flags |= flags[0] | flags[1]
		case Accept:
			within[j].Flags = within[j].Flags&^flags[1] | flags[0]
		}
	}
	return beats, nil
}

// closestBeats is the least time that an edit may leave between two beats.
const closestBeats Milli = 100

var errTooClose = errors.New("a beat must lie between two others, at least 0.1 s from each")

// unjudged are the flags that an edit takes off an interval, since they were about the old one.
const unjudged = DoubtfulRR | JudgedRR

// addBeat splits the interval of beat i. The pulse stays with the old beat.
func addBeat(beats []Beat, i int, at Milli) ([]Beat, error) {
	if i == 0 || i == len(beats) || at-beats[i-1].Time < closestBeats || beats[i].Time-at < closestBeats {
		return beats, errTooClose
	}
	next, rest := &beats[i], 1000*(beats[i].Time-at)
	added := Beat{Time: at, RR: max(0, next.RR-rest), Flags: next.Flags & AfterBreak}
	next.RR, next.Flags = rest, next.Flags&^(AfterBreak|unjudged)
	return slices.Insert(beats, i, added), nil
}

// removeBeat joins two intervals. Of their pulses, the higher is the true one.
func removeBeat(beats []Beat, i int) []Beat {
	gone, next := beats[i], &beats[i+1]
	if gone.RR == 0 || next.RR == 0 || next.GapAfter(gone) {
		next.RR = 0
	} else {
		next.RR += gone.RR
	}
	if next.Flags = next.Flags&^unjudged | gone.Flags&AfterBreak; gone.SBP > next.SBP {
		const ofPressure = DoubtfulPressure | JudgedPressure | Recalibrated | Calibrating
		next.SBP, next.DBP, next.MAP, next.Flags = gone.SBP, gone.DBP, gone.MAP, next.Flags&^ofPressure|gone.Flags&ofPressure
	}
	return slices.Delete(beats, i, i+1)
}

func moveBeat(beats []Beat, i int, to Milli) error {
	if to-beats[i-1].Time < closestBeats || beats[i+1].Time-to < closestBeats {
		return errTooClose
	}
	lengthen := func(b *Beat, by Milli) {
		if b.Flags &^= unjudged; b.RR > 0 {
			b.RR = max(0, b.RR+1000*by)
		}
	}
	lengthen(&beats[i], to-beats[i].Time)
	lengthen(&beats[i+1], beats[i].Time-to)
	beats[i].Time = to
	return nil
}
