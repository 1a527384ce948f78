package study

import (
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/cmd/tiltwatch/internal/study/figure"
)

const figuresDir = "figures"

// The papers draw RR in black and SBP in red.
var signalColours = map[string]color.NRGBA{"rr": {A: 255}, "sbp": {R: 205, G: 30, B: 30, A: 255}}

type namedFigure struct {
	name string
	*figure.Figure
}

func (s *study) figures() []output {
	var outputs []output
	for _, f := range []namedFigure{
		{"mi", s.alongQ("mi", beatWindows, "rr", "sbp")},
		{"mi_periods", s.alongQ("mi", periods, "rr", "sbp")},
		{"gpi", s.alongQ("gpi", beatWindows, "rr")},
		{"gpi_periods", s.alongQ("gpi", periods, "rr")},
		{"gpi_headline", s.headlineGPI()},
		{"increments", s.increments()},
		{"decay", s.decay()},
		{"spectrum", s.alongScale(logDensity, "Power spectrum", "frequency (Hz)", "log10 power per Hz")},
		{"fractal", s.alongScale("fractal_alpha", "Fractal spectrum", "τ (s)", "α")},
	} {
		if s.simulated {
			f.Title = "SIMULATED. " + f.Title
		}
		f.Caption = render.Printable(f.Caption)
		png, svg := output{name: filepath.Join(figuresDir, f.name+".png")}, output{name: filepath.Join(figuresDir, f.name+".svg")}
		if f.Trim() {
			png.write, svg.write = f.PNG, f.SVG
		}
		outputs = append(outputs, png, svg)
	}
	return outputs
}

func (v *sample) curve(colour color.NRGBA) figure.Curve {
	c := figure.Curve{Colour: colour, X: v.x}
	for _, d := range v.summaries {
		c.Y, c.Error = append(c.Y, d.Mean), append(c.Error, d.SE)
	}
	return c
}

// bar marks where a test is significant or, for normality, where it is not.
func (s *study) bar(v *sample, test string, colour color.NRGBA) figure.Bar {
	b := figure.Bar{Colour: colour}
	for i, p := range v.points(test) {
		pale, solid := p.P < s.Alpha, p.fdr < s.Alpha
		if test == normality {
			pale, solid = false, p.P >= s.Alpha
		}
		b.X, b.Pale, b.Solid = append(b.X, v.x[i]), append(b.Pale, pale), append(b.Solid, solid)
	}
	return b
}

func (s *study) barCaption(axis string) string {
	return fmt.Sprintf("Bars: pale where p < %g, solid where it holds after correcting along %s (false discovery rate).", s.Alpha, axis)
}

// alongQ has a row for each group and a column for each window, as figures 2 to 4 of the 2017 paper.
func (s *study) alongQ(measure string, windows []string, signals ...string) *figure.Figure {
	name := strings.ToUpper(measure) + "(q)"
	f := &figure.Figure{
		Title: name + ", mean ± standard error", XLabel: "q", YLabel: name, Level: new(0.5),
		Caption: s.barCaption("q") + " “Normal” is where Lilliefors' test does not reject. The control is " + s.Control + ".",
	}
	for _, signal := range signals {
		f.Legend = append(f.Legend, figure.Key{Name: strings.ToUpper(signal), Colour: signalColours[signal]})
	}
	for _, g := range s.groups {
		var panels []figure.Panel
		for _, window := range windows {
			p, sizes := figure.Panel{Strips: []figure.Strip{{Name: "≠ control"}, {Name: "≠ 0.5"}, {Name: "normal"}}}, []string{}
			for _, signal := range signals {
				v, n := s.index[key{g.name, window, signal, measure}], 0
				if v != nil {
					p.Curves, n = append(p.Curves, v.curve(signalColours[signal])), v.summaries[0].N
					for i, test := range []string{againstControl, symmetry, normality} {
						p.Strips[i].Bars = append(p.Strips[i].Bars, s.bar(v, test, signalColours[signal]))
					}
				}
				sizes = append(sizes, fmt.Sprint(n))
			}
			p.Title = fmt.Sprintf("%.24s, %s (n = %s)", render.Printable(g.name), window, strings.Join(sizes, ", "))
			panels = append(panels, p)
		}
		f.Panels = append(f.Panels, panels)
	}
	return f
}

func (s *study) groupKeys() []figure.Key {
	var keys []figure.Key
	for i, g := range s.groups {
		keys = append(keys, figure.Key{Name: fmt.Sprintf("%.60s (%d)", render.Printable(g.name), len(g.members)), Colour: figure.Colour(i)})
	}
	return keys
}

// alongScale lays the groups over one another, with a row for each signal and a column for each period.
func (s *study) alongScale(measure, title, xLabel, yLabel string) *figure.Figure {
	f := &figure.Figure{
		Title: title + ", mean ± standard error", XLabel: xLabel, YLabel: yLabel, LogX: true, Legend: s.groupKeys(), ScaleByRow: true,
		Caption: s.barCaption("the axis") + " They are Student's t against " + s.Control + ".",
	}
	for _, signal := range []string{"rr", "sbp"} {
		var panels []figure.Panel
		for _, window := range s.periodsOrRest() {
			p := figure.Panel{Title: strings.ToUpper(signal) + ", " + window, Strips: []figure.Strip{{Name: "≠ control"}}}
			for i, g := range s.groups {
				if v := s.index[key{g.name, window, signal, measure}]; v != nil {
					p.Curves = append(p.Curves, v.curve(figure.Colour(i)))
					if i > 0 {
						p.Strips[0].Bars = append(p.Strips[0].Bars, s.bar(v, againstControl, figure.Colour(i)))
					}
				}
			}
			panels = append(panels, p)
		}
		f.Panels = append(f.Panels, panels)
	}
	return f
}

// periodsOrRest lets a study of resting recordings, which have no windows, show their one phase.
func (s *study) periodsOrRest() []string {
	if slices.ContainsFunc(s.members, (*member).tilted) {
		return periods
	}
	return phases[:1]
}

// byPeriod draws one value of each group against the periods.
func (s *study) byPeriod(title string, value func(g *group, window string) (y, margin float64, ok bool)) figure.Panel {
	p := figure.Panel{Title: title}
	for i, g := range s.groups {
		c := figure.Curve{Colour: figure.Colour(i), Style: figure.Joined}
		apart := 0.4 * (float64(i) - float64(len(s.groups)-1)/2) / float64(len(s.groups))
		for x, window := range periods {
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
		Title: "GPI by period, mean ± standard error", XNames: periods, YLabel: "GPI", Level: new(0.5),
		Legend: s.groupKeys(), Panels: [][]figure.Panel{panels},
	}
}

// increments is figure 2 of the 2015 paper.
func (s *study) increments() *figure.Figure {
	limit := s.Protocol.Variability.Decay.Limit
	var panels []figure.Panel
	for _, window := range periods {
		p := figure.Panel{Title: window}
		for i, g := range s.groups {
			if pooled := s.pooled[[2]string{g.name, window}]; pooled != nil {
				p.Curves = append(p.Curves, distributionCurves(pooled, limit, figure.Colour(i))...)
			}
		}
		panels = append(panels, p)
	}
	return &figure.Figure{
		Title: "Mean distribution of RR increments", XLabel: "ΔRR (ms)", YLabel: "log10 share", Legend: s.groupKeys(),
		Caption: "The lines are the fitted decays. Accelerations are on the left.", Panels: slices.Collect(slices.Chunk(panels, 3)),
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
		Title: "Decay of the pooled increments, with 95% interval", XNames: periods, Legend: s.groupKeys(), ScaleByRow: true,
		Panels: [][]figure.Panel{slopes, tails},
	}
}
