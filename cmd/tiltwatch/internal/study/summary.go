package study

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/stream"
)

func (s *study) documents() []output {
	text := func(name, content string) output {
		return output{name, func(w io.Writer) error {
			_, err := io.WriteString(w, content)
			return err
		}}
	}
	reference := output{name: "reference.json"}
	if r := s.reference(); r != nil {
		reference.write = func(w io.Writer) error { return json.NewEncoder(w).Encode(r) }
	}
	return []output{text("summary.txt", s.summary()), text("settings.toml", s.Protocol.Text()), reference}
}

func (s *study) summary() string {
	var parts []string
	if s.simulated {
		parts = append(parts, "SIMULATED: some or all of these recordings were made up.\n")
	}
	parts = append(parts, s.summaryOfRecordings())
	if !slices.ContainsFunc(s.members, (*member).tilted) {
		return strings.Join(append(parts, render.Wrap("", "No recording has a tilt-up, so each is taken whole, as the phase supine: see groups.csv and tests.csv. "+
			"There are no curves along q, no ANOVA and no reference file. If these are tilt tests, give tilt_s.")), "\n")
	}
	parts = append(parts, s.summaryOfWindows())
	if len(s.groups) > 1 {
		parts = append(parts, s.summaryOfDifferences())
	}
	parts = append(parts, s.summaryOfANOVA(), s.summaryOfContrasts())
	if s.reference() == nil {
		parts = append(parts, "There is no reference file: no group has a window that is whole in two recordings.\n")
	}
	return strings.Join(parts, "\n")
}

func (s *study) summaryOfRecordings() string {
	var sizes, leftOut []string
	for _, g := range s.groups {
		sizes = append(sizes, fmt.Sprintf("%s %d", g.name, len(g.members)))
	}
	for _, m := range s.members {
		if m.Fault != nil {
			leftOut = append(leftOut, render.Wrap("Left out  ", m.Name+": "+m.Fault.Error()))
		}
	}
	return render.Wrap("Used      ", fmt.Sprintf("%d of %s: %s", len(s.members)-len(leftOut), render.Count(len(s.members), "recording"), strings.Join(sizes, ", "))) +
		render.Wrap("Control   ", s.Control) +
		render.Wrap("Settings  ", fmt.Sprintf("protocol %s, artefacts %s", s.Protocol.Name, s.Protocol.Artefacts.Mode)) +
		strings.Join(leftOut, "")
}

func (s *study) summaryOfWindows() string {
	t := render.Table{Left: 1, Rows: [][]string{{""}}}
	for _, g := range s.groups {
		t.Rows[0] = append(t.Rows[0], render.Printable(g.name))
	}
	t.Rows[0] = append(t.Rows[0], "rejected", "short", "no marker")
	for _, window := range slices.Concat(beatWindows, periods) {
		cells := []string{window}
		var rejectedRR, rejectedSBP, short, missing int
		for _, g := range s.groups {
			rr, sbp := g.statuses(window)
			cells = append(cells, fmt.Sprintf("%d/%d", rr[stream.OK], sbp[stream.OK]))
			rejectedRR, rejectedSBP = rejectedRR+rr[stream.Rejected], rejectedSBP+sbp[stream.Rejected]
			short, missing = short+rr[stream.Short]+rr[stream.Filling], missing+rr[stream.Missing]
		}
		t.Add(append(cells, fmt.Sprintf("%d/%d", rejectedRR, rejectedSBP), fmt.Sprint(short), fmt.Sprint(missing))...)
	}
	return "Whole windows that were pooled (RR/SBP), and those left out\n" + t.String()
}

func (s *study) summaryOfDifferences() string {
	t, tested := render.Table{Left: 4}, 0
	for _, v := range s.samples {
		points := v.points(againstControl)
		if v.axis != render.AlongQ || points == nil {
			continue
		}
		tested++
		if found := s.stretches(v.x, points); found != nil {
			t.Add(render.Printable(v.group), v.window, strings.ToUpper(v.measure)+" of "+strings.ToUpper(v.signal), strings.Join(found, "; "))
		}
	}
	return render.Wrap("", fmt.Sprintf("Curves that differ from %s (Student's t, p < %g after correcting along q): %d of %d, where chance alone would give about %.1f or fewer",
		s.Control, s.Alpha, len(t.Rows), tested, s.Alpha*float64(tested))) + t.String()
}

// stretches names the runs of q that differ one way.
func (s *study) stretches(q []float64, points []point) []string {
	side := func(i int) string {
		switch {
		case i == len(points) || !(points[i].fdr < s.Alpha):
			return ""
		case points[i].difference > 0:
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

func (s *study) summaryOfANOVA() string {
	a := s.anova
	if a.fault != nil {
		return render.Wrap("", "No ANOVA: "+a.fault.Error()+".")
	}
	t := render.Table{Left: 1}
	t.Add("", "F", "df", "p")
	for _, model := range a.models() {
		for _, e := range model.Effects {
			p := fmt.Sprintf("%.4f", e.P)
			if e.P < 1e-4 {
				p = "<0.0001"
			}
			t.Add(e.Name, fmt.Sprintf("%.2f", e.Statistic), fmt.Sprintf("%g, %g", e.Freedom, model.ResidualFreedom), p)
		}
	}
	title := fmt.Sprintf("ANOVA of MI of %s in %s, at q = %s", strings.ToUpper(strings.Join(a.signals, " & ")), strings.Join(a.windows, ", "), strings.Trim(fmt.Sprint(s.AnovaQ), "[]"))
	return render.Wrap("", title) + t.String() +
		render.Wrap("  ", "As in the 2017 paper, a person's values count as independent, so p comes out too small. Only group_by_recording has one value a person.")
}

func (s *study) summaryOfContrasts() string {
	t, reasons := render.Table{Left: 3}, ""
	for _, g := range s.groups {
		cells := []string{render.Printable(g.name)}
		for _, c := range s.contrasts(g) {
			if c.fault != nil {
				cells = append(cells, c.name+" –")
				if reason := render.Wrap("  – ", c.name+" "+c.fault.Error()); !strings.Contains(reasons, reason) {
					reasons += reason
				}
			} else {
				cells = append(cells, fmt.Sprintf("%s %.4f ±%.4f in %s", c.name, c.Value, c.Margin, c.Window))
			}
		}
		t.Add(cells...)
	}
	return "Decay of the pooled RR increments (per ms, with 95% interval)\n" + t.String() + reasons
}
