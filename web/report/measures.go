package report

import (
	"cmp"
	"slices"
	"strings"

	"tiltwatch/stream"
	"tiltwatch/web/report/internal/plain"
	"tiltwatch/web/report/internal/sheet"
)

func columnsOf(signal string, topics ...stream.Topic) []stream.Metric {
	return plain.Columns(stream.ReportView, signal, topics...)
}

// fieldsOf heads a column for each measure with its name over its unit.
func fieldsOf(share float64, prefix string, columns []stream.Metric) []sheet.Field {
	titles := make([]string, len(columns))
	for i, c := range columns {
		titles[i] = strings.TrimSpace(prefix + c.Label + "\n" + c.ShownUnit())
	}
	return figures(share, titles...)
}

// cellsOf gives a row's cells. Where the last few have no value, one with the reason stands for them.
func cellsOf(s *stream.Stretch, columns []stream.Metric, length int) []string {
	cells, reason, filled := make([]string, len(columns)), "", 0
	for i, column := range columns {
		c := s.Cell(column, length)
		cells[i] = cmp.Or(c.Words, optional(c.Value, column.Decimals))
		if reason = cmp.Or(reason, c.Reason); c.Value != nil {
			reason, filled = "", i+1
		}
	}
	if filled+1 < len(cells) && reason != "" {
		return append(cells[:filled], reason)
	}
	return cells
}

// stretchOf finds the measures of a window.
func (t *test) stretchOf(w *stream.Window) *stream.Stretch {
	return &t.stretches[slices.IndexFunc(t.stretches, func(s stream.Stretch) bool { return s.Window == w })]
}

// stretchOfPhase finds those of the i-th phase.
func (t *test) stretchOfPhase(i int) *stream.Stretch { return &t.stretches[len(t.result.Windows)+i] }

// titleOf names a curve of RR, with its unit.
func titleOf(key string) string {
	m := stream.MetricOf("rr", key)
	return strings.TrimSuffix(m.Label+", "+m.ShownUnit(), ", ")
}
