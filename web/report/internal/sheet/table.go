package sheet

import (
	"slices"
	"strings"
)

// Table is rows under a header, which is repeated on each page. With no titles there is no header.
type Table struct {
	Fields []Field
	Rows   []Row
}

// Field is a column of a table.
type Field struct {
	Title string
	// Share is its width relative to the others.
	Share  float64
	Anchor Anchor
}

// Row is a line of a table. If it has too few cells, the last one is a remark that spans the rest.
type Row struct {
	Cells []string
	// Bold is how many of the cells, from the left, are bold.
	Bold int
}

// Add appends a plain row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// Body is the style of running text and of tables.
var Body = Style{Size: 7.8, Colour: Ink}

const (
	cellPadding = pixel
	cellGap     = 4.5
	rowFrame    = 2*cellPadding + pixel
)

// cell is a piece of a row in its place.
type cell struct {
	Text
	Anchor   Anchor
	Span     int
	x, width float64
}

// Percent gives the part of the table's width that a field takes.
func (t *Table) Percent(field Field) float64 {
	var sum float64
	for _, f := range t.Fields {
		sum += f.Share
	}
	return 100 * field.Share / sum
}

func (t *Table) place(texts []string, style Style, width float64) []cell {
	cells, x := make([]cell, len(texts)), 0.0
	for i, text := range texts {
		c := cell{Text{style, text}, t.Fields[i].Anchor, 1, x, width * t.Percent(t.Fields[i]) / 100}
		x += c.width
		if i == len(texts)-1 && len(texts) < len(t.Fields) {
			c.Span, c.width, c.Anchor, c.Style = len(t.Fields)-i, width-c.x, Right, Small
		}
		if i > 0 {
			c.x, c.width = c.x+cellGap, c.width-cellGap
		}
		cells[i] = c
	}
	return cells
}

func (t *Table) header(width float64) []cell {
	titles := make([]string, len(t.Fields))
	for i, f := range t.Fields {
		titles[i] = f.Title
	}
	if strings.Join(titles, "") == "" {
		return nil
	}
	return t.place(titles, Small, width)
}

func (t *Table) cells(row Row, width float64) []cell {
	cells := t.place(row.Cells, Body, width)
	for i := range min(row.Bold, len(cells)) {
		cells[i].Bold = true
	}
	return cells
}

func rowHeight(cells []cell) float64 {
	var tallest float64
	for _, c := range cells {
		tallest = max(tallest, max(c.Leading(), c.height(c.width))+rowFrame)
	}
	return tallest
}

func (t *Table) height(width float64) float64 {
	sum := rowHeight(t.header(width))
	for _, row := range t.Rows {
		sum += rowHeight(t.cells(row, width))
	}
	return sum
}

func (t *Table) draw(c *canvas, x, y, width float64) {
	line := func(cells []cell, rule Colour) {
		for _, cell := range cells {
			c.Paragraph(cell.Style, x+cell.x, y+cellPadding, cell.width, cell.Anchor, cell.Body)
		}
		y += rowHeight(cells)
		c.rule(rule, x, y-pixel/2, width)
	}
	if header := t.header(width); header != nil {
		line(header, Rule)
	}
	for _, row := range t.Rows {
		line(t.cells(row, width), Faint)
	}
}

func (t *Table) split(width, room float64) (head, tail Block) {
	const tallestWholeRow = 60
	room -= rowHeight(t.header(width))
	for i, row := range t.Rows {
		cells := t.cells(row, width)
		height := rowHeight(cells)
		switch {
		case height <= room:
			room -= height
			continue
		case height > tallestWholeRow && room >= Body.Leading()+rowFrame:
			top, bottom := splitRow(cells, int((room-rowFrame)/Body.Leading()))
			return &Table{t.Fields, append(slices.Clip(t.Rows[:i]), Row{top, row.Bold})},
				&Table{t.Fields, append([]Row{{bottom, row.Bold}}, t.Rows[i+1:]...)}
		case i == 0:
			return nil, t
		}
		return &Table{t.Fields, t.Rows[:i]}, &Table{t.Fields, t.Rows[i:]}
	}
	return t, Gap(0)
}

func splitRow(cells []cell, fit int) (top, bottom []string) {
	for _, c := range cells {
		lines := c.wrap(c.Body, c.width)
		n := min(fit, len(lines))
		top, bottom = append(top, strings.Join(lines[:n], "")), append(bottom, strings.Join(lines[n:], ""))
	}
	return top, bottom
}
