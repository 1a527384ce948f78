package format

import (
	"cmp"

	"tiltwatch/device"
)

// nova is the export of a Finapres NOVA: one file a signal, or all of them in one.
var nova = &dialect{
	name:         "Finapres NOVA",
	inSeconds:    true,
	timesAtStart: true,
	matches: func(l *layout) bool {
		return l.column(qTime) >= 0 && (l.has("rrint") && l.hasWhole("timesec") || l.has("resys") || l.has("fisys") || l.has("physiocalactive") || l.has("ibi", "region"))
	},
	newStage: novaStage,
}

// novaLead is how long before its interval begins a beat's pressure may be stamped, in seconds.
const novaLead device.Milli = 50

// novaStage joins each pressure to the interval in which it falls, since they may be on separate rows.
func novaStage(next func(row)) func(row) {
	var open row
	finish := func() {
		if open.isBeat && open.isMeasured() {
			next(open)
		}
		open = row{}
	}
	return func(r row) {
		if r.isMarker {
			next(r.markerAlone())
			r.isMarker = false
		}
		if r.last {
			finish()
			next(r)
		}
		if !r.hasValues && r.Flags == 0 {
			return
		}
		if r.isBeat = true; !sameNovaBeat(open, r) {
			finish()
			open = r
			return
		}
		if r.RR > 0 {
			open.Time = r.Time
		}
		open.RR, open.Flags = cmp.Or(open.RR, r.RR), open.Flags|r.Flags
		open.SBP, open.DBP, open.MAP = cmp.Or(open.SBP, r.SBP), cmp.Or(open.DBP, r.DBP), cmp.Or(open.MAP, r.MAP)
	}
}

func sameNovaBeat(open, r row) bool {
	step := r.Time - open.Time
	switch {
	case !open.isBeat, step < 0, open.RR > 0 && r.RR > 0, open.SBP > 0 && r.SBP > 0, open.DBP > 0 && r.DBP > 0, open.MAP > 0 && r.MAP > 0:
		return false
	case open.RR > 0:
		return step < toSeconds(open.RR)-novaLead
	case r.RR > 0:
		return step <= novaLead
	}
	return step <= jitter
}
