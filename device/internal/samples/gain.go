package samples

import (
	"cmp"
	"math"

	"tiltwatch/device"
)

// gainOf gives what one unit of a role's signal comes to, in mV or mmHg.
func (c *chooser) gainOf(r *role) (float64, error) {
	switch r.kind {
	case device.ECG:
		return cmp.Or(r.settings.Gain, c.ecgGain(r)), nil
	case device.Pressure:
		return c.pressureGain(r)
	}
	return cmp.Or(r.settings.Gain, 1), nil
}

// ecgGain goes by the unit, unless that gives a height that no ECG has, as an amplifier's output does.
func (c *chooser) ecgGain(r *role) float64 {
	const lowest, tallest = 0.02, 20 // mV
	stated, shape := millivolts[unitKey(c.signals[r.signal].Unit)], c.survey.shape(r.signal)
	gain := cmp.Or(stated, 1)
	height := shape.height * gain
	if isEvidence := shape.look == looksECG || stated == 0 && shape.look == looksOther; r.settings.Gain != 0 || !isEvidence || height == 0 || height > lowest && height < tallest {
		return gain
	}
	c.notef("The %s has no unit that fits its height, so its mV are not calibrated. Its beats are not affected; %s-gain sets the scale.", r.label, r.flag)
	return gain / math.Pow(10, math.Round(math.Log10(height)))
}

// pressureGain never guesses a scale: a wave that is not in mmHg only times the pulse.
func (c *chooser) pressureGain(r *role) (float64, error) {
	unit, shape := c.signals[r.signal].Unit, c.survey.shape(r.signal)
	stated := mmHg[unitKey(unit)]
	if gain := cmp.Or(r.settings.Gain, stated); gain != 0 {
		level := shape.level*gain + r.settings.Offset
		switch {
		case shape.look != looksPulse || level >= 15 && level <= 300:
			return gain, nil
		case r.settings.Gain != 0 || r.settings.Offset != 0:
			return 0, c.refusal("channel %d comes to about %.4g mmHg, which is no arterial pressure: correct --pressure-gain and --pressure-offset", r.signal+1, level)
		}
	}
	if isUnitless(unit) && (c.survey == nil || isArterial(shape.level+r.settings.Offset) && shape.height < 2*shape.level) {
		c.notef("Channel %d states no unit, and was read as mmHg: if it is not, give --pressure-gain.", r.signal+1)
		return 1, nil
	}
	r.label, r.kind = "pulse wave", device.Pleth
	c.notef("Channel %d is not calibrated as an arterial pressure, so it gives no pressures. Give the mmHg of one of its units with --pressure-gain: a Finometer's output has 100 a volt.", r.signal+1)
	return 1, nil
}

// remarkOn notes what makes a role's signal less than it should be.
func (c *chooser) remarkOn(r *role) {
	const slowestGood = 125
	s := c.signals[r.signal]
	if s.Rate < slowestGood && r.kind != device.Pleth {
		c.notef("The %s is sampled at only %.4g Hz, so its beats are timed coarsely: %d Hz or more is needed for variability.", r.label, s.Rate, slowestGood)
	}
	if r.kind == device.Pressure && r.settings.Delay == 0 && rebuilt.MatchString(s.Name) {
		c.notef("A Finometer's analogue brachial pressure is 1 s late: if channel %d came from there, give --pressure-delay 1.", r.signal+1)
	}
}
