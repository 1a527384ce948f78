package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
)

// anova is the 2017 paper's four-way analysis of MI, or the reason why there is none.
type anova struct {
	*cohort.ANOVA
	fault            error
	windows, signals []string
	// byRecording tests the groups on one value a person. The four-way analysis
	// takes each person's many values for independent, which makes its p too small.
	byRecording *cohort.ANOVA
}

// observation is one person's MI, and how far it lies from everyone's mean in that window, at that q, of that signal.
type observation struct {
	who              *member
	levels           [3]string
	value, deviation float64
}

// ParseQ reads a list of exponents, such as "-5,0.5,2".
func ParseQ(list string) ([]float64, error) {
	var exponents []float64
	for text := range strings.SplitSeq(list, ",") {
		q, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		nearest := analysis.Q(analysis.QIndex(q))
		if onGrid := math.Abs(nearest-q) < 1e-9; err != nil || !onGrid || slices.Contains(exponents, nearest) {
			return nil, fmt.Errorf("--anova-q has %q: give different values from -5 to 5 in steps of 0.1, with commas between", text)
		}
		exponents = append(exponents, nearest)
	}
	return exponents, nil
}

func (s *study) newANOVA() anova {
	var a anova
	a.windows, a.signals = s.crossed()
	if len(a.windows) == 0 {
		return anova{fault: errors.New("none of H, T1, T2 and T3 is whole in two recordings of every group")}
	}
	var observations []observation
	for _, window := range a.windows {
		for _, q := range s.AnovaQ {
			for _, signal := range a.signals {
				observations = append(observations, s.observe(window, q, signal)...)
			}
		}
	}
	factors := []cohort.Factor{{Name: "group"}, {Name: "window"}, {Name: "q"}, {Name: "signal"}}
	var values []float64
	for _, o := range observations {
		values = append(values, o.value)
		for i, level := range append([]string{o.who.Group}, o.levels[:]...) {
			factors[i].Levels = append(factors[i].Levels, level)
		}
	}
	a.ANOVA, a.fault = cohort.NewANOVA(values, factors...)
	a.byRecording = s.groupsByRecording(observations)
	return a
}

// crossed gives the paper's windows, and the signals, that every group has twice or more.
func (s *study) crossed() (windows, signals []string) {
	for _, signals := range [][]string{{"rr", "sbp"}, {"rr"}, {"sbp"}} {
		windows = slices.DeleteFunc([]string{"H", "T1", "T2", "T3"}, func(window string) bool {
			return slices.ContainsFunc(s.groups, func(g *group) bool {
				return slices.ContainsFunc(signals, func(signal string) bool {
					v := s.index[key{g.name, window, signal, "mi"}]
					return v == nil || len(v.present(0)) < 2
				})
			})
		})
		if len(windows) > 0 {
			return windows, signals
		}
	}
	return nil, nil
}

func (s *study) observe(window string, q float64, signal string) []observation {
	var observations []observation
	var sum float64
	for _, g := range s.groups {
		for i, value := range s.index[key{g.name, window, signal, "mi"}].byX[q] {
			if !math.IsNaN(value) {
				observations = append(observations, observation{who: g.members[i], levels: [3]string{window, render.Cell(q), signal}, value: value})
				sum += value
			}
		}
	}
	for i, o := range observations {
		observations[i].deviation = o.value - sum/float64(len(observations))
	}
	return observations
}

// groupsByRecording gives nil where there is one group, or too little to test.
func (s *study) groupsByRecording(observations []observation) *cohort.ANOVA {
	deviations := map[*member][]float64{}
	for _, o := range observations {
		deviations[o.who] = append(deviations[o.who], o.deviation)
	}
	factor := cohort.Factor{Name: "group_by_recording"}
	var means []float64
	for _, g := range s.groups {
		for _, m := range g.members {
			if own := deviations[m]; own != nil {
				means, factor.Levels = append(means, stat.Mean(own, nil)), append(factor.Levels, g.name)
			}
		}
	}
	a, _ := cohort.NewANOVA(means, factor)
	return a
}

// models gives those of the two analyses that there are.
func (a anova) models() []*cohort.ANOVA {
	return slices.DeleteFunc([]*cohort.ANOVA{a.ANOVA, a.byRecording}, func(m *cohort.ANOVA) bool { return m == nil })
}
