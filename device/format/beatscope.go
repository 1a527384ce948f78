package format

import "tiltwatch/device"

// beatScope is the text export of the Finometer's BeatScope Easy.
var beatScope = &dialect{
	name:         "BeatScope Easy",
	interval:     "pulse",
	inSeconds:    true,
	timesAtStart: true,
	matches:      func(l *layout) bool { return l.has("time", "systolicpressure", "pulseinterval") },
	newStage:     beatScopeStage,
}

// beatScopeCeiling is the longest interval that the device can store, in ms. It writes it where it lost the pulse.
const beatScopeCeiling device.Milli = 4095_000

func beatScopeStage(next func(row)) func(row) {
	lost := false
	return func(r row) {
		if r.isBeat {
			if lost {
				r.Flags |= device.AfterBreak
			}
			if lost = r.RR == beatScopeCeiling; lost {
				r.RR = 0
			}
		}
		next(r)
	}
}
