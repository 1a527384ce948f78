package report

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/analysis/cohort"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// groupPen has an Okabe-Ito hue, and a dash that tells it apart in grey.
func groupPen(i int) sheet.Pen {
	dashes := [][]float64{nil, {3.5, 2}, {0.1, 1.6}, {5, 1.8, 0.1, 1.8}, {1.5, 3}}
	colours := []sheet.Colour{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9}
	return sheet.Pen{Colour: colours[i%len(colours)], Width: 0.8, Dash: dashes[i%len(dashes)]}
}

// Over mostBands, bands cannot be told apart, and only the control's is drawn.
const mostBands = 3

// bandOpacity is 0 for a group that is drawn as its mean alone.
func (t *test) bandOpacity(group int) float64 {
	r := t.Reference
	control := max(0, slices.IndexFunc(r.Groups, func(g cohort.ReferenceGroup) bool { return g.Name == r.Control }))
	if len(r.Groups) > mostBands && group != control {
		return 0
	}
	return 0.13
}

// drawReference draws each group's band and mean, and lists the sizes that they rest on.
func (t *test) drawReference(plot chart.Plot, window, curve string) {
	if t.Reference == nil {
		return
	}
	sizes, found := slices.Repeat([]string{noValue}, len(t.Reference.Groups)), false
	for i, group := range t.Reference.Groups {
		band, ok := group.Band(window, curve)
		if !ok {
			continue
		}
		if opacity := t.bandOpacity(i); opacity > 0 {
			plot.Band(groupPen(i).Colour, opacity, t.result.Q[:], band.Low, band.High)
		}
		plot.Curve(groupPen(i), t.result.Q[:], band.Mean)
		sizes[i], found = fmt.Sprint(band.N), true
	}
	if found {
		text := chart.Lettering.Shorten("n = "+strings.Join(sizes, ", "), plot.Width, 1)
		plot.Label(chart.Lettering, plot.Left+plot.Width, plot.Top-1.8, sheet.Right, text)
	}
}

func (t *test) referenceKey() []sheet.Block {
	r := t.Reference
	var keys []chart.Key
	for i, group := range r.Groups {
		label := fmt.Sprintf("%s (n = %d)", sheet.Small.Shorten(group.Name, leftWidth, 1), group.N)
		keys = append(keys, chart.Key{Label: label, Pen: groupPen(i), Opacity: t.bandOpacity(i)})
	}
	bands := "each in a band"
	if len(r.Groups) > mostBands {
		bands = "the control's in a band"
	}
	blocks := []sheet.Block{chart.Legend(sheet.Width, keys...), note(
		"Means of the reference groups, " + bands + " from the " + r.Spread + ". Over each panel are its group sizes, in this order.")}
	warning := bold(sheet.Body.Size)
	if r.Simulated {
		blocks = append(blocks, sheet.Text{Style: warning, Body: "The reference holds SIMULATED recordings."})
	}
	if r.Protocol != t.result.Protocol || r.Artefacts != t.result.Artefacts {
		blocks = append(blocks, sheet.Text{Style: warning, Body: fmt.Sprintf(
			"The reference was made with protocol %s and artefact mode %s; this test with %s and %s.", r.Protocol, r.Artefacts, t.result.Protocol, t.result.Artefacts)})
	}
	return blocks
}
