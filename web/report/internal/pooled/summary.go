package pooled

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/plain"
)

// Table is one of a study's main findings.
type Table struct {
	Title string `json:"title"`
	// Window is set for a table that comes once for each window.
	Window string     `json:"window,omitempty"`
	Head   []string   `json:"head,omitempty"`
	Rows   [][]string `json:"rows"`
	Notes  []string   `json:"notes,omitempty"`

	// In text, so many columns are words and not numbers, and the head is left out where the rows explain themselves.
	words    int
	headless bool
}

func (t Table) String() string {
	cells := plain.Table{Left: t.words, Rows: t.Rows}
	if t.Head != nil && !t.headless {
		cells.Rows = append([][]string{t.Head}, t.Rows...)
	}
	parts := []string{plain.Wrap("", t.Title), cells.String()}
	for _, note := range t.Notes {
		parts = append(parts, plain.Wrap("  ", note))
	}
	return strings.Join(parts, "")
}

// Tables gives those of the summary, and then the measures of each window.
func Tables(of *study.Study) []Table {
	s := writer{of}
	return append(s.findings(), s.measureTables()...)
}

func (s writer) findings() []Table {
	if !s.Tilted {
		return []Table{{Title: "No recording has a tilt-up, so each is taken whole, as the phase supine: see groups.csv and tests.csv. " +
			"There are no curves along q, no ANOVA and no reference file. If these are tilt tests, give tilt_s."}}
	}
	tables := []Table{s.summaryOfWindows()}
	if len(s.Groups) > 1 {
		tables = append(tables, s.summaryOfDifferences())
	}
	tables = append(tables, s.summaryOfANOVA(), s.summaryOfContrasts())
	if s.Reference() == nil {
		tables = append(tables, Table{Title: "There is no reference file: no group has a window that is whole in two recordings."})
	}
	return tables
}

// Summary gives the main findings as text.
func Summary(of *study.Study) string {
	s := writer{of}
	var parts []string
	if s.Simulated {
		parts = append(parts, "SIMULATED: some or all of these recordings were made up.\n")
	}
	parts = append(parts, s.summaryOfRecordings())
	for _, t := range s.findings() {
		parts = append(parts, t.String())
	}
	return strings.Join(parts, "\n")
}

func (s writer) summaryOfRecordings() string {
	var sizes, leftOut []string
	for _, g := range s.Groups {
		sizes = append(sizes, fmt.Sprintf("%s %d", g.Name, len(g.Members)))
	}
	for _, m := range s.Members {
		if m.Fault != nil {
			leftOut = append(leftOut, plain.Wrap("Left out  ", m.Name+": "+m.Fault.Error()))
		}
	}
	return plain.Wrap("Used      ", fmt.Sprintf("%d of %s: %s", len(s.Members)-len(leftOut), phrase.Count(len(s.Members), "recording"), strings.Join(sizes, ", "))) +
		plain.Wrap("Control   ", s.Control) +
		plain.Wrap("Settings  ", fmt.Sprintf("protocol %s, artefacts %s", s.Protocol.Name, s.Protocol.Artefacts.Mode)) +
		strings.Join(leftOut, "")
}

func (s writer) summaryOfWindows() Table {
	t := Table{Title: "Whole windows that were pooled (RR/SBP), and those left out", Head: []string{"window"}, words: 1}
	for _, g := range s.Groups {
		t.Head = append(t.Head, phrase.Printable(g.Name))
	}
	t.Head = append(t.Head, "rejected", "short", "no marker")
	for _, window := range windows() {
		cells := []string{window}
		var rejectedRR, rejectedSBP, short, missing int
		for _, g := range s.Groups {
			rr, sbp := g.Statuses(window)
			cells = append(cells, fmt.Sprintf("%d/%d", rr[stream.OK], sbp[stream.OK]))
			rejectedRR, rejectedSBP = rejectedRR+rr[stream.Rejected], rejectedSBP+sbp[stream.Rejected]
			short, missing = short+rr[stream.Short]+rr[stream.Filling], missing+rr[stream.Missing]
		}
		t.Rows = append(t.Rows, append(cells, fmt.Sprintf("%d/%d", rejectedRR, rejectedSBP), fmt.Sprint(short), fmt.Sprint(missing)))
	}
	return t
}

func (s writer) summaryOfDifferences() Table {
	t, tested := Table{Head: []string{"group", "window", "curve", "differs"}, words: 4, headless: true}, 0
	for _, v := range s.Samples {
		points := v.Points(study.AgainstControl)
		if v.Axis != stream.AlongQ || points == nil {
			continue
		}
		tested++
		if found := s.stretches(v.X, points); found != nil {
			t.Rows = append(t.Rows, []string{phrase.Printable(v.Group), v.Window, v.Label + " of " + strings.ToUpper(v.Signal), strings.Join(found, "; ")})
		}
	}
	t.Title = fmt.Sprintf("Curves that differ from %s (Student's t, p < %g after correcting along q): %d of %d, where chance alone would give about %.1f or fewer",
		s.Control, s.Alpha, len(t.Rows), tested, s.Alpha*float64(tested))
	return t
}

// stretches names the runs of q that differ one way.
func (s writer) stretches(q []float64, points []study.Point) []string {
	side := func(i int) string {
		switch {
		case i == len(points) || !(points[i].FDR < s.Alpha):
			return ""
		case points[i].Difference > 0:
			return "higher"
		}
		return "lower"
	}
	var found []string
	for from, i := 0, 1; i <= len(points); i++ {
		if side(i) == side(from) {
			continue
		}
		if side(from) != "" {
			found = append(found, fmt.Sprintf("%s at q = %g to %g", side(from), q[from], q[i-1]))
		}
		from = i
	}
	return found
}

func (s writer) summaryOfANOVA() Table {
	a := s.Variance
	if a.Fault != nil {
		return Table{Title: "No ANOVA: " + a.Fault.Error() + "."}
	}
	t := Table{
		Title: fmt.Sprintf("ANOVA of MI of %s in %s, at q = %s",
			strings.ToUpper(strings.Join(a.Signals, " & ")), strings.Join(a.Windows, ", "), strings.Trim(fmt.Sprint(s.AnovaQ), "[]")),
		Head: []string{"term", "F", "df", "p"}, words: 1,
		Notes: []string{"As in the 2017 paper, a person's values count as independent, so p comes out too small. Only group_by_recording has one value a person."},
	}
	for _, model := range a.Models {
		for _, e := range model.Effects {
			t.Rows = append(t.Rows, []string{e.Name, fmt.Sprintf("%.2f", e.Statistic), fmt.Sprintf("%g, %g", e.Freedom, model.ResidualFreedom), pText(e.P)})
		}
	}
	return t
}

func (s writer) summaryOfContrasts() Table {
	t := Table{Title: "Decay of the pooled RR increments (per ms, with 95% interval)", Head: []string{"group"}, words: 3, headless: true}
	for _, m := range plain.Columns(stream.TextView, "rr", stream.Response) {
		t.Head = append(t.Head, m.Label)
	}
	for _, g := range s.Groups {
		cells := []string{phrase.Printable(g.Name)}
		for i, m := range g.Contrasts {
			name, c := contrastNames[i], m.Value
			if c != nil {
				cells = append(cells, fmt.Sprintf("%s %.4f ±%.4f in %s", name, c.Value, c.Margin, c.Window))
				continue
			}
			cells = append(cells, name+" "+noValue)
			if reason := noValue + " " + name + " " + m.Reason; !slices.Contains(t.Notes, reason) {
				t.Notes = append(t.Notes, reason)
			}
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
