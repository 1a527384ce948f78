package alert

import (
	"math"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Signs is what the risk is computed from at one beat. Each is positive for a fall.
type Signs struct {
	// BelowSupine is SBP against its level before the tilt, in units of its usual sway.
	BelowSupine float64
	SBP, DBP    PressureSigns
	HasDBP      bool
	// RateFall is against the last minute or so, as the logarithm of a ratio: 0.1 is about 10%. A rising rate gives 0.
	RateFall float64
	// SBPBalance is how far the rolling MI(0) of SBP is under its reference, and
	// SmallSBPFalls how far MI of the smallest changes is under 0.5. Both are 0 without a usable window.
	SBPBalance, SmallSBPFalls float64
}

// PressureSigns is what one of the two pressures shows.
type PressureSigns struct {
	// Fall is against the last few minutes upright, in units of the usual sway.
	Fall float64
	// Sudden reaches 1 when this pressure and the rate have both dropped by their limits.
	Sudden float64
}

// Pressure gives the signs of DBP where there is one: nitroglycerine lowers SBP
// in anyone, but DBP gives way only when the vessels do.
func (s *Signs) Pressure() PressureSigns {
	if s.HasDBP {
		return s.DBP
	}
	return s.SBP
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
func (s *Signs) Terms() [termCount]float64 {
	return [...]float64{s.BelowSupine, s.Pressure().Fall, s.RateFall, s.SBPBalance, s.SmallSBPFalls}
}

// comparison is a level and the earlier one that it is held against.
type comparison struct {
	of          *trend
	now, before float64
}

func (c comparison) fall() float64 { return c.before - c.now }

// trends follows the vital signs, and reads the signs of a faint from them.
type trends struct {
	settings       *configs.Warning
	sbp, dbp, rate trend

	signs Signs
	// compared is what lies behind the first three terms, and sudden behind the sudden drop of pressure and of rate.
	compared [rateFall + 1]comparison
	sudden   [2]comparison
}

func newTrends(s *configs.Alerts) trends {
	level := func(name, unit string) trend {
		return newTrend(name, unit, s.Warning.LevelBeats, seconds(s.Warning.LevelS), seconds(s.SignalLostS))
	}
	return trends{settings: &s.Warning, sbp: level("SBP", "mmHg"), dbp: level("DBP", "mmHg"), rate: level("rate", "bpm")}
}

func (t *trends) add(beat device.Beat) {
	recalibrated := beat.Flags&device.Recalibrated != 0
	t.sbp.add(beat, sbpOf(vouched(beat)), recalibrated)
	t.dbp.add(beat, dbpOf(vouched(beat)), recalibrated)
	t.rate.add(beat, rateOf(beat), false)
}

// firstReference is how much of the tilt serves as "recent" until there is more.
const firstReference device.Milli = 20_000

// measure needs a known SBP.
func (t *trends) measure(now, tilt device.Milli) {
	s, signs := t.settings, &t.signs
	earlier := func(of *trend, from, to float64) float64 {
		return of.mean(max(now-seconds(from), tilt), max(now-seconds(to), tilt+firstReference))
	}
	smoothed := func(of *trend) float64 { return of.mean(now-seconds(s.SmoothS), now) }
	sway := func(of *trend) float64 {
		return of.sway(now-seconds(s.SwayS), max(now-swaySpan, tilt)) + s.SwayAddedPercent/100
	}
	shareOfLimit := func(c comparison, percent float64) float64 { return c.fall() / -math.Log(1-percent/100) }

	t.compared[rateFall], t.sudden[1] = comparison{}, comparison{}
	if t.rate.known() {
		before := earlier(&t.rate, s.RateFromS, s.RateToS)
		t.compared[rateFall], t.sudden[1] = comparison{&t.rate, smoothed(&t.rate), before}, comparison{&t.rate, t.rate.level, before}
	}
	signs.RateFall = max(0, t.compared[rateFall].fall()-s.RateAllowedPercent/100)

	t.compared[belowSupine] = comparison{&t.sbp, t.sbp.level, t.sbp.mean(tilt-seconds(s.SupineS), tilt)}
	signs.BelowSupine = t.compared[belowSupine].fall() / sway(&t.sbp)

	read := func(of *trend) PressureSigns {
		t.compared[pressureFall] = comparison{of, smoothed(of), earlier(of, s.PressureFromS, s.PressureToS)}
		t.sudden[0] = comparison{of, of.level, earlier(of, s.RateFromS, s.RateToS)}
		return PressureSigns{
			Fall:   t.compared[pressureFall].fall() / sway(of),
			Sudden: min(shareOfLimit(t.sudden[0], s.SuddenPressurePercent), shareOfLimit(t.sudden[1], s.SuddenRatePercent)),
		}
	}
	signs.SBP, signs.DBP, signs.HasDBP = read(&t.sbp), PressureSigns{}, t.dbp.known()
	if signs.HasDBP {
		signs.DBP = read(&t.dbp)
	}
}
