// Package pooled writes a study: its tables, figures, summary and reference file.
package pooled

import (
	"encoding/json"
	"io"
	"slices"

	"tiltwatch/stream/study"
)

// File is one file of results. With no Write, there is nothing to put in it.
type File struct {
	// Name is a path with forward slashes.
	Name  string
	Write func(io.Writer) error
}

// writer adds the ways of writing to a study.
type writer struct{ *study.Study }

// Files gives every file that a study can have.
func Files(of *study.Study) []File {
	s := writer{of}
	text := func(name, content string) File {
		return File{name, func(w io.Writer) error {
			_, err := io.WriteString(w, content)
			return err
		}}
	}
	reference := File{Name: "reference.json"}
	if r := s.Reference(); r != nil {
		reference.Write = func(w io.Writer) error { return json.NewEncoder(w).Encode(r) }
	}
	return slices.Concat(s.tables(), s.figures(), []File{text("summary.txt", Summary(of)), text("settings.toml", s.Protocol.Text()), reference})
}

// windows gives those that a study pools.
func windows() []string { return slices.Concat(study.BeatWindows(), study.Periods()) }
