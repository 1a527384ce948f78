package plain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/stream"
)

// sheet is a table with a row for each window or phase, and a column for each measure of its topics.
type sheet struct {
	title, signal string
	// unit is the one that the title gives.
	unit, legend string
	topics       []stream.Topic
}

var sheets = []sheet{
	{
		"Asymmetry of RR (± SD between like windows)", "rr", "",
		"MI over 0.5: decelerations prevail, among the smallest changes at q = -3 and the largest at q = 3.", []stream.Topic{stream.Asymmetry},
	},
	{"Asymmetry of SBP (± SD between like windows)", "sbp", "", "MI over 0.5: rises prevail.", []stream.Topic{stream.Asymmetry}},
	{"Variability of RR (ms)", "rr", "ms", "", []stream.Topic{stream.Rhythm}},
	{"Spectrum of RR (ms²)", "rr", "ms²", "", []stream.Topic{stream.Power}},
	{"Variability of SBP (mmHg) and baroreflex sensitivity", "sbp", "mmHg", "", []stream.Topic{stream.Rhythm, stream.Power, stream.Reflex}},
	{"Decay of the RR increments (per ms)", "rr", "per ms", "", []stream.Topic{stream.Decay}},
}

// Columns gives what a view shows of one signal under some topics.
func Columns(view stream.View, signal string, topics ...stream.Topic) []stream.Metric {
	return slices.DeleteFunc(stream.Metrics(view), func(m stream.Metric) bool { return m.Signal != signal || !slices.Contains(topics, m.Topic) })
}

func (p *page) measureTables() {
	if reason := p.nothingMeasured(); reason != "" {
		p.heading("Asymmetry and variability")
		p.line(indent+noValue+" ", reason)
		return
	}
	for _, s := range sheets {
		if s.signal == "rr" || p.hasPressure() {
			p.sheet(s)
		}
	}
	p.byLength()
}

// nothingMeasured gives the reason if a recording of one phase has no value for any table, so that it is said once.
func (p *page) nothingMeasured() string {
	phases := p.result.Variability.Phases
	if len(phases) != 1 || slices.ContainsFunc(p.result.Windows, func(w stream.Window) bool { return w.Provisional || w.RR.MI != nil || w.SBP.MI != nil }) {
		return ""
	}
	if v := phases[0]; v.SBP.Time.Value == nil {
		return v.RR.Time.Reason
	}
	return ""
}

func (p *page) sheet(s sheet) {
	columns := Columns(stream.TextView, s.signal, s.topics...)
	table, blanks := Table{Left: 1, Rows: [][]string{{""}}}, reasons{}
	for _, c := range columns {
		title := asciiMinus(c.Label)
		if c.Unit != "" && c.ShownUnit() != s.unit {
			title += " " + c.ShownUnit()
		}
		table.Rows[0] = append(table.Rows[0], title)
	}
	for _, at := range p.stretches {
		label := p.label(at.Name, at.Episode)
		if at.Window != nil && at.Window.Beats == 0 {
			continue // the table of windows has shown it
		} else if at.Window != nil && at.Window.Provisional {
			label += "*"
		}
		row, filled := []string{label}, false
		for _, column := range columns {
			c := at.Cell(column, 0)
			row, filled = append(row, cellText(c, column)), filled || c.Value != nil
			blanks.add(c.Reason, label)
		}
		if filled {
			table.Add(row...)
		}
	}
	p.table(s.title, table, blanks)
	if s.legend != "" && len(table.Rows) > 1 {
		p.line(indent, s.legend)
	}
}

// asciiMinus lets a number be copied from the terminal.
func asciiMinus(text string) string { return strings.ReplaceAll(text, "−", "-") }

func cellText(c stream.Cell, of stream.Metric) string {
	switch {
	case c.Value == nil:
		return noValue
	case c.SD != nil: // a digit less, to fit the line
		return fmt.Sprintf("%.*f ±%.*f", of.Decimals-1, *c.Value, of.Decimals-1, *c.SD)
	}
	return fmt.Sprintf("%.*f", of.Decimals, *c.Value)
}

// reasons gathers why cells are blank, so that each reason is said once.
type reasons struct {
	order []string
	where map[string][]string
}

func (r *reasons) add(reason, label string) {
	if reason == "" || slices.Contains(r.where[reason], label) {
		return
	}
	if r.where == nil {
		r.where = map[string][]string{}
	}
	if r.where[reason] == nil {
		r.order = append(r.order, reason)
	}
	r.where[reason] = append(r.where[reason], label)
}

func (p *page) table(title string, t Table, blanks reasons) {
	if len(t.Rows) > 1 || len(blanks.order) > 0 {
		p.heading(title)
	}
	if len(t.Rows) > 1 {
		p.WriteString(t.String())
	}
	for _, reason := range blanks.order {
		p.line(indent+noValue+" ", strings.Join(blanks.where[reason], ", ")+": "+reason)
	}
}

func (p *page) byLength() {
	columns := Columns(stream.TextView, "rr", stream.ByLength)
	var names []string
	for _, c := range columns {
		names = append(names, c.Label)
	}
	header := slices.Concat([]string{"", "beats", "RR " + names[0]}, names[1:])
	if p.hasPressure() {
		header, columns = slices.Concat(header, []string{"SBP " + names[0]}, names[1:]), append(columns, Columns(stream.TextView, "sbp", stream.ByLength)...)
	}
	table, blanks := Table{Left: 1, Rows: [][]string{header}}, reasons{}
	for _, at := range p.stretches {
		if at.Phase == nil {
			continue
		}
		label := p.label(at.Name, at.Episode)
		for _, c := range at.Phase.Classic {
			if c.RR.Value == nil && c.SBP.Value == nil && c.Beats > at.Phase.Beats {
				blanks.add(c.RR.Reason, label)
				break // nor is it long enough for the rest
			}
			row := []string{label, fmt.Sprint(c.Beats)}
			for _, column := range columns {
				cell := at.Cell(column, c.Beats)
				row = append(row, cellText(cell, column))
				blanks.add(cell.Reason, fmt.Sprintf("%s at %d", label, c.Beats))
			}
			if c.RR.Value != nil || c.SBP.Value != nil {
				table.Add(row...)
			}
		}
	}
	p.table(strings.Join(names[:len(names)-1], ", ")+" and "+names[len(names)-1]+" by length", table, blanks)
}

func (p *page) responses() {
	if !p.tilted() {
		return
	}
	p.heading("Response to the tilt (with 95% interval)")
	for _, at := range p.stretches {
		for _, column := range Columns(stream.TextView, "rr", stream.Response) {
			if c := at.Cell(column, 0); at.Name == stream.WholeTest {
				p.line(fmt.Sprintf("%s%-27s  ", indent, p.label(column.Label, at.Episode)), cmp.Or(asciiMinus(c.Words), noValue+" "+c.Reason))
			}
		}
	}
}

func (p *page) hasPressure() bool { return p.result.Source.SBPStep > 0 }
