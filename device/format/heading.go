package format

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"tiltwatch/device/internal/wording"
)

// quantity is what a column holds.
type quantity int

const (
	qTime quantity = iota
	qRR
	qSBP
	qDBP
	qMAP
	qRate
	qMarker
	qKind
	qFlags
	qNotSinus
	qCalibrating
	qNoBeat
	qSymbol
	quantities
)

// usualNames are lower case, without spaces, accents or units. The first that a file fills is used.
var usualNames = [quantities][]string{
	qTime: strings.Fields(`time zeit czas t beattime elapsedtime elapsed reltime timestamp datetime clock clocktime
		timeofday uhrzeit godzina onset tiempo temps tempo seconds sec secs minutes min`),
	qRR: strings.Fields(`rri rrint rrinterval rrintervals rrintervall rrintervalle rrabstand odsteprr odstepyrr rr rtor nn nni nninterval
		ibi interbeatinterval pulseinterval pulsintervall pi ppi heartperiod hp interval`),
	qSBP: strings.Fields(`sbp resys beatsys sys sap syst systolic systolicpressure systolicbp systolicbloodpressure sysbp bpsys
		bpsystolic psys rrsys rrsyst rrsystolic systole systolisch systolischer sabp sysp abpsys abps pas skurczowe cisnienieskurczowe fisys`),
	qDBP: strings.Fields(`dbp redia beatdia dia dap diast diastolic diastolicpressure diastolicbp diastolicbloodpressure diabp bpdia
		bpdiastolic pdia rrdia rrdiast rrdiastolic diastole diastolisch diastolischer dabp diap abpdia abpd pad rozkurczowe cisnienierozkurczowe fidia`),
	qMAP: strings.Fields(`map mbp remap beatmean meanpressure meanarterialpressure meanarterialbloodpressure meanbloodpressure meanbp bpmean
		mabp meanabp abpmean artmean pmean mapbp mitteldruck mittlererdruck mittlererblutdruck mittlererarteriellerdruck pam
		cisnieniesrednie sredniecisnienie sredniecisnienietetnicze fimap mean mad`),
	qRate: strings.Fields(`beathr hr heartrate`),
	qMarker: strings.Fields(`marker markers mark event events label annotation annotations comment comments note notes
		markierung ereignis kommentar znacznik zdarzenie komentarz uwagi printthis`),
	qKind:        {"markerkind"},
	qFlags:       {"flags"},
	qNotSinus:    {"rrflags", "rrflag", "beatflags", "beatflag"},
	qCalibrating: {"physiocalactive"},
	qNoBeat:      {"nobeatdetected"},
}

// qualifiers say where a quantity was measured, and leave its meaning alone.
// Words such as mean, delta or cuff make it another quantity, and are not here.
var qualifiers = strings.Fields(`ecg ekg finger finapres finometer portapres cnap continuous cont raw beat to value values
	arterial art abp bp bd blood pressure blutdruck druck cisnienie tetnicze
	r peak elapsed relative rel from since start phone interval intervals original orig uncorrected unfiltered`)

// edits are the qualifiers of a second copy, which is read only where there is no other.
var edits = strings.Fields(`corrected corr artifact artefact filtered clean cleaned edited korrigiert`)

var unitNames = map[string]string{
	"ms": "ms", "msec": "ms", "msek": "ms", "millis": "ms", "millisecond": "ms", "milliseconds": "ms",
	"s": "s", "sec": "s", "secs": "s", "sek": "s", "second": "s", "seconds": "s", "sekunden": "s",
	"min": "min", "mins": "min", "minute": "min", "minutes": "min", "minuten": "min",
	"us": "us", "μs": "us", "µs": "us", "usec": "us", "micros": "us", "microseconds": "us", "ns": "ns", "nsec": "ns", "nanos": "ns", "nanoseconds": "ns",
	"h": "h", "hours": "h", "mmhg": "mmHg", "kpa": "kPa",
	"bpm": "bpm", "1min": "bpm", "brpm": "bpm", "rpm": "bpm", "breathsmin": "bpm", "hhmmss": "clock",
	"samples": "samples", "ticks": "samples", "11024s": "samples", "11024sec": "samples", "1024hz": "samples",
	// These are known only so that they are never taken for mmHg.
	"cmh2o": "cmH2O", "mbar": "mbar", "hpa": "hPa", "mv": "mV",
}

// heading is a column's title, taken apart.
type heading struct {
	title string // as written, less anything in brackets
	whole string // the title and the brackets, spelt like name
	name  string
	unit  string
	// looseness is 1 where the name is the title less its qualifiers, and 2 where one of them says that it was edited.
	looseness int
	// strange says that it has a unit, or other words in brackets, that are not known.
	strange bool
}

func squash(title string) string { return strings.Join(wording.Words(title), "") }

func isUsualName(name string) bool {
	return slices.ContainsFunc(usualNames[:], func(names []string) bool { return slices.Contains(names, name) })
}

// parseHeading reads "RR", "rr_ms", "RR in ms", "RRms" and "RR [ms]" alike.
func parseHeading(cell string) heading {
	cell = width.Fold.String(cell)
	h := heading{title: cell, whole: squash(cell)}
	if i := strings.IndexAny(cell, "([{"); i > 0 && !isUsualName(h.whole) {
		h.title, h.unit = strings.TrimSpace(cell[:i]), unitNames[strings.TrimPrefix(squash(cell[i:]), "in")]
		h.strange = h.unit == ""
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
			if unit != "" && isUsualName(name) && (len(name) > 1 || unit != "us" && unit != "ns" || strings.Contains(h.title, "_")) {
				h.name, h.unit = name, unit
				return h
			}
		}
	}
	return h.withoutQualifiers()
}

// withoutQualifiers reads "Finger SBP" and "ECG_RR_ms" as SBP and RR.
func (h heading) withoutQualifiers() heading {
	words, unit := wording.Words(strings.NewReplacer("R-R", "RR", "r-r", "rr").Replace(h.title)), h.unit
	if last := len(words) - 1; last > 0 && unit == "" && unitNames[words[last]] != "" {
		words, unit = words[:last], unitNames[words[last]]
	}
	isEdited := slices.ContainsFunc(words, func(w string) bool { return slices.Contains(edits, w) && !strings.HasPrefix(w, "art") })
	name := strings.Join(slices.DeleteFunc(words, func(w string) bool { return slices.Contains(qualifiers, w) || isEdited && slices.Contains(edits, w) }), "")
	if name != "t" && unitNames[name] == "" && isUsualName(name) {
		h.name, h.unit, h.looseness = name, unit, 1+oneIf(isEdited)
	}
	return h
}

// couldHold rules out a unit that cannot be converted, and with it an "RR"
// that is a blood pressure (Riva-Rocci) or a respiratory rate.
func (h heading) couldHold(q quantity) bool {
	switch q {
	case qRR:
		return h.unit == "" || h.unit == "ms" || h.unit == "s" || h.unit == "us" || h.unit == "samples"
	case qSBP, qDBP:
		return h.unit == "" || h.unit == "mmHg" || h.unit == "kPa"
	case qMAP:
		return h.couldHold(qSBP) && (!h.strange || !h.isEverydayWord()) // such as "Mean (cm/s)"
	}
	return true
}
