package pooled

import (
	"fmt"
	"strings"

	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/plain"
)

// Summary gives the main findings as text.
func Summary(of *study.Study) string {
	s := writer{of}
	var parts []string
	if s.Simulated {
		parts = append(parts, "SIMULATED: some or all of these recordings were made up.\n")
	}
	parts = append(parts, s.summaryOfRecordings())
	if !s.Tilted {
		return strings.Join(append(parts, plain.Wrap("", "No recording has a tilt-up, so each is taken whole, as the phase supine: see groups.csv and tests.csv. "+
			"There are no curves along q, no ANOVA and no reference file. If these are tilt tests, give tilt_s.")), "\n")
	}
	parts = append(parts, s.summaryOfWindows())
	if len(s.Groups) > 1 {
		parts = append(parts, s.summaryOfDifferences())
	}
	parts = append(parts, s.summaryOfANOVA(), s.summaryOfContrasts())
	if s.Reference() == nil {
		parts = append(parts, "There is no reference file: no group has a window that is whole in two recordings.\n")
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

func (s writer) summaryOfWindows() string {
	t := plain.Table{Left: 1, Rows: [][]string{{""}}}
	for _, g := range s.Groups {
		t.Rows[0] = append(t.Rows[0], phrase.Printable(g.Name))
	}
	t.Rows[0] = append(t.Rows[0], "rejected", "short", "no marker")
	for _, window := range windows() {
		cells := []string{window}
		var rejectedRR, rejectedSBP, short, missing int
		for _, g := range s.Groups {
			rr, sbp := g.Statuses(window)
			cells = append(cells, fmt.Sprintf("%d/%d", rr[stream.OK], sbp[stream.OK]))
			rejectedRR, rejectedSBP = rejectedRR+rr[stream.Rejected], rejectedSBP+sbp[stream.Rejected]
			short, missing = short+rr[stream.Short]+rr[stream.Filling], missing+rr[stream.Missing]
		}
		t.Add(append(cells, fmt.Sprintf("%d/%d", rejectedRR, rejectedSBP), fmt.Sprint(short), fmt.Sprint(missing))...)
	}
	return "Whole windows that were pooled (RR/SBP), and those left out\n" + t.String()
}

func (s writer) summaryOfDifferences() string {
	t, tested := plain.Table{Left: 4}, 0
	for _, v := range s.Samples {
		points := v.Points(study.AgainstControl)
		if v.Axis != stream.AlongQ || points == nil {
			continue
		}
		tested++
		if found := s.stretches(v.X, points); found != nil {
			t.Add(phrase.Printable(v.Group), v.Window, v.Label+" of "+strings.ToUpper(v.Signal), strings.Join(found, "; "))
		}
	}
	return plain.Wrap("", fmt.Sprintf("Curves that differ from %s (Student's t, p < %g after correcting along q): %d of %d, where chance alone would give about %.1f or fewer",
		s.Control, s.Alpha, len(t.Rows), tested, s.Alpha*float64(tested))) + t.String()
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

func (s writer) summaryOfANOVA() string {
	a := s.Variance
	if a.Fault != nil {
		return plain.Wrap("", "No ANOVA: "+a.Fault.Error()+".")
	}
	t := plain.Table{Left: 1}
	t.Add("", "F", "df", "p")
	for _, model := range a.Models {
		for _, e := range model.Effects {
			p := fmt.Sprintf("%.4f", e.P)
			if e.P < 1e-4 {
				p = "<0.0001"
			}
			t.Add(e.Name, fmt.Sprintf("%.2f", e.Statistic), fmt.Sprintf("%g, %g", e.Freedom, model.ResidualFreedom), p)
		}
	}
	title := fmt.Sprintf("ANOVA of MI of %s in %s, at q = %s", strings.ToUpper(strings.Join(a.Signals, " & ")), strings.Join(a.Windows, ", "), strings.Trim(fmt.Sprint(s.AnovaQ), "[]"))
	return plain.Wrap("", title) + t.String() +
		plain.Wrap("  ", "As in the 2017 paper, a person's values count as independent, so p comes out too small. Only group_by_recording has one value a person.")
}

func (s writer) summaryOfContrasts() string {
	t, reasons := plain.Table{Left: 3}, ""
	for _, g := range s.Groups {
		cells := []string{phrase.Printable(g.Name)}
		for i, m := range g.Contrasts {
			if name, c := contrastNames[i], m.Value; c == nil {
				cells = append(cells, name+" –")
				if reason := plain.Wrap("  – ", name+" "+m.Reason); !strings.Contains(reasons, reason) {
					reasons += reason
				}
			} else {
				cells = append(cells, fmt.Sprintf("%s %.4f ±%.4f in %s", name, c.Value, c.Margin, c.Window))
			}
		}
		t.Add(cells...)
	}
	return "Decay of the pooled RR increments (per ms, with 95% interval)\n" + t.String() + reasons
}
