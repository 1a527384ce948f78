package report

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// flaw is something that can be wrong at a beat.
type flaw struct {
	name string
	at   func(i int) bool
}

// flaws gives the unusable intervals, then any unusable pressures.
func (t *test) flaws() []flaw {
	flaws := []flaw{{"RR", func(i int) bool { return t.beats[i].RR == 0 || t.Record.Marks(i).BadRR }}}
	if t.hasSystolic {
		flaws = append(flaws, flaw{"SBP", func(i int) bool { return t.beats[i].SBP == 0 || t.Record.Marks(i).BadSBP }})
	}
	return flaws
}

func (t *test) qualityInBrief() string {
	if len(t.beats) == 0 {
		return ""
	}
	var shares []string
	for _, f := range t.flaws() {
		shares = append(shares, f.name+" "+t.share(f))
	}
	label := "Artefacts: "
	if t.protocol.Artefacts.Mode == configs.ArtefactsKeep {
		label = "Artefacts not sought; missing: "
	}
	return label + strings.Join(shares, ", ") + "; " + phrase.Count(t.result.Source.Gaps, "gap") + "." + t.meanQuality() + t.correctionsInBrief()
}

func (t *test) correctionsInBrief() string {
	if n := t.result.CorrectionsOfBeats(); n > 0 {
		return " " + phrase.Count(n, "correction") + " by eye."
	}
	return ""
}

// corrections counts them by what they do.
func (t *test) corrections() string {
	var counts []string
	for _, kind := range []struct {
		action device.Action
		words  string
	}{{device.Exclude, "to exclude"}, {device.Accept, "to accept"}, {device.AddBeat, "to add a beat"}, {device.MoveBeat, "to move a beat"}, {device.RemoveBeat, "to remove a beat"}} {
		others := func(c device.Correction) bool { return c.Action != kind.action }
		if n := len(slices.DeleteFunc(slices.Clone(t.result.Corrections), others)); n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", kind.words))
		}
	}
	if counts == nil {
		return ""
	}
	return strings.Join(counts, ", ") + ". The indices and the outcome follow them; the alerts are those of the raw beats."
}

func (t *test) share(f flaw) string {
	flawed := 0
	for i := range t.beats {
		if f.at(i) {
			flawed++
		}
	}
	return percent(flawed, len(t.beats))
}

// meanQuality stands apart from the artefacts, since none are counted in mean pressure.
func (t *test) meanQuality() string {
	if !t.meanOnly() {
		return ""
	}
	return " Mean pressure is missing in " + t.share(t.noMean()) + " of beats; its artefacts are not counted."
}

func (t *test) noMean() flaw { return flaw{"No mean", func(i int) bool { return t.beats[i].MAP == 0 }} }

func (t *test) quality() []sheet.Block {
	blocks := append(section("Signal quality", ""), body(t.qualityInBrief()+" "+t.treatment()))
	if len(t.beats) > 0 {
		blocks = append(blocks, tight, t.flawLanes())
	}
	if table := t.windowTable(); len(table.Rows) > 0 {
		blocks = append(blocks, apart, table)
	}
	return append(sheet.Together(blocks...), sheet.Together(apart, heading("Source", ""), t.sourceTable())...)
}

func (t *test) treatment() string {
	a := t.protocol.Artefacts
	rejection := fmt.Sprintf(" More than %g%% in a window rejects that signal. The traces are never cleaned.", a.RejectPercent)
	switch a.Mode {
	case configs.ArtefactsPaper:
		return fmt.Sprintf("For the indices, each bad or missing value is replaced by the median of %d good neighbours.", a.MedianOf) + rejection
	case configs.ArtefactsDrop:
		return "The indices leave out each change that touches a bad or missing value." + rejection
	}
	return "The indices leave out only missing values and gaps."
}

// flawLanes shows when the artefacts and the gaps came.
func (t *test) flawLanes() *sheet.Figure {
	f := &sheet.Figure{Width: sheet.Width, Description: "When artefacts and gaps came"}
	t.windowLane(t.lane(f, t.whole, "Windows"), t.whole)
	flaws := t.flaws()
	if t.meanOnly() {
		flaws = append(flaws, t.noMean())
	}
	for _, flaw := range append(flaws, flaw{"Gaps", func(i int) bool { return t.Record.Marks(i).Gap }}) {
		const thinnest = 0.4
		lane := t.lane(f, t.whole, flaw.name)
		var boxes [][]sheet.Point
		reached := 0.0
		for i, b := range t.beats {
			if right := lane.Across(b.Time.Float()); right > reached && flaw.at(i) {
				left := lane.Across(t.beats[max(0, i-1)].Time.Float())
				reached = max(right, left+thinnest)
				boxes = append(boxes, sheet.Box(left, lane.Top, reached-left, lane.Height))
			}
		}
		f.Fill(sheet.Ink, 1, boxes...)
	}
	axis := chart.Plot{Left: gutter, Width: f.Width - gutter, X: t.timeAxis(t.whole, 10)}
	f.Height += laneHeight
	for _, tick := range axis.X.Ticks {
		f.Label(chart.Lettering, axis.Across(tick.Value), f.Height-2, sheet.Centre, tick.Label)
	}
	return f
}

func (t *test) windowTable() *sheet.Table {
	table := &sheet.Table{Fields: []sheet.Field{words("Window", 1.1), words("Time", 2), words("Beats", 0.7), words("RR", 3)}}
	if t.hasSystolic {
		table.Fields = append(table.Fields, words("SBP", 3))
	}
	grade := func(w *stream.Window, s *stream.Signal) string {
		if s.Status == stream.Rejected || s.Status == stream.Absent || w.Beats == 0 {
			return standing(w, s)
		}
		return standing(w, s) + "; " + percent(s.Artefacts, w.Beats) + " artefacts"
	}
	for episode := 1; episode <= t.episodes(); episode++ {
		for _, w := range t.windows(episode, func(w *stream.Window) bool { return w.Beats > 0 }) {
			cells := []string{t.inEpisode(w.Name, episode), t.clock(*w.Start) + " to " + t.clock(*w.End), fmt.Sprint(w.Beats), grade(w, &w.RR.Signal), grade(w, &w.SBP)}
			table.Add(cells[:len(table.Fields)]...)
		}
	}
	return table
}

// pairs gives a table of names and values, without those that have no value.
func pairs(rows ...[2]string) *sheet.Table {
	table := &sheet.Table{Fields: []sheet.Field{words("", 1), words("", 5)}}
	for _, row := range rows {
		if row[1] != "" {
			table.Add(row[:]...)
		}
	}
	return table
}

func (t *test) sourceTable() *sheet.Table {
	source := t.result.Source
	var subject, id, origin, skipped string
	file := t.Name
	if s := t.Session; s != nil {
		subject, id, origin, file = s.Subject, s.ID, s.Source, ""
	}
	if source.Skipped > 0 {
		skipped = strings.Join(append([]string{phrase.Count(source.Skipped, "row")}, source.Problems...), "\n")
	}
	var steps []string
	for _, m := range t.markers(device.TiltUp, device.Nitroglycerine, device.TiltDown) {
		step := t.clock(m.Time) + " " + m.Kind.Label()
		if m.Label != "" && !strings.EqualFold(m.Label, m.Kind.Label()) {
			step += " (" + m.Label + ")"
		}
		steps = append(steps, step)
	}
	return pairs(
		[2]string{"Subject", subject}, [2]string{"Test", id}, [2]string{"File", file}, [2]string{"Came from", origin},
		[2]string{"Format", source.Format}, [2]string{"Resolution", t.sourceInBrief()},
		[2]string{"Columns", strings.Join(source.Columns, "; ")}, [2]string{"To check", strings.Join(source.Notes, "\n")},
		[2]string{"Skipped", skipped}, [2]string{"Corrections", t.corrections()}, [2]string{"Markers", strings.Join(steps, "; ")},
	)
}
