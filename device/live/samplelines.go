package live

import (
	"fmt"
	"slices"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// sampleLines finds the beats in lines of samples, under a header that its rows have been given.
type sampleLines struct {
	rows  *samples.Decoder
	in    *configs.Input
	waves waves
	// note is added to what the rows say of themselves.
	note string
	// fresh has the lines that are yet to be decoded.
	fresh []byte
	// cut is set from a break until the first line, which may have lost its start.
	cut bool

	// Until the rows have shown their rate, first is the time of the first one, which came at that instant.
	first float64
	came  time.Time
	count int
}

func (s *sampleLines) add(l text.Line, emit func(device.Event)) {
	switch {
	case s.cut:
		s.cut = false
	case l.TooLong:
		emit(device.Event{Kind: device.BadLine, Text: fmt.Sprintf("line %d: the line is too long", l.Number)})
	default:
		if s.fresh = append(s.fresh, l.Text...); l.End != 0 {
			s.fresh = append(s.fresh, l.End)
		}
		if s.waves.faults.bytes += len(l.Text) + 1; s.waves.channels == nil && s.waves.faults.baud != 0 {
			s.watchOpening(l.Text, emit)
		}
	}
}

func (s *sampleLines) decode(emit func(device.Event)) {
	s.rows.Decode(s.fresh, s.through(emit))
	s.fresh = s.fresh[:0]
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
func (s *sampleLines) watchOpening(line string, emit func(device.Event)) {
	row, ok := parseRow(line, s.in)
	if !ok {
		return
	}
	if s.came.IsZero() {
		s.first, s.came, s.count = row.values[0], time.Now(), 0
	} else if s.count++; time.Since(s.came) > period && row.values[0] > s.first {
		s.waves.faults.watchOpening(float64(s.count)/(row.values[0]-s.first), s.count, s.came, emit)
	}
}

func (s *sampleLines) interrupt(outage time.Duration) {
	s.cut, s.came, s.waves.faults.rate = true, time.Time{}, rateWatch{}
	s.rows.Break(outage)
}

func (s *sampleLines) finish(emit func(device.Event)) {
	s.decode(emit)
	s.rows.Finish(s.through(emit))
	s.waves.finish(emit)
}
