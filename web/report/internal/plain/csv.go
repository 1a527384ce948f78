package plain

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"tiltwatch/device/format"
	"tiltwatch/stream"
)

// axes names the columns that [AxisCells] fills.
func axes() []string {
	return []string{stream.AlongQ, stream.AlongHz, stream.AlongTau, stream.AlongDelta}
}

// AxisCells puts x in the column of its axis, and leaves the others empty.
func AxisCells(axis string, x float64) []string {
	cells := make([]string, len(axes()))
	if i := slices.Index(axes(), axis); i >= 0 {
		cells[i] = Cell(x)
	}
	return cells
}

// Cell writes a number to twelve digits, and NaN as nothing.
func Cell(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', 12, 64)
}

// CSV writes one value a row. A measure with no value has one row, with the reason as its note.
func CSV(w io.Writer, r *stream.Result) error {
	out := csv.NewWriter(w)
	write := func(cells ...[]string) { _ = out.Write(slices.Concat(cells...)) } // Error reports it
	write([]string{"episode", "window", "status", "signal", "measure"}, axes(), []string{"value", "sd", "unit", "note"})
	for _, s := range append([]stream.Stretch{aboutTheTest(r)}, r.Stretches()...) {
		for _, m := range s.Readings {
			key := []string{strconv.Itoa(s.Episode), format.SafeCell(s.Name), string(m.Status), m.Signal, m.Name()}
			if len(m.Values) == 0 {
				write(key, AxisCells("", 0), []string{"", "", m.Unit, m.Reason})
			}
			for i, v := range m.Values {
				write(key, AxisCells(m.Axis, at(m.X, i)), []string{Cell(v), Cell(at(m.SD, i)), m.Unit, m.Reason})
			}
		}
	}
	out.Flush()
	return out.Error()
}

func at(values []float64, i int) float64 {
	if values == nil {
		return math.NaN()
	}
	return values[i]
}

func fact(name, note string, values ...float64) stream.Reading {
	return stream.Reading{Metric: stream.Metric{Key: name}, Status: stream.OK, Reason: note, Values: values}
}

func aboutTheTest(r *stream.Result) stream.Stretch {
	facts := []stream.Reading{fact("beats", "", float64(r.Beats)), fact("outcome_suggested", string(r.Outcome.Class))}
	if r.Outcome.Confirmed != "" {
		facts = append(facts, fact("outcome_confirmed", string(r.Outcome.Confirmed)))
	}
	facts = append(facts, conclusionFacts(r.Conclusion)...)
	if n := r.CorrectionsOfBeats(); n > 0 {
		facts = append(facts, fact("corrections", "", float64(n)))
	}
	if r.Source.Simulated {
		facts = slices.Insert(facts, 0, fact("simulated", "SIMULATED", 1))
	}
	return stream.Stretch{Episode: 1, Name: stream.WholeTest, Readings: facts}
}
