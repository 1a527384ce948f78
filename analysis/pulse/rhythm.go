package pulse

// beat is a heartbeat as the ECG or one pulse wave shows it.
type beat struct {
	time float64
	// interval is 0 where the beat before is not known.
	interval float64
	// noisy marks a beat that may be none, and doubtful an interval that is not from one sinus beat to the next.
	noisy, doubtful bool
	// familiar says that it is like the beats before.
	familiar bool
}

// rhythm tells which intervals the cleaning should leave out.
type rhythm struct {
	intervals recent
	previous  float64
	// spoilt says that the last beat was premature or odd, which spoils the next interval too.
	spoilt bool
}

// doubts takes each interval, and whether the beat that ends it is noisy or of an odd shape.
func (r *rhythm) doubts(interval float64, odd bool) bool {
	// Breathing shortens an interval by less than this from one beat to the next.
	const premature = 0.78
	// No misplaced beat explains an interval this long, and the outcome must see it.
	const pause = 2.5
	early := interval > 0 && interval < premature*min(r.previous, r.intervals.median())
	doubtful := (r.spoilt || early || odd) && interval > 0 && interval < pause
	r.spoilt = early || odd
	if interval > 0 {
		r.intervals.add(interval)
		r.previous = interval
	}
	return doubtful
}
