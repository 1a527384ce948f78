// Package render writes a test's result for a terminal or a statistics package.
package render

import (
	"encoding/csv"
	"fmt"
	"io"

	"tiltwatch/analysis"
	"tiltwatch/stream"
)

// Text writes the result for reading.
func Text(w io.Writer, r *stream.Result) error {
	for _, window := range r.Windows {
		if _, err := fmt.Fprintf(w, "%-8s %-8s %4d beats\n", window.Name, window.Status, window.Beats); err != nil {
			return err
		}
	}
	return nil
}

// CSV writes one value a row.
func CSV(w io.Writer, r *stream.Result) error {
	rows := [][]string{{"window", "signal", "measure", "q", "value"}}
	for _, window := range r.Windows {
		if window.RR.MI != nil {
			for i, v := range window.RR.MI {
				rows = append(rows, []string{window.Name, "rr", "mi", fmt.Sprint(analysis.Q(i)), fmt.Sprint(v)})
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
