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

// lists is the symptoms, the notes and the alerts, in a height of at most room.
func (t *test) lists(room float64) sheet.Block {
	const left = 180
	const right = sheet.Width - sheet.Gutter - left
	title := heading("Symptoms and notes", "")
	room -= sheet.Height(title, left)
	origin := "computed from the recording"
	if t.Raised != nil {
		origin = "as raised at the time"
	}
	return sheet.Columns{
		{Width: left, Block: sheet.Stack{title, t.excerpt(title.Title, t.remarkTable(false), t.remarkTable(true), left, room)}},
		{Width: right, Block: sheet.Stack{heading("Alerts", origin), t.excerpt("Alerts", t.alertTable(), t.alertSummary(), right, room)}},
	}
}

// remarks gives the markers that are numbered in the traces and in their table.
func (t *test) remarks() []device.Marker {
	return t.markers(device.Symptom, device.Syncope, device.Note)
}

// remarkTable lists the markers in order of time, or in brief with the gravest first.
func (t *test) remarkTable(brief bool) sheet.Block {
	const briefWidth = 115
	table := &sheet.Table{Fields: []sheet.Field{words("", 1.3), words("", 2.6), words("", 8.1)}}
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

func alertFields() []sheet.Field {
	return []sheet.Field{words("", 1.1), words("", 1.25), words("", 7.65)}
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
func (t *test) alertSummary() sheet.Block {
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
		table.Rows = append(table.Rows, t.alertRow(g[0], text))
	}
	return table
}
