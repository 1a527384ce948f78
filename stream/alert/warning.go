package alert

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// The two levels of alert for a coming faint.
const (
	SyncopeCaution Kind = "syncope_caution"
	SyncopeWarning Kind = "syncope_warning"
)

var (
	_ = declare(declaration{
		kind: SyncopeCaution, label: "Syncope caution", concern: OfPatient, gravity: 10,
		help: "The early, quiet level of the warning: pressure and rate are drifting as they often do before a faint.",
	})
	_ = declare(declaration{
		kind: SyncopeWarning, label: "Syncope warning", concern: OfPatient, gravity: 40,
		help: "Pressure and rate are moving as they do shortly before a faint. Be ready to lower the table.",
	})
)

// noRisk stands in the history for a beat without a risk.
const noRisk = -1

// terms is a value for each sign that a model weighs.
type terms = [termCount + 1]float64

// model reads the signs of a coming faint. Its signs go into [Signs].
type model interface {
	// known reports whether it has the pressure that it needs, and level gives that pressure's logarithm.
	known() bool
	level() float64
	weights() (intercept float64, weights terms)
	// reason words one of its own terms.
	reason(term int) string
	suddenReasons() []string
}

// warning computes the risk, and raises the syncope caution and warning from it.
type warning struct {
	// Both models measure, so that either can be fitted; the settings choose the one that is weighed.
	*trends
	mean    *meanModel
	model   model
	caution *configs.Caution

	// shares is what each term adds to the log-odds.
	shares terms
	value  float64
	// isSudden says that the sudden drop sets the value, and not the terms.
	isSudden bool
	// withheld says why there is no value, and is empty when there is one.
	withheld string
	history  []float32

	early, late stage
	// sounded is the level of pressure at which the warning last sounded; a further fall by worse sounds it again.
	sounded, worse float64
}

// stage is one level of the alert. It is entered at once, and left only after a calm.
type stage struct {
	slot     slot
	entered  bool
	lastHigh device.Milli
}

func (s *stage) leaveIfCalm(b *board, high bool, calm float64) {
	if high {
		s.lastHigh = b.now
	} else if b.now-s.lastHigh >= seconds(calm) {
		s.leave(b)
	}
}

func (s *stage) leave(b *board) {
	b.end(&s.slot)
	s.entered = false
}

func newWarning(s *configs.Alerts) warning {
	t := newTrends(s)
	w := warning{trends: t, mean: &meanModel{trends: t, pressure: newLevel(s, "", "mmHg")}, worse: fallOf(s.WorsePercent), withheld: "No beats yet"}
	if w.model = t; s.Warning.Model != configs.SwayModel {
		w.model, w.caution = w.mean, &s.Caution
	}
	return w
}

func (w *warning) withhold(reason string) { w.withheld = reason }

func (w *warning) watch(b *board, beat device.Beat, held bool, posture Posture) {
	w.add(beat)
	w.mean.add(beat, held)
	switch {
	case !posture.Upright:
		w.withhold("Computed from tilt-up to tilt-down")
		w.early.leave(b)
		w.late.leave(b)
	case !w.model.known():
		w.withhold("No pressure") // a warning stays up: a cuff often fails as the pressure does
	default:
		if w.known() {
			w.measure(beat.Time, posture.Since)
		}
		if w.mean.known() {
			w.mean.measure(beat.Time, posture.Since)
		}
		w.weigh()
		w.history = append(w.history, float32(w.value))
		w.judge(b)
		return
	}
	w.history = append(w.history, noRisk)
}

// suddenSteepness is the log-odds that lie between no sudden drop and a whole one.
const suddenSteepness = 8

// weigh takes the larger of two risks: of the slide that the weights know, and of an arrest that comes without one.
func (w *warning) weigh() {
	slide, weights := w.model.weights()
	signs, drop := w.signs.Weighed(w.settings.Model)
	for i, weight := range weights {
		w.shares[i] = weight * signs[i]
		slide += w.shares[i]
	}
	threshold := w.settings.Threshold
	sudden := math.Log(threshold/(1-threshold)) + suddenSteepness*(drop-1)
	w.isSudden = drop > 0 && sudden > slide
	if w.isSudden {
		slide = sudden
	}
	w.value, w.withheld = 1/(1+math.Exp(-slide)), ""
}

const (
	beReady  = "Be ready to lower the table"
	watchful = "Watch the patient"
)

func (w *warning) judge(b *board) {
	w.late.leaveIfCalm(b, w.value >= w.settings.ClearBelow, w.settings.ClearS)
	switch {
	case w.value < w.settings.Threshold:
	case !w.late.slot.up():
		b.end(&w.early.slot)
		b.raise(&w.late.slot, SyncopeWarning, High, w.words(beReady))
		w.sounded, w.early.entered = w.model.level(), true
	case w.sounded-w.model.level() >= w.worse:
		b.worsen(&w.late.slot, w.words(beReady))
		w.sounded = w.model.level()
	}
	if c := w.caution; c != nil {
		// A warning that ends is not followed by a caution, unless the patient has been calm in between.
		w.early.leaveIfCalm(b, w.late.slot.up() || w.value >= c.Threshold*c.ClearPercent/100, c.ClearS)
		if w.value >= c.Threshold && !w.early.entered {
			b.raise(&w.early.slot, SyncopeCaution, Low, w.words(watchful))
			w.early.entered = true
		}
	}
}

func (w *warning) words(advice string) string {
	const most = 3 // that a bar can show, and an operator can read
	reasons := w.reasons()
	return advice + ": " + cmp.Or(strings.Join(reasons[:min(most, len(reasons))], "; "), "the risk has reached its threshold") + "."
}

// describe says how the risk stands while the caution or the warning is up.
func (w *warning) describe(a *Alarm, advice string, threshold float64) {
	switch {
	case w.withheld != "":
		a.Words = advice + ". The risk cannot be told now. " + w.withheld + "."
	case w.value < threshold:
		a.easing = true
		a.Words = fmt.Sprintf("%s. The risk is back at %.0f, under the threshold of %.0f.", advice, math.Floor(100*w.value), 100*threshold)
	default:
		a.Words, a.Number, a.Limit = w.words(advice), "risk", fmt.Sprintf("over %.0f", 100*threshold)
	}
}

// reasons words the terms that add to the risk, largest first.
func (w *warning) reasons() []string {
	if w.isSudden {
		return w.model.suddenReasons()
	}
	const worthSaying = 0.2 // in log-odds
	const balance, smallFalls = len(terms{}) - 2, len(terms{}) - 1
	order := []int{0, 1, 2, 3, balance, smallFalls}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(w.shares[b], w.shares[a]) })
	reasons := []string{}
	for _, term := range order {
		switch {
		case w.shares[term] < worthSaying:
		case term == balance:
			reasons = append(reasons, fmt.Sprintf("MI(0) of SBP %+.2f from its reference", -w.signs.SBPBalance))
		case term == smallFalls:
			reasons = append(reasons, fmt.Sprintf("MI of the smallest SBP changes at %.2f", 0.5-w.signs.SmallSBPFalls))
		default:
			reasons = append(reasons, w.model.reason(term))
		}
	}
	return reasons
}

// Risk gives the syncope risk at the newest beat.
func (m *Monitor) Risk() Risk {
	w := &m.warning
	risk := Risk{Threshold: w.settings.Threshold, Reasons: []string{w.withheld}}
	if w.caution != nil {
		risk.Caution = w.caution.Threshold
	}
	if w.withheld == "" {
		risk.Value, risk.Reasons = new(w.value), w.reasons()
	}
	return risk
}

// Risks gives the risk as it was at each beat, and a negative number where there was none.
func (m *Monitor) Risks() []float32 { return m.warning.history }

// Signs gives what the present risk was computed from, and false while there is none.
func (m *Monitor) Signs() (Signs, bool) { return m.warning.signs, m.warning.withheld == "" }
