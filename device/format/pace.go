package format

import (
	"cmp"
	"math"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// longestDelay tells a late packet from a dropout, in seconds.
const longestDelay = 6

// findPace tells what a row's time is: that of its beat, or of a tick of a
// sampling clock, or rounded, or that of the packet in which the beat arrived.
func (f *firstRows) findPace() error {
	l := f.layout
	stamps := f.stamps(l.column(qTime))
	for i := range stamps {
		if stamps[i].period == 0 {
			stamps[i].time = f.seconds(stamps[i].time)
		}
	}
	if f.in.Rows == "held" || f.in.Rows == "" && l.dialect.isGeneric() && f.areHeld(stamps) {
		f.adoptHeld(stamps)
		return nil
	}
	if l.column(qTime) < 0 {
		return nil
	}
	decimals := 0
	for _, cell := range f.column(l.column(qTime)) {
		decimals = max(decimals, text.TimeDecimals(cell))
	}
	grain := math.Pow10(-decimals) * f.secondsPerUnit()
	isCoarse := grain > 0.25 && grain <= 6 && (l.dialect == anyTable || areRounded(stamps))
	// A clock that dates its rows is often that of a phone or a PC, which only more rows can show.
	f.waitIf(l.dialect == labChart || l.dialect == anyTable && len(stamps) > 0 && (stamps[0].period > 0 || stamps[0].time > firstDate.Float()))
	stamps = slices.DeleteFunc(stamps, func(s stamp) bool { return s.rr == 0 })
	// Rounding alone keeps the times within one step.
	const manyRows = 100
	mayArrive := f.in.TimeAt == "" && l.dialect.isGeneric() && (!isCoarse || spreadOf(stamps, manyRows) > 1.25*grain)
	switch {
	case f.in.TimeAt == "arrival" || mayArrive && f.areArrivals(stamps):
		f.lateness, f.sure = device.FromFloat(latenessOf(stamps)+min(grain, 60)), false
		f.notef("The times are those at which the beats arrived, so beats were placed by RR, and only a longer delay is a gap; if they are exact, give --time-at end.")
	case isCoarse:
		f.grain, f.sure = device.FromFloat(grain), false
		f.notef("The times go in steps of %s s, so beats were placed between them by RR.", f.grain)
	}
	return nil
}

func stepsOf(stamps []stamp) (steps []float64) {
	for i := 1; i < len(stamps); i++ {
		steps = append(steps, stamps[i].time-stamps[i-1].time)
	}
	return steps
}

func areEvenlySpaced(stamps []stamp) bool {
	steps := stepsOf(stamps)
	usual := median(steps)
	return usual > 0 && 10*count(steps, func(step float64) bool { return math.Abs(step/usual-1) < 0.12 }) >= 9*len(steps)
}

// changesOf gives the rows at which RR takes a new value.
func changesOf(stamps []stamp) []stamp {
	return slices.CompactFunc(slices.Clone(stamps), func(a, b stamp) bool { return a.rr == b.rr })
}

// areRounded reports times in seconds that miss RR so often that they would make false gaps.
func areRounded(stamps []stamp) bool {
	const enough = 30
	misses := 0
	for i, step := range stepsOf(stamps) {
		misses += oneIf(stamps[i+1].rr > 0 && math.Abs(step-stamps[i+1].rr/1000) > jitter.Float())
	}
	return len(stamps) >= enough && 20*misses > len(stamps)
}

// areArrivals reports times in seconds that keep pace with RR on the whole, but tick like a radio or,
// outside the plain CSV, come too early as often as too late. A dropout only ever makes a step too long.
func (f *firstRows) areArrivals(stamps []stamp) bool {
	const enoughSteps = 6
	var early, near, together int
	var time, rr float64
	steps := stepsOf(stamps)
	for i, step := range steps {
		own, before := stamps[i+1].rr/1000, stamps[i].rr/1000
		early += oneIf(step >= 0 && step < min(own, before)-0.15)
		near += oneIf(min(math.Abs(step-own), math.Abs(step-before)) < 0.012)
		together += oneIf(areTogether(math.Abs(step)))
		if math.Abs(step-own) < longestDelay {
			time, rr = time+step, rr+own
		}
	}
	tick := tickOf(steps)
	addsUp := time > 0.95*rr-max(tick, 0.5) && time < 1.25*rr+tick
	// Rows that never skip or share a tick, however many there are, were resampled.
	isResampled := len(steps) > 2*liveSettleRows && len(f.intervals()) == len(f.records) &&
		!slices.ContainsFunc(steps, func(step float64) bool { return math.Abs(step-tick) > tick/4 })
	return len(steps) >= enoughSteps && addsUp && 2*near < len(steps) && !isResampled &&
		(tick > 0 || 10*together > len(steps) || f.layout.dialect != plain && early > 1 && 20*early > len(steps))
}

// tickOf gives the period that nearly all steps are a multiple of, or 0.
func tickOf(steps []float64) float64 {
	tick := median(slices.DeleteFunc(slices.Clone(steps), areTogether))
	onTick := count(steps, func(step float64) bool { return math.Abs(math.Remainder(step, tick)) < 0.02 })
	if 10*onTick < 9*len(steps) || tick == 0 {
		return 0
	}
	return tick
}

// spreadOf gives how far the times usually stray from the sum of RR within so many rows, in seconds.
func spreadOf(stamps []stamp, rows int) float64 {
	var spreads []float64
	for some := range slices.Chunk(stamps, rows) {
		var lag, least, most float64
		for i, step := range stepsOf(some) {
			if miss := step - some[i+1].rr/1000; math.Abs(miss) < longestDelay {
				lag += miss
			}
			least, most = min(least, lag), max(most, lag)
		}
		if len(some) == rows || len(spreads) == 0 {
			spreads = append(spreads, most-least)
		}
	}
	lower, _ := analysis.Middle(spreads)
	return lower
}

// latenessOf gives how much later than the promptest a row may be stamped, in seconds.
func latenessOf(stamps []stamp) float64 {
	const fewRows = 12
	steps := stepsOf(stamps)
	period := median(slices.DeleteFunc(slices.Clone(steps), areTogether))
	return cmp.Or(max(tickOf(steps), min(1.3*spreadOf(stamps, fewRows), 2*period)), 1)
}

// areTogether reports a step in seconds between two rows of one packet.
func areTogether(step float64) bool { return step < 0.1 }
