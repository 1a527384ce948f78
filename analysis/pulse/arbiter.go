package pulse

import (
	"math"
	"math/bits"
	"slices"
)

// arbiter chooses whose beats count: the ECG's while it works, and otherwise those of a pulse wave.
type arbiter struct {
	ecg      ecg
	arteries []*artery
	pressure *artery
	// source is the wave that is followed, and nil for the ECG.
	source     *artery
	began, now float64

	// lastQRS, earlierQRS and lastClean are the times of the ECG's two newest beats and its newest clean one, and cleanRun counts those on end.
	lastQRS, earlierQRS, lastClean float64
	cleanRun                       int
	witnesses                      []witness

	// chosen are beats that wait for their pressures. The newest ever was at time newest.
	chosen []Finding
	newest float64
	// changed is set from a change of source until its first beat.
	changed bool
	vigil   vigil
}

// witness is what one pulse wave has shown since it last agreed with the source.
type witness struct {
	// previous is the time of its last pulse, and lag how long after a QRS complex that came.
	previous, lag float64
	// orphans are steady pulses for which the source had no beat.
	orphans []beat
	// lapses has a bit for each of the last pulses, set for an orphan.
	lapses uint8
	// unclean counts the steady pulses on end whose QRS complex was neither clean nor in step.
	unclean int
}

// transit is longer than a pulse takes from the R wave to the finger.
const transit = 0.6

func (a *arbiter) start(n int64) {
	a.now = float64(n) * tick
	a.began = a.now
	a.witnesses = make([]witness, len(a.arteries))
	a.lastQRS, a.lastClean, a.newest = a.now-transit, a.now-transit, a.now-60
	for _, l := range a.ecg.leads {
		l.missed = n - 1
	}
	for _, w := range a.arteries {
		for i := range w.wave {
			w.wave[i] = missing
		}
	}
	if len(a.ecg.leads) == 0 {
		a.source = a.arteries[0]
	}
}

// advance takes the ticks from n on.
func (a *arbiter) advance(n int64, emit func(Finding)) {
	a.now = float64(n+stride-1) * tick
	for _, w := range a.arteries {
		w.advance(n)
	}
	if len(a.ecg.leads) > 0 {
		a.ecg.advance(n)
		for _, b := range a.ecg.found {
			a.takeQRS(b)
		}
		a.ecg.found = a.ecg.found[:0]
	}
	for i, w := range a.arteries {
		// Another wave's pulse waits until the source has had time to show the same beat.
		for len(w.found) > 0 && (w == a.source || a.horizon() > w.found[0].time+transit/2) {
			a.takePulse(w, &a.witnesses[i], w.found[0])
			w.found = slices.Delete(w.found, 0, 1)
		}
		a.changeTo(w, &a.witnesses[i])
	}
	a.release(emit)
	if len(a.chosen) == 0 {
		a.watch(emit)
	}
}

// horizon gives the time up to which the source's beats are known.
func (a *arbiter) horizon() float64 {
	if a.source == nil {
		return a.ecg.horizon()
	}
	return a.source.horizon()
}

func (a *arbiter) takeQRS(b beat) {
	a.earlierQRS, a.lastQRS = a.lastQRS, b.time
	if a.cleanRun++; b.noisy {
		a.cleanRun = 0
	} else {
		a.lastClean = b.time
		if b.interval == 0 || b.interval > 2.5 {
			a.cleanRun = 1
		}
	}
	if a.source != nil && b.time > a.newest && a.trusts(b) {
		a.source, a.changed = nil, true
		a.chosen = append(a.chosen, Finding{Kind: LeadBack, Time: b.time, Source: ECG})
	}
	if a.source == nil {
		a.choose(b)
	}
}

// trusts reports whether the ECG is back with this beat. Less will do where the pulse has failed in its turn.
func (a *arbiter) trusts(b beat) bool {
	if b.time-a.source.steadyAt > 1.5 && (b.time-a.newest > 1.5 || !a.source.isPressure) {
		return a.cleanRun >= 2 || a.cleanRun == 1 && b.familiar && b.time-a.newest > 2.5
	}
	return a.cleanRun >= 5
}

func (a *arbiter) takePulse(w *artery, said *witness, p pulseBeat) {
	previous := max(said.previous, p.time-2*transit)
	said.previous = p.time
	if w == a.source {
		a.choose(p.beat)
		return
	}
	lag := p.time - a.lastQRS
	if lag < 0 {
		lag = p.time - a.earlierQRS
	}
	inStep := math.Abs(lag-said.lag) < 0.06
	said.lag = lag
	if said.unclean++; a.lastClean > previous || inStep || !p.steady || a.source != nil {
		said.unclean = 0
	}
	if a.source != nil {
		previous = max(previous, p.time-transit/2)
	}
	said.lapses <<= 1
	// A plethysmogram's wave may be an echo or a movement, so it must be like the others and come when a beat is due.
	stray := !w.isPressure && (!p.familiar || a.source == nil && p.time-a.newest < a.ecg.usual*tick)
	if a.newest > previous-0.05 || stray {
		said.orphans = said.orphans[:0]
	} else if p.steady {
		said.orphans, said.lapses = append(said.orphans, p.beat), said.lapses|1
	}
}

// changeTo goes over to a wave that has pulsed twice on end or three times of late without the source, or once where the alarm would come first.
func (a *arbiter) changeTo(w *artery, said *witness) {
	const noisyBeats = 6
	missed := len(said.orphans) >= 2 || len(said.orphans) == 1 && w.isPressure && bits.OnesCount8(said.lapses) >= 3 ||
		len(said.orphans) == 1 && a.horizon()-a.newest > 2.7 && w.horizon()-said.previous < 1.3*said.orphans[0].interval
	const learning = 5 // seconds that a noisy ECG may take at the start
	if w == a.source || !a.ecg.learnt && a.now < a.began+learning || !missed && said.unclean < noisyBeats {
		return
	}
	if a.source == nil {
		at := max(a.newest, said.previous)
		if missed {
			at = said.orphans[0].time
		}
		a.chosen = append(a.chosen, Finding{Kind: LeadLost, Time: at, Source: w.signal()})
	}
	orphans := said.orphans
	a.source, a.changed, a.cleanRun, said.orphans, said.unclean, said.lapses = w, true, 0, nil, 0, 0
	for _, b := range orphans {
		a.choose(b)
	}
}

func (a *artery) signal() Signal {
	if a.isPressure {
		return Pressure
	}
	return Pleth
}

func (a *arbiter) choose(b beat) {
	if b.time <= a.newest {
		return
	}
	f := Finding{Time: b.time, Interval: b.interval, Doubtful: b.doubtful, Source: ECG}
	if a.source != nil {
		f.Source = a.source.signal()
	}
	for i := range a.witnesses {
		said := &a.witnesses[i]
		// A pulse without a beat shows that the source missed one, so the interval is none.
		if a.arteries[i].isPressure && len(said.orphans) > 0 && said.orphans[0].time < b.time-transit/2 && near(b.interval, 2*said.orphans[0].interval, 1.35) {
			f.Interval, f.Doubtful = 0, false
		}
		said.orphans = said.orphans[:0]
	}
	f.AfterGap = a.changed || f.Interval == 0
	a.chosen, a.newest, a.changed = append(a.chosen, f), b.time, false
}

// release emits the chosen beats whose pulse has been seen to its end.
func (a *arbiter) release(emit func(Finding)) {
	for len(a.chosen) > 0 {
		f := a.chosen[0]
		if p := a.pressure; p != nil && f.Kind == Beat {
			if p != a.source && p.timeOf(float64(p.now)) < f.Time+0.36 {
				return
			}
			if f.Interval > 0 {
				p.measure(&f)
			} else {
				f.Calibrating = a.vigil.begun && p.cuff.touches(a.vigil.last, f.Time)
			}
		}
		if f.Kind == Beat {
			f.AfterGap = f.AfterGap && a.vigil.begun
			a.vigil.beat(&f)
		}
		a.chosen = slices.Delete(a.chosen, 0, 1)
		emit(f)
	}
}
