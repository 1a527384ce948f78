package stream

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// Finding is one thing that a conclusion rests on, in the words and to the digits that the doctor saw.
type Finding struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	Value string `json:"value"`
}

const none = "none"

// Findings gives what a doctor concludes from. A key that stays must keep the wording of its value, since stored conclusions are compared by it.
func (r *Result) Findings() []Finding {
	o := r.Outcome
	findings := []Finding{{"suggested", "Suggested class", o.Class.With(o.Subtype)}}
	for _, kind := range []device.MarkerKind{device.TiltUp, device.Nitroglycerine, device.TiltDown, device.Symptom, device.Syncope} {
		findings = append(findings, Finding{string(kind), kind.Label() + " marker", orNone(r.marked(kind))})
	}
	findings = append(findings, r.extremes()...)
	var pauses, pressures, timing, upright []string
	if o.Pauses != nil {
		for _, p := range o.Pauses.List {
			pauses, pressures = append(pauses, lengthOf(p)+" from "+r.clock(p.Start)), append(pressures, withChange(p.Mean, nil, false))
			if p.AfterSyncope != nil && timing == nil {
				timing = []string{againstSyncope(p)}
			}
		}
	}
	for _, row := range r.uprightTable().Rows {
		upright = append(upright, row.Cells[0]+" "+strings.Join(row.Cells[1:len(row.Cells)-1], " / "))
	}
	return append(findings,
		Finding{"pauses", "Pauses", orNone(pauses)}, Finding{"pause_pressures", "Mean pressure at the pauses", orNone(pressures)},
		Finding{"pause_timing", "First pause against Syncope", orNone(timing)}, Finding{"upright", "Upright against supine", orNone(upright)})
}

// orNone lists no more than can be read, and counts the rest.
func orNone(items []string) string {
	const most = 20
	if len(items) > most {
		items = append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
	}
	if len(items) == 0 {
		return none
	}
	return strings.Join(items, ", ")
}

func (r *Result) marked(kind device.MarkerKind) (times []string) {
	for _, m := range r.Markers {
		if m.Kind == kind {
			times = append(times, r.clock(m.Time))
		}
	}
	return times
}

func (r *Result) extremes() (findings []Finding) {
	o := r.Outcome
	for _, each := range []struct {
		extreme            *alert.Extreme
		key, label, format string
	}{
		{o.LowestSBP, "lowest_sbp_mmhg", "Lowest systolic", "%.0f mmHg"},
		{o.LowestMAP, "lowest_map_mmhg", "Lowest mean pressure", "%.0f mmHg"},
		{o.LowestRate, "lowest_rate_bpm", "Lowest rate", "%.0f bpm"},
		{o.LongestPause, "longest_pause_s", "Longest interval", "%.1f s"},
	} {
		f := Finding{each.key, each.label, none}
		if e := each.extreme; e != nil {
			if f.Value = fmt.Sprintf(each.format, e.Value); e.Doubt != "" {
				f.Value += " (in doubt)"
			}
		}
		findings = append(findings, f)
	}
	return findings
}

// Draft begins a conclusion from the findings. It names no class, which the doctor chooses beside it.
func (r *Result) Draft() string {
	sentences := []string{r.faintInBrief()}
	for _, f := range r.extremes() {
		if f.Value != none {
			sentences = append(sentences, f.Label+" "+f.Value+".")
		}
	}
	return strings.TrimSpace(strings.Join(append(sentences, r.PausesInBrief()), " "))
}

func (r *Result) faintInBrief() string {
	faint := r.Outcome.Faint
	if faint == nil {
		if marked := r.marked(device.Syncope); len(marked) > 0 {
			return "Syncope was marked outside the tilt, at " + marked[0] + "."
		}
		return "No faint was marked or seen."
	}
	text := "A faint or near-faint is inferred from the signals at "
	if slices.ContainsFunc(r.Markers, func(m device.Marker) bool { return m.Kind == device.Syncope && m.Time == *faint }) {
		text = "Syncope at "
	}
	var tilt, drug string
	for _, p := range r.Phases {
		switch {
		case p.Start > *faint:
		case p.Name == Tilted:
			tilt, drug = ", "+(*faint-p.Start).Clock()+" after tilt-up", ""
		case p.Name == Nitroglycerine:
			drug = " and " + (*faint - p.Start).Clock() + " after nitroglycerine"
		}
	}
	if tilt == "" {
		drug = ""
	}
	return text + r.clock(*faint) + tilt + drug + "."
}
