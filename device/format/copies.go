package format

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tiltwatch/device"
)

// Editors of RR save the raw and the corrected series in one file, one below the other.

const fewestCopied = 12

// keepOneCopy leaves r with the chosen one of two copies, from 1. Seams are the beats at which a header, words or a new clock came.
func keepOneCopy(r *device.Recording, seams []int, part int) bool {
	beats := r.Beats
	if r.Info.Clockless {
		seams = append(seams, recurrence(beats))
	}
	i := slices.IndexFunc(seams, func(at int) bool { return at > 0 && areCopies(beats[:at], beats[at:]) })
	if i < 0 {
		return false
	}
	first, second := beats[:seams[i]], beats[seams[i]:]
	startOf := func(beats []device.Beat) device.Milli { return beats[0].Time - toSeconds(beats[0].RR) }
	end, shift := first[len(first)-1].Time, startOf(second)-startOf(first)
	var markers []device.Marker
	for _, m := range r.Markers {
		if m.Time > end {
			m.Time -= shift
		}
		isSame := func(other device.Marker) bool { return other.Label == m.Label && (other.Time-m.Time)/5000 == 0 }
		if !slices.ContainsFunc(markers, isSame) {
			markers = append(markers, m)
		}
	}
	r.Beats, r.Markers = first, markers
	which, other := "first", 2
	if part == 2 {
		for i := range second {
			second[i].Time -= shift
		}
		second[0].Flags &^= device.AfterBreak
		r.Beats, which, other = second, "second", 1
	}
	r.Info.Notes = append(slices.DeleteFunc(r.Info.Notes, func(note string) bool { return strings.HasPrefix(note, timeStartsAgain) }),
		fmt.Sprintf("The file holds the recording twice, perhaps raw and corrected, with %d and %d beats. Only the %s copy was read; for the other, give --part %d.", len(first), len(second), which, other))
	return true
}

// recurrence gives the beat near the middle at which the first few intervals come again, or 0.
func recurrence(beats []device.Beat) int {
	const few, changed = fewestCopied, 4
	if len(beats) < 2*fewestCopied {
		return 0
	}
	for at := len(beats) * 2 / 5; at < min(len(beats)*3/5, len(beats)-few+1); at++ {
		same := 0
		for i := 0; i < few && i-same <= changed; i++ {
			same += oneIf(beats[i].RR == beats[at+i].RR)
		}
		if same >= few-changed {
			return at
		}
	}
	return 0
}

// areCopies reports two series that mostly have the same runs of intervals. Ones that repeat within themselves prove nothing.
func areCopies(first, second []device.Beat) bool {
	const mostCompared = 5000
	if n := min(len(first), len(second)); n < fewestCopied || 4*n < 3*max(len(first), len(second)) {
		return false
	}
	first, second = first[:min(len(first), mostCompared)], second[:min(len(second), mostCompared)]
	// Each run has the place where it last stood, since coarse intervals recur by chance, but not in the same place.
	places := map[[4]device.Milli]int{}
	runAt := func(beats []device.Beat, i int) (run [4]device.Milli) {
		for n := range run {
			run[n] = toSeconds(beats[i+n].RR)
		}
		return run
	}
	for i := range len(first) - 3 {
		places[runAt(first, i)] = i
	}
	shared := 0
	for i := range len(second) - 3 {
		place, ok := places[runAt(second, i)]
		shared += oneIf(ok && max(place-i, i-place) <= 3+i/10)
	}
	var between, within float64
	for i := 1; i < min(len(first), len(second)); i++ {
		between += math.Abs((first[i].RR - second[i].RR).Float())
		within += math.Abs((first[i].RR - first[i-1].RR).Float())
	}
	isVaried := 3*len(places) > 2*(len(first)-3)
	return isVaried && (3*shared > len(second)-3 || between < within/4)
}
