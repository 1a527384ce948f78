package wavefile

import (
	"fmt"
	"io"
	"slices"

	"tiltwatch/device/internal/samples"
)

// signalFile reads the frames of the signals that share a file.
type signalFile struct {
	cursor  *cursor
	packing packing
	signals []wfdbSignal
	// places has each signal's number in the record, or -1 where it is not wanted.
	places []int
	width  int

	bytes  []byte
	counts []int32
	values []float32
	ended  bool
}

// readWFDBSignals reads a header's signals as the record's, from a frame of the record on.
func (f *file) readWFDBSignals(h *wfdbHeader, record []samples.Signal, origin int64, out *samples.Sink) error {
	files, err := f.signalFiles(h, record, out)
	if err != nil {
		return err
	}
	widest := 1
	for _, file := range files {
		defer file.cursor.Close()
		widest = max(widest, file.width)
	}
	// A multiple of 6 frames ends on a whole group of any packing.
	const mostValues, mostSeconds = 1 << 16, 4
	step := max(1, min(mostValues/widest, int(mostSeconds*h.rate))/6) * 6
	for at := int64(0); len(files) > 0 && !out.Done && (h.frames == 0 || at < h.frames); at += int64(step) {
		wanted := step
		if h.frames > 0 {
			wanted = int(min(int64(step), h.frames-at))
		}
		for _, file := range files {
			frames, spare, err := file.next(step)
			if err != nil {
				return err
			}
			file.give(min(frames, wanted), at, origin, out)
			if file.ended = frames < wanted; file.ended && (h.frames > 0 || spare) {
				out.CutOff(float64(origin+at+int64(frames)) / h.rate)
			}
		}
		files = slices.DeleteFunc(files, func(file *signalFile) bool { return file.ended })
	}
	return nil
}

// signalFiles gives the files that hold a wanted signal.
func (f *file) signalFiles(h *wfdbHeader, record []samples.Signal, out *samples.Sink) (files []*signalFile, err error) {
	own := make([]samples.Signal, len(h.signals))
	for i, s := range h.signals {
		own[i] = s.Signal
	}
	places := placesIn(record, own)
	for i, s := range h.signals {
		if s.file == "" {
			continue
		}
		if i == 0 || s.file != h.signals[i-1].file {
			p, known := packings[s.format]
			if !known {
				return nil, fmt.Errorf("line %d: WFDB format %d is not read: write the record again in format 16, with xform or wfdb.wrsamp", s.line, s.format)
			}
			files = append(files, &signalFile{cursor: f.open(s.file), packing: p})
			_, _ = files[len(files)-1].cursor.Seek(s.offset, io.SeekStart) // the offset has no sign
		}
		file, place := files[len(files)-1], places[i]
		if file.width += s.perFrame; file.width > mostPerFrame || file.signals != nil && s.format != file.signals[0].format {
			return nil, fmt.Errorf("line %d: the signals of one file must have one format, and at most %d samples a frame", s.line, mostPerFrame)
		}
		if place >= 0 && out.Wants(place) {
			factor, fits := samples.Conversion(s.Unit, record[place].Unit)
			if s.gain /= factor; !fits || s.Rate != record[place].Rate {
				out.Notef("Channel %d changes its unit or rate in some segments, which are left as gaps.", place+1)
				place = -1
			}
		} else {
			place = -1
		}
		file.signals, file.places = append(file.signals, s), append(file.places, place)
	}
	return slices.DeleteFunc(files, func(file *signalFile) bool { return slices.Max(file.places) < 0 }), nil
}

// next reads up to so many frames, and reports whether the file ends within one.
func (s *signalFile) next(frames int) (read int, spare bool, err error) {
	p := s.packing
	if s.counts == nil {
		s.counts, s.bytes = make([]int32, frames*s.width), make([]byte, frames*s.width/p.values*p.bytes)
	}
	n, err := fill(s.cursor, s.bytes)
	p.unpack(s.counts, s.bytes)
	read = p.held(n) / s.width
	return read, n > (read*s.width+p.values-1)/p.values*p.bytes, err
}

// give hands on each wanted signal's part of the frames, of which the first is the file's frame at.
func (s *signalFile) give(frames int, at, origin int64, out *samples.Sink) {
	column := 0
	for i := range s.signals {
		signal := &s.signals[i]
		if s.places[i] >= 0 && frames > 0 && out.Wants(s.places[i]) {
			// A skewed signal's first sample lies so many frames into the file.
			early := min(int64(frames), max(0, int64(signal.skew)-at))
			values := s.scale(signal, s.counts[column:frames*s.width])[early*int64(signal.perFrame):]
			if len(values) > 0 {
				out.Run(s.places[i], (origin+at+early-int64(signal.skew))*int64(signal.perFrame), values)
			}
		}
		column += signal.perFrame
	}
}

// scale gives a signal's values in its unit. The counts start at its first.
func (s *signalFile) scale(signal *wfdbSignal, counts []int32) []float32 {
	width, perFrame := s.width, signal.perFrame
	if signal.format == 8 {
		for frame := 0; frame < len(counts); frame += width {
			for i := frame; i < frame+perFrame; i++ {
				signal.initial += counts[i]
				counts[i] = signal.initial
			}
		}
	}
	n := (len(counts) + width - 1) / width * perFrame
	s.values = slices.Grow(s.values[:0], n)[:n]
	values, missing, baseline, step := s.values, s.packing.missing, signal.baseline, 1/signal.gain
	for first := range perFrame {
		for from, to := first, first; to < len(values); from, to = from+width, to+perFrame {
			if count := counts[from]; count != missing {
				values[to] = samples.Value((float64(count) - baseline) * step)
			} else {
				values[to] = samples.Missing
			}
		}
	}
	return values
}
