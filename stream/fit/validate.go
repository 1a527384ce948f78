package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"tiltwatch/analysis"
	"tiltwatch/configs"
)

const folds = 5

// leads holds for each level and test the seconds from its first alert to its end, once for each repeat.
type leads [levels]map[*test][]float64

func leadsOf(tests []*test, lead func(i int, l level) []float64) (all leads) {
	for l := range levels {
		all[l] = map[*test][]float64{}
		for i, t := range tests {
			all[l][t] = lead(i, l)
		}
	}
	return all
}

// leadsOn scores a model on tests that it was not fitted to.
func (f *fitted) leadsOn(tests []*test, kind variant, s *configs.Warning) leads {
	cases := casesOf(tests, kind, s)
	return leadsOf(tests, func(i int, l level) []float64 { return []float64{f.lead(cases[i], l)} })
}

// crossValidate gives the leads from weights and thresholds that were fitted without each test's patient.
func crossValidate(ctx context.Context, cases []example, s *configs.Alerts, repeats int) (leads, error) {
	tests := make([]*test, len(cases))
	for i, c := range cases {
		tests[i] = c.test
	}
	all := leadsOf(tests, func(int, level) []float64 { return make([]float64, repeats) })
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for repeat := range repeats {
		group.Go(func() error {
			foldOf := deal(cases, repeat)
			for fold := 0; fold < folds && ctx.Err() == nil; fold++ {
				heldOut := func(c example) bool { return foldOf[c.patient] == fold }
				m := train(slices.DeleteFunc(slices.Clone(cases), heldOut), s)
				for _, c := range cases {
					for l := level(0); l < levels && heldOut(c); l++ {
						all[l][c.test][repeat] = m.lead(c, l)
					}
				}
			}
			return ctx.Err()
		})
	}
	return all, group.Wait()
}

// deal shares the patients out among the folds, so that each fold has its part
// of both groups. Patients with tests of both kinds are dealt between the two.
func deal(cases []example, repeat int) map[string]int {
	kinds := map[string][2]bool{}
	for _, c := range cases {
		had := kinds[c.patient]
		kinds[c.patient] = [2]bool{had[0] || c.fainted, had[1] || !c.fainted}
	}
	order, foldOf := rand.New(rand.NewPCG(1, uint64(repeat))).Perm(len(cases)), map[string]int{}
	for _, kind := range [...][2]bool{{true, false}, {true, true}, {false, true}} {
		for _, i := range order {
			if _, dealt := foldOf[cases[i].patient]; !dealt && kinds[cases[i].patient] == kind {
				foldOf[cases[i].patient] = len(foldOf) % folds
			}
		}
	}
	return foldOf
}

// estimate is a figure with its 95% interval.
type estimate struct{ value, low, high float64 }

// figures is how a warning did. Timely is the share of faints warned of neither too late to act nor too early to believe.
type figures struct{ sensitivity, specificity, lead, timely estimate }

const timelyFrom, timelyTo = 10, 300

// measure takes each test's leads, one for each repeat. Repeats add no patients, so they narrow no interval.
func measure(tests []*test, leads map[*test][]float64) figures {
	var faints [][]float64
	var warned, timely, quiet float64
	for _, t := range tests {
		if t.fainted {
			faints = append(faints, leads[t])
			warned += shareOf(leads[t], isWarned)
			timely += shareOf(leads[t], func(lead float64) bool { return lead >= timelyFrom && lead <= timelyTo })
		} else {
			quiet += 1 - shareOf(leads[t], isWarned)
		}
	}
	return figures{wilson(warned, len(faints)), wilson(quiet, len(tests)-len(faints)), medianLead(faints), wilson(timely, len(faints))}
}

func isWarned(lead float64) bool { return lead != noWarning }

func shareOf(leads []float64, counts func(float64) bool) float64 {
	var n float64
	for _, lead := range leads {
		if counts(lead) {
			n++
		}
	}
	return n / float64(len(leads))
}

// wilson gives a share in percent with its score interval (Wilson 1927).
func wilson(successes float64, trials int) estimate {
	const z = 1.959964
	if trials == 0 {
		return estimate{value: math.NaN()}
	}
	n := float64(trials)
	centre := (successes + z*z/2) / (n + z*z)
	reach := z / (n + z*z) * math.Sqrt(max(0, successes*(n-successes))/n+z*z/4)
	return estimate{100 * successes / n, 100 * max(0, centre-reach), 100 * (centre + reach)}
}

// medianLead gives the median over the warned faints, with an interval from resampling the tests.
func medianLead(faints [][]float64) estimate {
	medianOf := func(pick func(int) int) float64 {
		var leads []float64
		for i := range faints {
			leads = append(leads, faints[pick(i)]...)
		}
		return median(slices.DeleteFunc(leads, func(lead float64) bool { return !isWarned(lead) }))
	}
	random, resampled := rand.New(rand.NewPCG(2, 2)), make([]float64, 2000)
	for i := range resampled {
		resampled[i] = medianOf(func(int) int { return random.IntN(len(faints)) })
	}
	slices.Sort(resampled)
	return estimate{
		medianOf(func(i int) int { return i }),
		stat.Quantile(0.025, stat.Empirical, resampled, nil), stat.Quantile(0.975, stat.Empirical, resampled, nil),
	}
}

// median sorts the values, and gives 0 for none.
func median(values []float64) float64 {
	lower, upper := analysis.Middle(values)
	return (lower + upper) / 2
}
