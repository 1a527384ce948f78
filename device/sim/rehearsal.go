package sim

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

// Rehearsal is a patient who answers an operator's markers: nothing happens
// until the table is tilted, and a faint lasts until it is lowered.
type Rehearsal struct {
	patient Patient
	seed    uint64
	steps   configs.Steps
	who     build
	heart   *heart
}

// Rehearse gives a patient who lies at rest. Without a drug, one who faints does so near the end of the planned tilt, or after it.
func Rehearse(patient Patient, seed uint64, steps configs.Steps) (*Rehearsal, error) {
	if err := check(patient, steps); err != nil {
		return nil, err
	}
	random := newDice(patient, seed)
	who := builds[patient].individual(random)
	return &Rehearsal{patient, seed, steps, who, newHeart(who, random)}, nil
}

// Next gives the beat after last, under the markers so far in order of time.
func (r *Rehearsal) Next(last device.Beat, markers []device.Marker) device.Beat {
	const pauseEvery = 25 * second
	plan, down := r.plan(markers)
	b := r.heart.beat(last.Time, plan.at(last.Time))
	if since := last.Time - (plan.faint - pauseLead); plan.pause > 0 && since >= 0 && last.Time < down && since%pauseEvery < last.RR/ms {
		b = paused(b, plan.pause)
	}
	b.Time = last.Time + b.RR/ms
	return b
}

// Looks says what someone at the table would notice, and is empty while the patient is well.
func (r *Rehearsal) Looks(now device.Milli, markers []device.Marker) string {
	plan, down := r.plan(markers)
	fainted := plan.faint > 0 && plan.faint <= min(now, down)
	switch {
	case plan.unwell == 0 || min(now, down) < plan.unwell || now > down+30*second:
		return ""
	case now > down+12*second && fainted:
		return "The patient comes round."
	case now > down+12*second:
		return "The patient feels better."
	case fainted:
		return "The patient has lost consciousness."
	}
	return "The patient is pale, and feels light-headed."
}

// plan gives the course that the markers lead to, and when the last tilt ends, which may be never.
func (r *Rehearsal) plan(markers []device.Marker) (c *course, down milli) {
	const never, afterDrug = 1 << 60, 200 * second
	c = &course{}
	c.reach(0, r.who.supine)
	var drugged bool
	faintAt := func(from, after milli) {
		if r.patient.faints() {
			c.planFaint(r.patient, from, from+max(after, 25*second), newDice(r.patient, r.seed))
		}
	}
	for _, m := range markers {
		switch t, upright := m.Time, down == never; {
		case m.Kind == device.TiltUp && !upright:
			c.tiltUp(t, r.who)
			down, drugged = never, false
			if r.steps.NitroglycerineMin > 0 {
				faintAt(t, minutes(r.steps.TiltMin)+2*afterDrug)
			} else {
				faintAt(t, percent(minutes(r.steps.TiltMin), 75))
			}
		case m.Kind == device.Nitroglycerine && upright && !drugged && (c.faint == 0 || t+afterDrug < c.faint):
			c.reach(t, c.at(t))
			c.reach(t+60*second, r.who.drugged())
			drugged = true
			faintAt(t, afterDrug)
		case m.Kind == device.TiltDown && upright:
			c.reach(t+2*second, c.at(t+2*second))
			c.lieDown(t, r.who, 95)
			down = t
		}
	}
	return c, down
}
