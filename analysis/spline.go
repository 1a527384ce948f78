package analysis

import "gonum.org/v1/gonum/lapack/gonum"

// spline is a natural cubic spline that is read at rising times. It gives the values of gonum's
// interp.NaturalCubic, which allocates fourteen numbers a point and searches at every reading.
type spline struct {
	stretch
	// bends are the second derivatives.
	bends []float64
	// next is the first point after the time last read, and cubic the polynomial that leads to it.
	next  int
	cubic [4]float64
}

func newSpline(points stretch, room *scratch) (spline, bool) {
	x, y, n := points.times, points.values, len(points.times)
	below, diagonal, above, bends := room.take(n-1), room.take(n), room.take(n-1), room.take(n)
	diagonal[0], diagonal[n-1] = 1, 1
	for i := 1; i < n-1; i++ {
		before, after := x[i]-x[i-1], x[i+1]-x[i]
		below[i-1], diagonal[i], above[i] = before/6, before/3+after/3, after/6
		bends[i] = (y[i+1]-y[i])/after - (y[i]-y[i-1])/before
	}
	solved := gonum.Implementation{}.Dgtsv(n, 1, below, diagonal, above, bends, 1)
	return spline{stretch: points, bends: bends}, solved
}

// at takes no time before the first point, or before the one last read.
func (s *spline) at(t float64) float64 {
	last := len(s.times) - 1
	if t >= s.times[last] {
		return s.values[last]
	}
	for ; s.times[s.next] <= t; s.next++ {
		i := s.next
		dx, dy, dm := s.times[i+1]-s.times[i], s.values[i+1]-s.values[i], s.bends[i+1]-s.bends[i]
		s.cubic = [...]float64{s.values[i], (dy - (s.bends[i]+dm/3)*dx*dx/2) / dx, s.bends[i] / 2, dm / 6 / dx}
	}
	a, dx := &s.cubic, t-s.times[s.next-1]
	return ((a[3]*dx+a[2])*dx+a[1])*dx + a[0]
}
