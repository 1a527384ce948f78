package analysis

import "sync"

// scratch lends the working slices of one measure. Fresh memory costs more than the sums done in it.
type scratch struct {
	slices [][]float64
	lent   int
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func borrowScratch() *scratch { return scratches.Get().(*scratch) }

// release ends the loan of every slice.
func (s *scratch) release() {
	s.lent = 0
	scratches.Put(s)
}

// take lends n zeros.
func (s *scratch) take(n int) []float64 {
	if s.lent == len(s.slices) {
		s.slices = append(s.slices, nil)
	}
	s.slices[s.lent] = append(s.slices[s.lent][:0], make([]float64, n)...)
	s.lent++
	return s.slices[s.lent-1]
}
