package pooled

import (
	"math"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/plain"
	"tiltwatch/web/report/internal/sheet"
)

// pooledPeriods leaves out those that are whole in no recording.
func (s writer) pooledPeriods() []string {
	return slices.DeleteFunc(study.Periods(), func(window string) bool {
		return !slices.ContainsFunc(s.Groups, func(g *study.Group) bool { return g.Pooled[window] != nil })
	})
}

// byPeriod draws one value of each group against the periods.
func (s writer) byPeriod(title string, value func(g *study.Group, window string) (y, margin float64, ok bool)) chart.Panel {
	p := chart.Panel{Title: title}
	for i, g := range s.Groups {
		c := chart.Series{Colour: chart.Distinct(i), Style: chart.Joined}
		apart := 0.4 * (float64(i) - float64(len(s.Groups)-1)/2) / float64(len(s.Groups))
		for x, window := range s.pooledPeriods() {
			if y, margin, ok := value(g, window); ok {
				c.X, c.Y, c.Error = append(c.X, float64(x)+apart), append(c.Y, y), append(c.Error, margin)
			}
		}
		if c.X != nil {
			p.Series = append(p.Series, c)
		}
	}
	return p
}

// headlineGPI is figure 5 of the 2015 paper.
func (s writer) headlineGPI() *chart.Grid {
	var panels []chart.Panel
	gpi := stream.MetricOf("rr", "gpi")
	for _, q := range []float64{1, 2, -1} {
		panels = append(panels, s.byPeriod(gpi.Label+"("+plain.Cell(q)+")", func(g *study.Group, window string) (y, margin float64, ok bool) {
			v := s.Sample(g.Name, window, "rr", gpi.Key)
			if v == nil {
				return 0, 0, false
			}
			d := v.Summaries[analysis.QIndex(q)]
			return d.Mean, d.SE, true
		}))
	}
	return &chart.Grid{
		Title: gpi.Label + " by period, mean ± standard error", XNames: s.pooledPeriods(), YLabel: gpi.Label, Level: gpi.Symmetric,
		Legend: s.groupKeys(), Panels: [][]chart.Panel{panels},
	}
}

// increments is figure 2 of the 2015 paper.
func (s writer) increments() *chart.Grid {
	limit := s.Protocol.Variability.Decay.Limit
	var panels []chart.Panel
	for _, window := range s.pooledPeriods() {
		p := chart.Panel{Title: window}
		for i, g := range s.Groups {
			if pooled := g.Pooled[window]; pooled != nil {
				p.Series = append(p.Series, distributionCurves(pooled, limit, chart.Distinct(i))...)
			}
		}
		panels = append(panels, p)
	}
	columns := len(panels)
	if columns == len(study.Periods()) {
		columns /= 2
	}
	return &chart.Grid{
		Title: "Mean distribution of RR increments", XLabel: "ΔRR (ms)", YLabel: "log10 share", Legend: s.groupKeys(),
		Caption: "The lines are the fitted decays. Accelerations are on the left.", Panels: slices.Collect(slices.Chunk(panels, max(1, columns))),
	}
}

func distributionCurves(p *cohort.Pooled, limit float64, colour sheet.Colour) []chart.Series {
	dots := chart.Series{Colour: colour, Style: chart.Dotted}
	for i, delta := range p.Delta {
		if math.Abs(delta) <= 1.5*limit {
			dots.X, dots.Y = append(dots.X, delta), append(dots.Y, math.Log10(p.Share[i]))
		}
	}
	curves := []chart.Series{dots}
	for i, fit := range []*analysis.Decay{p.Accelerations, p.Decelerations} {
		if end := float64(2*i-1) * limit; fit != nil {
			curves = append(curves, chart.Series{Colour: colour, X: []float64{0, end}, Y: []float64{fit.Intercept, fit.Intercept - fit.Alpha*limit}})
		}
	}
	return curves
}

// decay is figure 3 of the 2015 paper.
func (s writer) decay() *chart.Grid {
	var slopes, tails []chart.Panel
	for i, side := range []string{"accelerations", "decelerations"} {
		slopes = append(slopes, s.byPeriod("α of "+side+" (per ms)", func(g *study.Group, window string) (y, margin float64, ok bool) {
			if p := g.Pooled[window]; p != nil {
				if fit := []*analysis.Decay{p.Accelerations, p.Decelerations}[i]; fit != nil {
					return fit.Alpha, fit.Margin, true
				}
			}
			return 0, 0, false
		}))
		tails = append(tails, s.byPeriod("tail of "+side+" (share)", func(g *study.Group, window string) (y, margin float64, ok bool) {
			if p := g.Pooled[window]; p != nil {
				return []float64{p.AccelerationTail, p.DecelerationTail}[i], 0, true
			}
			return 0, 0, false
		}))
	}
	return &chart.Grid{
		Title: "Decay of the pooled increments, with 95% interval", XNames: s.pooledPeriods(), Legend: s.groupKeys(), ScaleByRow: true,
		Panels: [][]chart.Panel{slopes, tails},
	}
}
