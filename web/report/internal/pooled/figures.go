package pooled

import (
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

const figuresDir = "figures"

// The papers draw RR in black and SBP in red.
var signalColours = map[string]sheet.Colour{"rr": 0x000000, "sbp": 0xcd1e1e}

type namedFigure struct {
	name string
	*chart.Grid
}

func (s writer) figures() []File {
	var outputs []File
	for _, f := range []namedFigure{
		{"mi", s.alongQ("mi", study.BeatWindows(), "rr", "sbp")},
		{"mi_periods", s.alongQ("mi", study.Periods(), "rr", "sbp")},
		{"gpi", s.alongQ("gpi", study.BeatWindows(), "rr")},
		{"gpi_periods", s.alongQ("gpi", study.Periods(), "rr")},
		{"gpi_headline", s.headlineGPI()},
		{"increments", s.increments()},
		{"decay", s.decay()},
		{"spectrum", s.alongScale("density", "frequency (Hz)", "log10 power per Hz")},
		{"fractal", s.alongScale("fractal_alpha", "τ (s)", "α")},
	} {
		if s.Simulated {
			f.Title = "SIMULATED. " + f.Title
		}
		f.Caption = phrase.Printable(f.Caption)
		png, svg := File{Name: path.Join(figuresDir, f.name+".png")}, File{Name: path.Join(figuresDir, f.name+".svg")}
		if f.Trim() {
			png.Write = func(w io.Writer) error { return f.Figure().PNG(w) }
			svg.Write = func(w io.Writer) error { return f.Figure().SVG(w) }
		}
		outputs = append(outputs, png, svg)
	}
	return outputs
}

// curveOf ends where under half of the people have a value, as at the longest τ: the mean would jump there.
func curveOf(v *study.Sample, colour sheet.Colour) chart.Series {
	most := 0
	for _, d := range v.Summaries {
		most = max(most, d.N)
	}
	c := chart.Series{Colour: colour}
	for i, d := range v.Summaries {
		if 2*d.N >= most {
			c.X, c.Y, c.Error = append(c.X, v.X[i]), append(c.Y, d.Mean), append(c.Error, d.SE)
		}
	}
	return c
}

// bar marks where a test is significant, along a curve.
func (s writer) bar(v *study.Sample, test string, along chart.Series) chart.Bar {
	b := chart.Bar{Colour: along.Colour}
	for i, p := range v.Points(test) {
		if slices.Contains(along.X, v.X[i]) {
			b.X, b.Pale, b.Solid = append(b.X, v.X[i]), append(b.Pale, p.P < s.Alpha), append(b.Solid, p.FDR < s.Alpha)
		}
	}
	return b
}

func (s writer) barCaption(axis string) string {
	return fmt.Sprintf("Bars: pale where p < %g, solid where it holds after correcting along %s (false discovery rate). "+
		"“≠ control” is Student's t against the group “%s”.", s.Alpha, axis, s.Control)
}

// alongQ has a row for each group and a column for each window, as figures 2 to 4 of the 2017 paper.
func (s writer) alongQ(measure string, windows []string, signals ...string) *chart.Grid {
	name := stream.MetricOf("rr", measure).Label + "(q)"
	f := &chart.Grid{
		Title: name + ", mean ± standard error", XLabel: "q", YLabel: name, Level: stream.MetricOf("rr", measure).Symmetric,
		Caption: s.barCaption("q") + " “Not normal” is Lilliefors' test.",
	}
	for _, signal := range signals {
		f.Legend = append(f.Legend, key(strings.ToUpper(signal), signalColours[signal]))
	}
	for _, g := range s.Groups {
		var panels []chart.Panel
		for _, window := range windows {
			p, sizes := chart.Panel{Strips: []chart.Strip{{Name: "≠ control"}, {Name: "≠ 0.5"}, {Name: "not normal"}}}, []string{}
			for _, signal := range signals {
				v, n := s.Sample(g.Name, window, signal, measure), 0
				if v != nil {
					curve := curveOf(v, signalColours[signal])
					p.Series, n = append(p.Series, curve), v.Summaries[0].N
					for i, test := range []string{study.AgainstControl, study.Symmetry, study.Normality} {
						p.Strips[i].Bars = append(p.Strips[i].Bars, s.bar(v, test, curve))
					}
				}
				sizes = append(sizes, fmt.Sprint(n))
			}
			p.Title = fmt.Sprintf("%.24s, %s (n = %s)", phrase.Printable(g.Name), window, strings.Join(sizes, ", "))
			panels = append(panels, p)
		}
		f.Panels = append(f.Panels, panels)
	}
	return f
}

func key(label string, colour sheet.Colour) chart.Key {
	return chart.Key{Label: label, Pen: sheet.Pen{Colour: colour, Width: 1.5}}
}

func (s writer) groupKeys() []chart.Key {
	var keys []chart.Key
	for i, g := range s.Groups {
		keys = append(keys, key(fmt.Sprintf("%.60s (%d)", phrase.Printable(g.Name), len(g.Members)), chart.Distinct(i)))
	}
	return keys
}

// alongScale lays the groups over one another, with a row for each signal and a column for each period.
func (s writer) alongScale(measure, xLabel, yLabel string) *chart.Grid {
	f := &chart.Grid{
		Title: stream.MetricOf("rr", measure).Label + ", mean ± standard error", XLabel: xLabel, YLabel: yLabel, LogX: true, Legend: s.groupKeys(), ScaleByRow: true,
		Caption: s.barCaption("the axis"),
	}
	for _, signal := range []string{"rr", "sbp"} {
		var panels []chart.Panel
		for _, window := range s.periodsOrRest() {
			p := chart.Panel{Title: strings.ToUpper(signal) + ", " + window, Strips: []chart.Strip{{Name: "≠ control"}}}
			for i, g := range s.Groups {
				if v := s.Sample(g.Name, window, signal, measure); v != nil {
					curve := curveOf(v, chart.Distinct(i))
					p.Series = append(p.Series, curve)
					if i > 0 {
						p.Strips[0].Bars = append(p.Strips[0].Bars, s.bar(v, study.AgainstControl, curve))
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
func (s writer) periodsOrRest() []string {
	if s.Tilted {
		return study.Periods()
	}
	return []string{string(stream.Supine)}
}
