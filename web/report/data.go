package report

import (
	"io"

	"tiltwatch/stream"
	"tiltwatch/web/report/internal/plain"
)

// Text writes a result for reading in a terminal: what happened first, then the numbers.
func Text(w io.Writer, r *stream.Result) error { return plain.Text(w, r) }

// CSV writes one value a row. A measure with no value has one row, with the reason as its note.
func CSV(w io.Writer, r *stream.Result) error { return plain.CSV(w, r) }
