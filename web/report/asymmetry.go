package report

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/stream"
	"tiltwatch/web/report/internal/sheet"
)

func (t *test) asymmetry() []sheet.Block {
	var meanings strings.Builder
	for _, m := range stream.Metrics(stream.DataView) {
		if m.Axis == stream.AlongQ && m.Signal == "rr" {
			meanings.WriteString(m.Label + "(q): " + m.Help + " ")
		}
	}
	blocks := append(section("Asymmetry by window", ""), body(meanings.String()+"These are research measures, with no threshold for one patient."),
		tight, note("Source: "+t.sourceInBrief()), tight)
	blocks = append(blocks, t.curveKey()...)
	blocks = append(blocks, t.episodeAsymmetry(1)...)
	for episode := 2; episode <= t.episodes(); episode++ {
		blocks = append(blocks, sheet.Together(t.episodeAsymmetry(episode)...)...)
	}
	return append(blocks, t.classicByLength()...)
}

func (t *test) episodeAsymmetry(episode int) []sheet.Block {
	var blocks []sheet.Block
	const crowded = 4 // a tilt that takes less than this part of the whole trace gets one of its own
	if p, ok := t.tiltPeriod(episode); ok && (t.episodes() > 1 || crowded*(p.to-p.from) < t.whole.to-t.whole.from) {
		blocks = append(blocks, apart, heading(fmt.Sprintf("Tilt %d of %d", episode, t.episodes()), t.traceAside()), t.overview(p, 150))
	}
	windows := t.curveWindows(episode)
	if len(windows) == 0 {
		return append(blocks, apart, body(fmt.Sprintf("No window has the %d beats that a curve needs.", t.protocol.Windows.ProvisionalBeats)))
	}
	blocks = append(blocks, apart, heading(t.inEpisode("Curves", episode), "against q"), t.curves(windows))
	blocks = append(blocks, apart, heading(t.inEpisode("Indices", episode), ""), t.indexTable(slices.Concat(windows, t.windows(episode, reviewers))))
	if remarks := t.windowRemarks(episode); remarks != "" {
		blocks = append(blocks, tight, body(remarks))
	}
	return blocks
}

// tiltPeriod runs from some minutes before a tilt to some after it.
func (t *test) tiltPeriod(episode int) (p period, ok bool) {
	const before, after = 6 * minute, 3 * minute
	for i, phase := range t.result.Phases {
		if phase.Episode != episode || !phase.Upright {
			continue
		}
		if !ok {
			p.from, ok = phase.Start-before, true
		}
		p.to = t.phasePeriod(i).to + after
	}
	return p.within(t.whole), ok
}

// windows gives those of an episode that have their marker, and that keep passes.
func (t *test) windows(episode int, keep func(*stream.Window) bool) []*stream.Window {
	var windows []*stream.Window
	for i := range t.result.Windows {
		if w := &t.result.Windows[i]; w.Episode == episode && w.Status != stream.Missing && keep(w) {
			windows = append(windows, w)
		}
	}
	return windows
}

// reviewers reports a window that a reviewer has named.
func reviewers(w *stream.Window) bool { return w.Correction > 0 }

func isNamed(w *stream.Window) bool {
	_, ok := windowPens[w.Name]
	return ok
}

func (t *test) longEnough(w *stream.Window) bool {
	return w.Beats >= t.protocol.Windows.ProvisionalBeats
}

// curveWindows gives H to N. Where none has curves, as in a recording without markers, any others stand in.
func (t *test) curveWindows(episode int) []*stream.Window {
	if named := t.windows(episode, isNamed); slices.ContainsFunc(named, t.longEnough) {
		return named
	}
	others := slices.DeleteFunc(t.windows(episode, t.longEnough), reviewers)
	return others[:min(len(others), len(windowPens))]
}

var windowRoles = map[string]string{
	"H": "supine", "T1": "early tilt", "T2": "after T1", "T3": "before the drug", "N": "after the drug",
	"p0": "first period upright", "p5": "second period upright", "p10": "third period upright", "p15": "fourth period upright",
	"pre": "before the tilt", "h": "recovery", stream.Rolling: "the last beats",
}

func windowTitle(w *stream.Window) string {
	return strings.TrimSuffix(w.Name+", "+windowRoles[w.Name], ", ")
}

func (t *test) indexTable(windows []*stream.Window) *sheet.Table {
	columns := columnsOf("rr", stream.Asymmetry)
	table := &sheet.Table{Fields: append([]sheet.Field{words("Window", 1.3), words("Signal", 0.8)}, fieldsOf(1, "", columns)...)}
	add := func(w *stream.Window, name string, s *stream.Signal) {
		switch {
		case s.Status == stream.Absent:
		case s.MI == nil && s.Porta == nil:
			table.Add(w.Name, name, noCurve(w, s))
		default:
			row := []string{starred(w), name}
			for _, column := range columns {
				column.Signal = strings.ToLower(name)
				row = append(row, optional(t.stretchOf(w).Cell(column, 0).Value, column.Decimals))
			}
			table.Add(row...)
		}
	}
	for _, w := range windows {
		add(w, "RR", &w.RR.Signal)
	}
	for _, w := range windows {
		add(w, "SBP", &w.SBP)
	}
	return table
}

const starNote = "* Provisional: the window is not whole."

func starred(w *stream.Window) string {
	if w.Provisional {
		return w.Name + " *"
	}
	return w.Name
}

func noCurve(w *stream.Window, s *stream.Signal) string {
	if s.Status == stream.OK || w.Provisional && s.Status == w.Status && s.Status != stream.Rejected {
		return "no change within the limits"
	}
	return standing(w, s)
}

// windowRemarks gives what a reader must know of an episode's windows, a line each.
func (t *test) windowRemarks(episode int) string {
	var lines, missing []string
	if slices.ContainsFunc(t.curveWindows(episode), func(w *stream.Window) bool { return w.Provisional }) {
		lines = append(lines, starNote)
	}
	for _, w := range t.result.Windows {
		switch {
		case w.Episode != episode || !isNamed(&w):
		case w.Status == stream.Missing:
			missing = append(missing, w.Name)
		case len(w.Overlaps) > 0:
			lines = append(lines, w.Name+" shares beats with "+strings.Join(w.Overlaps, " and ")+".")
		}
	}
	if len(missing) > 0 {
		lines = append(lines, "Missing (no marker): "+strings.Join(missing, ", ")+".")
	}
	for _, p := range t.result.Precursors {
		if p.Episode == episode {
			lines = append(lines, p.Message)
		}
	}
	return strings.Join(lines, "\n")
}

func (t *test) classicByLength() []sheet.Block {
	columns := columnsOf("rr", stream.ByLength)
	table := &sheet.Table{Fields: append([]sheet.Field{words("Phase", 1.6), words("Beats", 0.7)}, fieldsOf(1, "RR ", columns)...)}
	if pressure := columnsOf("sbp", stream.ByLength); t.hasSystolic {
		columns, table.Fields = append(columns, pressure...), append(table.Fields, fieldsOf(1, "SBP ", pressure)...)
	}
	for i, phase := range t.result.Variability.Phases {
		for _, c := range phase.Classic {
			if c.RR.Value != nil || c.SBP.Value != nil {
				table.Add(append([]string{t.phaseName(i), fmt.Sprint(c.Beats)}, cellsOf(t.stretchOfPhase(i), columns, c.Beats)...)...)
			}
		}
	}
	if len(table.Rows) == 0 {
		return nil
	}
	return sheet.Together(apart, heading("Classic indices by length", "left out where the phase is too short or rejected"), table)
}
