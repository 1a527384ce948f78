package analysis

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// exactSum is a sum of curves from which a term can be taken out again without
// a trace.
//
// A plain float sum cannot do that: 200^5 is a billion times 3^5, so its
// rounding error would swamp the small terms that stay once it has left. Here
// each term is cut into parts that lie on fixed grids, coarse to fine. Sums on
// one grid are exact, so the total depends only on the terms now in it, and not
// on their order or on those that passed through.
type exactSum struct {
	// Limbs come in pairs, which one pass over a term serves together.
	limbs []limbPair
	grids []gridPair
}

type limbPair struct{ coarse, fine Curve }

func (p *limbPair) total(i int) float64 { return p.coarse[i] + p.fine[i] }

func (p *limbPair) add(i int, coarse, fine float64) {
	p.coarse[i] += coarse
	p.fine[i] += fine
}

// gridPair holds rounders: adding one and subtracting it again rounds a term to its limb's grid.
type gridPair struct{ coarse, fine Curve }

func (g *gridPair) cut(i int, term float64) (coarse, fine float64) {
	coarse = (term + g.coarse[i]) - g.coarse[i]
	return coarse, (term - coarse + g.fine[i]) - g.fine[i]
}

// newExactSum makes room for so many terms of up to top each, and keeps them
// down to 2^−depth of top.
func newExactSum(top *Curve, terms int, depth float64) exactSum {
	limbBits := 52 - bits.Len(uint(terms))
	grids := make([]gridPair, int(math.Ceil(depth/float64(2*limbBits))))
	for i, t := range top {
		_, exponent := math.Frexp(t)
		for l := range grids {
			grid := exponent - (2*l+1)*limbBits
			grids[l].coarse[i], grids[l].fine[i] = math.Ldexp(1.5, grid+52), math.Ldexp(1.5, grid-limbBits+52)
		}
	}
	return exactSum{make([]limbPair, len(grids)), grids}
}

// another gives an empty sum on the same grids.
func (s *exactSum) another() exactSum { return exactSum{make([]limbPair, len(s.grids)), s.grids} }

// add puts the term in with sign 1 and takes it out with sign −1. It uses the term up.
func (s *exactSum) add(term *Curve, sign float64) {
	for l := range s.limbs {
		pair, grid := &s.limbs[l], &s.grids[l]
		for i, t := range term {
			coarse, fine := grid.cut(i, t)
			pair.add(i, sign*coarse, sign*fine)
			term[i] = t - coarse - fine
		}
	}
}

// addSum is add for terms that are cut already, in a sum on the same grids.
func (s *exactSum) addSum(terms *exactSum, sign float64) {
	for l := range s.limbs {
		floats.AddScaled(s.limbs[l].coarse[:], sign, terms.limbs[l].coarse[:])
		floats.AddScaled(s.limbs[l].fine[:], sign, terms.limbs[l].fine[:])
	}
}

func (s *exactSum) reset() { clear(s.limbs) }

func (s *exactSum) total(i int) float64 {
	sum := s.limbs[0].total(i)
	for l := 1; l < len(s.limbs); l++ {
		sum += s.limbs[l].total(i)
	}
	return sum
}
