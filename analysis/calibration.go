package analysis

import "gonum.org/v1/gonum/interp"

// Real increments alternate in sign, so an index varies less than it would under
// random signs, most of all near q = 1. These factors are the ratio of the spread
// between one person's successive windows to the random-sign value, rounded from
// the recordings named in docs/methods.md.
var (
	miCalibration  = throughPoints([]float64{-2, -1, 0, 0.5, 1, 2, 3, 5}, []float64{1, 0.9, 0.68, 0.56, 0.54, 0.66, 0.77, 0.86})
	gpiCalibration = throughPoints([]float64{0, 0.5, 1, 2}, []float64{1, 0.65, 0.7, 0.9})
)

// throughPoints joins the points by straight lines, level beyond the ends.
func throughPoints(q, values []float64) Curve {
	var line interp.PiecewiseLinear
	if err := line.Fit(q, values); err != nil {
		panic(err)
	}
	var c Curve
	for i := range c {
		c[i] = line.Predict(Q(i))
	}
	return c
}
