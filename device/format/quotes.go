package format

import (
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// continueQuotes adds l to a label that spans lines, and reports whether it belongs there.
func (d *decoder) continueQuotes(l line) bool {
	var joined strings.Builder
	for _, earlier := range d.quoted {
		joined.WriteString(earlier.Text + string(earlier.End))
	}
	cells, _ := text.Split(l.Text, d.layout.separator)
	isBeat := len(cells) >= len(d.layout.headings) && text.IsValue(d.layout.cell(cells, qRR))
	// A stray quote must not hold up a live feed.
	if d.live && isBeat || l.TooLong || joined.Len() > 8*device.MaxLabelRunes {
		d.abandonQuotes()
		return d.quoted != nil && d.continueQuotes(l)
	}
	whole := d.quoted[0]
	whole.Text, whole.End = joined.String()+l.Text, l.End
	if _, open := text.Split(whole.Text, d.layout.separator); open {
		d.quoted = append(d.quoted, l)
		return true
	}
	d.quoted = nil
	d.readRow(whole)
	return true
}

// abandonQuotes skips a line whose quote never closed, and reads the lines that waited behind it.
func (d *decoder) abandonQuotes() {
	for d.quoted != nil {
		lines := d.quoted
		d.quoted = nil
		d.reject(lines[0].Number, errOpenQuote)
		for _, l := range lines[1:] {
			d.read(l)
		}
	}
}
