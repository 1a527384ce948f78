package format

import (
	"slices"
	"strings"

	"tiltwatch/device/internal/text"
)

// labChart is the text export of ADInstruments' LabChart, with channels of beat values.
var labChart = &dialect{
	name:      "LabChart text",
	inSeconds: true,
	matches:   func(l *layout) bool { return l.hasWhole(squash(labChartComments)) },
}

// labChartComments heads the cell after the last channel, which has no title.
const labChartComments = "Comments (LabChart)"

var labChartKeys = []string{"Interval", "ExcelDateTime", "TimeFormat", "DateFormat", "ChannelTitle", "Range", "UnitName", "TopValue", "BottomValue"}

// readLabChartKey reads a line above a block, such as "Range=" and a cell for each channel, and reports whether l is one.
func (d *decoder) readLabChartKey(l line, content string) bool {
	key, rest, _ := strings.Cut(content, "=")
	if rest = strings.TrimPrefix(rest, `"`); !slices.Contains(labChartKeys, key) || len(key) == len(content) || rest != "" && !isSeparator(rune(rest[0])) {
		return false
	}
	switch {
	case key == "ChannelTitle" && rest != "":
		titles, _ := text.Split(rest[1:], rest[:1])
		header := newLayout(slices.Concat([]string{"Time"}, titles[:text.Filled(titles)], []string{labChartComments}), rest[:1], d.in)
		d.useHeader(header, l)
	case key == "UnitName" && d.layout != nil && d.before.rows == 0:
		d.layout.takeUnits(strings.ReplaceAll(l.Text, "*", ""), d.in)
	}
	return true
}

// fitLabChartRow takes out the time, which an export may leave off, or lets a date stand before it.
func (d *decoder) fitLabChartRow(cells []string) {
	l := d.layout
	if i := slices.IndexFunc(cells, func(cell string) bool { return strings.HasPrefix(cell, "#") && !text.IsMissing(cell) }); i >= 0 {
		cells = cells[:i]
	}
	switch text.Filled(cells) - (len(l.headings) - 1) {
	case -1:
		l.headings = l.headings[1:]
	case 1:
		l.headings = slices.Insert(l.headings, oneIf(text.IsValue(cells[0])), heading{})
	}
	l.assign(d.in)
}

// labChartLabels splits "#* Tilt up #1 Cuff" into its comments, less the channel of each.
func labChartLabels(cell string) (labels []string) {
	for comment := range strings.SplitSeq(" "+cell, " #") {
		if _, label, _ := strings.Cut(comment, " "); strings.TrimSpace(label) != "" {
			labels = append(labels, strings.TrimSpace(label))
		}
	}
	return labels
}
