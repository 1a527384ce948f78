package report

import (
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
		row := sheet.Row{Cells: []string{fmt.Sprint(i + 1), t.clock(m.Time), shown(remarkText(m))}}
		if m.Kind == device.Syncope {
			row.Bold = len(row.Cells)
		}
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

// alertTable has a row for each alert. The time and the priority of a high one are bold.
func (t *test) alertTable(alerts []alert.Alert, text func(alert.Alert) string) sheet.Block {
	if len(alerts) == 0 {
		return body("None raised.")
	}
	table := &sheet.Table{Fields: []sheet.Field{words("", 32), words("", 37), words("", 201)}}
	for _, a := range alerts {
		row := sheet.Row{Cells: []string{t.clock(a.Time), string(a.Priority), text(a)}}
		if a.Priority == alert.High {
			row.Bold = 2
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func alertName(a alert.Alert) string { return a.Kind.Label() }

func (t *test) alertMessage(a alert.Alert) string {
	text := strings.TrimSpace(alertName(a) + ". " + a.Message)
	if a.Acknowledged != nil {
		text += " Acknowledged at " + t.clock(*a.Acknowledged) + "."
	}
	return text
}

// alertSummary has a row for each kind and priority, the most urgent first, so that a run of minor alerts hides no grave one.
func (t *test) alertSummary() sheet.Block {
	var firsts []alert.Alert
	like := map[string][]alert.Alert{}
	key := func(a alert.Alert) string { return string(a.Kind) + " " + string(a.Priority) }
	for _, a := range t.alerts {
		if like[key(a)] == nil {
			firsts = append(firsts, a)
		}
		like[key(a)] = append(like[key(a)], a)
	}
	rising := []alert.Priority{alert.Low, alert.Medium, alert.High}
	slices.SortStableFunc(firsts, func(a, b alert.Alert) int {
		return slices.Index(rising, b.Priority) - slices.Index(rising, a.Priority)
	})
	return t.alertTable(firsts, func(a alert.Alert) string {
		if all := like[key(a)]; len(all) > 1 {
			return fmt.Sprintf("%s, %d times, the last at %s", alertName(a), len(all), t.clock(all[len(all)-1].Time))
		}
		return alertName(a)
	})
}
