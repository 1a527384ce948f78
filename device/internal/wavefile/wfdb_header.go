package wavefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// wfdbHeader is a .hea file: a record of signals, or of segments that are records themselves.
type wfdbHeader struct {
	name string
	// rate is in frames a second. frames is 0 where it is not stated.
	rate      float64
	frames    int64
	timeOfDay *float64
	signals   []wfdbSignal
	segments  []wfdbSegment
}

type wfdbSignal struct {
	samples.Signal
	line                   int
	file                   string
	format, perFrame, skew int
	offset                 int64
	gain, baseline         float64
	initial                int32
}

// wfdbSegment has no header where it is a gap.
type wfdbSegment struct {
	header string
	frames int64
}

const (
	mostHeaderBytes = 1 << 20
	mostPerFrame    = 4096
	mostFrames      = samples.MaxSeconds * samples.MaxRate
)

func (f *file) readWFDBHeader(name string) (*wfdbHeader, error) {
	c := f.open(name)
	defer c.Close()
	data, err := io.ReadAll(io.LimitReader(c, mostHeaderBytes+1))
	if err != nil || len(data) > mostHeaderBytes {
		return nil, errors.New("the WFDB header cannot be read, or is over 1 MiB")
	}
	var lines []text.Line
	keep := func(l text.Line) {
		if l.Text = strings.TrimSpace(l.Text); l.Text != "" && l.Text[0] != '#' {
			lines = append(lines, l)
		}
	}
	splitter := text.Splitter{CodePage: f.in.Encoding}
	splitter.Write(data, keep)
	splitter.Flush(keep)
	if len(lines) == 0 {
		return nil, errors.New("the WFDB header is empty: copy the record again")
	}
	h := &wfdbHeader{name: name}
	count, segmented, err := h.readRecordLine(strings.Fields(lines[0].Text))
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", lines[0].Number, err)
	}
	if len(lines) <= count {
		return nil, fmt.Errorf("the WFDB header announces %d lines and has %d, so it is cut off: copy it again", count, len(lines)-1)
	}
	for _, l := range lines[1 : 1+count] {
		if segmented {
			err = h.readSegmentLine(strings.Fields(l.Text))
		} else {
			err = h.readSignalLine(strings.Fields(l.Text), l.Number)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", l.Number, err)
		}
	}
	return h, nil
}

func field(fields []string, i int) string {
	if i < 0 || i >= len(fields) {
		return ""
	}
	return fields[i]
}

// readRecordLine gives the number of lines that follow, and whether they are segments.
func (h *wfdbHeader) readRecordLine(fields []string) (count int, segmented bool, err error) {
	count, err = strconv.Atoi(field(fields, 1))
	if err != nil || count < 1 || count > samples.MaxSignals {
		return 0, false, fmt.Errorf("a WFDB header starts with a name and the number of signals, from 1 to %d", samples.MaxSignals)
	}
	rate, _, _ := strings.Cut(cmp.Or(field(fields, 2), "250"), "/")
	if h.rate, _ = text.Number(rate); h.rate < 1e-3 || h.rate > samples.MaxRate {
		return 0, false, fmt.Errorf("the sample rate must be a number up to %d", samples.MaxRate)
	}
	if h.frames, err = strconv.ParseInt(cmp.Or(field(fields, 3), "0"), 10, 64); err != nil || h.frames < 0 || h.frames > mostFrames {
		return 0, false, errors.New("the number of samples cannot be read: correct it, or write 0")
	}
	if seconds, _, ok := text.Clock(field(fields, 4)); ok && seconds > 0 {
		h.timeOfDay = &seconds
	}
	if _, segments, found := strings.Cut(field(fields, 0), "/"); found {
		if count, err = strconv.Atoi(segments); err != nil || count < 1 {
			return 0, false, errors.New("the number of segments cannot be read")
		}
		return count, true, nil
	}
	return count, false, nil
}

// beside gives the path of a file that the header names, which must not lead out of its folder.
func (h *wfdbHeader) beside(name string) (string, error) {
	if name = strings.TrimPrefix(name, "./"); !fs.ValidPath(name) || strings.ContainsAny(name, `\:`) {
		return "", errors.New("it names a file in another folder: put the file beside the header, and give its bare name")
	}
	return path.Join(path.Dir(h.name), name), nil
}

func (h *wfdbHeader) readSegmentLine(fields []string) (err error) {
	var s wfdbSegment
	if s.frames, err = strconv.ParseInt(field(fields, 1), 10, 64); err != nil || s.frames < 0 || s.frames > mostFrames {
		return errors.New("a segment needs a name and a number of samples")
	}
	if name := field(fields, 0); name != "~" {
		s.header, err = h.beside(name + ".hea")
	}
	h.segments = append(h.segments, s)
	return err
}

var (
	wfdbFormat = regexp.MustCompile(`^(\d{1,3})(?:x(\d{1,4}))?(?::(\d{1,7}))?(?:\+(\d{1,12}))?$`)
	wfdbGain   = regexp.MustCompile(`^([^(/]*)(?:\((-?\d{1,12})\))?(?:/(.*))?$`)
	// wfdbNoName is what the library writes for a signal without a name, and has the record's in it.
	wfdbNoName = regexp.MustCompile(`^record .*signal \d+$`)
)

func (h *wfdbHeader) readSignalLine(fields []string, line int) (err error) {
	format, gain := wfdbFormat.FindStringSubmatch(field(fields, 1)), wfdbGain.FindStringSubmatch(field(fields, 2))
	if format == nil || gain == nil {
		return errors.New("a signal needs a file, a format such as 16 or 212, and a gain such as 200/mV")
	}
	whole := func(digits string) int64 {
		n, _ := strconv.ParseInt(digits, 10, 64) // what is left out is 0
		return n
	}
	s := wfdbSignal{line: line, format: int(whole(format[1])), perFrame: max(1, int(whole(format[2]))), skew: int(whole(format[3])), offset: whole(format[4])}
	stated, ok := text.Number(cmp.Or(gain[1], "0"))
	if s.Rate = h.rate * float64(s.perFrame); !ok || s.perFrame > mostPerFrame || s.Rate > samples.MaxRate {
		return errors.New("the gain is no number, or the signal is sampled too fast")
	}
	const defaultGain = 200
	s.gain, s.baseline = cmp.Or(stated, defaultGain), float64(whole(cmp.Or(gain[2], field(fields, 4))))
	s.initial = int32(whole(cmp.Or(field(fields, 5), field(fields, 4))))
	if s.Unit = gain[3]; stated != 0 { // a gain of 0 means uncalibrated
		s.Unit = cmp.Or(s.Unit, "mV")
	} else {
		s.Unit = samples.Uncalibrated
	}
	if s.Name = strings.Join(fields[min(8, len(fields)):], " "); s.Name == "" || wfdbNoName.MatchString(s.Name) {
		s.Name = fmt.Sprintf("signal %d", len(h.signals)+1)
	}
	if name := field(fields, 0); name != "~" && s.format != 0 {
		s.file, err = h.beside(name)
	}
	h.signals = append(h.signals, s)
	return err
}
