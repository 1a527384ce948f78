package alert

import (
	"fmt"
	"math"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// MeanSigns is what the mean-pressure model reads. Each is the logarithm of a ratio, so 0.1 is about 10%, and is positive for a fall.
type MeanSigns struct {
	// Low is the level against a usual one, and Fall against the last minutes upright.
	Low, Fall float64
	// Slide is the least of three successive falls, so that a step or a dip gives 0.
	Slide float64
	// Together is the lesser of the falls of pressure and rate: a heart that slows as the pressure falls has lost its reflex.
	Together float64
	// Sudden reaches 1 when pressure and rate have both dropped by their limits.
	Sudden float64
}

// usualMean only centres the sign Low: any other value would move the intercept alone.
const usualMean = 80

// meanPerSBP is the usual ratio of the two pressures.
const meanPerSBP = 0.75

// The sources of a mean pressure, the best last.
const (
	fromSBP = iota + 1
	fromBoth
	measured
)

// meanOf gives a beat's mean pressure, or an estimate. That from SBP alone is for the warning only.
func meanOf(b device.Beat) (value float64, source int) {
	switch {
	case b.MAP > 0:
		return b.MAP.Float(), measured
	case b.SBP > 0 && b.DBP > 0:
		return (b.SBP + 2*b.DBP).Float() / 3, fromBoth
	case b.SBP > 0:
		return meanPerSBP * b.SBP.Float(), fromSBP
	}
	return 0, 0
}

// meanModel finds a coming faint in mean pressure and rate alone, which every centre's monitor gives alike.
type meanModel struct {
	*trends
	pressure trend
	source   int
	// fall lies behind the sign of that name, and slowing and sinking behind Together and Sudden.
	fall, slowing, sinking comparison
}

// add takes a beat after the other trends have. held says that the cuff is calibrating.
func (m *meanModel) add(beat device.Beat, held bool) {
	value, source := meanOf(vouched(beat))
	// One beat without its usual source is missing. A lasting change of source steps as a recalibration does.
	if held || source < m.source && beat.Time-m.pressure.newest <= m.pressure.stale {
		value = 0
	}
	changed := value > 0 && source != m.source
	if changed {
		m.source, m.pressure.name = source, map[bool]string{true: "mean pressure", false: "estimated mean"}[source == measured]
	}
	m.pressure.add(beat, value, changed || beat.Flags&device.Recalibrated != 0)
}

func (m *meanModel) known() bool { return m.pressure.known() }

func (m *meanModel) level() float64 { return m.pressure.level }

func (m *meanModel) measure(now, tilt device.Milli) {
	s, p, signs := &m.settings.Mean, &m.pressure, &m.signs.Mean
	steps := s.SlideS
	lately := p.mean(now-seconds(steps[3]), now)
	m.fall = comparison{p, lately, p.earlier(now, tilt, s.FallFromS, s.FallToS)}
	// Beyond their caps, a fall is as often the cuff's as the patient's.
	signs.Low = math.Log(usualMean / p.inUnit(p.level))
	signs.Fall = max(0, min(m.fall.fall(), fallOf(s.FallCapPercent)))
	first, second, third := p.earlier(now, tilt, steps[0], steps[1]), p.earlier(now, tilt, steps[1], steps[2]), p.earlier(now, tilt, steps[2], steps[3])
	signs.Slide = max(0, min(first-second, second-third, third-lately, fallOf(s.SlideCapPercent)))

	m.sinking, m.slowing = comparison{p, p.level, p.earlier(now, tilt, s.TogetherFromS, s.TogetherToS)}, comparison{}
	if m.rate.known() {
		m.slowing = comparison{&m.rate, m.rate.level, m.rate.earlier(now, tilt, s.TogetherFromS, s.TogetherToS)}
	}
	signs.Together = max(0, min(m.sinking.fall(), m.slowing.fall()))
	signs.Sudden = min(m.sinking.fall()/fallOf(m.settings.SuddenPressurePercent), m.slowing.fall()/fallOf(m.settings.SuddenRatePercent))
}

func (m *meanModel) weights() (intercept float64, weights terms) {
	k := &m.settings.Mean.Weights
	return k.Intercept, terms{k.Low, k.Fall, k.Slide, k.Together, k.SBPBalance, k.SmallSBPFalls}
}

func (m *meanModel) reason(term int) string {
	p := &m.pressure
	return [...]func() string{
		func() string { return fmt.Sprintf("%s low at %.0f mmHg", p.name, p.inUnit(p.level)) },
		func() string {
			return fmt.Sprintf("%s %.0f%% under its recent %.0f mmHg", p.name, 100*(1-math.Exp(-m.fall.fall())), p.inUnit(m.fall.before))
		},
		func() string { return "pressure falling for minutes" },
		func() string {
			return fmt.Sprintf("rate falling with the pressure, from %.0f to %.0f bpm", math.Exp(m.slowing.before), math.Exp(m.slowing.now))
		},
	}[term]()
}

func (m *meanModel) suddenReasons() []string {
	return []string{m.slowing.against("its recent"), m.sinking.against("its recent")}
}

// Weighed gives the signs that a model weighs, in the order of its weights after the intercept, and its sudden drop.
// The last two are those of asymmetry, and a model with fewer has zeros before them.
func (s *Signs) Weighed(model string) (signs [termCount + 1]float64, sudden float64) {
	if model == configs.SwayModel {
		return terms{s.BelowSupine, s.Pressure().Fall, s.RateFall, 0, s.SBPBalance, s.SmallSBPFalls}, s.Pressure().Sudden
	}
	return terms{s.Mean.Low, s.Mean.Fall, s.Mean.Slide, s.Mean.Together, s.SBPBalance, s.SmallSBPFalls}, s.Mean.Sudden
}
