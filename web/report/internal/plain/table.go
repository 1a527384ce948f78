// Package plain writes a result for a terminal or a statistics package.
package plain

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"tiltwatch/device/phrase"
)

const (
	pageWidth = 100
	indent    = "  "
	noValue   = "–"
)

// Table lines up cells: the first Left columns to the left, and numbers to the right.
type Table struct {
	Left int
	Rows [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t *Table) String() string {
	var widths []int
	for _, row := range t.Rows {
		widths = append(widths, make([]int, max(0, len(row)-len(widths)))...)
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range t.Rows {
		cells := slices.Clone(row)
		for i, width := range widths[:len(row)] {
			if i < t.Left {
				width = -width
			}
			cells[i] = fmt.Sprintf("%*s", width, row[i])
		}
		text.WriteString(strings.TrimRight(indent+strings.Join(cells, "  "), " ") + "\n")
	}
	return text.String()
}

// Wrap breaks text at the page's width, with later lines under its first word.
func Wrap(prefix, text string) string {
	var out strings.Builder
	line, margin := prefix, utf8.RuneCountInString(prefix)
	for i, word := range strings.Fields(phrase.Printable(text)) {
		if i > 0 && utf8.RuneCountInString(line+" "+word) > pageWidth {
			out.WriteString(line + "\n")
			line = strings.Repeat(" ", margin)
		} else if i > 0 {
			line += " "
		}
		line += word
	}
	return out.String() + line + "\n"
}
