package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/stream"
	"tiltwatch/web/report/internal/sheet"
)

// stretch is a window or a phase with its variability.
type stretch struct {
	name  string
	beats int
	pen   sheet.Pen
	*stream.WindowVariability
	measures *stream.Stretch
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
	all := slices.Concat(t.windowStretches(t.windows(episode, func(w *stream.Window) bool { return w.Beats > 0 && w.Name != stream.Rolling })), phases)
	plotted := slices.DeleteFunc(t.windowStretches(t.windows(episode, isNamed)), lacksRR)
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
	blocks = append(blocks, apart, heading(t.inEpisode(title, episode), "± is the 95% interval"), t.reflexTable(all))
	if _, tilted := t.tiltPeriod(episode); tilted {
		blocks = append(blocks, tight, body(t.responses(episode)))
	}
	return blocks
}

func lacksRR(s stretch) bool { return s.RR.Time.Value == nil }

func (t *test) windowStretches(windows []*stream.Window) []stretch {
	var stretches []stretch
	for _, w := range windows {
		if w.Variability != nil {
			stretches = append(stretches, stretch{starred(w), w.Beats, penOf(w.Name), w.Variability, t.stretchOf(w)})
		}
	}
	return stretches
}

func (t *test) phaseStretches(episode int) []stretch {
	like := map[stream.PhaseName]string{stream.Supine: "H", stream.Tilted: "T1", stream.Nitroglycerine: "N", stream.Recovery: "T2"}
	var stretches []stretch
	for i := range t.result.Variability.Phases {
		if p := &t.result.Variability.Phases[i]; p.Episode == episode {
			stretches = append(stretches, stretch{t.phaseName(i), p.Beats, penOf(like[p.Name]), &p.WindowVariability, t.stretchOfPhase(i)})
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

func rhythmTable(stretches []stretch) *sheet.Table {
	columns := columnsOf("rr", stream.Rhythm, stream.Power)
	table := &sheet.Table{Fields: slices.Concat([]sheet.Field{words("Window or phase", 2)}, figures(1, "Beats"), fieldsOf(1, "", columns))}
	for _, s := range stretches {
		table.Add(append([]string{s.name, fmt.Sprint(s.beats)}, cellsOf(s.measures, columns, 0)...)...)
	}
	return table
}

func (t *test) reflexTable(stretches []stretch) *sheet.Table {
	columns := columnsOf("rr", stream.Decay)
	table := &sheet.Table{Fields: append([]sheet.Field{words("Window or phase", 2)}, fieldsOf(2, "", columns)...)}
	if t.hasSystolic {
		pressure, reflex := columnsOf("sbp", stream.Rhythm, stream.Power), columnsOf("sbp", stream.Reflex)
		columns, table.Fields = slices.Concat(columns, pressure, reflex), slices.Concat(table.Fields, fieldsOf(1.3, "SBP ", pressure), fieldsOf(2.2, "", reflex))
	}
	for _, s := range stretches {
		table.Add(append([]string{s.name}, cellsOf(s.measures, columns, 0)...)...)
	}
	return table
}

// responses words A and B of a tilt, a line each.
func (t *test) responses(episode int) string {
	var lines []string
	for _, s := range t.stretches {
		for _, column := range columnsOf("rr", stream.Response) {
			if c := s.Cell(column, 0); s.Name == stream.WholeTest && s.Episode == episode {
				lines = append(lines, column.Label+": "+cmp.Or(c.Words, "no value ("+c.Reason+")")+".")
			}
		}
	}
	return strings.Join(lines, "\n")
}
