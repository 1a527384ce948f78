package web

import (
	"net/http"

	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// sendCatalogue gives the names and explanations that the page shows.
func sendCatalogue(w http.ResponseWriter, _ *http.Request) error {
	return reply(w, http.StatusOK, struct {
		Measures []stream.Metric `json:"measures"`
		Alerts   []alert.Term    `json:"alerts"`
		Outcomes []alert.Term    `json:"outcomes"`
	}{stream.Metrics(stream.DataView), alert.KindTerms(), alert.ClassTerms()})
}

// measureTable is a result's numbers as the page's tables have them.
type measureTable struct {
	Columns []stream.Metric `json:"columns"`
	Rows    []measureRow    `json:"rows"`
}

// measureRow is a window, a phase, one length of a phase, or a tilt. It has a cell for each column.
type measureRow struct {
	Episode int           `json:"episode"`
	Name    string        `json:"name"`
	Length  int           `json:"length,omitempty"`
	Cells   []stream.Cell `json:"cells"`
}

func tableOf(r *stream.Result) measureTable {
	t := measureTable{Columns: stream.Metrics(stream.PageView)}
	for _, s := range r.Stretches() {
		add := func(length int) {
			row := measureRow{Episode: s.Episode, Name: s.Name, Length: length}
			for _, column := range t.Columns {
				row.Cells = append(row.Cells, s.Cell(column, length))
			}
			t.Rows = append(t.Rows, row)
		}
		if add(0); s.Phase != nil {
			for _, c := range s.Phase.Classic {
				add(c.Beats)
			}
		}
	}
	return t
}
