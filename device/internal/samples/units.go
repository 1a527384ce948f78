package samples

import (
	"regexp"
	"strings"

	"tiltwatch/device/internal/wording"
)

// What one of each unit comes to. The names are spelt by [unitKey].
var (
	millivolts = map[string]float64{
		"v": 1000, "volt": 1000, "volts": 1000, "mv": 1, "millivolt": 1, "millivolts": 1,
		"uv": 1e-3, "microvolt": 1e-3, "microvolts": 1e-3, "nv": 1e-6,
	}
	mmHg    = map[string]float64{"mmhg": 1, "torr": 1, "ммртст": 1, "kpa": 7.500617, "hpa": 0.7500617, "mbar": 0.7500617, "pa": 0.007500617, "cmh2o": 0.735559}
	seconds = map[string]float64{
		"s": 1, "sec": 1, "secs": 1, "sek": 1, "second": 1, "seconds": 1, "sekunden": 1, "min": 60, "minutes": 60, "h": 3600, "hours": 3600, "hrs": 3600,
		"ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "millisec": 1e-3, "milliseconds": 1e-3,
		"us": 1e-6, "usec": 1e-6, "micros": 1e-6, "microsec": 1e-6, "microseconds": 1e-6, "ns": 1e-9,
	}
)

func unitKey(unit string) string { return strings.Join(wording.Words(unit), "") }

// Seconds gives the length of a unit of time, or 0.
func Seconds(unit string) float64 { return seconds[unitKey(unit)] }

// Conversion gives the factor from one unit to another, and false where they do not measure the same.
func Conversion(from, to string) (float64, bool) {
	from, to = unitKey(from), unitKey(to)
	for _, family := range []map[string]float64{millivolts, mmHg} {
		if family[from] != 0 && family[to] != 0 {
			return family[from] / family[to], true
		}
	}
	return 1, from == to
}

// Uncalibrated is the unit of a signal whose source says that its scale is not known.
const Uncalibrated = "uncalibrated"

// isRaw reports a unit that leaves open what was measured: none, a converter's counts, or volts.
func isRaw(unit string) bool {
	return isUnitless(unit) || unit == Uncalibrated || millivolts[unitKey(unit)] != 0
}

func isUnitless(unit string) bool {
	switch unitKey(unit) {
	case "", "nu", "au", "adu", "adc", "raw", "counts", "units", "bits", "lsb", "na":
		return true
	}
	return false
}

func isUnit(word string) bool {
	key := unitKey(word)
	return millivolts[key] != 0 || mmHg[key] != 0 || seconds[key] != 0 || key == "bpm"
}

var (
	bracketed = regexp.MustCompile(`^(.*?)\s*[(\[{](?:in )?([^()\[\]{}]*)[)\]}]$`)
	suffixed  = regexp.MustCompile(`^(.+?)(?: in |[_/,.]\s*|\s+)(\pL+)$`)
)

// splitUnit reads "ECG (mV)", "ecg_mv" and "ECG in mV" alike.
func splitUnit(title string) (name, unit string) {
	if m := bracketed.FindStringSubmatch(title); m != nil && (isUnit(m[2]) || isUnitless(m[2])) {
		return m[1], m[2]
	}
	// "ECG V" is a lead, and "Pressure PA" an artery.
	if m := suffixed.FindStringSubmatch(title); m != nil && isUnit(m[2]) && !strings.HasSuffix(title, " V") && m[2] != "PA" {
		return m[1], m[2]
	}
	return title, ""
}
