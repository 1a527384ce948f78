package format

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

const plainHeader = "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker"

// flagNames are the words of the flags column, in order of their bits.
var flagNames = []string{"after_break", "doubtful_rr", "doubtful_pressure", "recalibrated", "pulse_interval", "calibrating", "judged_rr", "judged_pressure"}

// WritePlain writes r as the plain CSV, which [ReadFile] reads back exactly. Its beats are as corrected.
// The columns marker_kind, flags and map_mmhg are added only where r needs them,
// in that order, so that mean pressure moves no other column.
func WritePlain(w io.Writer, r *device.Recording) error {
	r = r.Corrected()
	events, usual := r.Events(), wording.NewReader(nil)
	withKinds := slices.ContainsFunc(events, func(e device.Event) bool {
		m := e.Marker
		return e.Kind == device.MarkerPlaced && (strings.TrimSpace(m.Label) == "" || usual.Next(m.Label, "") != m.Kind)
	})
	withFlags := slices.ContainsFunc(r.Beats, func(b device.Beat) bool { return b.Flags != 0 })
	withMeans := hasMean(r.Beats)
	out := bufio.NewWriter(w)
	writeRow := func(plain, kind, flags, mean string) {
		if withKinds {
			plain += "," + kind
		}
		if withFlags {
			plain += "," + flags
		}
		if withMeans {
			plain += "," + mean
		}
		_, _ = out.WriteString(plain + "\n") // Flush reports the error
	}
	writeRow(plainHeader, "marker_kind", "flags", "map_mmhg")
	if r.Info.Simulated && !slices.ContainsFunc(r.Markers, func(m device.Marker) bool { return wording.SaysSimulated(m.Label) }) {
		_, _ = out.WriteString("# " + wording.Simulated + "\n")
	}
	for _, e := range events {
		switch b, m := e.Beat, e.Marker; e.Kind {
		case device.BeatArrived:
			values := valueCell(b.RR) + "," + valueCell(b.SBP) + "," + valueCell(b.DBP)
			if values == ",," && b.MAP == 0 {
				values = "NaN,," // a time alone might be a marker without words
			}
			writeRow(timeCell(b.Time)+","+values+",", "", flagsCell(b.Flags), valueCell(b.MAP))
		case device.MarkerPlaced:
			writeRow(timeCell(m.Time)+",,,,"+quoted(SafeCell(m.Label)), string(m.Kind), "", "")
		}
	}
	return out.Flush()
}

func timeCell(t device.Milli) string { return strconv.FormatFloat(t.Float(), 'f', 3, 64) }

func valueCell(v device.Milli) string {
	if v == 0 {
		return ""
	}
	return v.String()
}

func flagsCell(flags device.Flags) string {
	var names []string
	for bit, name := range flagNames {
		if flags&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

func parseFlags(cell string) (flags device.Flags) {
	for name := range strings.FieldsSeq(cell) {
		if bit := slices.Index(flagNames, strings.ToLower(name)); bit >= 0 {
			flags |= 1 << bit
		}
	}
	return flags
}

// quoted protects more than encoding/csv would: semicolons, control characters and trailing spaces.
func quoted(cell string) string {
	if strings.ContainsAny(cell, `,;"`) || strings.ContainsFunc(cell, func(r rune) bool { return !unicode.IsPrint(r) }) || strings.TrimSpace(cell) != cell {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

// SafeCell puts an apostrophe before text that a spreadsheet would run as a
// formula. The readers of this package take it off again. It is for text, not
// for numbers, and does not quote.
func SafeCell(text string) string {
	if startsFormula(text) {
		return "'" + text
	}
	return text
}

func fromSafeCell(cell string) string {
	if startsFormula(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

// startsFormula looks past apostrophes, so that text which begins with one survives the round trip.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return strings.IndexAny(text, "=+-@\t\r\n＝＋－＠") == 0
}
