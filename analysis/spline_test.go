package analysis

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/interp"
)

func TestTheSplineEqualsGonums(t *testing.T) {
	for _, n := range []int{3, 4, 200} {
		var points stretch
		now := 0.0
		for _, rr := range randomWalk(8, n, 900, 120) {
			now += whole(rr) / 1000
			points.times, points.values = append(points.times, now), append(points.values, whole(rr))
		}
		var want interp.NaturalCubic
		got, ok := newSpline(points, new(scratch))
		if err := want.Fit(points.times, points.values); err != nil || !ok {
			t.Fatal(n, err, ok)
		}
		// Steps shorter and longer than a beat, from the first point to beyond the last.
		for at, step := points.times[0], 0; at < now+5; at, step = at+[]float64{0.2, 0.2, 3}[step%3], step+1 {
			if g, w := got.at(at), want.Predict(at); math.Abs(g-w) > 1e-9 {
				t.Fatalf("%d points, at %g s: %v, want %v", n, at, g, w)
			}
		}
	}
}
