package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/stream/alert"
	"tiltwatch/web/report/internal/sheet"
)

const remarksTitle = "Symptoms and notes"

// remarks gives the markers that are numbered in the traces and in their table.
func (t *test) remarks() []device.Marker {
	return t.markers(device.Symptom, device.Syncope, device.Note)
}

// remarkTable lists the markers in order of time, or in brief with the gravest first.
func (t *test) remarkTable(brief bool) sheet.Block {
	const briefWidth = 160
	table := &sheet.Table{Fields: []sheet.Field{words("", 18), words("", 36), words("", 171)}}
	shown := func(text string) string {
		if brief {
			return sheet.Body.Shorten(text, briefWidth, 2)
		}
		return text
	}
	byKind := map[device.MarkerKind][]sheet.Row{}
	for i, m := range t.remarks() {
		row := sheet.Row{Cells: []string{fmt.Sprint(i + 1), t.clock(m.Time), shown(remarkText(m))}, Bold: m.Kind == device.Syncope}
		table.Rows, byKind[m.Kind] = append(table.Rows, row), append(byKind[m.Kind], row)
	}
	var notes []sheet.Row
	if t.Session != nil && strings.TrimSpace(t.Session.Notes) != "" {
		notes = []sheet.Row{{Cells: []string{"", "Notes", shown(t.Session.Notes)}}}
	}
	table.Rows = append(table.Rows, notes...)
	if brief {
		table.Rows = slices.Concat(byKind[device.Syncope], byKind[device.Symptom], notes, byKind[device.Note])
	}
	if len(table.Rows) == 0 {
		return body("None marked.")
	}
	return table
}

func remarkText(m device.Marker) string {
	kind := m.Kind.Label()
	if m.Kind == device.Symptom && m.Label != "" || strings.EqualFold(m.Label, kind) {
		return m.Label
	}
	return strings.TrimSuffix(kind+": "+m.Label, ": ")
}

func (t *test) alertsOrigin() string {
	if t.Raised != nil {
		return "as raised at the time"
	}
	return "computed from the recording"
}

func alertFields() []sheet.Field {
	return []sheet.Field{words("", 32), words("", 34), words("", 204)}
}

func (t *test) alertRow(a alert.Alert, text string) sheet.Row {
	return sheet.Row{Cells: []string{t.clock(a.Time), string(a.Priority), text}, Bold: a.Priority == alert.High}
}

func (t *test) alertTable() sheet.Block {
	if len(t.alerts) == 0 {
		return body("None raised.")
	}
	table := &sheet.Table{Fields: alertFields()}
	for _, a := range t.alerts {
		text := cmp.Or(a.Message, sentence(a.Kind))
		if a.Acknowledged != nil {
			text += " (Acknowledged at " + t.clock(*a.Acknowledged) + ".)"
		}
		table.Rows = append(table.Rows, t.alertRow(a, text))
	}
	return table
}

// alertSummary has a row for each kind and priority, the most urgent first, so that a run of minor alerts hides no grave one.
func (t *test) alertSummary(withMessages bool) sheet.Block {
	var groups [][]alert.Alert
	for _, a := range t.alerts {
		i := slices.IndexFunc(groups, func(g []alert.Alert) bool { return g[0].Kind == a.Kind && g[0].Priority == a.Priority })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], a)
	}
	urgency := func(g []alert.Alert) int {
		return slices.Index([]alert.Priority{alert.Low, alert.Medium, alert.High}, g[0].Priority)
	}
	slices.SortStableFunc(groups, func(a, b []alert.Alert) int { return urgency(b) - urgency(a) })
	table := &sheet.Table{Fields: alertFields()}
	for _, g := range groups {
		text := sentence(g[0].Kind)
		if len(g) > 1 {
			text += fmt.Sprintf(", %d times, the last at %s", len(g), t.clock(g[len(g)-1].Time))
		}
		if withMessages && g[0].Priority == alert.High {
			text += ". " + g[0].Message
		}
		table.Rows = append(table.Rows, t.alertRow(g[0], text))
	}
	return table
}
