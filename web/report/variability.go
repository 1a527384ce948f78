package report

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/analysis"
	"tiltwatch/stream"
	"tiltwatch/web/report/internal/sheet"
)

// stretch is a window or a phase with its variability.
type stretch struct {
	name  string
	beats int
	pen   sheet.Pen
	*stream.WindowVariability
}

func (t *test) variability() []sheet.Block {
	blocks := sheet.Together(append(section("Variability", "of RR, unless SBP is named"), t.episodeVariability(1)...)...)
	for episode := 2; episode <= t.episodes(); episode++ {
		blocks = append(blocks, sheet.Together(t.episodeVariability(episode)...)...)
	}
	return blocks
}

func (t *test) episodeVariability(episode int) []sheet.Block {
	phases := t.phaseStretches(episode)
	all := slices.Concat(windowStretches(t.windows(episode, func(w *stream.Window) bool { return w.Beats > 0 && w.Name != stream.Rolling })), phases)
	plotted := slices.DeleteFunc(windowStretches(t.windows(episode, isNamed)), lacksRR)
	if len(plotted) < 2 {
		plotted = slices.DeleteFunc(slices.Clone(phases), lacksRR)
	}
	blocks := []sheet.Block{rhythmTable(all), tight, note(t.stretchNote(all))}
	if t.episodes() > 1 {
		blocks = slices.Insert(blocks, 0, sheet.Block(apart), sheet.Block(heading(t.inEpisode("RR in time and frequency", episode), "")))
	}
	if len(plotted) > 0 {
		blocks = append(blocks, apart, variabilityPlots(plotted[:min(len(plotted), len(windowPens))]))
	}
	title := "Decay of RR changes"
	if t.hasSystolic {
		title += ", pressure and baroreflex"
	}
	blocks = append(blocks, apart, heading(t.inEpisode(title, episode), ""), t.reflexTable(all))
	for _, tilt := range t.result.Variability.Tilts {
		if _, tilted := t.tiltPeriod(episode); tilted && tilt.Episode == episode {
			blocks = append(blocks, tight, body("A, activation of reflexes: "+contrast(tilt.A)+"\nB, sympathovagal balance: "+contrast(tilt.B)))
		}
	}
	return blocks
}

func lacksRR(s stretch) bool { return s.RR.Time.Value == nil }

func windowStretches(windows []*stream.Window) []stretch {
	var stretches []stretch
	for _, w := range windows {
		if w.Variability != nil {
			stretches = append(stretches, stretch{starred(w), w.Beats, penOf(w.Name), w.Variability})
		}
	}
	return stretches
}

func (t *test) phaseStretches(episode int) []stretch {
	like := map[stream.PhaseName]string{stream.Supine: "H", stream.Tilted: "T1", stream.Nitroglycerine: "N", stream.Recovery: "T2"}
	var stretches []stretch
	for i := range t.result.Variability.Phases {
		if p := &t.result.Variability.Phases[i]; p.Episode == episode {
			stretches = append(stretches, stretch{t.phaseName(i), p.Beats, penOf(like[p.Name]), &p.WindowVariability})
		}
	}
	return stretches
}

func (t *test) stretchNote(stretches []stretch) string {
	var parts []string
	if slices.ContainsFunc(stretches, func(s stretch) bool { return strings.HasSuffix(s.name, "*") }) {
		parts = append(parts, starNote)
	}
	if w := t.protocol.Windows; len(t.result.Phases) > 1 {
		parts = append(parts, fmt.Sprintf("Windows pre, p0 to p15 and h last %g s: before, during and after the tilt. A phase leaves out the %g s after its marker.", w.PeriodS, w.MarginS))
	}
	s := t.protocol.Variability.Spectrum
	return strings.Join(append(parts, fmt.Sprintf("VLF is %g to %g Hz, LF up to %g Hz, HF up to %g Hz.", s.VLFFromHz, s.LFFromHz, s.HFFromHz, s.HFToHz)), " ")
}

// cellsOf gives a measure's cells, or one with the reason why it has none.
func cellsOf[T any](m stream.Measure[T], cells func(*T) []string) []string {
	if m.Value == nil {
		return []string{m.Reason}
	}
	return cells(m.Value)
}

func rhythmTable(stretches []stretch) *sheet.Table {
	table := &sheet.Table{Fields: slices.Concat([]sheet.Field{words("Window or phase", 2)},
		figures(1, "Beats", "Mean\nms", "SDNN\nms", "RMSSD\nms", "pNN50\n%", "SD1\nms", "SD2\nms", "VLF\nms²", "LF\nms²", "HF\nms²", "LF/HF"))}
	for _, s := range stretches {
		table.Add(append([]string{s.name, fmt.Sprint(s.beats)}, cellsOf(s.RR.Time, func(d *analysis.TimeDomain) []string {
			return append([]string{number(d.Mean, 0), number(d.SD, 1), number(d.RMSSD, 1), optional(d.PNN50, 1), number(d.SD1, 1), number(d.SD2, 1)},
				cellsOf(s.RR.Spectrum, func(p *analysis.Spectrum) []string {
					return []string{number(p.VLF, 0), number(p.LF, 0), number(p.HF, 0), number(p.LFOverHF, 2)}
				})...)
		})...)...)
	}
	return table
}

func (t *test) reflexTable(stretches []stretch) *sheet.Table {
	table := &sheet.Table{Fields: slices.Concat([]sheet.Field{words("Window or phase", 2)},
		figures(2, "α of accelerations\nper ms, ± 95%", "α of decelerations\nper ms, ± 95%"))}
	if t.hasSystolic {
		table.Fields = slices.Concat(table.Fields, figures(1.3, "SBP mean\nmmHg", "SBP SD\nmmHg"), figures(2.2, "Baroreflex\nms/mmHg", "Sequences"))
	}
	for _, s := range stretches {
		row := []string{s.name, noValue, noValue}
		if d := s.Increments.Value; d != nil {
			row = []string{s.name, decay(d.Accelerations), decay(d.Decelerations)}
		}
		switch {
		case s.Increments.Value == nil && s.SBP.Time.Value == nil:
			row = []string{s.name, s.Increments.Reason}
		case t.hasSystolic:
			row = append(row, pressureCells(s)...)
		}
		table.Add(row...)
	}
	return table
}

func pressureCells(s stretch) []string {
	return cellsOf(s.SBP.Time, func(d *analysis.TimeDomain) []string {
		return append([]string{number(d.Mean, 0), number(d.SD, 1)}, cellsOf(s.Baroreflex, func(b *analysis.Baroreflex) []string {
			return []string{number(b.Sensitivity, 1), fmt.Sprintf("%d rising, %d falling", b.Rising, b.Falling)}
		})...)
	})
}

func decay(d *analysis.Decay) string {
	if d == nil {
		return "too few bins"
	}
	return number(d.Alpha, 4) + " ± " + number(d.Margin, 4)
}

func contrast(m stream.Measure[analysis.Contrast]) string {
	c := m.Value
	if c == nil {
		return "no value (" + m.Reason + ")."
	}
	return fmt.Sprintf("%s ± %s per ms, in %s (the largest of %s).", number(c.Value, 4), number(c.Margin, 4), c.Window, strings.Join(c.Among, ", "))
}
