package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"tiltwatch/configs"
)

// variant is which signs a model may use.
type variant struct{ dbp, asymmetry bool }

// A row is 1 for the intercept, then the terms of alert.Signs, of which the last two are asymmetry.
const (
	columns        = 7
	firstAsymmetry = 5
)

type row = [columns]float64

// example is one test as a model sees it.
type example struct {
	*test
	rows []row
	// sudden is the lead that the sudden drop gives, which no weight changes.
	sudden float64
	// lessons are the rows to learn from: the run-up to a faint, or all of a test without one.
	lessons []row
}

// Neighbouring beats say nearly the same, so lessons are taken this many seconds apart.
const (
	faintSpacing = 2
	otherSpacing = 10
)

func casesOf(tests []*test, kind variant, s *configs.Warning) []example {
	cases := make([]example, len(tests))
	for i, t := range tests {
		c, next, spacing := example{test: t, sudden: noWarning}, math.Inf(1), float64(otherSpacing)
		if t.fainted {
			next, spacing = s.FitHorizonS, faintSpacing
		}
		for _, m := range t.moments {
			m.signs.HasDBP = m.signs.HasDBP && kind.dbp
			terms, sudden := m.signs.Weighed(s.Model)
			if sudden >= 1 {
				c.sudden = max(c.sudden, m.left)
			}
			r := row{1}
			copy(r[1:], terms[:])
			if !kind.asymmetry {
				clear(r[firstAsymmetry:])
			}
			if c.rows = append(c.rows, r); m.left <= next {
				c.lessons, next = append(c.lessons, r), m.left-spacing
			}
		}
		cases[i] = c
	}
	return cases
}

// model is the weights of a row. Its score is 0 at the threshold.
type model row

func (m *model) score(r *row) float64 { return floats.Dot(m[:], r[:]) }

// noWarning stands for the lead of a test in which none was raised.
const noWarning = -1

// level is the warning or the caution.
type level int

const (
	warning level = iota
	caution
	levels
)

func (l level) String() string { return [levels]string{"Warning", "Caution"}[l] }

// fitted is a model with the score at which each level is raised.
type fitted struct {
	model
	raisedAt [levels]float64
}

// lead gives the seconds from the first alert of a level to the end.
func (f *fitted) lead(c example, l level) float64 {
	for i := range c.rows {
		if f.score(&c.rows[i]) >= f.raisedAt[l] {
			return max(c.sudden, c.moments[i].left)
		}
	}
	return c.sudden
}

// train fits the weights, then sets the thresholds from the highest score of each test without a faint.
func train(cases []example, s *configs.Alerts) fitted {
	m := logistic(cases)
	var peaks []float64
	for _, c := range cases {
		if !c.fainted {
			peak := math.Inf(-1)
			for i := range c.rows {
				peak = max(peak, m.score(&c.rows[i]))
			}
			peaks = append(peaks, peak)
		}
	}
	late, early := exceededBy(peaks, 1-s.Warning.FitSpecificityPercent/100), exceededBy(peaks, 1-s.Caution.FitSpecificityPercent/100)
	m[0] -= late
	return fitted{m, [levels]float64{caution: min(0, early-late)}}
}

// exceededBy gives the value that the given share of new cases is expected to
// exceed: a new case falls under the kth smallest of n with chance k ÷ (n + 1).
func exceededBy(values []float64, share float64) float64 {
	slices.Sort(values)
	last := len(values) - 1
	place := max(0, min(float64(last), (1-share)*float64(len(values)+1)-1))
	below := int(place)
	const clearOfTies = 1e-6
	return values[below] + (place-float64(below))*(values[min(below+1, last)]-values[below]) + clearOfTies
}

const (
	// faintShare is the weight of the faints' lessons in all. A small one makes
	// the fit attend to the worst moments of the others, which are what raises a false alarm.
	faintShare = 0.05
	// ridge keeps the weights finite where the two groups do not overlap.
	ridge = 2e-6
)

// logistic is a weighted ridge logistic regression, by Newton's method.
func logistic(cases []example) model {
	lessons := map[bool]float64{}
	for _, c := range cases {
		lessons[c.fainted] += float64(len(c.lessons))
	}
	m := model{math.Log(faintShare)}
	for range 100 {
		var gradient row
		var curvature [columns * columns]float64
		for _, c := range cases {
			weight, wanted := (1-faintShare)/lessons[false], 0.0
			if c.fainted {
				weight, wanted = faintShare/lessons[true], 1
			}
			m.accumulate(c.lessons, weight, wanted, &gradient, &curvature)
		}
		for i := range columns {
			gradient[i] -= ridge * m[i]
			curvature[i*columns+i] += ridge
		}
		var step mat.VecDense
		if step.SolveVec(mat.NewSymDense(columns, curvature[:]), mat.NewVecDense(columns, gradient[:])) != nil {
			break // the ridge rules this out for finite signs
		}
		// A full step can overshoot while far from the optimum.
		const longestStep = 3
		length := step.Norm(math.Inf(1))
		floats.AddScaled(m[:], min(1, longestStep/length), step.RawVector().Data)
		if length < 1e-4 {
			break
		}
	}
	return m
}

func (m *model) accumulate(lessons []row, weight, wanted float64, gradient *row, upperCurvature *[columns * columns]float64) {
	for k := range lessons {
		r := &lessons[k]
		p := 1 / (1 + math.Exp(-m.score(r)))
		for i, x := range r {
			gradient[i] += weight * (wanted - p) * x
			for j := i; j < columns; j++ {
				upperCurvature[i*columns+j] += weight * p * (1 - p) * x * r[j]
			}
		}
	}
}

// logOdds gives the weights as settings have them: rounded, and with the warning at the configured threshold.
func (f *fitted) logOdds(threshold float64) (weights row, cautionThreshold float64) {
	round := func(v float64) float64 { return math.Round(1000*v)/1000 + 0 } // adding 0 takes the sign off a zero
	shift := math.Log(threshold / (1 - threshold))
	for i, w := range f.model {
		weights[i] = round(w)
	}
	weights[0] = round(f.model[0] + shift)
	return weights, max(0.001, round(1/(1+math.Exp(-f.raisedAt[caution]-shift))))
}
