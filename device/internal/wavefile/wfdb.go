package wavefile

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

func isWFDBHeader(name string) bool { return strings.EqualFold(path.Ext(name), ".hea") }

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// openWFDB reads a PhysioNet record, given by its header or by the signal file of the same name.
func openWFDB(f *file) (*source, error) {
	name := f.name
	if !isWFDBHeader(name) {
		if name = stem(name) + ".hea"; !text.IsBinary(f.start) && path.Ext(f.name) != ".dat" || !f.exists(name) {
			return nil, nil
		}
	}
	h, err := f.readWFDBHeader(name)
	namesFile := h != nil && slices.ContainsFunc(h.signals, func(s wfdbSignal) bool { return s.file == f.name })
	if name != f.name && !namesFile {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	layout, err := f.wfdbLayout(h)
	if err != nil {
		return nil, err
	}
	s := &source{format: "WFDB", timeOfDay: h.timeOfDay}
	for _, signal := range layout.signals {
		s.signals = append(s.signals, signal.Signal)
	}
	s.read = func(out *samples.Sink) error {
		if out.Account != nil {
			f.readWFDBNotes(h, out.Account)
		}
		if h.segments == nil {
			return f.readWFDBSignals(h, s.signals, 0, out)
		}
		return f.readWFDBSegments(h, s.signals, out)
	}
	return s, nil
}

// wfdbLayout gives the header that lists a record's signals: its own, or its first segment's.
func (f *file) wfdbLayout(h *wfdbHeader) (*wfdbHeader, error) {
	if h.segments == nil {
		return h, f.findSignalFiles(h)
	}
	for i, segment := range h.segments {
		if f.exists(segment.header) {
			return f.readSegmentHeader(h, i)
		}
	}
	return nil, errors.New("none of this WFDB record's segments is beside its header: give all its files together")
}

func (f *file) readSegmentHeader(record *wfdbHeader, i int) (*wfdbHeader, error) {
	h, err := f.readWFDBHeader(record.segments[i].header)
	if err == nil && (h.segments != nil || h.rate != record.rate) {
		err = errors.New("it has segments itself, or another rate than the record")
	}
	if err != nil {
		return nil, fmt.Errorf("the header of segment %d: %w", i+1, err)
	}
	h.frames = record.segments[i].frames
	return h, nil
}

// findSignalFiles forgives a record whose two files were renamed, though its header has the old name.
func (f *file) findSignalFiles(h *wfdbHeader) error {
	single := !slices.ContainsFunc(h.signals, func(s wfdbSignal) bool { return s.file != h.signals[0].file })
	for i := range h.signals {
		s := &h.signals[i]
		if renamed := stem(h.name) + path.Ext(s.file); single && s.file != "" && !f.exists(s.file) && f.exists(renamed) {
			s.file = renamed
		}
		if s.file != "" && !f.exists(s.file) {
			return fmt.Errorf("line %d: the signal file that it names is not beside the header: give the .hea and its .dat or .mat files together", s.line)
		}
	}
	return nil
}

func (f *file) readWFDBSegments(record *wfdbHeader, signals []samples.Signal, out *samples.Sink) error {
	var at int64
	for i, segment := range record.segments {
		if segment.header != "" && segment.frames > 0 && !out.Done {
			h, err := f.readSegmentHeader(record, i)
			if !f.exists(segment.header) || err == nil && f.findSignalFiles(h) != nil {
				out.Notef("Segment %d of %d is not beside the header, and is left as a gap.", i+1, len(record.segments))
			} else if err != nil {
				return err
			} else if err := f.readWFDBSignals(h, signals, at, out); err != nil {
				return err
			}
		}
		if at += segment.frames; at > mostFrames {
			return errTooLong
		}
	}
	return nil
}
