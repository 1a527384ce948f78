package stream

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/phrase"
	"tiltwatch/stream/alert"
)

// Table is findings in words, as the page, the report and the terminal all show them. The last column is remarks.
type Table struct {
	Key     string     `json:"key"`
	Title   string     `json:"title"`
	Columns []string   `json:"columns"`
	Rows    []TableRow `json:"rows"`
	Notes   []string   `json:"notes"`
}

// TableRow has a cell for each column, and where there are beats to look at, their stretch.
type TableRow struct {
	Cells []string    `json:"cells"`
	Span  *alert.Span `json:"span,omitempty"`
}

const noValue = "–"

// ClinicalTables gives the pauses and the first minutes upright, or nothing for a test without beats.
func (r *Result) ClinicalTables() []Table {
	if r.Outcome.Pauses == nil {
		return nil
	}
	return []Table{r.pauseTable(), r.uprightTable()}
}

func (r *Result) clock(at device.Milli) string { return (at - r.Start).Clock() }

func (r *Result) pauseTable() Table {
	pauses := r.Outcome.Pauses
	t := Table{
		Key: "pauses", Title: fmt.Sprintf("Pauses of %s s or more", pauses.Least),
		Columns: []string{"Start", "Length", "Mean pressure at its start", "Against the Syncope marker", "Remark"},
	}
	for _, p := range pauses.List {
		mean, remarks := "not measured", []string{}
		if p.Mean != nil {
			mean = fmt.Sprintf("%.0f mmHg", *p.Mean)
		}
		if p.Estimated {
			mean += ", estimated"
		}
		if p.Late {
			remarks = append(remarks, "Unlikely to have caused the faint.")
		}
		if p.Doubt != "" {
			remarks = append(remarks, "In doubt: "+p.Doubt+".")
		}
		t.Rows = append(t.Rows, TableRow{[]string{r.clock(p.Start), lengthOf(p), mean, againstSyncope(p), strings.Join(remarks, " ")}, &p.Span})
	}
	t.Notes = r.pauseNotes()
	return t
}

func lengthOf(p alert.ListedPause) string {
	if p.Open {
		return fmt.Sprintf("at least %.1f s", p.Length.Float())
	}
	return fmt.Sprintf("%.1f s", p.Length.Float())
}

// againstSyncope rounds down, so that no pause under the limit reads as on it.
func againstSyncope(p alert.ListedPause) string {
	if p.AfterSyncope == nil {
		return "no marker"
	}
	after, side := *p.AfterSyncope, "after"
	if after < 0 {
		after, side = -after, "before"
	}
	if after >= 60_000 {
		return fmt.Sprintf("%d min %d s %s", after/60_000, after%60_000/1000, side)
	}
	return fmt.Sprintf("%.1f s %s", (after / 100 * 100).Float(), side)
}

func (r *Result) pauseNotes() (notes []string) {
	pauses := r.Outcome.Pauses
	some := func(is func(alert.ListedPause) bool) bool { return slices.ContainsFunc(pauses.List, is) }
	if len(pauses.List) == 0 {
		notes = append(notes, "None was measured.")
	} else {
		notes = append(notes, fmt.Sprintf("A pause that starts after loss of consciousness, or under %s s before it, is unlikely to have caused it "+
			"(Saal et al. 2017), which bears on whether a pacemaker would help. The Syncope marker is only as good as the key press: "+
			"a late press makes a pause look earlier than it was.", alert.CausalLead))
	}
	if some(func(p alert.ListedPause) bool { return p.AfterSyncope == nil }) {
		notes = append(notes, "Without a Syncope marker in its tilt, a pause cannot be timed against loss of consciousness.")
	}
	if some(func(p alert.ListedPause) bool { return p.Estimated }) {
		notes = append(notes, "An estimated mean pressure is (systolic + 2 × diastolic) ÷ 3 of the last pulse before the pause.")
	}
	if n := len(pauses.Unmeasured); n > 0 {
		longest := slices.MaxFunc(pauses.Unmeasured, func(a, b alert.Span) int { return cmp.Compare(a.Length, b.Length) })
		notes = append(notes, fmt.Sprintf("Gaps, lost signal and excluded beats are not listed, and could hide a pause: %s of %s s or more, the longest %.1f s from %s.",
			phrase.Count(n, "time"), pauses.Least, longest.Length.Float(), r.clock(longest.Start)))
	}
	return notes
}

// PausesInBrief counts the pauses, and times the first of those at the faint. It is empty where there is none.
func (r *Result) PausesInBrief() string {
	pauses := r.Outcome.Pauses
	if pauses == nil || len(pauses.List) == 0 {
		return ""
	}
	text := fmt.Sprintf("%s of %s s or more", phrase.Count(len(pauses.List), "pause"), pauses.Least)
	if doubted := len(slices.DeleteFunc(slices.Clone(pauses.List), func(p alert.ListedPause) bool { return p.Doubt == "" })); doubted > 0 {
		text += fmt.Sprintf(" (%d in doubt)", doubted)
	}
	// A late pause must not speak for an earlier one that may be the cause.
	i := slices.IndexFunc(pauses.List, func(p alert.ListedPause) bool { return p.AfterSyncope != nil })
	if i < 0 {
		return text + ", with no Syncope marker to time against."
	}
	first, which := pauses.List[i], "the first"
	if len(pauses.List) == 1 {
		which = "it"
	} else if i > 0 {
		which = "that at " + r.clock(first.Start)
	}
	text += fmt.Sprintf("; %s began %s the Syncope marker", which, againstSyncope(first))
	if first.Late {
		text += ", so is unlikely to have caused the faint"
	}
	return text + " (if the marker was pressed on time)."
}

var vitalColumns = []struct {
	title string
	of    func(alert.Vitals) *float64
}{
	{"Rate, bpm", func(v alert.Vitals) *float64 { return v.Rate }},
	{"Systolic, mmHg", func(v alert.Vitals) *float64 { return v.SBP }},
	{"Diastolic, mmHg", func(v alert.Vitals) *float64 { return v.DBP }},
	{"Mean, mmHg", func(v alert.Vitals) *float64 { return v.MAP }},
}

func (r *Result) uprightTable() Table {
	t := Table{Key: "upright", Title: "Upright against supine", Notes: []string{"No tilt-up is marked, so there are no minutes upright."}}
	levels := r.Outcome.Upright
	if len(levels) == 0 {
		return t
	}
	columns := vitalColumns
	if r.Source.MAPStep == 0 {
		columns = columns[:len(columns)-1]
	}
	t.Columns = []string{"When"}
	for _, column := range columns {
		t.Columns = append(t.Columns, column.title)
	}
	t.Columns = append(t.Columns, "Remark")
	var supine alert.Vitals
	for _, l := range levels {
		row := TableRow{Cells: []string{fmt.Sprintf("%d min", l.Minute)}}
		if l.Minute == 0 {
			row.Cells[0], supine = "Supine", l.Vitals
		}
		if levels[len(levels)-1].Episode > 1 {
			row.Cells[0] += fmt.Sprintf(" (%d)", l.Episode)
		}
		for _, column := range columns {
			row.Cells = append(row.Cells, withChange(column.of(l.Vitals), column.of(supine), l.Minute > 0))
		}
		if l.Missing != "" {
			row.Cells = append(row.Cells, "Missing, "+l.Missing+".")
		} else {
			row.Cells = append(row.Cells, l.Note)
		}
		t.Rows = append(t.Rows, row)
	}
	t.Notes = []string{fmt.Sprintf("Medians of the %s s up to each minute, and of the rest just before the tilt-up. "+
		"The change from supine is in brackets. A dash is a value that too few beats have.", alert.LevelSpan)}
	return t
}

// withChange takes the difference of the rounded values, so that a reader's sums agree.
func withChange(value, supine *float64, upright bool) string {
	if value == nil {
		return noValue
	}
	text := fmt.Sprint(math.Round(*value))
	if supine == nil || !upright {
		return text
	}
	return text + strings.NewReplacer("-", "−", "+0", "0").Replace(fmt.Sprintf(" (%+d)", int(math.Round(*value)-math.Round(*supine))))
}
