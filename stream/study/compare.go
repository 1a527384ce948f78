package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/analysis/cohort"
	"tiltwatch/stream"
)

// The tests, as tests.csv names them.
const (
	Normality      = "lilliefors"
	Symmetry       = "t_symmetry"
	AgainstControl = "t_control"
	welchControl   = "welch_control"
	pairedT        = "t_paired"
	wilcoxon       = "wilcoxon"
)

// Comparison is one test of a sample, at each of its positions.
type Comparison struct {
	Test string
	// Versus is a value, a group or a window.
	Versus string
	Points []Point
}

// Point is a comparison at one position.
type Point struct {
	N, NVersus int
	Difference float64
	cohort.Test
	// The corrections are along the axis, and NaN for a single number.
	FDR, Holm float64
}

// test fills in v. It only reads the values of other samples, so all can be tested at once.
func (s *Study) test(v *Sample) {
	v.X = v.positions()
	for _, x := range v.X {
		v.Summaries = append(v.Summaries, cohort.Describe(v.present(x)))
	}
	v.compare(Normality, "", func(x float64) Point {
		values := v.present(x)
		return Point{N: len(values), Difference: math.NaN(), Test: cohort.Lilliefors(values)}
	})
	if v.Symmetric != nil {
		centre := *v.Symmetric
		v.compare(Symmetry, fmt.Sprint(centre), func(x float64) Point {
			values := v.present(x)
			return Point{N: len(values), Difference: stat.Mean(values, nil) - centre, Test: cohort.OneSampleT(values, centre)}
		})
	}
	if control := s.index[key{s.Control, v.Window, v.Signal, v.measure}]; control != nil && control != v {
		unpaired := func(x float64) (a, b []float64) { return v.present(x), control.present(x) }
		v.compare(AgainstControl, s.Control, twoSamples(unpaired, cohort.StudentT))
		v.compare(welchControl, s.Control, twoSamples(unpaired, cohort.WelchT))
	}
	if v.Axis == "" || v.Axis == stream.AlongQ {
		s.testAgainstEarlierWindows(v)
	}
}

func (s *Study) testAgainstEarlierWindows(v *Sample) {
	for _, family := range [][]string{BeatWindows(), Periods(), phases} {
		for _, window := range family[:max(0, slices.Index(family, v.Window))] {
			if earlier := s.index[key{v.Group, window, v.Signal, v.measure}]; earlier != nil {
				paired := func(x float64) (a, b []float64) { return bothPresent(v.ByX[x], earlier.ByX[x]) }
				v.compare(pairedT, window, twoSamples(paired, cohort.PairedT))
				v.compare(wilcoxon, window, twoSamples(paired, cohort.Wilcoxon))
			}
		}
	}
}

func bothPresent(x, y []float64) (a, b []float64) {
	for i := range y {
		if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
			a, b = append(a, x[i]), append(b, y[i])
		}
	}
	return a, b
}

func twoSamples(at func(x float64) (a, b []float64), test func(a, b []float64) cohort.Test) func(float64) Point {
	return func(x float64) Point {
		a, b := at(x)
		return Point{N: len(a), NVersus: len(b), Difference: stat.Mean(a, nil) - stat.Mean(b, nil), Test: test(a, b)}
	}
}

// compare keeps a test that gave a p anywhere.
func (v *Sample) compare(test, versus string, at func(x float64) Point) {
	c, p := Comparison{test, versus, make([]Point, len(v.X))}, make([]float64, len(v.X))
	for i, x := range v.X {
		c.Points[i] = at(x)
		p[i] = c.Points[i].P
	}
	if !slices.ContainsFunc(p, func(p float64) bool { return !math.IsNaN(p) }) {
		return
	}
	fdr, holm := cohort.FDR(p), cohort.Holm(p)
	for i := range c.Points {
		if c.Points[i].FDR, c.Points[i].Holm = fdr[i], holm[i]; v.Axis == "" {
			c.Points[i].FDR, c.Points[i].Holm = math.NaN(), math.NaN()
		}
	}
	v.Comparisons = append(v.Comparisons, c)
}

// Points gives the first comparison by that test, or nothing.
func (v *Sample) Points(test string) []Point {
	if i := slices.IndexFunc(v.Comparisons, func(c Comparison) bool { return c.Test == test }); i >= 0 {
		return v.Comparisons[i].Points
	}
	return nil
}
