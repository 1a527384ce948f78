package fit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"tiltwatch/configs"
)

func TestWilsonsIntervalEqualsThePublishedOnes(t *testing.T) {
	// Newcombe 1998, Statistics in Medicine 17:857, table II, method 3; in percent, to two decimals.
	for _, c := range []struct {
		successes float64
		trials    int
		low, high float64
	}{{81, 263, 25.53, 36.62}, {15, 148, 6.24, 16.05}, {0, 20, 0, 16.11}, {1, 29, 0.61, 17.18}} {
		if got := wilson(c.successes, c.trials); math.Abs(got.low-c.low) > 0.005 || math.Abs(got.high-c.high) > 0.005 {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
	if got := wilson(0, 0).in("%"); got != "–" {
		t.Errorf("no trials give %q", got)
	}
}

func TestTheThresholdIsWhatANewCaseExceeds(t *testing.T) {
	// Nine values part the line into ten stretches of equal chance.
	for share, want := range map[float64]float64{0.1: 9, 0.2: 8, 0.25: 7.5, 0.5: 5, 0.01: 9, 0.99: 1} {
		if got := exceededBy([]float64{9, 1, 8, 2, 7, 3, 6, 4, 5}, share); got <= want || got > want+1e-5 {
			t.Errorf("%g: got %g, want just over %g", share, got, want)
		}
	}
}

func TestTheRegressionFindsTheLogOddsRatioOfATable(t *testing.T) {
	lessons := func(without, with int) []row {
		return slices.Concat(slices.Repeat([]row{{1, 0}}, without), slices.Repeat([]row{{1, 1}}, with))
	}
	m := logistic([]example{{test: &test{fainted: true}, lessons: lessons(10, 30)}, {test: &test{}, lessons: lessons(80, 20)}})
	want := model{math.Log(faintShare * 0.25 / ((1 - faintShare) * 0.8)), math.Log(30.0 / 10 / (20.0 / 80))}
	for i := range m {
		if math.Abs(m[i]-want[i]) > 0.005 { // the ridge pulls a little
			t.Errorf("got %v, want %v", m, want)
		}
	}
}

func TestFiguresCountEachPatientOnce(t *testing.T) {
	var tests []*test
	leads := map[*test][]float64{}
	for i, each := range [][]float64{{60, 60}, {400, 400}, {5, noWarning}, {noWarning, noWarning} /* no faint: */, {noWarning, noWarning}, {30, noWarning}} {
		tests = append(tests, &test{fainted: i < 4})
		leads[tests[i]] = each
	}
	f := measure(tests, leads)
	if f.sensitivity != wilson(2.5, 4) || f.specificity != wilson(1.5, 2) || f.timely != wilson(1, 4) || f.lead.value != 60 {
		t.Errorf("got %+v", f)
	}
}

// patients gives two tests for each of n patients, of whom every other one faints.
func patients(n int) (cases []example) {
	for i := range 2 * n {
		sign := float64(i / 2)
		c := example{test: &test{patient: fmt.Sprint(i / 2), fainted: i/2%2 == 0, moments: []moment{{left: 50}}}, sudden: noWarning}
		if c.fainted {
			sign += 100
		}
		c.rows = []row{{1, sign / 100}}
		c.lessons = c.rows
		cases = append(cases, c)
	}
	return cases
}

func TestEveryFoldHasItsShareOfBothGroups(t *testing.T) {
	cases := patients(20)
	for repeat := range 3 {
		var counts [folds][2]int
		foldOf := deal(cases, repeat)
		for _, c := range cases {
			counts[foldOf[c.patient]][map[bool]int{true: 1}[c.fainted]]++
		}
		if counts != [folds][2]int{{4, 4}, {4, 4}, {4, 4}, {4, 4}, {4, 4}} {
			t.Errorf("repeat %d: %v", repeat, counts)
		}
	}
}

// A fit that had seen either test of the healthy patient with the highest sign would have put its threshold above both.
func TestNoPatientIsScoredByAFitThatSawThem(t *testing.T) {
	cases, settings := patients(20), configs.Default().Alerts
	settings.Warning.FitSpecificityPercent = 99.9
	highest, all := cases[len(cases)-1], train(cases, &settings)
	leads, err := crossValidate(t.Context(), cases, &settings, 3)
	if err != nil || all.lead(highest, warning) != noWarning || !slices.Equal(leads[warning][highest.test], []float64{50, 50, 50}) {
		t.Errorf("seen, its lead is %g; unseen, %v, %v", all.lead(highest, warning), leads[warning][highest.test], err)
	}
}

func TestEveryThirdPatientOfEachOutcomeIsSetAsideWhole(t *testing.T) {
	var tests []*test
	for _, c := range patients(12) {
		tests = append(tests, c.test)
	}
	kept, aside := split(tests)
	var names []string
	for _, each := range aside {
		names = append(names, each.patient)
	}
	if got := fmt.Sprint(len(kept), names); got != "16 [4 4 5 5 10 10 11 11]" {
		t.Errorf("got %s", got)
	}
}
