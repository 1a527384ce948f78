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

// Signs is what the risk is computed from at one beat. The falls are natural
// logarithms of ratios, positive for a fall: 0.1 is about 10%.
type Signs struct {
	// BelowSupine is SBP against its level before the tilt.
	BelowSupine float64
	// SBPFall, DBPFall and RateFall are against the last few minutes upright. A rising rate gives 0.
	SBPFall, DBPFall, RateFall float64
	HasDBP                     bool
	// SBPBalance is how far the rolling MI(0) of SBP is under its reference, and
	// SmallSBPFalls how far MI of the smallest changes is under 0.5. Both are 0 without a usable window.
	SBPBalance, SmallSBPFalls float64
}

// The places of the terms, which are also those of their weights.
const (
	belowSupine = iota
	pressureFall
	rateFall
	sbpBalance
	smallSBPFalls
	termCount
)

// Terms gives the signs in the order of [configs.Weights], after its intercept.
// The recent fall is that of DBP where there is one: nitroglycerine lowers SBP
// in anyone, but DBP gives way only when the vessels do.
func (s *Signs) Terms() [termCount]float64 {
	fall := s.SBPFall
	if s.HasDBP {
		fall = s.DBPFall
	}
	return [...]float64{s.BelowSupine, fall, s.RateFall, s.SBPBalance, s.SmallSBPFalls}
}

// firstReference is how much of the tilt serves as "recent" until there is more.
const firstReference device.Milli = 20_000

// noRisk stands in the history for a beat without a risk.
const noRisk = -1

// warning computes the risk, and raises the syncope warning from it.
type warning struct {
	settings       *configs.Warning
	sbp, dbp, rate trend

	signs Signs
	// compared is the two levels behind each of the three trends, for the reasons.
	compared [rateFall + 1]comparison
	// shares is what each term adds to the log-odds.
	shares [termCount]float64
	value  float64
	// withheld says why there is no value, and is empty when there is one.
	withheld string
	history  []float32

	slot     slot
	lastHigh device.Milli
}

type comparison struct{ now, before float64 }

func (c comparison) fall() float64 { return c.before - c.now }

func newWarning(s *configs.Alerts) warning {
	level := func() trend { return newTrend(s.Warning.LevelBeats, seconds(s.Warning.LevelS), seconds(s.SignalLostS)) }
	return warning{settings: &s.Warning, sbp: level(), dbp: level(), rate: level(), withheld: "No beats yet"}
}

func (w *warning) withhold(reason string) { w.withheld = reason }

func (w *warning) watch(b *board, beat device.Beat, posture Posture) {
	recalibrated := beat.Flags&device.Recalibrated != 0
	w.sbp.add(beat, sbpOf(vouched(beat)), recalibrated)
	w.dbp.add(beat, dbpOf(vouched(beat)), recalibrated)
	w.rate.add(beat, rateOf(beat), false)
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

func (w *warning) measure(now, tilt device.Milli) {
	s := w.settings
	recently := func(t *trend, from, to float64) comparison {
		return comparison{t.level, t.mean(max(now-seconds(from), tilt), max(now-seconds(to), tilt+firstReference))}
	}
	w.compared = [...]comparison{
		belowSupine:  {w.sbp.mean(now-seconds(s.SmoothS), now), w.sbp.mean(tilt-seconds(s.SupineS), tilt)},
		pressureFall: recently(&w.sbp, s.PressureFromS, s.PressureToS),
		rateFall:     {},
	}
	signs := &w.signs
	signs.BelowSupine, signs.SBPFall = w.compared[belowSupine].fall(), w.compared[pressureFall].fall()
	if signs.DBPFall, signs.HasDBP = 0, w.dbp.known(); signs.HasDBP {
		w.compared[pressureFall] = recently(&w.dbp, s.PressureFromS, s.PressureToS)
		signs.DBPFall = w.compared[pressureFall].fall()
	}
	if w.rate.known() {
		w.compared[rateFall] = recently(&w.rate, s.RateFromS, s.RateToS)
	}
	signs.RateFall = max(0, w.compared[rateFall].fall()-s.RateAllowedPercent/100)
}

func (w *warning) weigh() {
	k := &w.settings.WithoutDBP
	if w.signs.HasDBP {
		k = &w.settings.WithDBP
	}
	logOdds, terms := k.Intercept, w.signs.Terms()
	for i, weight := range [...]float64{k.BelowSupine, k.PressureFall, k.RateFall, k.SBPBalance, k.SmallSBPFalls} {
		w.shares[i] = weight * terms[i]
		logOdds += w.shares[i]
	}
	w.value, w.withheld = 1/(1+math.Exp(-logOdds)), ""
}

func (w *warning) judge(b *board) {
	if w.value >= w.settings.ClearBelow {
		w.lastHigh = b.now
	} else if b.now-w.lastHigh >= seconds(w.settings.ClearS) {
		b.end(&w.slot)
	}
	if w.value >= w.settings.Threshold && !w.slot.up() {
		why := cmp.Or(strings.Join(w.reasons(), "; "), "the risk has reached its threshold")
		b.raise(&w.slot, SyncopeWarning, High, "A faint may be near: "+why+". Be ready to lower the table.")
	}
}

// reasons words the terms that add to the risk, largest first.
func (w *warning) reasons() []string {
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
	against := func(name string, t *trend, unit, when string) string {
		c := w.compared[term]
		change, side := 100*(1-math.Exp(-c.fall())), "under"
		if change < 0 {
			change, side = -change, "over"
		}
		return fmt.Sprintf("%s %.0f %s, %.0f%% %s %s %.0f", name, t.inUnit(c.now), unit, change, side, when, t.inUnit(c.before))
	}
	switch {
	case term == belowSupine:
		return against("SBP", &w.sbp, "mmHg", "the supine")
	case term == pressureFall && w.signs.HasDBP:
		return against("DBP", &w.dbp, "mmHg", "its recent")
	case term == pressureFall:
		return against("SBP", &w.sbp, "mmHg", "its recent")
	case term == rateFall:
		return against("rate", &w.rate, "bpm", "its recent")
	case term == sbpBalance:
		return fmt.Sprintf("MI(0) of SBP %+.2f from its reference", -w.signs.SBPBalance)
	}
	return fmt.Sprintf("MI of the smallest SBP changes at %.2f", 0.5-w.signs.SmallSBPFalls)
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
