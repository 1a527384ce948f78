package live

import (
	"slices"
	"strings"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/internal/samples"
)

// sampleLines finds the beats in lines of samples, under a header that its rows have been given.
type sampleLines struct {
	rows  *samples.Decoder
	waves waves
	// note is added to what the rows say of themselves.
	note string
	// cut is set from a break until the end of the first line, which may have lost its start.
	cut bool

	// Until the rows have shown their rate, first is the time of the first one, which came at that instant.
	first float64
	came  time.Time
	count int
	half  []byte
}

func (s *sampleLines) Decode(data []byte, emit func(device.Event)) {
	if s.cut {
		line, whole := firstLine(data)
		data, s.cut = data[len(line):], !whole
	}
	s.waves.faults.bytes += len(data)
	s.rows.Decode(data, s.through(emit))
	if s.waves.channels == nil {
		s.watchOpening(data, emit)
	}
}

func (s *sampleLines) through(emit func(device.Event)) func(device.Event) {
	return func(e device.Event) {
		if e.Kind == device.Recognised && s.note != "" {
			e.Info.Notes = slices.Concat([]string{s.note}, e.Info.Notes)
		}
		s.waves.pass(e, emit)
	}
}

// watchOpening tells of a serial line that is far too slow, on which the rows would take a minute to show their rate.
func (s *sampleLines) watchOpening(data []byte, emit func(device.Event)) {
	s.half = append(s.half[max(0, len(s.half)-device.MaxLineBytes):], data...)
	for line, whole := firstLine(s.half); whole; line, whole = firstLine(s.half) {
		s.half = s.half[len(line):]
		row, ok := parseRow(strings.TrimSpace(string(line)))
		if !ok {
			continue
		}
		if s.came.IsZero() {
			s.first, s.came, s.count = row.values[0], time.Now(), 0
		} else if s.count++; time.Since(s.came) > period && row.values[0] > s.first {
			s.waves.faults.watchOpening(float64(s.count)/(row.values[0]-s.first), s.count, s.came, emit)
		}
	}
}

func (s *sampleLines) Break(outage time.Duration) {
	s.cut, s.came, s.waves.faults.rate = true, time.Time{}, rateWatch{}
	s.rows.Break(outage)
}

func (s *sampleLines) Finish(emit func(device.Event)) {
	s.rows.Finish(s.through(emit))
	s.waves.finish(emit)
}
