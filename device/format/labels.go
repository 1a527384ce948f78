package format

import (
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device/internal/text"
)

// isNoLabel knows that tables fill the marker column of ordinary beats with 0, FALSE, NaN or a dash.
func isNoLabel(label string, onBeat bool) bool {
	return label == "" || onBeat && (strings.Trim(label, "0.,") == "" || text.IsMissing(label) || slices.Contains([]string{"false", "falsch", "fałsz"}, strings.ToLower(label)))
}

// passLabels hands on the row of a table that people made, with a marker for each
// of its labels. One that is repeated on every beat of a phase counts once.
func (t *table) passLabels(r row, cells []string) {
	l := t.layout
	if t.lastCells == nil {
		t.lastCells = make([]string, len(l.headings))
	}
	var labels []string
	for i, cell := range cells[:min(len(cells), len(t.lastCells))] {
		repeated := r.isBeat && cell == t.lastCells[i]
		if r.isBeat {
			t.lastCells[i] = cell
		}
		switch {
		case repeated, cell == "", i == l.column(qSymbol) && isSymbol(cell):
		case l.dialect == labChart && i == l.column(qMarker):
			labels = labChartLabels(cell)
		case slices.Contains(l.columns[qMarker], i):
			if label := fromSafeCell(cell); !isNoLabel(label, r.hasValues) && !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
		case cell[0] > '9' && t.in.MarkerColumn == "" && i != l.column(qKind) && i != l.column(qFlags) && t.wordings.Knows(cell):
			t.note(fmt.Sprintf("Column %d names a step of the test, but was not read; if it holds the markers, give --marker-column %[1]d.", i+1))
		}
	}
	if r.isBeat {
		clear(t.lastCells[min(len(cells), len(t.lastCells)):])
	}
	r.isMarker = r.kind != "" || len(labels) > 0
	if len(labels) > 0 {
		r.label, r.otherLabels = labels[0], labels[1:]
	}
	t.stage(r)
}
