package report

import (
	"math"
	"slices"
	"sort"

	"tiltwatch/device"
	"tiltwatch/web/report/internal/sheet"
)

// The quantities of a beat. Each is 0 where it is missing.

func systolicOf(b device.Beat) float64  { return b.SBP.Float() }
func diastolicOf(b device.Beat) float64 { return b.DBP.Float() }
func meanOf(b device.Beat) float64      { return b.MAP.Float() }

// beatsIn gives the numbers [from, to) of the beats in a period, both ends included.
func (t *test) beatsIn(p period) (from, to int) {
	from = sort.Search(len(t.beats), func(i int) bool { return t.beats[i].Time >= p.from })
	return from, max(from, sort.Search(len(t.beats), func(i int) bool { return t.beats[i].Time > p.to }))
}

// sorted gives the values of a quantity that are present in a period, rising.
func (t *test) sorted(p period, quantity func(device.Beat) float64) []float64 {
	from, to := t.beatsIn(p)
	values := make([]float64, 0, to-from)
	for _, b := range t.beats[from:to] {
		if v := quantity(b); v > 0 {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return values
}

// median is NaN where there is no value.
func (t *test) median(p period, quantity func(device.Beat) float64) float64 {
	values := t.sorted(p, quantity)
	if len(values) == 0 {
		return math.NaN()
	}
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// phasePeriod gives the part of phase i that was recorded.
func (t *test) phasePeriod(i int) period {
	p := period{t.result.Phases[i].Start, t.whole.to}
	if i+1 < len(t.result.Phases) {
		p.to = t.result.Phases[i+1].Start
	}
	return p.within(t.whole)
}

// unmarked tells of a finished recording with no change of phase, for which no posture can be claimed.
func (t *test) unmarked() bool { return len(t.result.Phases) == 1 && !t.Running }

func (t *test) phaseName(i int) string {
	if t.unmarked() {
		return "Whole recording"
	}
	return t.inEpisode(sentence(t.result.Phases[i].Name), t.result.Phases[i].Episode)
}

func (t *test) phaseTable() *sheet.Table {
	fields, quantities := figures(3.4, "Systolic\nmmHg", "Diastolic\nmmHg"), []func(device.Beat) float64{device.Beat.Rate, systolicOf, diastolicOf}
	if t.meanOnly() {
		fields, quantities = figures(6, "Mean pressure\nmmHg"), append(quantities[:1], meanOf)
	} else if t.hasMean {
		fields, quantities = figures(2.8, "Sys.\nmmHg", "Dia.\nmmHg", "Mean\nmmHg"), append(quantities, meanOf)
	}
	table := &sheet.Table{Fields: slices.Concat([]sheet.Field{words("Phase", 6.8)}, figures(3.5, "From"), figures(5, "Length"), figures(2.4, "Rate\nbpm"), fields)}
	for i := range t.result.Phases {
		p := t.phasePeriod(i)
		own := p
		if i+1 < len(t.result.Phases) {
			own.to-- // a beat on a marker belongs to the next phase
		}
		cells := []string{t.phaseName(i), t.clock(p.from), duration(p.from, p.to)}
		for _, quantity := range quantities {
			cells = append(cells, number(t.median(own, quantity), 0))
		}
		table.Add(cells...)
	}
	return table
}
