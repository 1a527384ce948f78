package study

import (
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/stream"
)

func (s *study) pool() map[[2]string]*cohort.Pooled {
	pooled := map[[2]string]*cohort.Pooled{}
	for _, g := range s.groups {
		for _, name := range slices.Concat(beatWindows, periods) {
			var distributions []*analysis.Distribution
			for _, m := range g.members {
				if w := m.window(name); w.RR.Status == stream.OK && w.Variability.Increments.Value != nil {
					distributions = append(distributions, w.Variability.Increments.Value)
				}
			}
			if len(distributions) > 0 {
				pooled[[2]string{g.name, name}] = cohort.Pool(distributions, s.Protocol.Variability.Decay)
			}
		}
	}
	return pooled
}

// eachPooled visits the pooled distributions in the order of the tables.
func (s *study) eachPooled(visit func(group, window string, p *cohort.Pooled)) {
	for _, g := range s.groups {
		for _, window := range slices.Concat(beatWindows, periods) {
			if p := s.pooled[[2]string{g.name, window}]; p != nil {
				visit(g.name, window, p)
			}
		}
	}
}

// contrast is a group's A or B, or the reason why it has none.
type contrast struct {
	name string
	*analysis.Contrast
	fault error
}

// contrasts gives A and B from the group's pooled distributions, as the 2015 paper does.
func (s *study) contrasts(g *group) [2]contrast {
	var rest *analysis.Distribution
	if p := s.pooled[[2]string{g.name, "pre"}]; p != nil {
		rest = &p.Distribution
	}
	var upright []analysis.Period
	for _, name := range stream.UprightPeriods() {
		if p := s.pooled[[2]string{g.name, name}]; p != nil {
			upright = append(upright, analysis.Period{Name: name, Distribution: &p.Distribution})
		}
	}
	a, b := contrast{name: "A"}, contrast{name: "B"}
	a.Contrast, a.fault = analysis.Activation(rest, upright)
	b.Contrast, b.fault = analysis.Balance(upright)
	return [2]contrast{a, b}
}

// reference has a band wherever two or more of a group have a whole window. It is nil with no band at all.
func (s *study) reference() *cohort.Reference {
	r := cohort.NewReference()
	r.Protocol, r.Artefacts, r.Simulated, r.Control = s.Protocol.Name, s.Protocol.Artefacts.Mode, s.simulated, s.Control
	for _, g := range s.groups {
		own := cohort.ReferenceGroup{Name: g.name, N: len(g.members)}
		for _, window := range slices.Concat(beatWindows, periods) {
			if curves := s.bands(g, window); len(curves) > 0 {
				own.Windows = append(own.Windows, cohort.ReferenceWindow{Name: window, Curves: curves})
			}
		}
		if len(own.Windows) > 0 {
			r.Groups = append(r.Groups, own)
		}
	}
	if len(r.Groups) == 0 {
		return nil
	}
	return r
}

func (s *study) bands(g *group, window string) map[string]cohort.Band {
	bands := map[string]cohort.Band{}
	for name, of := range map[string][2]string{cohort.MIRR: {"rr", "mi"}, cohort.MISBP: {"sbp", "mi"}, cohort.GPI: {"rr", "gpi"}} {
		v := s.index[key{g.name, window, of[0], of[1]}]
		if v == nil || len(v.present(0)) < 2 {
			continue
		}
		var byQ [][]float64
		for _, q := range v.positions() {
			byQ = append(byQ, v.present(q))
		}
		bands[name] = cohort.NewBand(byQ)
	}
	return bands
}
