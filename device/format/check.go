package format

import (
	"fmt"
	"math"
	"slices"

	"tiltwatch/device"
	"tiltwatch/device/phrase"
)

// The last check asks of any reading what a person would ask before trusting it.
// It looks only at the beats, so it also catches what no guess foresaw.

// The names of the checks, in the order in which they are shown.
const (
	clockCheck    = "clock"
	rateCheck     = "rate"
	flagsCheck    = "flags"
	repeatsCheck  = "repeats"
	gapsCheck     = "gaps"
	pressureCheck = "pressure"
)

// fewestChecked beats are needed for a share of them to mean anything.
const fewestChecked = 10

func pass(name, format string, args ...any) device.Check {
	return device.Check{Name: name, Passed: true, Text: fmt.Sprintf(format, args...)}
}

func doubt(name, format string, args ...any) device.Check {
	return device.Check{Name: name, Text: fmt.Sprintf(format, args...)}
}

// census counts what the checks ask about, beat by beat.
type census struct {
	beats, flagged, gaps int
	first, previous      device.Beat
	// rates counts the intervals by their rate a minute.
	rates     [400]int
	intervals int
	// Sums in seconds: of the intervals, and of the time that gaps leave unaccounted for.
	sum, lost float64
	// Of the runs of equal beats: how many there are, how many are one beat long, and how often their trend turns.
	runs, singles, turns, length int
	rising                       bool
	// straight counts the intervals that change by as much as the one before did, which is change.
	straight int
	change   device.Milli
}

func censusOf(beats []device.Beat) *census {
	c := &census{}
	for _, b := range beats {
		c.add(b)
	}
	return c
}

func (c *census) add(b device.Beat) {
	previous := c.previous
	if c.beats, c.previous = c.beats+1, b; c.beats == 1 {
		c.first = b
	} else if b.GapAfter(previous) {
		c.gaps, c.lost = c.gaps+1, c.lost+max(0, (b.Time-previous.Time-toSeconds(b.RR)).Float())
	}
	c.flagged += oneIf(b.Flags&(device.DoubtfulRR|device.DoubtfulPressure) != 0)
	if b.RR <= 0 {
		return
	}
	c.intervals, c.sum = c.intervals+1, c.sum+b.RR.Float()/1000
	c.rates[min((60_000_000+b.RR/2)/b.RR, device.Milli(len(c.rates)-1))]++
	change := b.RR - previous.RR
	c.straight, c.change = c.straight+oneIf(20*math.Abs((change-c.change).Float()) < math.Abs(change.Float())), change
	if b.RR != previous.RR {
		rising := b.RR > previous.RR
		c.runs, c.singles, c.turns = c.runs+1, c.singles+oneIf(c.length == 1), c.turns+oneIf(rising != c.rising)
		c.length, c.rising = 0, rising
	}
	c.length++
}

// origin is what the reader of a table knows beyond its beats.
type origin struct {
	// clock says how times and intervals disagree, if they do.
	clock string
	// mayBeSamples says that only the size of its values gave RR a unit.
	mayBeSamples bool
	doubts       []device.Check
}

// judge answers the checks. From is nil for beats that no table gave, and no flag of a layout can change.
func (c *census) judge(info *device.Info, from *origin) {
	advice := func(text string) string {
		if from == nil {
			return "check the signals under Review"
		}
		return text
	}
	checks := []device.Check{c.checkClock(info.Clockless, from), c.checkRate(from != nil && from.mayBeSamples, advice)}
	if c.beats >= fewestChecked {
		checks = append(checks, c.checkFlags(advice), c.checkRepeats(advice), c.checkGaps(advice))
	}
	if from != nil {
		checks = slices.DeleteFunc(checks, func(check device.Check) bool {
			return check.Passed && slices.ContainsFunc(from.doubts, func(d device.Check) bool { return d.Name == check.Name })
		})
		checks = append(checks, from.doubts...)
	}
	info.Notes = slices.DeleteFunc(slices.Clone(info.Notes), info.IsDoubt)
	info.Checks = slices.DeleteFunc(checks, func(check device.Check) bool { return check.Text == "" })
	for _, check := range info.Checks {
		if !check.Passed {
			info.Notes = append(info.Notes, check.Text)
		}
	}
}

func percent[N int | float64](part, whole N) float64 {
	return math.Round(100 * float64(part) / float64(whole))
}

// span is the time from the start of the first interval to the last beat, in seconds.
func (c *census) span() float64 {
	return (c.previous.Time - c.first.Time + toSeconds(c.first.RR)).Float()
}

func (c *census) checkClock(clockless bool, from *origin) device.Check {
	switch span := c.span(); {
	case from != nil && from.clock != "":
		return doubt(clockCheck, "%s", from.clock)
	case clockless && c.areInterpolated():
		return doubt(clockCheck, "There is no clock, and the intervals run more smoothly than a heart's. If they were resampled, the indices mean nothing: export beat by beat.")
	case clockless:
		return pass(clockCheck, "There is no clock to compare the intervals with, so lost beats would not show.")
	case c.beats < fewestChecked:
		return device.Check{}
	case c.sum > span*notedPace+2:
		return doubt(clockCheck, "The intervals add up to %s, but the clock ran for only %s, so some may be there twice: check the file, or go by RR alone with --time-column none.",
			device.FromFloat(c.sum).Clock(), device.FromFloat(span).Clock())
	case 2*c.intervals < c.beats:
		return doubt(clockCheck, "Only %d of the %d beats have an interval, so the rows may be no beats: check --rr-column, and give --rows held if they are samples.", c.intervals, c.beats)
	default:
		return pass(clockCheck, "The intervals add up to %.0f%% of the clock's %s.", percent(c.sum, max(span, 0.001)), device.FromFloat(span).Clock())
	}
}

func (c *census) checkRate(mayBeSamples bool, advice func(string) string) device.Check {
	// A tilt test's median rate lies within the first two, and a human's within the others.
	const slowUsual, fastUsual, slowest, fastest = 38, 115, 25, 220
	rate := 0
	for below := 0; 2*(below+c.rates[rate]) < c.intervals; rate++ {
		below += c.rates[rate]
	}
	switch {
	case c.intervals < fewestChecked:
		return device.Check{}
	case rate < slowest || rate > fastest:
		return doubt(rateCheck, "The median rate is %d a minute, which is no human's: %s.", rate, advice("check --rr-column and --rr-unit; "+ifSamples))
	case mayBeSamples && (rate < slowUsual || rate > fastUsual):
		return doubt(rateCheck, "The median rate is %d a minute, and nothing says that RR is in ms: %s; if it is in ms, give --rr-unit ms.", rate, ifSamples)
	case mayBeSamples:
		return pass(rateCheck, "The median rate is %d a minute, if RR is in ms; the file does not say.", rate)
	}
	return pass(rateCheck, "The median rate is %d a minute.", rate)
}

func (c *census) checkFlags(advice func(string) string) device.Check {
	if 2*c.flagged > c.beats {
		return doubt(flagsCheck, "%.0f%% of the beats are flagged as doubtful, so little can be analysed: %s.", percent(c.flagged, c.beats),
			advice("if the flags mean something else, give --beat-flags reversed or --beat-flags none"))
	}
	return pass(flagsCheck, "%s flagged as doubtful.", countOrNo(c.flagged, "beat"))
}

// areHeld reports beats that nearly all come in runs of equal ones, and go up and down between the runs as a heart does.
func (c *census) areHeld() bool {
	return c.runs >= 6 && 8*c.singles < c.runs && 5*c.turns > c.runs && c.turns > 2
}

// areInterpolated reports intervals that go up and down, but far more rarely than with each breath, or along straight lines.
func (c *census) areInterpolated() bool {
	const enough = 100
	return c.runs >= enough && c.turns > 4 && (6*c.turns < c.runs || 20*c.straight > 11*c.runs)
}

func (c *census) checkRepeats(advice func(string) string) device.Check {
	repeats := c.intervals - c.runs
	if c.areHeld() || 4*repeats > 3*c.intervals {
		return doubt(repeatsCheck, "%.0f%% of the intervals equal the one before, which leaves the indices without meaning: %s.", percent(repeats, c.intervals),
			advice("if the rows were doubled or resampled, give --rows held"))
	}
	return pass(repeatsCheck, "%.0f%% of the intervals equal the one before.", percent(repeats, max(1, c.intervals)))
}

func (c *census) checkGaps(advice func(string) string) device.Check {
	switch {
	case 5*c.gaps > c.beats:
		return doubt(gapsCheck, "%.0f%% of the beats come after a gap, so few windows will be whole: %s.", percent(c.gaps, c.beats),
			advice("if no beats were lost, give --time-at arrival, or go by RR alone with --time-column none"))
	case c.lost > c.sum:
		return doubt(gapsCheck, "Gaps take up %.0f%% of the time: %s.", percent(c.lost, c.lost+c.sum),
			advice("if no beats were lost, check the times, or go by RR alone with --time-column none"))
	}
	return pass(gapsCheck, "%s after a gap.", countOrNo(c.gaps, "beat"))
}

func countOrNo(n int, noun string) string {
	switch n {
	case 0:
		return "No " + noun + " is"
	case 1:
		return phrase.Count(n, noun) + " is"
	}
	return phrase.Count(n, noun) + " are"
}

// checked gives a reading its last check, unless its reader has.
func checked(r *device.Recording) *device.Recording {
	if r != nil && r.Info.Checks == nil {
		censusOf(r.Beats).judge(&r.Info, nil)
	}
	return r
}

// checkSeams doubts a list whose level leaps at words or an empty line, as that of another quantity would.
func checkSeams(beats []device.Beat, seams []int) (doubts []device.Check) {
	const leap = 1.6
	for _, at := range seams {
		if at < fewestChecked || at > len(beats)-fewestChecked {
			continue
		}
		before, after := censusOf(beats[at-fewestChecked:at]).sum, censusOf(beats[at:at+fewestChecked]).sum
		if max(before, after) > leap*min(before, after) {
			return append(doubts, doubt(rateCheck, "At the break after beat %d, the intervals leap from about %.0f to %.0f ms. If one part is another quantity, take it out of the file.",
				at, 1000*before/fewestChecked, 1000*after/fewestChecked))
		}
	}
	return nil
}

// origin gives what the table knows for the last check.
func (t *table) origin() *origin {
	return &origin{clock: t.agreement.remark(t.timeline.timesAtStart), mayBeSamples: !t.rrIsTime, doubts: t.doubts}
}

// checkFeed repeats the last check on a live feed, and tells of it when a verdict changes.
func (t *table) checkFeed(b device.Beat) {
	const everyBeats = 60
	if t.census.add(b); t.census.beats%everyBeats != 0 {
		return
	}
	info := t.info
	t.census.judge(&info, t.origin())
	// Only doubts are kept, since the figures of the others would soon be stale.
	info.Checks = slices.DeleteFunc(info.Checks, func(c device.Check) bool { return c.Passed })
	if !slices.EqualFunc(info.Checks, t.info.Checks, func(a, b device.Check) bool { return a.Name == b.Name }) {
		t.info = info
		t.announce()
	}
}
