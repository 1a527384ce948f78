package study

import (
	"fmt"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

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

// curve ends where under half of the people have a value, as at the longest τ: the mean would jump there.
func (v *sample) curve(colour color.NRGBA) figure.Curve {
	most := 0
	for _, d := range v.summaries {
		most = max(most, d.N)
	}
	c := figure.Curve{Colour: colour}
	for i, d := range v.summaries {
		if 2*d.N >= most {
			c.X, c.Y, c.Error = append(c.X, v.x[i]), append(c.Y, d.Mean), append(c.Error, d.SE)
		}
	}
	return c
}

// bar marks where a test is significant, along a curve.
func (s *study) bar(v *sample, test string, along figure.Curve) figure.Bar {
	b := figure.Bar{Colour: along.Colour}
	for i, p := range v.points(test) {
		if slices.Contains(along.X, v.x[i]) {
			b.X, b.Pale, b.Solid = append(b.X, v.x[i]), append(b.Pale, p.P < s.Alpha), append(b.Solid, p.fdr < s.Alpha)
		}
	}
	return b
}

func (s *study) barCaption(axis string) string {
	return fmt.Sprintf("Bars: pale where p < %g, solid where it holds after correcting along %s (false discovery rate). "+
		"“≠ control” is Student's t against the group “%s”.", s.Alpha, axis, s.Control)
}

// alongQ has a row for each group and a column for each window, as figures 2 to 4 of the 2017 paper.
func (s *study) alongQ(measure string, windows []string, signals ...string) *figure.Figure {
	name := strings.ToUpper(measure) + "(q)"
	f := &figure.Figure{
		Title: name + ", mean ± standard error", XLabel: "q", YLabel: name, Level: new(0.5),
		Caption: s.barCaption("q") + " “Not normal” is Lilliefors' test.",
	}
	for _, signal := range signals {
		f.Legend = append(f.Legend, figure.Key{Name: strings.ToUpper(signal), Colour: signalColours[signal]})
	}
	for _, g := range s.groups {
		var panels []figure.Panel
		for _, window := range windows {
			p, sizes := figure.Panel{Strips: []figure.Strip{{Name: "≠ control"}, {Name: "≠ 0.5"}, {Name: "not normal"}}}, []string{}
			for _, signal := range signals {
				v, n := s.index[key{g.name, window, signal, measure}], 0
				if v != nil {
					curve := v.curve(signalColours[signal])
					p.Curves, n = append(p.Curves, curve), v.summaries[0].N
					for i, test := range []string{againstControl, symmetry, normality} {
						p.Strips[i].Bars = append(p.Strips[i].Bars, s.bar(v, test, curve))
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
		Caption: s.barCaption("the axis"),
	}
	for _, signal := range []string{"rr", "sbp"} {
		var panels []figure.Panel
		for _, window := range s.periodsOrRest() {
			p := figure.Panel{Title: strings.ToUpper(signal) + ", " + window, Strips: []figure.Strip{{Name: "≠ control"}}}
			for i, g := range s.groups {
				if v := s.index[key{g.name, window, signal, measure}]; v != nil {
					curve := v.curve(figure.Colour(i))
					p.Curves = append(p.Curves, curve)
					if i > 0 {
						p.Strips[0].Bars = append(p.Strips[0].Bars, s.bar(v, againstControl, curve))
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
