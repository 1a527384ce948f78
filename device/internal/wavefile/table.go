package wavefile

import (
	"slices"

	"tiltwatch/device/internal/samples"
)

// openTable reads plain samples, and any other table of them. A table of beats has the same form,
// so it takes a fast clock, or else the very shape of a wave, to come before the reader of beats.
func openTable(f *file) (*source, error) {
	t := f.findTable()
	if lines := f.firstLines(); t == nil && len(lines) > 0 && samples.IsHeader(lines[0].Text, *f.in) && !f.holdsBeats() {
		return nil, errNoSamples
	}
	if t == nil || len(t.layout.Signals) == 0 {
		return nil, nil
	}
	l := t.layout
	namesWave, namesBeats := slices.ContainsFunc(l.Signals, samples.NamesWave), slices.ContainsFunc(l.Signals, samples.NamesBeats)
	// Beats come unevenly, and never a hundred in a second. Their minutes can pass for seconds.
	isClocked := l.Time >= 0 && (l.TimeUnit != 0 || t.step() < 0.005 || t.isEven() && (t.step() < 0.09 || !namesBeats))
	if namesBeats && !isClocked && (!namesWave || f.holdsBeats()) {
		return nil, nil
	}
	if l.Time < 0 && l.Rate == 0 {
		if t.isSmooth() && t.showsWaveAtSomeRate() || namesWave && !namesBeats && !f.holdsBeats() {
			return nil, samples.RateWanted(l.Signals)
		}
		return nil, nil
	}
	if !isClocked && !t.isSmooth() && f.holdsBeats() {
		return nil, nil
	}
	s := t.source(l.Format())
	s.atItsWord = l.Plain
	isFast := slices.ContainsFunc(s.signals, func(s samples.Signal) bool { return s.Rate >= samples.MinRate })
	switch {
	case isFast && l.Plain:
		return s, nil
	case isFast && isClocked && (l.TimeUnit != 0 || t.step() < 0.005):
		return f.unlessBeats(s), nil
	case isFast && s.survey().SawWave():
		return s, nil
	case namesWave && !namesBeats || isFast && (f.in.Waves.ECG.Source != "" || f.in.Waves.Pressure.Source != ""):
		if !f.holdsBeats() {
			return s, nil
		}
	}
	return nil, nil
}

// showsWaveAtSomeRate tries two rates, which between them fit a pulse sampled at 125 to 2,000 Hz.
func (t *foundTable) showsWaveAtSomeRate() bool {
	return slices.ContainsFunc([]float64{250, 1000}, func(rate float64) bool {
		layout := *t.layout
		layout.Rate = rate
		return (&rows{file: t.file, layout: &layout, firstLine: t.firstLine}).source("").survey().SawWave()
	})
}
