package study

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/device/format"
	"tiltwatch/stream"
)

// row writes one row of a table. A []string is cells that are ready as they are.
type row func(cells ...any)

func table(name, header string, fill func(row)) output {
	return output{name, func(w io.Writer) error {
		out := csv.NewWriter(w)
		record := strings.Fields(header)
		_ = out.Write(record) // Error reports it
		fill(func(cells ...any) {
			record = record[:0]
			for _, cell := range cells {
				switch v := cell.(type) {
				case string:
					record = append(record, format.SafeCell(v))
				case float64:
					record = append(record, render.Cell(v))
				case []string:
					record = append(record, v...)
				default:
					record = append(record, fmt.Sprint(v))
				}
			}
			_ = out.Write(record)
		})
		out.Flush()
		return out.Error()
	}}
}

func (s *study) tables() []output {
	const sampleKey = "group window signal measure q hz tau_s "
	return []output{
		table("recordings.csv", "recording group used beats simulated outcome_suggested reason notes", s.recordingRows),
		table("windows.csv", "group window signal recordings used rejected short missing absent", s.windowRows),
		table("values.csv", "recording "+sampleKey+"value", func(add row) { s.valueRows(add, false) }),
		table("curves.csv", "recording "+sampleKey+"value", func(add row) { s.valueRows(add, true) }),
		table("groups.csv", sampleKey+"n mean sd se lower_quartile median upper_quartile unit", s.groupRows),
		table("tests.csv", sampleKey+"test versus n n_versus difference statistic df p p_fdr p_holm", s.testRows),
		table("anova.csv", "term sum_squares df residual_df f p", s.anovaRows),
		table("anova_pairs.csv", "factor level versus difference se t df p p_tukey", s.anovaPairRows),
		table("increments.csv", "group window n delta_ms share se", s.incrementRows),
		table("decay.csv", "group window n side alpha margin r2 tail", s.decayRows),
		table("a_b.csv", "group index value margin window among reason", s.contrastRows),
	}
}

func (v *sample) cells(x float64) []string {
	return append([]string{format.SafeCell(v.group), v.window, v.signal, v.measure}, render.AxisCells(v.axis, x)[:3]...)
}

func (s *study) recordingRows(add row) {
	for _, m := range s.members {
		notes := strings.Join(m.Notes, "; ")
		if m.Fault != nil {
			add(m.Name, m.Group, false, "", "", "", m.Fault.Error(), notes)
		} else {
			add(m.Name, m.Group, true, m.result.Beats, m.result.Source.Simulated, m.result.Outcome.Class, "", notes)
		}
	}
}

// statuses counts how a group's recordings fared in a window, for RR and for SBP.
func (g *group) statuses(window string) (rr, sbp map[stream.Status]int) {
	rr, sbp = map[stream.Status]int{}, map[stream.Status]int{}
	for _, m := range g.members {
		w := m.window(window)
		rr[w.RR.Status]++
		sbp[w.SBP.Status]++
	}
	return rr, sbp
}

func (s *study) windowRows(add row) {
	for _, g := range s.groups {
		for _, window := range slices.Concat(beatWindows, periods) {
			addSignal := func(signal string, n map[stream.Status]int) {
				add(g.name, window, signal, len(g.members), n[stream.OK], n[stream.Rejected], n[stream.Short]+n[stream.Filling], n[stream.Missing], n[stream.Absent])
			}
			rr, sbp := g.statuses(window)
			addSignal("rr", rr)
			addSignal("sbp", sbp)
		}
	}
}

// valueRows gives the curves along q, or the single numbers. One recording's spectra are left to analyze.
func (s *study) valueRows(add row, curves bool) {
	for _, g := range s.groups {
		for _, v := range s.samples {
			if v.group != g.name || curves && v.axis != render.AlongQ || !curves && v.axis != "" {
				continue
			}
			for _, x := range v.x {
				cells := v.cells(x)
				for i, value := range v.byX[x] {
					if !math.IsNaN(value) {
						add(g.members[i].Name, cells, value)
					}
				}
			}
		}
	}
}

func (s *study) groupRows(add row) {
	for _, v := range s.samples {
		for i, d := range v.summaries {
			add(v.cells(v.x[i]), d.N, d.Mean, d.SD, d.SE, d.Lower, d.Median, d.Upper, v.unit)
		}
	}
}

func (s *study) testRows(add row) {
	for _, v := range s.samples {
		for _, c := range v.comparisons {
			for i, p := range c.points {
				nVersus := float64(p.nVersus)
				if c.test == normality || c.test == symmetry {
					nVersus = math.NaN()
				}
				add(v.cells(v.x[i]), c.test, c.versus, p.n, nVersus, p.difference, p.Statistic, p.Freedom, p.P, p.fdr, p.holm)
			}
		}
	}
}

func (s *study) anovaRows(add row) {
	for _, model := range s.anova.models() {
		for _, e := range model.Effects {
			add(e.Name, e.SumSquares, e.Freedom, model.ResidualFreedom, e.Statistic, e.P)
		}
	}
}

func (s *study) anovaPairRows(add row) {
	for _, model := range s.anova.models() {
		for _, p := range model.Pairs {
			levels := []string{p.A, p.B}
			if p.Factor != "q" { // a negative q is no formula
				levels = []string{format.SafeCell(p.A), format.SafeCell(p.B)}
			}
			add(p.Factor, levels, p.Difference, p.SE, p.Statistic, p.Freedom, p.P, p.Tukey)
		}
	}
}

func (s *study) incrementRows(add row) {
	s.eachPooled(func(group, window string, p *cohort.Pooled) {
		for i, delta := range p.Delta {
			add(group, window, p.N, delta, p.Share[i], p.SE[i])
		}
	})
}

func (s *study) decayRows(add row) {
	s.eachPooled(func(group, window string, p *cohort.Pooled) {
		addSide := func(side string, fit *analysis.Decay, tail float64) {
			if fit == nil {
				add(group, window, p.N, side, "", "", "", tail)
			} else {
				add(group, window, p.N, side, fit.Alpha, fit.Margin, fit.R2, tail)
			}
		}
		addSide("accelerations", p.Accelerations, p.AccelerationTail)
		addSide("decelerations", p.Decelerations, p.DecelerationTail)
	})
}

func (s *study) contrastRows(add row) {
	for _, g := range s.groups {
		for _, c := range s.contrasts(g) {
			if c.fault != nil {
				add(g.name, c.name, "", "", "", "", c.fault.Error())
			} else {
				add(g.name, c.name, c.Value, c.Margin, c.Window, strings.Join(c.Among, " "), "")
			}
		}
	}
}
