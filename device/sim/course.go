package sim

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

type milli = device.Milli

// One of each unit, in thousandths.
const (
	second milli = 1000
	ms     milli = 1000
	mmHg   milli = 1000
)

func percent(v, share milli) milli { return v * share / 100 }

// state is where the circulation would rest if nothing stirred it.
type state struct {
	rr, rmssd milli
	sbp, dbp  milli
	// smallRises is 100 where small SBP steps are all rises and large ones falls, and -100 for the reverse.
	smallRises milli
}

// build is one person's steady states.
type build struct{ supine, upright state }

// builds has the 2015 paper's median RR and RMSSD. It has no vasodepressor or
// POTS group and no pressures: those are ours.
var builds = map[Patient]build{
	Healthy:          {state{843 * ms, 51 * ms, 118 * mmHg, 72 * mmHg, 100}, state{728 * ms, 31 * ms, 121 * mmHg, 80 * mmHg, 80}},
	Negative:         {state{822 * ms, 37 * ms, 118 * mmHg, 72 * mmHg, -100}, state{725 * ms, 22 * ms, 120 * mmHg, 79 * mmHg, 30}},
	Mixed:            {state{852 * ms, 45 * ms, 116 * mmHg, 70 * mmHg, -100}, state{695 * ms, 20 * ms, 117 * mmHg, 77 * mmHg, -100}},
	Cardioinhibitory: {state{901 * ms, 48 * ms, 116 * mmHg, 70 * mmHg, -100}, state{749 * ms, 22 * ms, 117 * mmHg, 77 * mmHg, -100}},
	Vasodepressor:    {state{852 * ms, 42 * ms, 120 * mmHg, 72 * mmHg, -100}, state{705 * ms, 20 * ms, 119 * mmHg, 77 * mmHg, -100}},
	POTS:             {state{880 * ms, 38 * ms, 114 * mmHg, 70 * mmHg, 100}, state{525 * ms, 10 * ms, 116 * mmHg, 80 * mmHg, 80}},
}

func (b build) individual(random dice) build {
	pace, swing, pressure := random.between(92, 108), random.between(75, 125), random.between(93, 109)
	vary := func(s state) state {
		s.rr, s.rmssd = percent(s.rr, pace), percent(s.rmssd, swing)
		s.sbp, s.dbp = percent(s.sbp, pressure), percent(s.dbp, pressure)
		return s
	}
	return build{vary(b.supine), vary(b.upright)}
}

// scaled gives s with its RR, its RMSSD and its pressures at so many percent.
func (s state) scaled(rr, rmssd, pressure milli) state {
	s.rr, s.rmssd = percent(s.rr, rr), percent(s.rmssd, rmssd)
	s.sbp, s.dbp = percent(s.sbp, pressure), percent(s.dbp, pressure)
	return s
}

func (s state) atPressure(sbp milli) state {
	s.sbp, s.dbp = sbp, percent(sbp, 66)
	return s
}

type waypoint struct {
	at milli
	state
}

// course is the plan of a test: states joined by straight lines, and the markers.
type course struct {
	waypoints []waypoint
	markers   []device.Marker
	// faint is 0 for none. The heart stops for pause just before it.
	faint, pause milli
	// unwell is when the symptoms of that faint begin.
	unwell milli
}

func (c *course) last() waypoint { return c.waypoints[len(c.waypoints)-1] }

// reach plans to be in state s at time t. It drops what was planned for later,
// so that a short step cuts the one before it.
func (c *course) reach(t milli, s state) {
	for len(c.waypoints) > 0 && c.last().at >= t {
		c.waypoints = c.waypoints[:len(c.waypoints)-1]
	}
	c.waypoints = append(c.waypoints, waypoint{t, s})
}

func (c *course) mark(t milli, kind device.MarkerKind, label string) {
	if label == "" {
		label = kind.Label()
	}
	c.markers = append(c.markers, device.Marker{Time: t, Kind: kind, Label: label})
}

func (c *course) at(t milli) state {
	from := c.waypoints[0]
	for _, to := range c.waypoints[1:] {
		if t < to.at {
			mix := func(a, b milli) milli { return a + (b-a)*(t-from.at)/(to.at-from.at) }
			return state{
				mix(from.rr, to.rr), mix(from.rmssd, to.rmssd), mix(from.sbp, to.sbp), mix(from.dbp, to.dbp),
				mix(from.smallRises, to.smallRises),
			}
		}
		from = to
	}
	return from.state
}

func minutes(m float64) milli { return device.FromFloat(m) * 60 }

func planCourse(patient Patient, who build, steps configs.Steps, random dice) *course {
	c := &course{}
	tilt := minutes(steps.SupineMin)
	c.reach(0, who.supine)
	c.tiltUp(tilt, who)
	c.mark(tilt, device.TiltUp, "")

	// The last upright step is the one in which a patient faints.
	start, length := tilt, minutes(steps.TiltMin)
	faintAfter := percent(length, random.between(60, 85))
	if drug := minutes(steps.NitroglycerineMin); drug > 0 {
		start, length = start+length, drug
		faintAfter = min(random.between(240*second, 380*second), percent(length, 85))
		c.reach(start, who.upright.scaled(99, 100, 100))
		c.mark(start, device.Nitroglycerine, "")
		c.reach(start+min(100*second, length/3), who.drugged())
	}

	down, recovered := start+length, milli(100)
	switch {
	case patient.faints():
		down, recovered = c.planFaint(patient, start, start+max(faintAfter, 25*second), random), 85
	case patient == POTS:
		c.mark(tilt+min(150*second, minutes(steps.TiltMin)/2), device.Symptom, "Symptom: palpitations")
		fallthrough
	default:
		c.reach(down, c.at(down))
	}
	c.mark(down, device.TiltDown, "")
	c.lieDown(down, who, recovered)
	// A few seconds over, so that the last window of the plan is whole.
	c.reach(down+max(minutes(steps.RecoveryMin), 60*second)+5*second, who.supine.scaled(104, 125, 100))
	return c
}

func (c *course) tiltUp(t milli, who build) {
	c.reach(t, c.at(t))
	c.reach(t+10*second, who.upright.scaled(98, 110, 93))
	c.reach(t+28*second, who.upright)
}

func (b build) drugged() state { return b.upright.scaled(90, 75, 96) }

// lieDown brings the pressure back to so many percent at first, and then all the way.
func (c *course) lieDown(t milli, who build, recovered milli) {
	c.reach(t+25*second, who.supine.scaled(104, 110, recovered))
	c.reach(t+55*second, who.supine.scaled(106, 135, 100))
}

// planFaint lets the pressure sag while the rate climbs, then collapse. It gives the time of the tilt-down.
func (c *course) planFaint(patient Patient, earliest, faint milli, random dice) milli {
	prodrome := min(random.between(100*second, 170*second), percent(faint-earliest, 70))
	before := func(share milli) milli { return faint - percent(prodrome, share) }
	steady := c.at(before(100))
	peak := steady.scaled(90, 60, 100)
	c.reach(before(100), steady)
	c.reach(before(55), peak.scaled(103, 110, 88))
	c.reach(before(25), peak.scaled(100, 100, 76))
	c.mark(before(30), device.Symptom, "Symptom: light-headed")
	c.mark(faint, device.Syncope, "")
	c.faint, c.unwell = faint, before(30)

	lowest := peak.atPressure(random.between(50*mmHg, 60*mmHg))
	if patient != Vasodepressor {
		lowest.rr, lowest.rmssd = random.between(1050*ms, 1250*ms), 40*ms
	}
	if patient == Cardioinhibitory {
		c.pause = random.between(5000, 11000) * ms
	}
	down := faint + random.between(8*second, 12*second)
	c.reach(before(3), lowest)
	c.reach(down+3*second, lowest)
	return down
}
