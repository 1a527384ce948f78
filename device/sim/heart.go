package sim

import "tiltwatch/device"

const breathPeriod = 4 * second // the papers' 0.25 Hz

// wave is close to 1000·sin(2π·phase/1000).
func wave(phase milli) milli {
	phase %= 1000
	if phase >= 500 {
		return -wave(phase - 500)
	}
	arch := phase * (500 - phase)
	return 16000 * arch / (5*500*500 - 4*arch) // Bhaskara's approximation
}

// signal steps RR or SBP from beat to beat as the 2017 paper's equations do:
// noise, plus a frequent small step one way, plus a rare large step the other.
// The paper leaves open what switches the steps on. Here a small one is taken
// when the value is near its aim, which keeps it from wandering off.
type signal struct {
	value milli
	// jolt is what remains of the last large step.
	jolt milli
}

// stepSizes are signed as they are taken. Their chances are per mille.
type stepSizes struct{ noise, small, large, near, smallChance, largeChance milli }

func (s *signal) next(aim milli, size stepSizes, random dice) milli {
	s.jolt = percent(s.jolt, 70)
	if random.chance(size.largeChance) {
		s.jolt += percent(size.large, random.between(70, 130))
	}
	step := aim + s.jolt - s.value
	if max(step, -step) < size.near && random.chance(size.smallChance) {
		step = size.small + random.normal(size.noise)
	}
	s.value += step
	return s.value
}

// heart turns a course into beats.
type heart struct {
	random  dice
	rr, sbp signal
	// The 0.1 Hz wave keeps neither its pace nor its size; drift is slower still. All are per mille.
	mayerPhase, mayerSize, rrDrift, sbpDrift milli
}

func newHeart(who build, random dice) *heart {
	return &heart{random: random, rr: signal{value: who.supine.rr}, sbp: signal{value: who.supine.sbp}}
}

func (h *heart) run(plan *course) []device.Beat {
	var beats []device.Beat
	pause := plan.pause
	for now := milli(0); now < plan.last().at; {
		b := h.beat(now, plan.at(now))
		if pause > 0 && now >= plan.faint-pauseLead {
			b, pause = paused(b, pause), 0
		}
		now += b.RR / ms
		b.Time = now
		beats = append(beats, b)
	}
	return beats
}

// pauseLead is how long before the faint the heart stops.
const pauseLead = 4 * second

func paused(b device.Beat, pause milli) device.Beat {
	b.RR, b.SBP, b.DBP = pause, percent(b.SBP, 85), percent(b.DBP, 60)
	return b
}

func (h *heart) beat(now milli, s state) device.Beat {
	random := h.random
	h.mayerPhase += h.rr.value / ms * random.between(60, 140) / 1000
	h.mayerSize = percent(h.mayerSize, 95) + random.normal(110)
	h.rrDrift = percent(h.rrDrift, 96) + random.normal(280)
	h.sbpDrift = percent(h.sbpDrift, 97) + random.normal(240)
	breath := wave(now * 1000 / breathPeriod)
	mayer := wave(h.mayerPhase) * (1000 + h.mayerSize) / 1000

	// Both waves move RR with the pressure, as the baroreflex does.
	breathing := percent(s.rmssd, min(78, 60+s.rmssd/ms/3))
	rrAim := s.rr + (breathing*breath+percent(s.rmssd, 90)*mayer+percent(s.rmssd, 75)*h.rrDrift)/1000
	rr := h.rr.next(rrAim+random.normal(s.rmssd/8+4*ms), stepSizes{
		noise: 2 * ms, small: -4 * ms, large: percent(s.rmssd, 200), near: s.rmssd / 4,
		smallChance: 200, largeChance: 45,
	}, random)

	sbpAim := s.sbp + s.sbp*(14*breath+20*mayer+16*h.sbpDrift)/1_000_000
	direction := milli(1)
	if s.smallRises < 0 {
		direction = -1
	}
	sbp := h.sbp.next(sbpAim+random.normal(mmHg/2), stepSizes{
		noise: mmHg / 4, small: direction * mmHg / 4, large: -direction * 4 * mmHg, near: mmHg,
		smallChance: direction * s.smallRises * 7 / 2, largeChance: direction * s.smallRises / 2,
	}, random)

	dbp := s.dbp + percent(sbp-s.sbp, 60) + random.normal(mmHg*6/10)
	return device.Beat{RR: rounded(rr, ms), SBP: rounded(sbp, mmHg/100), DBP: rounded(dbp, mmHg/100)}
}

func rounded(v, step milli) milli { return (v + step/2) / step * step }

// addArtefacts puts in ectopic beats and cuff calibrations. It spares the
// faint, whose class they could change.
func addArtefacts(beats []device.Beat, plan *course, random dice) {
	const heldBeats, quietBeats = 3, 20
	nextCalibration := random.between(60*second, 300*second)
	for i := quietBeats; i < len(beats)-quietBeats; i++ {
		now := beats[i].Time
		switch {
		case plan.faint > 0 && now > plan.faint-40*second && now < plan.faint+40*second:
		case now >= nextCalibration:
			for j := i; j < i+heldBeats; j++ {
				beats[j].SBP, beats[j].DBP = beats[i-1].SBP, beats[i-1].DBP
			}
			nextCalibration = now + random.between(240*second, 360*second)
			i += quietBeats
		case random.chance(4):
			early := rounded(percent(beats[i].RR, random.between(28, 38)), ms)
			beats[i].Time -= early / ms
			beats[i].RR -= early
			beats[i].SBP = rounded(percent(beats[i].SBP, 84), mmHg/100)
			beats[i+1].RR += early
			i += 5 * quietBeats // keeps any one window clear of rejection
		}
	}
}
