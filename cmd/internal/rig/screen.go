package rig

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/gorilla/websocket"
)

// Dial opens a websocket to a route of the API, such as "/ws".
func (s *Server) Dial(path string) (*websocket.Conn, error) {
	conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(s.URL, "http")+"/api/v1"+path, nil)
	if response != nil {
		defer response.Body.Close()
		if err != nil {
			err = &StatusError{Status: response.StatusCode}
		}
	}
	return conn, err
}

// Shown is what a page holds, put together from the messages as docs/api.md says.
type Shown struct {
	Setting json.RawMessage
	Beats   map[string][]any
	Marks   map[string][]int
	Markers []json.RawMessage
	Windows []json.RawMessage
	Heat    []json.RawMessage
	Alerts  []json.RawMessage
}

// Screen is a websocket client that keeps what it is shown.
type Screen struct {
	Shown
	Conn  *websocket.Conn
	State struct {
		Clock      float64 `json:"clock_s"`
		Ended      bool
		SoundPause float64 `json:"sound_pause_s"`
	}
	Snapshots int
	seq       int
}

// Watch connects a screen, and takes its snapshot.
func (s *Server) Watch(path string) (*Screen, error) {
	conn, err := s.Dial(path)
	if err != nil {
		return nil, err
	}
	screen := &Screen{Conn: conn}
	return screen, screen.Next()
}

// BeatCount is how many beats the screen has.
func (s *Screen) BeatCount() int { return len(s.Beats["time_s"]) }

// Until takes messages until done.
func (s *Screen) Until(done func() bool) error {
	for deadline := time.Now().Add(patience); !done(); {
		if time.Now().After(deadline) {
			return fmt.Errorf("gave up waiting on a screen with %d beats", s.BeatCount())
		}
		if err := s.Next(); err != nil {
			return err
		}
	}
	return nil
}

type tail struct {
	From  int
	Items []json.RawMessage
}

func (t *tail) onto(list []json.RawMessage) []json.RawMessage {
	if t == nil {
		return list
	}
	return append(list[:t.From], t.Items...)
}

// Next takes one message. An update out of order is an error.
func (s *Screen) Next() error {
	m := struct {
		Type         string
		Seq          int
		State        any
		Setting      json.RawMessage
		Beats        map[string]any
		Marks        map[string][]int
		Markers      []json.RawMessage
		Windows      []json.RawMessage
		Heat, Alerts *tail
	}{State: &s.State}
	_ = s.Conn.SetReadDeadline(time.Now().Add(patience))
	if err := s.Conn.ReadJSON(&m); err != nil {
		return err
	}
	if m.Type == "snapshot" {
		s.Shown, s.Snapshots = Shown{Beats: map[string][]any{}, Marks: map[string][]int{}}, s.Snapshots+1
	} else if m.Seq != s.seq+1 || m.Beats != nil && m.Beats["from"] != float64(s.BeatCount()) {
		return fmt.Errorf("update %d, with beats from %v, came after %d and %d beats", m.Seq, m.Beats["from"], s.seq, s.BeatCount())
	}
	s.seq, s.Heat, s.Alerts = m.Seq, m.Heat.onto(s.Heat), m.Alerts.onto(s.Alerts)
	if m.Setting != nil {
		s.Setting = m.Setting
	}
	if m.Markers != nil {
		s.Markers = append([]json.RawMessage(nil), m.Markers...)
	}
	for name, column := range m.Beats {
		if values, ok := column.([]any); ok {
			s.Beats[name] = append(s.Beats[name], values...)
		}
	}
	for name, beats := range m.Marks {
		s.Marks[name] = append(s.Marks[name], beats...)
	}
	for i, window := range m.Windows {
		if string(window) == "null" {
			m.Windows[i] = s.Windows[i]
		}
	}
	if m.Windows != nil {
		s.Windows = m.Windows
	}
	return nil
}
