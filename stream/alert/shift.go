package alert

import (
	"fmt"
	"math"

	"tiltwatch/analysis"
	"tiltwatch/configs"
)

// AsymmetryShift is the kind of advisory for a curve that has moved.
const AsymmetryShift Kind = "asymmetry_shift"

var _ = declare(declaration{
	kind: AsymmetryShift, label: "Asymmetry shift", concern: OfResearch,
	help: "An asymmetry curve has moved further than chance explains. It does not foretell a faint.",
})

// Comparison is one rolling curve beside its reference. Either is nil where its
// window is not whole, or is rejected.
type Comparison struct {
	Rolling, Reference *analysis.Estimate
	// Fresh is the share of the rolling window that the reference does not hold.
	Fresh float64
	// Against names the reference.
	Against string
}

// Curves takes the rolling curves after a beat has been cleaned.
func (m *Monitor) Curves(miRR, gpi, miSBP Comparison) {
	s := &m.settings.Shift
	m.rrShift.watch(&m.board, s, namedCurve{miRR, &miRRWords}, namedCurve{gpi, &gpiWords})
	m.sbpShift.watch(&m.board, s, namedCurve{miSBP, &miSBPWords})

	signs := &m.warning.signs
	signs.SBPBalance, signs.SmallSBPFalls = 0, 0
	if miSBP.Rolling != nil {
		signs.SmallSBPFalls = 0.5 - miSBP.Rolling.Value[analysis.QIndex(m.settings.Precursor.Q)]
		if zero := analysis.QIndex(0); miSBP.Reference != nil {
			signs.SBPBalance = miSBP.Reference.Value[zero] - miSBP.Rolling.Value[zero]
		}
	}
}

// curveWords is how a curve is spoken of.
type curveWords struct {
	key, index, signal string
	// up and down are the changes that gain when the index rises and falls.
	up, down string
	// sizes are the changes that low, middle and high q weigh.
	sizes [3]string
}

var (
	bySize     = [3]string{"the smallest", "middle-sized", "the largest"}
	miRRWords  = curveWords{"mi_rr", "MI", "RR", "decelerations", "accelerations", bySize}
	miSBPWords = curveWords{"mi_sbp", "MI", "SBP", "rises", "falls", bySize}
	gpiWords   = curveWords{"gpi", "GPI", "RR", "accelerations", "decelerations", [3]string{"the rarest", "ordinary", "the commonest"}}
)

type namedCurve struct {
	Comparison
	words *curveWords
}

// leastFresh keeps the yardstick from shrinking to nothing while the two windows
// share most beats: one increment can then move an end of the curve by itself.
const leastFresh = 0.75

// shiftAt gives the square of the shift at index i, and the sum of the two curves' variances.
func shiftAt(a, b *analysis.Estimate, i int) (squared, variance float64) {
	shift := a.Value[i] - b.Value[i]
	return shift * shift, a.SD[i]*a.SD[i] + b.SD[i]*b.SD[i]
}

// squaredDistance is the square of the shift at index i, in standard deviations of the difference.
func (c *Comparison) squaredDistance(i int) float64 {
	squared, variance := shiftAt(c.Rolling, c.Reference, i)
	if variance == 0 {
		return 0
	}
	return squared / (variance * max(c.Fresh, leastFresh))
}

// shiftAdvisory watches the curves of one signal, so that one change raises one advisory.
type shiftAdvisory struct {
	slot slot
	// far and near count the beats in a row beyond the raising distance, and within the clearing one.
	far, near int
}

func (a *shiftAdvisory) watch(b *board, s *configs.Shift, curves ...namedCurve) {
	var furthest *namedCurve
	var peak int
	var largest float64
	for k := range curves {
		if c := &curves[k]; c.Rolling != nil && c.Reference != nil {
			// Well within the clearing distance, the exact one changes nothing and is not worth a division.
			slight := 0.99 * s.ClearSD * s.ClearSD * max(c.Fresh, leastFresh)
			now, before := c.Rolling, c.Reference
			for i := range analysis.NumQ {
				if squared, variance := shiftAt(now, before, i); squared < slight*variance {
					continue
				}
				if d := c.squaredDistance(i); d > largest {
					furthest, peak, largest = c, i, d
				}
			}
		}
	}
	a.far, a.near = runOf(a.far, largest >= s.RaiseSD*s.RaiseSD), runOf(a.near, largest <= s.ClearSD*s.ClearSD)
	if a.near >= s.HoldBeats {
		b.end(&a.slot)
	} else if a.far >= s.HoldBeats && !a.slot.up() {
		stretch := furthest.stretch(peak, s.ClearSD)
		b.raise(&a.slot, AsymmetryShift, Low, furthest.message(peak, stretch)).Stretch = stretch
	}
}

func runOf(length int, continues bool) int {
	if continues {
		return length + 1
	}
	return 0
}

// stretch gives the q around the peak that have moved the same way, by more than the given distance.
func (c *namedCurve) stretch(peak int, distance float64) *Stretch {
	rose := func(i int) bool { return c.Rolling.Value[i] > c.Reference.Value[i] }
	moved := func(i int) bool {
		return i >= 0 && i < analysis.NumQ && rose(i) == rose(peak) && c.squaredDistance(i) > distance*distance
	}
	from, to := peak, peak
	for moved(from - 1) {
		from--
	}
	for moved(to + 1) {
		to++
	}
	return &Stretch{c.words.key, analysis.Q(from), analysis.Q(to)}
}

func (c *namedCurve) message(peak int, stretch *Stretch) string {
	w, now, before := c.words, c.Rolling.Value[peak], c.Reference.Value[peak]
	verb, gaining := "risen", w.up
	if now < before {
		verb, gaining = "fallen", w.down
	}
	size := w.sizes[1]
	if middle := (stretch.From + stretch.To) / 2; middle < -1 {
		size = w.sizes[0]
	} else if middle > 1.5 {
		size = w.sizes[2]
	}
	return fmt.Sprintf("%s(%g) of %s has %s by %.2f to %.2f, from %.2f in %s (%.1f SD): %s have gained among %s changes, q %g to %g. This does not foretell a faint.",
		w.index, analysis.Q(peak), w.signal, verb, math.Abs(now-before), now, before, c.Against,
		math.Sqrt(c.squaredDistance(peak)), gaining, size, stretch.From, stretch.To)
}
