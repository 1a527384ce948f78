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

// noRisk stands in the history for a beat without a risk.
const noRisk = -1

// warning computes the risk, and raises the syncope warning from it.
type warning struct {
	trends

	// shares is what each term adds to the log-odds.
	shares [termCount]float64
	value  float64
	// isSudden says that the sudden drop sets the value, and not the terms.
	isSudden bool
	// withheld says why there is no value, and is empty when there is one.
	withheld string
	history  []float32

	slot     slot
	lastHigh device.Milli
	// sounded is the level of SBP at which the warning last sounded; a further fall by worse sounds it again.
	sounded, worse float64
}

func newWarning(s *configs.Alerts) warning {
	return warning{trends: newTrends(s), worse: -math.Log(1 - s.WorsePercent/100), withheld: "No beats yet"}
}

func (w *warning) withhold(reason string) { w.withheld = reason }

func (w *warning) watch(b *board, beat device.Beat, posture Posture) {
	w.add(beat)
	switch {
	case !posture.Upright:
		w.withhold("Computed from tilt-up to tilt-down")
		b.end(&w.slot)
	case !w.sbp.known():
		w.withhold("No pressure") // a warning stays up: a cuff often fails as the pressure does
	default:
		w.measure(beat.Time, posture.Since)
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
	k := &w.settings.WithoutDBP
	if w.signs.HasDBP {
		k = &w.settings.WithDBP
	}
	slide, terms := k.Intercept, w.signs.Terms()
	for i, weight := range [...]float64{k.BelowSupine, k.PressureFall, k.RateFall, k.SBPBalance, k.SmallSBPFalls} {
		w.shares[i] = weight * terms[i]
		slide += w.shares[i]
	}
	threshold, drop := w.settings.Threshold, w.signs.Pressure().Sudden
	sudden := math.Log(threshold/(1-threshold)) + suddenSteepness*(drop-1)
	w.isSudden = drop > 0 && sudden > slide
	if w.isSudden {
		slide = sudden
	}
	w.value, w.withheld = 1/(1+math.Exp(-slide)), ""
}

func (w *warning) judge(b *board) {
	if w.value >= w.settings.ClearBelow {
		w.lastHigh = b.now
	} else if b.now-w.lastHigh >= seconds(w.settings.ClearS) {
		b.end(&w.slot)
	}
	switch {
	case w.value < w.settings.Threshold:
		return
	case !w.slot.up():
		b.raise(&w.slot, SyncopeWarning, High, w.words())
	case w.sounded-w.sbp.level >= w.worse:
		b.worsen(&w.slot, w.words())
	default:
		return
	}
	w.sounded = w.sbp.level
}

const beReady = "Be ready to lower the table"

func (w *warning) words() string {
	return beReady + ": " + cmp.Or(strings.Join(w.reasons(), "; "), "the risk has reached its threshold") + "."
}

// describe says how the risk stands while the warning is up.
func (w *warning) describe(a *Alarm) {
	switch threshold := 100 * w.settings.Threshold; {
	case w.withheld != "":
		a.Words = beReady + ". The risk cannot be told now. " + w.withheld + "."
	case w.value < w.settings.Threshold:
		a.easing = true
		a.Words = fmt.Sprintf("The risk is back at %.0f, under its threshold of %.0f. Stay ready to lower the table.", math.Floor(100*w.value), threshold)
	default:
		a.Words, a.Number, a.Limit = w.words(), "risk", fmt.Sprintf("over %.0f", threshold)
	}
}

// reasons words the terms that add to the risk, largest first.
func (w *warning) reasons() []string {
	if w.isSudden {
		return []string{w.sudden[1].against("its recent"), w.sudden[0].against("its recent")}
	}
	const worthSaying = 0.2 // in log-odds
	order := []int{belowSupine, pressureFall, rateFall, sbpBalance, smallSBPFalls}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(w.shares[b], w.shares[a]) })
	reasons := []string{}
	for _, term := range order {
		if w.shares[term] >= worthSaying {
			reasons = append(reasons, w.reason(term))
		}
	}
	return reasons
}

func (w *warning) reason(term int) string {
	switch term {
	case belowSupine:
		return w.compared[term].against("the supine")
	case pressureFall, rateFall:
		return w.compared[term].against("its recent")
	case sbpBalance:
		return fmt.Sprintf("MI(0) of SBP %+.2f from its reference", -w.signs.SBPBalance)
	}
	return fmt.Sprintf("MI of the smallest SBP changes at %.2f", 0.5-w.signs.SmallSBPFalls)
}

func (c comparison) against(when string) string {
	change, side := 100*(1-math.Exp(-c.fall())), "under"
	if change < 0 {
		change, side = -change, "over"
	}
	return fmt.Sprintf("%s %.0f %s, %.0f%% %s %s %.0f", c.of.name, c.of.inUnit(c.now), c.of.unit, change, side, when, c.of.inUnit(c.before))
}

// Risk gives the syncope risk at the newest beat.
func (m *Monitor) Risk() Risk {
	w := &m.warning
	if w.withheld != "" {
		return Risk{Threshold: w.settings.Threshold, Reasons: []string{w.withheld}}
	}
	return Risk{Value: new(w.value), Threshold: w.settings.Threshold, Reasons: w.reasons()}
}

// Risks gives the risk as it was at each beat, and a negative number where there was none.
func (m *Monitor) Risks() []float32 { return m.warning.history }

// Signs gives what the present risk was computed from, and false while there is none.
func (m *Monitor) Signs() (Signs, bool) { return m.warning.signs, m.warning.withheld == "" }
