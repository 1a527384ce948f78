package studies

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
	"tiltwatch/stream/study"
	"tiltwatch/web/internal/desk"
)

// Request is the body that starts a study.
type Request struct {
	Groups groups `json:"groups"`
	// Ungrouped tests were chosen but fit no group. They are listed as left out.
	Ungrouped []string `json:"ungrouped"`
	Control   string   `json:"control"`
	Protocol  string   `json:"protocol"`
}

type group struct {
	name string
	ids  []string
}

// groups keeps the order of a JSON object, as the first group may be the control.
type groups []group

func (all *groups) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return errors.New(`give "groups" as {"name": [session IDs], …}`)
	}
	for decoder.More() {
		name, _ := decoder.Token() // the text is known to be sound JSON
		g := group{name: strings.TrimSpace(name.(string))}
		if err := decoder.Decode(&g.ids); err != nil {
			return err
		}
		*all = append(*all, g)
	}
	return nil
}

// Plan is a study that is ready to run.
type Plan struct {
	Entries  []study.Entry
	Options  study.Options
	subjects map[string]string
}

// NewPlan checks a request against the archive. Its tests are analysed under the one protocol, as `cohort` does.
func NewPlan(request Request, store *archive.Archive, protocol configs.Protocol) (Plan, error) {
	sessions, err := store.Sessions()
	if err != nil {
		return Plan{}, err
	}
	plan := Plan{subjects: map[string]string{}, Options: study.DefaultOptions(protocol)}
	for _, s := range sessions {
		plan.subjects[s.ID] = s.Subject
	}
	if err := plan.enter(request.Groups); err != nil {
		return Plan{}, err
	}
	if c := request.Control; c != "" && !slices.ContainsFunc(request.Groups, func(g group) bool { return g.name == c }) {
		return Plan{}, desk.Invalid("the control is %.100q, which is none of the groups", c)
	}
	for _, id := range request.Ungrouped {
		plan.Entries = append(plan.Entries, study.Entry{Name: id, Fault: errors.New("it is in no group: confirm its outcome, or give it a label")})
	}
	plan.Options.Control = request.Control
	plan.Options.Analyse = func(e study.Entry) (*stream.Result, []string, error) {
		test, err := store.Load(e.Path)
		if err != nil {
			return nil, nil, err
		}
		result, notes := analyse(test, protocol)
		return result, notes, nil
	}
	return plan, nil
}

func (p *Plan) enter(all groups) error {
	placed, ofSubject := map[string]bool{}, map[string]bool{}
	for _, g := range all {
		if g.name == "" || len(g.ids) == 0 || len([]rune(g.name)) > archive.MaxLabelRunes {
			return desk.Invalid("the group %.100q needs a name of up to %d characters, and at least one test", g.name, archive.MaxLabelRunes)
		}
		for _, id := range g.ids {
			subject, stored := p.subjects[id]
			if placed[id] {
				return desk.Invalid("test %.60q is listed twice: put each in one group", id)
			}
			e := study.Entry{Name: id, Path: id, Group: g.name}
			if !stored {
				e.Fault = errors.New("it is not in the archive")
			} else if subject != "" && ofSubject[subject] {
				e.Notes = []string{"another test has the same subject code, and the statistics take each for another person"}
			}
			placed[id], ofSubject[subject], p.Entries = true, true, append(p.Entries, e)
		}
	}
	if len(p.Entries) == 0 {
		return desk.Invalid(`the study has no test: give "groups" as {"name": [session IDs], …}`)
	}
	return nil
}

func analyse(test *archive.Test, protocol configs.Protocol) (*stream.Result, []string) {
	if protocol.Outcome.AgeYears == 0 {
		protocol.Outcome.AgeYears = test.Session.Years()
	}
	// By way of its recording, a test has its markers as they finally stood, and an end even if it was interrupted.
	recording := stream.WithoutAlerts(test.Events, protocol).Recording()
	return stream.WithoutAlerts(recording.Events(), protocol).Result(), study.NotesOn(recording)
}

func (p *Plan) fates(members []*study.Member) []Test {
	tests := make([]Test, len(members))
	for i, m := range members {
		tests[i] = Test{ID: m.Name, Subject: p.subjects[m.Name], Group: m.Group, Notes: m.Notes}
		if m.Fault != nil {
			tests[i].LeftOut = m.Fault.Error()
		}
	}
	return tests
}
