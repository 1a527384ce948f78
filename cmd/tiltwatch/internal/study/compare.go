package study

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
)

// The tests, as tests.csv names them.
const (
	normality      = "lilliefors"
	symmetry       = "t_symmetry"
	againstControl = "t_control"
	welchControl   = "welch_control"
	pairedT        = "t_paired"
	wilcoxon       = "wilcoxon"
)

// comparison is one test of a sample, at each of its positions.
type comparison struct {
	test string
	// versus is a value, a group or a window.
	versus string
	points []point
}

type point struct {
	n, nVersus int
	difference float64
	cohort.Test
	// The corrections are along the axis, and NaN for a single number.
	fdr, holm float64
}

// test fills in v. It only reads the values of other samples, so all can be tested at once.
func (s *study) test(v *sample) {
	v.x = v.positions()
	for _, x := range v.x {
		v.summaries = append(v.summaries, cohort.Describe(v.present(x)))
	}
	v.compare(normality, "", func(x float64) point {
		values := v.present(x)
		return point{n: len(values), difference: math.NaN(), Test: cohort.Lilliefors(values)}
	})
	if centre, ok := symmetricValue(v.measure); ok {
		v.compare(symmetry, render.Cell(centre), func(x float64) point {
			values := v.present(x)
			return point{n: len(values), difference: stat.Mean(values, nil) - centre, Test: cohort.OneSampleT(values, centre)}
		})
	}
	if control := s.index[key{s.Control, v.window, v.signal, v.measure}]; control != nil && control != v {
		unpaired := func(x float64) (a, b []float64) { return v.present(x), control.present(x) }
		v.compare(againstControl, s.Control, twoSamples(unpaired, cohort.StudentT))
		v.compare(welchControl, s.Control, twoSamples(unpaired, cohort.WelchT))
	}
	if v.axis == "" || v.axis == render.AlongQ {
		s.testAgainstEarlierWindows(v)
	}
}

// symmetricValue gives what an index is when rises and falls are alike.
func symmetricValue(measure string) (float64, bool) {
	index, _, _ := strings.Cut(measure, "_")
	centre, ok := map[string]float64{"mi": 0.5, "gpi": 0.5, "porta": 0.5, "guzik": 0.5, "costa": 0, "ehlers": 0}[index]
	return centre, ok
}

func (s *study) testAgainstEarlierWindows(v *sample) {
	for _, family := range [][]string{beatWindows, periods, phases} {
		for _, window := range family[:max(0, slices.Index(family, v.window))] {
			if earlier := s.index[key{v.group, window, v.signal, v.measure}]; earlier != nil {
				paired := func(x float64) (a, b []float64) { return bothPresent(v.byX[x], earlier.byX[x]) }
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

func twoSamples(at func(x float64) (a, b []float64), test func(a, b []float64) cohort.Test) func(float64) point {
	return func(x float64) point {
		a, b := at(x)
		return point{n: len(a), nVersus: len(b), difference: stat.Mean(a, nil) - stat.Mean(b, nil), Test: test(a, b)}
	}
}

// compare keeps a test that gave a p anywhere.
func (v *sample) compare(test, versus string, at func(x float64) point) {
	c, p := comparison{test, versus, make([]point, len(v.x))}, make([]float64, len(v.x))
	for i, x := range v.x {
		c.points[i] = at(x)
		p[i] = c.points[i].P
	}
	if !slices.ContainsFunc(p, func(p float64) bool { return !math.IsNaN(p) }) {
		return
	}
	fdr, holm := cohort.FDR(p), cohort.Holm(p)
	for i := range c.points {
		if c.points[i].fdr, c.points[i].holm = fdr[i], holm[i]; v.axis == "" {
			c.points[i].fdr, c.points[i].holm = math.NaN(), math.NaN()
		}
	}
	v.comparisons = append(v.comparisons, c)
}

// points gives the first comparison by that test, or nothing.
func (v *sample) points(test string) []point {
	if i := slices.IndexFunc(v.comparisons, func(c comparison) bool { return c.test == test }); i >= 0 {
		return v.comparisons[i].points
	}
	return nil
}
