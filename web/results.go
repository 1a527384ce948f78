package web

import (
	"bytes"
	"io"
	"mime"
	"net/http"
	"strconv"

	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
	"tiltwatch/web/report"
)

const reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// finder gives the test that a request is about.
type finder func(*http.Request) (desk.Test, error)

// routeTest adds what can be done with any test: live, replayed or stored.
func (s *server) routeTest(m router, prefix, resultPath string, reader access.Role, find finder) {
	read := func(path string, h func(http.ResponseWriter, *http.Request, reading) error) {
		m.route(reader, "GET", path, func(w http.ResponseWriter, r *http.Request) error {
			t, err := find(r)
			if err != nil {
				return err
			}
			view, err := s.read(r, t)
			if err != nil {
				return err
			}
			return h(w, r, view)
		})
	}
	read(resultPath, sendResult)
	read(prefix+"/beats.csv", func(w http.ResponseWriter, _ *http.Request, v reading) error {
		return download(w, fileStem(v)+".csv", "text/csv; charset=utf-8", func(to io.Writer) error { return format.WritePlain(to, v.Record.Recording()) })
	})
	read(prefix+"/report.pdf", func(w http.ResponseWriter, _ *http.Request, v reading) error {
		return download(w, fileStem(v)+".pdf", "application/pdf", func(to io.Writer) error { return report.PDF(to, s.reportInput(v)) })
	})
	read(prefix+"/report.html", func(w http.ResponseWriter, _ *http.Request, v reading) error {
		w.Header().Set("Content-Security-Policy", reportPolicy)
		return send(w, "text/html; charset=utf-8", func(to io.Writer) error { return report.HTML(to, s.reportInput(v)) })
	})

	m.route(reader, "GET", prefix+"/waves", func(w http.ResponseWriter, r *http.Request) error { return sendStretch(w, r, find) })

	m.route(access.Operator, "POST", prefix+"/markers", acting(find, placeMarker))
	m.route(access.Operator, "PATCH", prefix+"/markers/{marker}", acting(find, changeMarker))
	m.route(access.Operator, "DELETE", prefix+"/markers/{marker}", acting(find, removeMarker))
	m.route(access.Operator, "POST", prefix+"/corrections", acting(find, correct))
	m.route(access.Operator, "DELETE", prefix+"/corrections/{correction}", acting(find, uncorrect))
	m.route(access.Operator, "PUT", prefix+"/outcome", acting(find, confirm))
}

// acting finds the test and reads the body for an action.
func acting[T any](find finder, act func(http.ResponseWriter, *http.Request, desk.Test, T) error) handler {
	return withBody(func(w http.ResponseWriter, r *http.Request, body T) error {
		t, err := find(r)
		if err != nil {
			return err
		}
		return act(w, r, t, body)
	})
}

func sendResult(w http.ResponseWriter, r *http.Request, v reading) error {
	answer := struct {
		*stream.Result
		Session  *archive.Session `json:"session,omitempty"`
		Raised   []alert.Alert    `json:"alerts_as_raised,omitempty"`
		Table    *measureTable    `json:"table,omitempty"`
		Trace    *trace           `json:"trace,omitempty"`
		Clinical []stream.Table   `json:"clinical,omitempty"`
		Form     *conclusionForm  `json:"form,omitempty"`
		Guessed  []device.Marker  `json:"suggested_markers,omitempty"`
	}{Result: v.result(), Session: v.Session, Raised: v.Raised}
	if r.URL.Query().Has("review") {
		answer.Table, answer.Trace = new(tableOf(answer.Result)), traceOf(v.Record)
		answer.Clinical, answer.Form = answer.ClinicalTables(), v.form(answer.Result)
		if v.operator && !v.Running {
			answer.Guessed = v.Record.SuggestedMarkers()
		}
	}
	return reply(w, http.StatusOK, answer)
}

func (s *server) reportInput(v reading) report.Input {
	return report.Input{
		Record: v.Record, Session: v.Session, Name: v.Name, Raised: v.Raised, Running: v.Running, Conclusion: v.conclusion, ForViewer: !v.operator,
		Reference: s.reference.Load(), Version: s.options.Version,
	}
}

func placeMarker(w http.ResponseWriter, r *http.Request, t desk.Test, change desk.MarkerChange) error {
	marker, err := desk.PlaceMarker(r.Context(), t, change)
	if err != nil {
		return err
	}
	return reply(w, http.StatusCreated, marker)
}

func changeMarker(w http.ResponseWriter, r *http.Request, t desk.Test, change desk.MarkerChange) error {
	marker, err := desk.ChangeMarker(r.Context(), t, markerID(r), change)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, marker)
}

func removeMarker(w http.ResponseWriter, r *http.Request, t desk.Test, _ struct{}) error {
	marker, err := desk.RemoveMarker(r.Context(), t, markerID(r))
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, marker)
}

func markerID(r *http.Request) int {
	id, _ := strconv.Atoi(r.PathValue("marker")) // no marker has the ID 0
	return id
}

type outcomeChoice struct {
	Class alert.Class `json:"class"`
}

func confirm(w http.ResponseWriter, r *http.Request, t desk.Test, choice outcomeChoice) error {
	return done(w, desk.Confirm(r.Context(), t, choice.Class))
}

// fileStem names a download by the session's ID alone, so no user's text reaches a header or a file name.
func fileStem(v reading) string {
	if v.Session != nil {
		return "tiltwatch-" + v.Session.ID
	}
	return "tiltwatch"
}

func download(w http.ResponseWriter, name, mediaType string, write func(io.Writer) error) error {
	return send(w, mediaType, func(to io.Writer) error {
		err := write(to)
		if err == nil {
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
		}
		return err
	})
}

// send gives the whole of what write makes, or only its error.
func send(w http.ResponseWriter, mediaType string, write func(io.Writer) error) error {
	var body bytes.Buffer
	if err := write(&body); err != nil {
		return err
	}
	w.Header().Set("Content-Type", mediaType)
	_, _ = body.WriteTo(w) // a client that has gone is no error
	return nil
}
