package report

import (
	"slices"

	"tiltwatch/device"
	"tiltwatch/stream"
)

// faints gives the marked ones, or else the one that the rules infer.
func (t *test) faints() []device.Milli {
	var times []device.Milli
	for _, m := range t.markers(device.Syncope) {
		times = append(times, m.Time)
	}
	if inferred := t.result.Outcome.Faint; len(times) == 0 && inferred != nil {
		times = append(times, *inferred)
	}
	return times
}

// faint gives the one that the outcome rests on, with its title and how it is known.
func (t *test) faint() (at device.Milli, title, how string, ok bool) {
	faints := t.faints()
	if len(faints) == 0 {
		return 0, "", "", false
	}
	at, title, how = faints[0], "The faint", "marked"
	if chosen := t.result.Outcome.Faint; chosen != nil && slices.Contains(faints, *chosen) {
		at = *chosen
	}
	if len(t.markers(device.Syncope)) == 0 {
		title, how = "The faint or near-faint", "inferred"
	}
	return at, title, how, true
}

// closeUp chooses the minutes that matter most: the faint, or else the end of the last tilt or of the recording.
// It gives their title, a remark and the period.
func (t *test) closeUp() (string, string, period) {
	const before, after = 2 * minute, minute
	about := func(at device.Milli) period { return period{at - before, at + after}.within(t.whole) }
	if at, title, how, ok := t.faint(); ok {
		return title, "dashed line: " + how + " at " + t.clock(at), about(at)
	}
	for _, phase := range slices.Backward(t.result.Phases) {
		if phase.Upright {
			break
		}
		if phase.Name == stream.Recovery {
			return t.inEpisode("End of the tilt", phase.Episode), "no faint marked or inferred", about(phase.Start)
		}
	}
	return "The last minutes", "no faint marked or inferred", about(t.whole.to - after)
}
