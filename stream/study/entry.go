package study

import (
	"errors"
	"fmt"
	"slices"

	"tiltwatch/device"
	"tiltwatch/stream/archive"
)

// Times is the tilt-up, the nitroglycerine and the tilt-down in seconds. Nil leaves the recording's own marker.
type Times [3]*float64

// Entry is one test of a study.
type Entry struct {
	// Name is as the user wrote it, and Path the file or the session to read.
	Name, Path, Group string
	Times             Times
	// Fault says why it is left out, and Notes what a user should check.
	Fault error
	Notes []string
}

// NotesOn gives what a user should check in how a recording was read.
func NotesOn(r *device.Recording) []string {
	notes := slices.Concat(r.Info.Notes, r.Info.Problems)
	if r.Info.Skipped > len(r.Info.Problems) {
		notes = append(notes, fmt.Sprintf("%d rows were skipped in all", r.Info.Skipped))
	}
	return notes
}

// FromSessions groups stored sessions by confirmed outcome, oldest first. A
// suggested outcome is no ground for a group: it comes from the same beats.
func FromSessions(sessions []archive.Session) ([]Entry, error) {
	if !slices.ContainsFunc(sessions, func(s archive.Session) bool { return s.Confirmed != "" }) {
		return nil, errors.New("no stored session has a confirmed outcome: confirm them on the page, or give the archive's folder with --data")
	}
	anyReal := slices.ContainsFunc(sessions, func(s archive.Session) bool { return s.Confirmed != "" && !s.Simulated })
	var entries []Entry
	for _, s := range slices.Backward(sessions) {
		e := Entry{Name: s.ID, Path: s.ID, Group: string(s.Confirmed)}
		if s.Confirmed == "" {
			e.Fault = errors.New("its outcome is not confirmed")
		} else if s.Simulated && anyReal {
			e.Fault = errors.New("it is simulated")
		}
		entries = append(entries, e)
	}
	return entries, nil
}
