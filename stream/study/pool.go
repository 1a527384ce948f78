package study

import (
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/stream"
)

// pool fills in the group's pooled distributions and its contrasts.
func (g *Group) pool(settings configs.Decay) {
	g.Pooled = map[string]*cohort.Pooled{}
	for _, name := range slices.Concat(BeatWindows(), Periods()) {
		var distributions []*analysis.Distribution
		for _, m := range g.Members {
			if w := m.window(name); w.RR.Status == stream.OK && w.Variability.Increments.Value != nil {
				distributions = append(distributions, w.Variability.Increments.Value)
			}
		}
		if len(distributions) > 0 {
			g.Pooled[name] = cohort.Pool(distributions, settings)
		}
	}
	var rest *analysis.Distribution
	if p := g.Pooled["pre"]; p != nil {
		rest = &p.Distribution
	}
	var upright []analysis.Period
	for _, name := range stream.UprightPeriods() {
		if p := g.Pooled[name]; p != nil {
			upright = append(upright, analysis.Period{Name: name, Distribution: &p.Distribution})
		}
	}
	var faults [2]error
	g.Contrasts[0].Value, faults[0] = analysis.Activation(rest, upright)
	g.Contrasts[1].Value, faults[1] = analysis.Balance(upright)
	for i, err := range faults {
		if err != nil {
			g.Contrasts[i].Reason = err.Error()
		}
	}
}

// Reference has a band wherever two or more of a group have a whole window. It is nil with no band at all.
func (s *Study) Reference() *cohort.Reference {
	r := cohort.NewReference()
	r.Protocol, r.Artefacts, r.Simulated, r.Control = s.Protocol.Name, s.Protocol.Artefacts.Mode, s.Simulated, s.Control
	for _, g := range s.Groups {
		own := cohort.ReferenceGroup{Name: g.Name, N: len(g.Members)}
		for _, window := range slices.Concat(BeatWindows(), Periods()) {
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

func (s *Study) bands(g *Group, window string) map[string]cohort.Band {
	bands := map[string]cohort.Band{}
	for name, of := range map[string][2]string{cohort.MIRR: {"rr", "mi"}, cohort.MISBP: {"sbp", "mi"}, cohort.GPI: {"rr", "gpi"}} {
		v := s.index[key{g.Name, window, of[0], of[1]}]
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
