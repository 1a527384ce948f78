package pooled

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strings"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/device/format"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/plain"
)

// row writes one row of a table. A []string is cells that are ready as they are.
type row func(cells ...any)

func table(name, header string, fill func(row)) File {
	return File{name, func(w io.Writer) error {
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
					record = append(record, plain.Cell(v))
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

func (s writer) tables() []File {
	const sampleKey = "group window signal measure q hz tau_s "
	return []File{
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

func keyCells(v *study.Sample, x float64) []string {
	return append([]string{format.SafeCell(v.Group), format.SafeCell(v.Window), v.Signal, v.Name}, plain.AxisCells(v.Axis, x)[:3]...)
}

func (s writer) recordingRows(add row) {
	for _, m := range s.Members {
		notes := strings.Join(m.Notes, "; ")
		if m.Fault != nil {
			add(m.Name, m.Group, false, "", "", "", m.Fault.Error(), notes)
		} else {
			add(m.Name, m.Group, true, m.Result.Beats, m.Result.Source.Simulated, m.Result.Outcome.Class, "", notes)
		}
	}
}

func (s writer) windowRows(add row) {
	for _, g := range s.Groups {
		for _, window := range windows() {
			addSignal := func(signal string, n map[stream.Status]int) {
				add(g.Name, window, signal, len(g.Members), n[stream.OK], n[stream.Rejected], n[stream.Short]+n[stream.Filling], n[stream.Missing], n[stream.Absent])
			}
			rr, sbp := g.Statuses(window)
			addSignal("rr", rr)
			addSignal("sbp", sbp)
		}
	}
}

// valueRows gives the curves along q, or the single numbers. One recording's spectra are left to analyze.
func (s writer) valueRows(add row, curves bool) {
	for _, g := range s.Groups {
		for _, v := range s.Samples {
			if v.Group != g.Name || curves && v.Axis != stream.AlongQ || !curves && v.Axis != "" {
				continue
			}
			for _, x := range v.X {
				key := keyCells(v, x)
				for i, value := range v.ByX[x] {
					if !math.IsNaN(value) {
						add(g.Members[i].Name, key, value)
					}
				}
			}
		}
	}
}

func (s writer) groupRows(add row) {
	for _, v := range s.Samples {
		for i, d := range v.Summaries {
			add(keyCells(v, v.X[i]), d.N, d.Mean, d.SD, d.SE, d.Lower, d.Median, d.Upper, v.Unit)
		}
	}
}

func (s writer) testRows(add row) {
	for _, v := range s.Samples {
		for _, c := range v.Comparisons {
			for i, p := range c.Points {
				nVersus := float64(p.NVersus)
				if c.Test == study.Normality || c.Test == study.Symmetry {
					nVersus = math.NaN()
				}
				add(keyCells(v, v.X[i]), c.Test, c.Versus, p.N, nVersus, p.Difference, p.Statistic, p.Freedom, p.P, p.FDR, p.Holm)
			}
		}
	}
}

func (s writer) anovaRows(add row) {
	for _, model := range s.Variance.Models {
		for _, e := range model.Effects {
			add(e.Name, e.SumSquares, e.Freedom, model.ResidualFreedom, e.Statistic, e.P)
		}
	}
}

func (s writer) anovaPairRows(add row) {
	for _, model := range s.Variance.Models {
		for _, p := range model.Pairs {
			levels := []string{p.A, p.B}
			if p.Factor != "q" { // a negative q is no formula
				levels = []string{format.SafeCell(p.A), format.SafeCell(p.B)}
			}
			add(p.Factor, levels, p.Difference, p.SE, p.Statistic, p.Freedom, p.P, p.Tukey)
		}
	}
}

func (s writer) incrementRows(add row) {
	s.eachPooled(func(group, window string, p *cohort.Pooled) {
		for i, delta := range p.Delta {
			add(group, window, p.N, delta, p.Share[i], p.SE[i])
		}
	})
}

func (s writer) decayRows(add row) {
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

// contrastNames are those of a group's contrasts.
var contrastNames = [...]string{"A", "B"}

func (s writer) contrastRows(add row) {
	for _, g := range s.Groups {
		for i, m := range g.Contrasts {
			if c := m.Value; c == nil {
				add(g.Name, contrastNames[i], "", "", "", "", m.Reason)
			} else {
				add(g.Name, contrastNames[i], c.Value, c.Margin, c.Window, strings.Join(c.Among, " "), "")
			}
		}
	}
}

// eachPooled visits the pooled distributions in the order of the tables.
func (s writer) eachPooled(visit func(group, window string, p *cohort.Pooled)) {
	for _, g := range s.Groups {
		for _, window := range windows() {
			if p := g.Pooled[window]; p != nil {
				visit(g.Name, window, p)
			}
		}
	}
}
