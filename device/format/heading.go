package format

import (
	"slices"
	"strings"

	"tiltwatch/device/internal/wording"
)

// quantity is what a column holds.
type quantity int

const (
	qTime quantity = iota
	qRR
	qSBP
	qDBP
	qRate
	qMarker
	qKind
	qFlags
	qNotSinus
	qCalibrating
	qNoBeat
	quantities
)

// usualNames are lower case, without spaces, accents or units. The first that a file fills is used.
var usualNames = [quantities][]string{
	qTime: strings.Fields(`time zeit czas t beattime elapsedtime elapsed reltime timestamp datetime clock clocktime
		timeofday uhrzeit godzina onset seconds sec secs minutes min`),
	qRR: strings.Fields(`rri rrint rrinterval rrintervals rrintervall rrintervalle rrabstand odsteprr odstepyrr rr rtor nn nni nninterval
		ibi interbeatinterval pulseinterval pulsintervall pi ppi heartperiod interval`),
	qSBP: strings.Fields(`sbp resys beatsys sys sap syst systolic systolicpressure systolicbp systolicbloodpressure sysbp bpsys
		bpsystolic psys rrsys rrsyst rrsystolic systole systolisch skurczowe cisnienieskurczowe fisys`),
	qDBP: strings.Fields(`dbp redia beatdia dia dap diast diastolic diastolicpressure diastolicbp diastolicbloodpressure diabp bpdia
		bpdiastolic pdia rrdia rrdiast rrdiastolic diastole diastolisch rozkurczowe cisnienierozkurczowe fidia`),
	qRate: strings.Fields(`beathr hr heartrate`),
	qMarker: strings.Fields(`marker markers mark event events label annotation annotations comment comments note notes
		markierung ereignis kommentar znacznik zdarzenie komentarz uwagi printthis`),
	qKind:        {"markerkind"},
	qFlags:       {"flags"},
	qNotSinus:    {"rrflags", "rrflag", "beatflags", "beatflag"},
	qCalibrating: {"physiocalactive"},
	qNoBeat:      {"nobeatdetected"},
}

var unitNames = map[string]string{
	"ms": "ms", "msec": "ms", "msek": "ms", "millis": "ms", "millisecond": "ms", "milliseconds": "ms",
	"s": "s", "sec": "s", "secs": "s", "sek": "s", "second": "s", "seconds": "s", "sekunden": "s",
	"min": "min", "mins": "min", "minute": "min", "minutes": "min", "minuten": "min",
	"h": "h", "hours": "h", "mmhg": "mmHg", "kpa": "kPa",
	"bpm": "bpm", "1min": "bpm", "brpm": "bpm", "rpm": "bpm", "breathsmin": "bpm", "hhmmss": "clock",
}

// heading is a column's title, taken apart.
type heading struct {
	title string // as written, less anything in brackets
	whole string // the title and the brackets, spelt like name
	name  string
	unit  string
}

func squash(title string) string { return strings.Join(wording.Words(title), "") }

func isUsualName(name string) bool {
	return slices.ContainsFunc(usualNames[:], func(names []string) bool { return slices.Contains(names, name) })
}

// parseHeading reads "RR", "rr_ms", "RR in ms", "RRms" and "RR [ms]" alike.
func parseHeading(cell string) heading {
	h := heading{title: cell, whole: squash(cell)}
	if i := strings.IndexAny(cell, "([{"); i > 0 && !isUsualName(h.whole) {
		h.title, h.unit = strings.TrimSpace(cell[:i]), unitNames[strings.TrimPrefix(squash(cell[i:]), "in")]
	}
	h.name = squash(h.title)
	if isUsualName(h.name) {
		if h.unit == "" {
			h.unit = unitNames[h.name]
		}
		return h
	}
	for i := max(1, len(h.name)-len("milliseconds")); i < len(h.name); i++ {
		unit := unitNames[h.name[i:]]
		for _, name := range []string{h.name[:i], strings.TrimSuffix(h.name[:i], "in")} {
			if unit != "" && isUsualName(name) {
				h.name, h.unit = name, unit
				return h
			}
		}
	}
	return h
}

// couldHold rules out an "RR" that is a blood pressure (Riva-Rocci) or a respiratory rate.
func (h heading) couldHold(q quantity) bool {
	return q != qRR || h.unit == "" || h.unit == "ms" || h.unit == "s"
}
