package plain

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// Text writes the result for reading: what happened first, then the numbers.
func Text(w io.Writer, r *stream.Result) error {
	p := &page{result: r, stretches: r.Stretches()}
	p.source()
	p.outcome()
	p.conclusion()
	p.clinical()
	p.timeline()
	p.precursors()
	p.windows()
	p.measureTables()
	p.responses()
	_, err := io.WriteString(w, p.String())
	return err
}

type page struct {
	strings.Builder
	result    *stream.Result
	stretches []stream.Stretch
}

func (p *page) heading(title string) { p.WriteString("\n" + title + "\n") }

func (p *page) line(prefix, text string) { p.WriteString(Wrap(prefix, text)) }

func (p *page) clock(at device.Milli) string { return (at - p.result.Start).Clock() }

func className(c alert.Class) string { return strings.ToLower(c.Label()) }

var (
	artefactWords = map[string]string{
		configs.ArtefactsPaper: "artefacts replaced", configs.ArtefactsDrop: "artefacts left out", configs.ArtefactsKeep: "artefacts kept",
	}
	intervalWords = map[string]string{"ecg": "RR from an ECG", "pulse": "pulse intervals (not ECG)", "mixed": "RR from an ECG (in part pulse intervals)"}
)

func (p *page) source() {
	r, s := p.result, p.result.Source
	if s.Simulated {
		p.WriteString("SIMULATED: these beats were made up.\n\n")
	}
	facts := []string{phrase.Count(r.Beats, "beat"), phrase.Count(s.Gaps, "gap")}
	if n := r.CorrectionsOfBeats(); n > 0 {
		facts = append(facts, phrase.Count(n, "correction")+" by eye")
	}
	if s.Skipped > 0 {
		facts = append(facts, phrase.Count(s.Skipped, "row")+" skipped")
	}
	p.line("Recording  ", cmp.Or(s.Format, "unknown format")+": "+strings.Join(facts, ", "))
	intervals, pressure := "no RR", "no pressure"
	if s.RRStep > 0 {
		intervals = fmt.Sprintf("%s in steps of %s ms", cmp.Or(intervalWords[s.Interval], "RR"), s.RRStep)
	}
	if s.SBPStep > 0 {
		pressure = fmt.Sprintf("SBP in steps of %s mmHg", s.SBPStep)
	}
	if s.MAPStep > 0 {
		if s.SBPStep == 0 {
			pressure = "no SBP"
		}
		pressure += fmt.Sprintf(", mean pressure in steps of %s mmHg", s.MAPStep)
	}
	p.line("Signals    ", intervals+", "+pressure)
	if r.Start != 0 {
		p.line("Times      ", fmt.Sprintf("count from the start of the test, which is %s s on the recording's clock", r.Start))
	}
	p.line("Settings   ", fmt.Sprintf("protocol %s, %s (%s)", r.Protocol, artefactWords[r.Artefacts], r.Artefacts))
}

func (p *page) outcome() {
	o := p.result.Outcome
	title := strings.TrimSpace(className(cmp.Or(o.Class, alert.Undetermined))+" "+o.Subtype) + " (suggested)"
	if o.Confirmed != "" {
		title = className(o.Confirmed) + " (confirmed); " + title
	}
	p.heading("Outcome: " + phrase.Printable(title))
	for _, sentence := range o.Evidence {
		p.line(indent+"- ", sentence)
	}
}

func (p *page) timeline() {
	type entry struct {
		at         device.Milli
		kind, text string
	}
	var entries []entry
	for _, m := range p.result.Markers {
		text := cmp.Or(m.Label, m.Kind.Label())
		if m.Kind != device.Note && !strings.HasPrefix(strings.ToLower(text), strings.ToLower(m.Kind.Label())) {
			text = m.Kind.Label() + ": " + text
		}
		entries = append(entries, entry{m.Time, "marker", text})
	}
	for _, a := range p.result.Alerts {
		entries = append(entries, entry{a.Time, string(a.Priority) + " alert", a.Message})
	}
	if len(entries) > 0 {
		p.heading("Markers and alerts (from the start of the test)")
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
	for _, e := range entries {
		p.line(fmt.Sprintf("%s%7s  %-12s  ", indent, p.clock(e.at), e.kind), e.text)
	}
}

func (p *page) precursors() {
	if len(p.result.Precursors) > 0 {
		p.heading("The smallest pressure changes")
	}
	for _, precursor := range p.result.Precursors {
		p.line(fmt.Sprintf("%s%-4s  ", indent, p.label(precursor.Window, precursor.Episode)), precursor.Message)
	}
}

// label adds the episode to a name, in a test that has several.
func (p *page) label(name string, episode int) string {
	name = phrase.Printable(name) // a reviewer may have chosen it
	if len(p.result.Variability.Tilts) > 1 {
		return fmt.Sprintf("%s/%d", name, episode)
	}
	return name
}

func (p *page) windows() {
	p.heading("Windows")
	table := Table{Left: 2}
	table.Add("", "status", "from", "to", "beats", "RR artefacts", "SBP artefacts")
	var missing, empty, remarks []string
	for _, w := range p.result.Windows {
		name := p.label(w.Name, w.Episode)
		switch {
		case w.Status == stream.Missing:
			missing = append(missing, name)
		case w.Beats == 0:
			empty = append(empty, name)
		default:
			table.Add(name, string(w.Status), p.clock(*w.Start), p.clock(*w.End), strconv.Itoa(w.Beats), quality(w, w.RR.Signal), quality(w, w.SBP))
		}
		if len(w.Overlaps) > 0 {
			remarks = append(remarks, name+" shares beats with "+strings.Join(w.Overlaps, " and ")+".")
		}
	}
	if len(table.Rows) > 1 {
		p.WriteString(table.String())
	}
	if len(empty) > 0 {
		remarks = append(remarks, "No beats in "+strings.Join(empty, ", ")+".")
	}
	if len(p.result.Phases) == 1 && !p.tilted() {
		remarks = append(remarks, "With no tilt-up, rolling is the last beats and supine the whole recording. Give --tilt if there was one.")
	} else if len(missing) > 0 {
		remarks = append(remarks, "No marker for "+strings.Join(missing, ", ")+": give --tilt, --ntg or --down if one was missed.")
	}
	if slices.ContainsFunc(p.result.Windows, func(w stream.Window) bool { return w.Provisional }) {
		remarks = append(remarks, "Below, * marks provisional values from a window that is not whole.")
	}
	for _, remark := range remarks {
		p.line(indent, remark)
	}
}

func (p *page) tilted() bool {
	return slices.ContainsFunc(p.result.Phases, func(phase stream.Phase) bool { return phase.Name == stream.Tilted })
}

func quality(w stream.Window, s stream.Signal) string {
	share := fmt.Sprintf("%.1f%%", 100*float64(s.Artefacts)/float64(w.Beats))
	switch s.Status {
	case stream.Absent:
		return "not recorded"
	case stream.Rejected:
		return "rejected " + share
	}
	return share
}
