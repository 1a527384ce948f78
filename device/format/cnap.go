package format

import (
	"math"
	"slices"
	"strings"

	"tiltwatch/device"
)

// cnap is the *_beats.csv of CNSystems' CNAP Monitor 500, which has no RR column.
var cnap = &dialect{
	name:         "CNAP Monitor",
	interval:     "pulse",
	inSeconds:    true,
	intervalFrom: "the time step, where it agrees with the heart rate",
	matches:      func(l *layout) bool { return l.column(qTime) >= 0 && l.column(qRR) < 0 && l.has("beatsys", "beathr") },
	newStage:     cnapStage,
}

// rateTolerance is the share by which a time step may differ from 60/HR and
// still be one interval. A missed beat doubles the step.
const rateTolerance = 0.3

// levelSteps begin the events after which the pressure may be at another level.
var levelSteps = []string{"changedfinger", "nbpcal", "nbpman"}

func cnapStage(next func(row)) func(row) {
	var previous row
	recalibrated := false
	return func(r row) {
		if r.isMarker {
			recalibrated = recalibrated || slices.ContainsFunc(levelSteps, func(e string) bool { return strings.HasPrefix(squash(r.label), e) })
		}
		// An event's row may repeat the beat before it; a row of the arm cuff has no beat.
		repeats := r.isMarker && r.Time == previous.Time && r.SBP == previous.SBP && r.DBP == previous.DBP && r.MAP == previous.MAP && r.rate == previous.rate
		if r.isBeat = r.hasValues && r.timed && !repeats; r.isBeat {
			if step := r.Time - previous.Time; math.Abs(step.Float()*r.rate/60-1) <= rateTolerance {
				r.RR = step * 1000
			}
			if recalibrated && r.SBP > 0 {
				r.Flags, recalibrated = r.Flags|device.Recalibrated, false
			}
			r.Beat = r.Plausible()
			previous = r
		}
		next(r)
	}
}
