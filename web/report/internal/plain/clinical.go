package plain

import (
	"strings"

	"tiltwatch/device/format"
	"tiltwatch/device/phrase"
	"tiltwatch/stream"
)

func (p *page) conclusion() {
	c := p.result.Conclusion
	if c == nil {
		return
	}
	p.heading("Conclusion by " + phrase.Printable(c.Doctor) + ", saved " + c.Saved.Format("2006-01-02 15:04"))
	if len(c.Changed) > 0 {
		p.line(indent, "OUT OF DATE: these have changed since, by edits or by the flags given now.")
	}
	for _, change := range c.Changed {
		p.line(indent+"! ", change.String())
	}
	for _, f := range c.Stated() {
		p.line(indent, f.Label+": "+f.Value)
	}
	for line := range strings.Lines(c.Text) {
		p.line(indent+"> ", line)
	}
}

// clinical puts each row's remark under it, where it has room.
func (p *page) clinical() {
	for _, each := range p.result.ClinicalTables() {
		p.heading(each.Title)
		if last := len(each.Columns) - 1; len(each.Rows) > 0 {
			table := Table{Left: last}
			table.Add(each.Columns[:last]...)
			for _, row := range each.Rows {
				table.Add(row.Cells[:last]...)
			}
			lines := strings.SplitAfter(table.String(), "\n")
			p.WriteString(lines[0])
			for i, row := range each.Rows {
				if p.WriteString(lines[i+1]); row.Cells[last] != "" {
					p.line(indent+indent, row.Cells[last])
				}
			}
		}
		for _, note := range each.Notes {
			p.line(indent, note)
		}
	}
}

// conclusionFacts gives the rows of a conclusion, with the doctor's texts as cells that no spreadsheet runs.
func conclusionFacts(c *stream.Concluded) []stream.Reading {
	if c == nil {
		return nil
	}
	angle := fact("conclusion_angle_deg", "")
	if c.Angle != nil {
		angle.Values = []float64{*c.Angle}
	}
	return []stream.Reading{
		fact("conclusion_class", string(c.Class)), fact("conclusion_subtype", c.Subtype), fact("conclusion_recognised", c.Recognised), angle,
		fact("conclusion_dose", format.SafeCell(c.Dose)), fact("conclusion_text", format.SafeCell(c.Text)), fact("conclusion_doctor", format.SafeCell(c.Doctor)),
		fact("conclusion_findings_changed", "", float64(len(c.Changed))),
	}
}
