package cohort

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Factor is one way to sort the observations, with the level of each.
type Factor struct {
	Name   string
	Levels []string
}

// ANOVA is an analysis of variance with main effects and all pair interactions.
type ANOVA struct {
	Effects []Effect
	// Pairs compares every two levels of each factor.
	Pairs              []Pair
	ResidualSumSquares float64
	ResidualFreedom    float64
}

// Effect is the F test of a factor, or of two named "a:b", by its type III sum of squares.
type Effect struct {
	Name       string
	SumSquares float64
	Test
}

// Pair is the t test of level A's marginal mean less level B's.
type Pair struct {
	Factor, A, B   string
	Difference, SE float64
	Test
	// Tukey is p corrected by Tukey and Kramer's method for all the factor's pairs.
	Tukey float64
}

// term is a block of columns of the design matrix.
type term struct {
	name    string
	first   int
	columns [][]float64
	// levels is set for a main effect.
	levels []string
}

// NewANOVA fits y. Groups may be of any sizes, but every two factors must meet
// at all their levels. A factor with one level is passed over.
func NewANOVA(y []float64, factors ...Factor) (*ANOVA, error) {
	terms, err := termsOf(factors)
	if err != nil {
		return nil, err
	}
	fit, err := fitTerms(y, terms)
	if err != nil {
		return nil, err
	}
	a := &ANOVA{ResidualSumSquares: fit.variance * fit.freedom, ResidualFreedom: fit.freedom}
	for _, t := range terms {
		a.Effects = append(a.Effects, fit.effect(t))
		a.Pairs = append(a.Pairs, fit.pairs(t)...)
	}
	return a, nil
}

func termsOf(factors []Factor) ([]term, error) {
	factors = slices.DeleteFunc(slices.Clone(factors), func(f Factor) bool { return len(f.distinct()) < 2 })
	if len(factors) == 0 {
		return nil, errors.New("there is nothing to compare")
	}
	var terms []term
	for _, f := range factors {
		terms = append(terms, f.mainEffect())
	}
	for i, a := range factors {
		for j := i + 1; j < len(factors); j++ {
			if err := checkCrossed(a, factors[j]); err != nil {
				return nil, err
			}
			terms = append(terms, interaction(terms[i], terms[j]))
		}
	}
	next := 1 // after the constant
	for i := range terms {
		terms[i].first, next = next, next+len(terms[i].columns)
	}
	return terms, nil
}

func (f Factor) distinct() []string {
	var levels []string
	for _, level := range f.Levels {
		if !slices.Contains(levels, level) {
			levels = append(levels, level)
		}
	}
	return levels
}

// mainEffect codes the levels so that their effects sum to zero, as type III needs.
func (f Factor) mainEffect() term {
	t := term{name: f.Name, levels: f.distinct()}
	last := len(t.levels) - 1
	for _, own := range t.levels[:last] {
		column := make([]float64, len(f.Levels))
		for i, level := range f.Levels {
			switch level {
			case own:
				column[i] = 1
			case t.levels[last]:
				column[i] = -1
			}
		}
		t.columns = append(t.columns, column)
	}
	return t
}

func interaction(a, b term) term {
	t := term{name: a.name + ":" + b.name}
	for _, x := range a.columns {
		for _, y := range b.columns {
			t.columns = append(t.columns, floats.MulTo(make([]float64, len(x)), x, y))
		}
	}
	return t
}

func checkCrossed(a, b Factor) error {
	met := map[[2]string]bool{}
	for i, level := range a.Levels {
		met[[2]string{level, b.Levels[i]}] = true
	}
	for _, x := range a.distinct() {
		for _, y := range b.distinct() {
			if !met[[2]string{x, y}] {
				return fmt.Errorf("%s %s has no value for %s %s", a.Name, x, b.Name, y)
			}
		}
	}
	return nil
}

// linearFit is a least-squares fit: the coefficients, (XᵀX)⁻¹, and the residual variance.
type linearFit struct {
	beta              mat.VecDense
	inverse           mat.SymDense
	variance, freedom float64
}

func fitTerms(y []float64, terms []term) (*linearFit, error) {
	data := slices.Repeat([]float64{1}, len(y))
	for _, t := range terms {
		data = append(data, slices.Concat(t.columns...)...)
	}
	width := len(data) / len(y)
	transposed, observed := mat.NewDense(width, len(y), data), mat.NewVecDense(len(y), y)
	fit := &linearFit{freedom: float64(len(y) - width)}

	var normal mat.SymDense
	var cholesky mat.Cholesky
	normal.SymOuterK(1, transposed)
	const singular = 1e12
	if fit.freedom < 1 || !cholesky.Factorize(&normal) || cholesky.Cond() > singular || cholesky.InverseTo(&fit.inverse) != nil {
		return nil, errors.New("there are too few values to tell the effects apart")
	}
	var moments, residuals mat.VecDense
	moments.MulVec(transposed, observed)
	fit.beta.MulVec(&fit.inverse, &moments)
	residuals.MulVec(transposed.T(), &fit.beta)
	residuals.SubVec(observed, &residuals)
	fit.variance = mat.Dot(&residuals, &residuals) / fit.freedom
	if roundingNoise := 1e-20 * (1 + stat.Moment(2, y, nil)); fit.variance < roundingNoise {
		return nil, errors.New("the values do not vary within groups")
	}
	return fit, nil
}

func (fit *linearFit) of(t term) (beta mat.Vector, inverse mat.Symmetric) {
	end := t.first + len(t.columns)
	return fit.beta.SliceVec(t.first, end), fit.inverse.SliceSym(t.first, end)
}

func (fit *linearFit) effect(t term) Effect {
	beta, inverse := fit.of(t)
	var solved mat.VecDense
	if err := solved.SolveVec(inverse, beta); err != nil {
		return Effect{t.name, math.NaN(), noTest()}
	}
	squares, freedom := max(0, mat.Dot(beta, &solved)), float64(beta.Len())
	f := squares / freedom / fit.variance
	// By the reciprocal, since 1 − CDF would round a small p to 0.
	p := 1.0
	if f > 0 {
		p = distuv.F{D1: fit.freedom, D2: freedom}.CDF(1 / f)
	}
	return Effect{t.name, squares, Test{f, freedom, p}}
}

func (fit *linearFit) pairs(t term) []Pair {
	beta, inverse := fit.of(t)
	coding := func(level int) []float64 {
		if level == beta.Len() {
			return slices.Repeat([]float64{-1}, beta.Len())
		}
		row := make([]float64, beta.Len())
		row[level] = 1
		return row
	}
	var pairs []Pair
	for i, a := range t.levels {
		for j := i + 1; j < len(t.levels); j++ {
			contrast := mat.NewVecDense(beta.Len(), differences(coding(i), coding(j)))
			difference, variance := mat.Dot(contrast, beta), fit.variance*mat.Inner(contrast, inverse, contrast)
			test := tTest(difference, variance, fit.freedom)
			pairs = append(pairs, Pair{t.name, a, t.levels[j], difference, math.Sqrt(variance), test, tukey(test, len(t.levels))})
		}
	}
	return pairs
}
