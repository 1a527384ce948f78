package pooled

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tiltwatch/stream"
	"tiltwatch/stream/study"
)

// measureTables has a table for each window, with each group's mean of the measures that the page shows.
func (s writer) measureTables() (tables []Table) {
	for _, window := range slices.Concat(study.BeatWindows(), s.periodsOrRest()) {
		t := Table{Title: "Measures in " + window, Window: window, Head: []string{"Measure"}, Notes: []string{
			fmt.Sprintf("Mean ± SD (number of tests). p is Student's t against %s, not corrected for the many measures.", s.Control),
		}}
		for _, g := range s.Groups {
			t.Head = append(t.Head, g.Name)
		}
		for _, m := range stream.Metrics(stream.PageView) {
			row := []string{strings.TrimSuffix(strings.ToUpper(m.Signal)+": "+m.Label+", "+m.ShownUnit(), ", ")}
			for _, g := range s.Groups {
				row = append(row, describe(s.Sample(g.Name, window, m.Signal, m.Key), m))
			}
			if m.Topic != stream.ByLength && slices.ContainsFunc(row[1:], func(cell string) bool { return cell != noValue }) {
				t.Rows = append(t.Rows, row)
			}
		}
		if t.Rows != nil {
			tables = append(tables, t)
		}
	}
	return tables
}

const noValue = "–"

func describe(v *study.Sample, m stream.Metric) string {
	if v == nil || !slices.Contains(v.X, m.At) {
		return noValue
	}
	i := slices.Index(v.X, m.At)
	d := v.Summaries[i]
	text := fmt.Sprintf("%.*f", m.Decimals, d.Mean)
	if d.N > 1 {
		text += fmt.Sprintf(" ± %.*f", m.Decimals, d.SD)
	}
	text += fmt.Sprintf(" (%d)", d.N)
	if points := v.Points(study.AgainstControl); points != nil && !math.IsNaN(points[i].P) {
		text += ", p " + pText(points[i].P)
	}
	return text
}

func pText(p float64) string {
	if p < 1e-4 {
		return "<0.0001"
	}
	return fmt.Sprintf("%.4f", p)
}
