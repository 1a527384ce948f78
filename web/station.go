package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

// routeStation adds a lab's day: check, start, end, next patient.
func (s *server) routeStation(m router) {
	m.route(access.Operator, "GET", "/station", s.sendChoices)
	m.route(access.Operator, "POST", "/station/check", s.beginning(s.station.Check))
	m.route(access.Operator, "POST", "/station/start", s.beginning(s.station.Start))
	m.route(access.Operator, "GET", "/station/levels/{kind}", func(w http.ResponseWriter, r *http.Request) error {
		level, err := s.station.Level(device.ChannelKind(r.PathValue("kind")))
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, level)
	})
	m.route(access.Operator, "POST", "/station/end", func(w http.ResponseWriter, r *http.Request) error {
		return done(w, s.station.End(r.Context()))
	})
	m.route(access.Operator, "POST", "/station/clear", func(w http.ResponseWriter, _ *http.Request) error {
		return done(w, s.station.Clear())
	})
	m.route(access.Operator, "POST", "/sessions/{id}/resume", withBody(func(w http.ResponseWriter, r *http.Request, c choice) error {
		return done(w, s.station.Resume(r.Context(), r.PathValue("id"), desk.Plan{Source: c.Source}))
	}))
	m.route(access.Operator, "POST", "/sessions/{id}/end", func(w http.ResponseWriter, r *http.Request) error {
		return done(w, s.station.Dismiss(r.Context(), r.PathValue("id")))
	})
}

// choice is what the start page remembers.
type choice struct {
	Source   desk.Source `json:"source"`
	Protocol string      `json:"protocol"`
	// Waves takes the place of the protocol's own channel settings.
	Waves *configs.Waves `json:"waves,omitempty"`
}

type startRequest struct {
	choice
	archive.Details
}

func (s *server) choicePath() string { return filepath.Join(s.lab.DataDir, "start.json") }

func (s *server) beginning(begin func(desk.Plan) error) handler {
	return withBody(func(w http.ResponseWriter, _ *http.Request, request startRequest) error {
		protocol, err := s.lab.Protocol(request.Protocol)
		if err == nil && request.Waves != nil {
			protocol.Input.Waves, err = *request.Waves, request.Waves.Validate()
		}
		if err != nil {
			return desk.Invalid("%v", err)
		}
		if err := begin(desk.Plan{Source: request.Source, Protocol: protocol, Details: request.Details}); err != nil {
			return err
		}
		if text, err := json.Marshal(request.choice); err == nil {
			_ = os.WriteFile(s.choicePath(), text, 0o600) // a full disk must not stop a test, and has its own alarm
		}
		return done(w, nil)
	})
}

type protocolChoice struct {
	Name  string        `json:"name"`
	Title string        `json:"title"`
	Steps configs.Steps `json:"steps"`
}

func (s *server) sendChoices(w http.ResponseWriter, _ *http.Request) error {
	choices := struct {
		choice
		Protocols []protocolChoice `json:"protocols"`
		Ports     []string         `json:"ports"`
	}{Ports: []string{}}
	if text, err := os.ReadFile(s.choicePath()); err != nil || json.Unmarshal(text, &choices.choice) != nil {
		choices.choice = choice{}
	}
	usual, err := s.lab.Protocol("")
	if err != nil {
		return err
	}
	if !slices.Contains(configs.Names(), choices.Protocol) || s.lab.ProtocolGiven {
		choices.Protocol = usual.Name
	}
	if choices.Waves == nil || usual.Input.Waves != (configs.Waves{}) { // flags and a config come before what was last used
		choices.Waves = &usual.Input.Waves
	}
	choices.Source.Kind, choices.Source.Baud = cmp.Or(choices.Source.Kind, "serial"), cmp.Or(choices.Source.Baud, s.lab.Baud)
	for _, name := range configs.Names() {
		p, err := s.lab.Protocol(name)
		if err != nil {
			return err
		}
		choices.Protocols = append(choices.Protocols, protocolChoice{name, p.Title, p.Steps})
	}
	// Listing opens the ports, which would disturb one that is in use.
	if !s.station.Connected() {
		ports, _ := device.Ports() // a port can still be typed
		choices.Ports = append(choices.Ports, ports...)
	}
	return reply(w, http.StatusOK, choices)
}
