package live

import (
	"encoding/binary"
	"errors"
)

const (
	// heldScans are kept back, so that a slip is seen before its values are used.
	heldScans = 16
	// In the converter's steps: a wave does not bend by so much from sample to sample, nor leap by so much.
	bend, leap = 4096, 600
)

var errMisaligned = errors.New("lost bytes, so its values were out of step and it is being started again: check its USB cable")

// scanner cuts a converter's bytes into scans, of one value for each input. They have no frame, so it watches the values.
type scanner struct {
	width   int
	digital bool
	half    []byte
	// values has whole scans, of which the first checked have been found in step.
	values  []int16
	checked int
	bends   int
}

func (s *scanner) scans() int { return len(s.values) / s.width }

func (s *scanner) add(data []byte) error {
	s.half = append(s.half, data...)
	whole := len(s.half) / (2 * s.width) * s.width
	for i := range whole {
		v := int16(binary.LittleEndian.Uint16(s.half[2*i:]))
		if s.digital && i%s.width == 0 {
			v &^= 3
		}
		s.values = append(s.values, v)
	}
	s.half = append(s.half[:0], s.half[2*whole:]...)
	for s.checked = max(s.checked, 2); s.checked < s.scans(); s.checked++ {
		if s.slipped(s.values[(s.checked-2)*s.width:]) {
			return errMisaligned
		}
	}
	return nil
}

// slipped looks at three scans. After an odd number of lost bytes the values are noise; after an
// even number, each input has its neighbour's.
func (s *scanner) slipped(v []int16) bool {
	at := func(scan, input int) int { return int(v[scan*s.width+input%s.width]) }
	apart := func(a, b int) int { return max(a-b, b-a) }
	s.bends = max(0, s.bends-1)
	for i := range s.width {
		if apart(at(0, i)+at(2, i), 2*at(1, i)) > bend {
			s.bends += 3
			break
		}
	}
	for turn := 1; turn < s.width; turn++ {
		var moved, unexplained int
		for i := range s.width {
			moved, unexplained = moved+apart(at(2, i), at(0, i)), unexplained+apart(at(2, i), at(0, i+turn))
		}
		if moved > 2*leap && 4*unexplained < moved {
			return true
		}
	}
	return s.bends > 10 // one step of a square wave bends twice
}

// take gives up the scans that are no longer held back, as volts for each input.
func (s *scanner) take() [][]float32 {
	n := s.scans() - heldScans
	if n <= 0 {
		return nil
	}
	volts := make([][]float32, s.width)
	for input := range volts {
		volts[input] = make([]float32, n)
		for i := range n {
			volts[input][i] = 10 * float32(s.values[i*s.width+input]) / 32768
		}
	}
	s.values, s.checked = append(s.values[:0], s.values[n*s.width:]...), s.checked-n
	return volts
}
