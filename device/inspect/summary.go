// Package inspect says how a file or a feed is read.
package inspect

import (
	"fmt"
	"io"
	"strings"

	"tiltwatch/device"
)

// Summary writes what was recognised, and what each marker was taken to mean.
func Summary(w io.Writer, r *device.Recording) {
	field := func(name, format string, args ...any) {
		fmt.Fprintf(w, "%-11s %s\n", name, fmt.Sprintf(format, args...))
	}
	name := r.Info.Format + map[string]string{"ecg": "; RR from the ECG", "pulse": "; pulse intervals, not RR from an ECG"}[r.Info.Interval]
	if r.Info.Simulated {
		name += "; SIMULATED"
	}
	field("Format", "%s", name)
	if len(r.Info.Columns) > 0 {
		field("Columns", "%s", strings.Join(r.Info.Columns, "\n            "))
	}
	var rrStep, sbpStep, mapStep device.Milli
	var gaps, noRR, noSBP, noMAP int
	for i, b := range r.Beats {
		rrStep, sbpStep = device.CommonStep(rrStep, b.RR), device.CommonStep(sbpStep, b.SBP)
		mapStep = device.CommonStep(mapStep, b.MAP)
		if i > 0 && b.GapAfter(r.Beats[i-1]) {
			gaps++
		}
		if b.RR == 0 {
			noRR++
		}
		if b.SBP == 0 {
			noSBP++
		}
		if b.MAP == 0 {
			noMAP++
		}
	}
	if n := len(r.Beats); n > 0 {
		field("Resolution", "RR %s, SBP %s%s", amount(rrStep, "ms"), amount(sbpStep, "mmHg"), andMean(mapStep))
		without := fmt.Sprintf("%d without RR, %d without SBP", noRR, noSBP)
		if noMAP < n {
			without += fmt.Sprintf(", %d without MAP", noMAP)
		}
		field("Beats", "%d, from %s to %s s; %s", n, r.Beats[0].Time, r.Beats[n-1].Time, without)
	}
	field("Gaps", "%d", gaps)
	field("Skipped", "%d rows", r.Info.Skipped)
	for i, check := range r.Info.Checks {
		field(map[int]string{0: "Checks"}[i], "%-5s  %s", map[bool]string{true: "ok", false: "DOUBT"}[check.Passed], check.Text)
	}
	if len(r.Markers) == 0 {
		field("Markers", "none; give them with --markers FILE, or --tilt, --ntg and --down")
		return
	}
	field("Markers", `%d; change a meaning with --map "LABEL=KIND"`, len(r.Markers))
	for _, m := range r.Markers {
		field("", "%s", describeMarker(m))
	}
}

// FirstBeats writes the start of the recording as it was read.
func FirstBeats(w io.Writer, r *device.Recording) {
	const shown = 5
	fmt.Fprintln(w, "First beats")
	for _, b := range r.Beats[:min(len(r.Beats), shown)] {
		fmt.Fprintf(w, "%11s %s\n", "", describeBeat(b))
	}
}

func describeBeat(b device.Beat) string {
	return fmt.Sprintf("%9.3f s  RR %s, SBP %s, DBP %s", b.Time.Float(), amount(b.RR, "ms"), amount(b.SBP, "mmHg"), amount(b.DBP, "mmHg")) + andMean(b.MAP)
}

// andMean is empty where there is no mean pressure, as many sources have none.
func andMean(v device.Milli) string {
	if v == 0 {
		return ""
	}
	return ", MAP " + amount(v, "mmHg")
}

func describeMarker(m device.Marker) string {
	return fmt.Sprintf("%9.3f s  %-14s  %q", m.Time.Float(), m.Kind, m.Label)
}

func amount(v device.Milli, unit string) string {
	if v == 0 {
		return "absent"
	}
	return v.String() + " " + unit
}
