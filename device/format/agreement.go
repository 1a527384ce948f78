package format

import (
	"errors"
	"fmt"
	"math"

	"tiltwatch/device"
)

const (
	// liveSteps of a feed are compared at a time, until a run of them agrees.
	liveSteps = 6
	// Times that run further than these factors from RR get a note, or are refused.
	notedPace   = 1.1
	refusedPace = 1.3
)

// agreement compares time steps with RR, to catch a wrong unit or column.
type agreement struct {
	grain    device.Milli
	previous row
	tally
	trusted bool
	refused error
}

type tally struct {
	steps, agreeing, backward int
	// Steps that are nil, nil between equal rows, the same as the one before, exactly their own RR, and exactly the RR before.
	together, still, even, atEnd, atStart int
	lastStep                              device.Milli
	// Sums in seconds over all steps, and over those too short to be a gap.
	time, rr, shortTime, shortRR float64
}

func (a *agreement) add(r row) {
	previous := a.previous
	a.previous = r
	if !r.timed || !previous.timed || r.RR == 0 || r.Flags&device.AfterBreak != 0 {
		return
	}
	step, rr := (r.Time - previous.Time).Float(), r.RR.Float()/1000
	near := func(rr float64) bool { return math.Abs(step-rr) <= max(0.06, 0.08*rr) }
	a.steps++
	if near(rr) || near(previous.RR.Float()/1000) {
		a.agreeing++
	}
	a.together += oneIf(step == 0)
	a.still += oneIf(step == 0 && r.RR == previous.RR && r.SBP == previous.SBP)
	a.even, a.lastStep = a.even+oneIf(r.Time-previous.Time == a.lastStep), r.Time-previous.Time
	a.atEnd += oneIf(math.Abs(step-rr) < 0.002)
	a.atStart += oneIf(math.Abs(step-previous.RR.Float()/1000) < 0.002)
	if step < 0 {
		a.backward++
		return
	}
	a.time, a.rr = a.time+step, a.rr+rr
	if step < 3*max(rr, 1) {
		a.shortTime, a.shortRR = a.shortTime+step, a.shortRR+rr
	}
}

// disagreement describes times that keep to RR neither step by step nor, within a factor, on the whole.
func (a *agreement) disagreement(factor float64) error {
	switch pace := a.shortTime / a.shortRR; {
	case a.steps < 2, 4*a.agreeing >= a.steps:
		return nil
	case 2*a.backward > a.steps:
		return errors.New("the times run backwards: sort the rows with the earliest first")
	case pace < factor && pace > 1/factor, math.Abs(a.time-a.rr) <= a.grain.Float():
		return nil
	}
	n := float64(a.steps - a.backward)
	if a.areEven() && a.time < a.rr && a.time/n > 0.04 {
		return fmt.Errorf("time and RR disagree: rows are evenly %.3g s apart, but RR is about %.0f ms; if they were resampled, the beats cannot be told: export beat by beat, or give --rows held", a.time/n, 1000*a.rr/n)
	}
	return fmt.Errorf("time and RR disagree: rows are %.3g s apart, but RR is about %.0f ms; check the columns and their units (--time-unit, --rr-unit), or go by RR alone with --time-column none; %s",
		a.time/n, 1000*a.rr/n, samplesAdvice(1000*a.shortRR/a.shortTime))
}

func (a *agreement) areEven() bool { return a.steps > liveSteps && 10*a.even >= 9*(a.steps-1) }

// remark gives a doubt about the times that is no reason to refuse them, or "".
func (a *agreement) remark(timesAtStart bool) string {
	const enoughSteps = 30
	switch err := a.disagreement(notedPace); {
	case err != nil:
		return "Slightly, " + err.Error() + "."
	case a.steps < enoughSteps:
	case 3*a.still > a.steps:
		return "Many rows repeat the row before, and each was read as a beat: remove them if the table was pasted or merged twice."
	case a.areEven() && (math.Abs(a.time/a.rr-1) > 0.02 || 2*a.atEnd < a.steps):
		return "The rows are evenly spaced and do not keep pace with RR. If they were resampled, the indices mean nothing: export beat by beat."
	case math.Abs(a.shortRR/a.shortTime-1.024) < 0.006 && a.shortTime > 100*(1+a.grain.Float()):
		return "The intervals add up to 2.4% more than the clock, as those of a Bluetooth strap do: " + samplesAdvice(1024) + "."
	case !timesAtStart && 10*a.atStart > 9*a.steps && 2*a.atEnd < a.steps:
		return "The times seem to mark the start of each interval and were read as its end; if so, give --time-at start."
	}
	return ""
}

// refusal holds a live feed's beats back while its times disagree. A file is judged at its end.
func (a *agreement) refusal(live bool) error {
	if live && !a.trusted && a.steps >= liveSteps {
		a.refused = a.disagreement(refusedPace)
		a.trusted, a.tally = a.refused == nil, tally{}
	}
	return a.refused
}
