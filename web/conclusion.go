package web

import (
	"net/http"
	"strings"
	"time"

	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

// reading is a test as one client may see it.
type reading struct {
	desk.View
	// operator is false for a viewer, who gets nothing of the doctor's review.
	operator bool
	// kept is set for a test of the archive as it stands, which a replay is not.
	kept       bool
	conclusion *stream.Conclusion
}

func (s *server) read(r *http.Request, t desk.Test) (v reading, err error) {
	if v.View, err = t.View(); err != nil {
		return v, err
	}
	_, replayed := t.(*desk.Player)
	v.operator, v.kept = s.guard.Role(r) >= access.Operator, v.Session != nil && s.station != nil && !replayed
	if v.operator && v.kept && !v.Running {
		v.conclusion, err = s.station.Archive().Conclusion(v.Session.ID)
	}
	return v, err
}

func (v reading) result() *stream.Result {
	result := v.Record.Result()
	if !v.operator {
		result.Outcome.Pauses, result.Outcome.Upright = nil, nil
	}
	result.Conclude(v.conclusion)
	return result
}

// conclusionForm is what the page needs for a doctor to finish a test.
type conclusionForm struct {
	// Draft is the program's, and is stored only once a doctor saves it.
	Draft        stream.Conclusion            `json:"draft"`
	Subtypes     map[alert.Class][]alert.Term `json:"subtypes"`
	Recognitions []alert.Term                 `json:"recognitions"`
	Most         int                          `json:"most_characters"`
}

// form is nil for a test that this client cannot finish.
func (v reading) form(result *stream.Result) *conclusionForm {
	if !v.operator || !v.kept || v.Running {
		return nil
	}
	f := &conclusionForm{
		Draft:    stream.Conclusion{Class: result.Outcome.Class, Subtype: result.Outcome.Subtype, Text: result.Draft(), Findings: result.Findings()},
		Subtypes: map[alert.Class][]alert.Term{}, Recognitions: stream.Recognitions(),
		Most: stream.MaxConclusionRunes,
	}
	for _, class := range alert.Classes() {
		f.Subtypes[class] = class.Subtypes()
	}
	// The protocol of an imported test says nothing of how it was run.
	if steps := v.Record.Protocol().Steps; v.Session.Source != "import" {
		f.Draft.Angle = &steps.Angle
		for _, p := range result.Phases {
			if p.Name == stream.Nitroglycerine {
				f.Draft.Dose = steps.Dose
			}
		}
	}
	return f
}

// conclude confirms the class and stores the conclusion, with the findings that it rests on.
func (s *server) conclude(w http.ResponseWriter, r *http.Request, c stream.Conclusion) error {
	c.Text, c.Doctor, c.Dose = strings.TrimSpace(c.Text), strings.TrimSpace(c.Doctor), strings.TrimSpace(c.Dose)
	if err := c.Validate(); err != nil {
		return desk.Invalid("%v", err)
	}
	s.concluding.Lock()
	defer s.concluding.Unlock()
	test := s.station.Stored(r.PathValue("id"))
	view, err := test.View()
	if err != nil {
		return err
	} else if view.Running {
		return desk.Conflict("the test is still running: end it first")
	}
	result := view.Record.Result()
	if changes := result.ChangesSince(c.Findings); len(changes) > 0 {
		return desk.Conflict("the findings were changed on another screen: read them, and save again")
	}
	c.Saved, c.Findings = time.Now().Truncate(time.Second), result.Findings()
	if err := desk.Confirm(r.Context(), test, c.Class); err != nil {
		return err
	}
	return done(w, s.station.Archive().Conclude(view.Session.ID, &c))
}

// withdrawConclusion takes the confirmed class away with it.
func (s *server) withdrawConclusion(w http.ResponseWriter, r *http.Request) error {
	s.concluding.Lock()
	defer s.concluding.Unlock()
	id := r.PathValue("id")
	if err := desk.Confirm(r.Context(), s.station.Stored(id), ""); err != nil {
		return err
	}
	return done(w, s.station.Archive().Conclude(id, nil))
}
