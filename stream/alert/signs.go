package alert

import (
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
	// Mean is what the mean-pressure model reads. The signs of SBP, DBP and rate above are the sway model's.
	Mean MeanSigns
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
	termCount = 5
)

// Terms gives the signs in the order of [configs.Weights], after its intercept.
func (s *Signs) Terms() [termCount]float64 {
	return [...]float64{s.BelowSupine, s.Pressure().Fall, s.RateFall, s.SBPBalance, s.SmallSBPFalls}
}

// trends follows the vital signs, and is the sway model.
type trends struct {
	settings       *configs.Warning
	sbp, dbp, rate trend

	signs Signs
	// compared is what lies behind the first three terms, and sudden behind the sudden drop of pressure and of rate.
	compared [rateFall + 1]comparison
	sudden   [2]comparison
}

func newTrends(s *configs.Alerts) *trends {
	return &trends{settings: &s.Warning, sbp: newSwayingLevel(s, "SBP", "mmHg"), dbp: newSwayingLevel(s, "DBP", "mmHg"), rate: newLevel(s, "rate", "bpm")}
}

func (t *trends) known() bool    { return t.sbp.known() }
func (t *trends) level() float64 { return t.sbp.level }

func (t *trends) weights() (intercept float64, weights terms) {
	k := &t.settings.WithoutDBP
	if t.signs.HasDBP {
		k = &t.settings.WithDBP
	}
	return k.Intercept, terms{k.BelowSupine, k.PressureFall, k.RateFall, 0, k.SBPBalance, k.SmallSBPFalls}
}

func (t *trends) reason(term int) string {
	if term == belowSupine {
		return t.compared[term].against("the supine")
	}
	return t.compared[term].against("its recent")
}

func (t *trends) suddenReasons() []string {
	return []string{t.sudden[1].against("its recent"), t.sudden[0].against("its recent")}
}

func (t *trends) add(beat device.Beat) {
	recalibrated := beat.Flags&device.Recalibrated != 0
	t.sbp.add(beat, sbpOf(vouched(beat)), recalibrated)
	t.dbp.add(beat, dbpOf(vouched(beat)), recalibrated)
	t.rate.add(beat, beat.Rate(), false)
}

// measure needs a known SBP.
func (t *trends) measure(now, tilt device.Milli) {
	s, signs := t.settings, &t.signs
	earlier := func(of *trend, from, to float64) float64 { return of.earlier(now, tilt, from, to) }
	smoothed := func(of *trend) float64 { return of.mean(now-seconds(s.SmoothS), now) }
	sway := func(of *trend) float64 {
		return of.sway(now-seconds(s.SwayS), max(now-swaySpan, tilt)) + s.SwayAddedPercent/100
	}
	shareOfLimit := func(c comparison, percent float64) float64 { return c.fall() / fallOf(percent) }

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
