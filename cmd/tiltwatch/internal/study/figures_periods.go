package study

import (
	"image/color"
	"math"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/cmd/tiltwatch/internal/study/figure"
)

// pooledPeriods leaves out those that are whole in no recording.
func (s *study) pooledPeriods() []string {
	return slices.DeleteFunc(slices.Clone(periods), func(window string) bool {
		return !slices.ContainsFunc(s.groups, func(g *group) bool { return s.pooled[[2]string{g.name, window}] != nil })
	})
}

// byPeriod draws one value of each group against the periods.
func (s *study) byPeriod(title string, value func(g *group, window string) (y, margin float64, ok bool)) figure.Panel {
	p := figure.Panel{Title: title}
	for i, g := range s.groups {
		c := figure.Curve{Colour: figure.Colour(i), Style: figure.Joined}
		apart := 0.4 * (float64(i) - float64(len(s.groups)-1)/2) / float64(len(s.groups))
		for x, window := range s.pooledPeriods() {
			if y, margin, ok := value(g, window); ok {
				c.X, c.Y, c.Error = append(c.X, float64(x)+apart), append(c.Y, y), append(c.Error, margin)
			}
		}
		if c.X != nil {
			p.Curves = append(p.Curves, c)
		}
	}
	return p
}

// headlineGPI is figure 5 of the 2015 paper.
func (s *study) headlineGPI() *figure.Figure {
	var panels []figure.Panel
	for _, q := range []float64{1, 2, -1} {
		panels = append(panels, s.byPeriod("GPI("+render.Cell(q)+")", func(g *group, window string) (y, margin float64, ok bool) {
			v := s.index[key{g.name, window, "rr", "gpi"}]
			if v == nil {
				return 0, 0, false
			}
			d := v.summaries[analysis.QIndex(q)]
			return d.Mean, d.SE, true
		}))
	}
	return &figure.Figure{
		Title: "GPI by period, mean ± standard error", XNames: s.pooledPeriods(), YLabel: "GPI", Level: new(0.5),
		Legend: s.groupKeys(), Panels: [][]figure.Panel{panels},
	}
}

// increments is figure 2 of the 2015 paper.
func (s *study) increments() *figure.Figure {
	limit := s.Protocol.Variability.Decay.Limit
	var panels []figure.Panel
	for _, window := range s.pooledPeriods() {
		p := figure.Panel{Title: window}
		for i, g := range s.groups {
			if pooled := s.pooled[[2]string{g.name, window}]; pooled != nil {
				p.Curves = append(p.Curves, distributionCurves(pooled, limit, figure.Colour(i))...)
			}
		}
		panels = append(panels, p)
	}
	columns := len(panels)
	if columns == len(periods) {
		columns /= 2
	}
	return &figure.Figure{
		Title: "Mean distribution of RR increments", XLabel: "ΔRR (ms)", YLabel: "log10 share", Legend: s.groupKeys(),
		Caption: "The lines are the fitted decays. Accelerations are on the left.", Panels: slices.Collect(slices.Chunk(panels, max(1, columns))),
	}
}

func distributionCurves(p *cohort.Pooled, limit float64, colour color.NRGBA) []figure.Curve {
	dots := figure.Curve{Colour: colour, Style: figure.Dots}
	for i, delta := range p.Delta {
		if math.Abs(delta) <= 1.5*limit {
			dots.X, dots.Y = append(dots.X, delta), append(dots.Y, math.Log10(p.Share[i]))
		}
	}
	curves := []figure.Curve{dots}
	for i, fit := range []*analysis.Decay{p.Accelerations, p.Decelerations} {
		if end := float64(2*i-1) * limit; fit != nil {
			curves = append(curves, figure.Curve{Colour: colour, X: []float64{0, end}, Y: []float64{fit.Intercept, fit.Intercept - fit.Alpha*limit}})
		}
	}
	return curves
}

// decay is figure 3 of the 2015 paper.
func (s *study) decay() *figure.Figure {
	var slopes, tails []figure.Panel
	for i, side := range []string{"accelerations", "decelerations"} {
		slopes = append(slopes, s.byPeriod("α of "+side+" (per ms)", func(g *group, window string) (y, margin float64, ok bool) {
			if p := s.pooled[[2]string{g.name, window}]; p != nil {
				if fit := []*analysis.Decay{p.Accelerations, p.Decelerations}[i]; fit != nil {
					return fit.Alpha, fit.Margin, true
				}
			}
			return 0, 0, false
		}))
		tails = append(tails, s.byPeriod("tail of "+side+" (share)", func(g *group, window string) (y, margin float64, ok bool) {
			if p := s.pooled[[2]string{g.name, window}]; p != nil {
				return []float64{p.AccelerationTail, p.DecelerationTail}[i], 0, true
			}
			return 0, 0, false
		}))
	}
	return &figure.Figure{
		Title: "Decay of the pooled increments, with 95% interval", XNames: s.pooledPeriods(), Legend: s.groupKeys(), ScaleByRow: true,
		Panels: [][]figure.Panel{slopes, tails},
	}
}
