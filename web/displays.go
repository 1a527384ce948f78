package web

import (
	"io"
	"net/http"
	"runtime"

	"github.com/skip2/go-qrcode"

	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

// routeMain adds the routes of the server's own test, and those about the server.
func (s *server) routeMain(m router) {
	s.routeDisplay(m, "", access.Viewer, func(*http.Request) (display, error) { return s.main, nil })
	m.route(access.Viewer, "GET", "/server", s.describe)
	m.route(access.Viewer, "GET", "/catalogue", sendCatalogue)
	m.route(access.Viewer, "GET", "/reference", func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, http.StatusOK, s.reference.Load())
	})
	m.route(access.Operator, "GET", "/links/{role}", s.sendQR)
	m.route(access.Operator, "GET", "/health", s.sendHealth)
}

// routeDisplay adds the routes of a test that runs on a clock.
func (s *server) routeDisplay(m router, prefix string, reader access.Role, find func(*http.Request) (display, error)) {
	findTest := func(r *http.Request) (desk.Test, error) { return find(r) }
	s.routeTest(m, prefix, prefix+"/live", reader, findTest)
	socket := func(path string, watch func(display) watcher) {
		m.route(reader, "GET", prefix+path, func(w http.ResponseWriter, r *http.Request) error {
			d, err := find(r)
			if err != nil {
				return err
			}
			return s.stream(w, r, func() watcher { return watch(d) })
		})
	}
	socket("/ws", func(d display) watcher { return d.Watch() })
	socket("/waves/ws", func(d display) watcher { return d.WatchWaves() })
	m.route(access.Operator, "POST", prefix+"/acknowledge", acting(findTest, acknowledge))
	m.route(access.Operator, "PUT", prefix+"/sound", acting(findTest, pauseSound))
	m.route(access.Operator, "PATCH", prefix+"/playback", acting(findTest, controlPlayback))
}

type acknowledgement struct {
	Alerts []desk.AlertRef `json:"alerts"`
}

func acknowledge(w http.ResponseWriter, r *http.Request, t desk.Test, seen acknowledgement) error {
	return done(w, desk.Acknowledge(r.Context(), t, seen.Alerts))
}

type soundChoice struct {
	Paused bool `json:"paused"`
}

func pauseSound(w http.ResponseWriter, _ *http.Request, t desk.Test, choice soundChoice) error {
	t.(display).PauseSound(choice.Paused)
	return done(w, nil)
}

func controlPlayback(w http.ResponseWriter, _ *http.Request, t desk.Test, control desk.Control) error {
	player, ok := t.(*desk.Player)
	if !ok {
		return desk.Conflict("a live test cannot be paused or wound")
	}
	return done(w, player.Control(control))
}

func (s *server) describe(w http.ResponseWriter, r *http.Request) error {
	about := struct {
		Version string            `json:"version"`
		Operate bool              `json:"may_operate"`
		Archive bool              `json:"has_archive"`
		Links   map[string]string `json:"links,omitempty"`
	}{Version: s.options.Version, Operate: s.guard.Role(r) == access.Operator, Archive: s.station != nil}
	if about.Operate {
		about.Links = s.links()
	}
	return reply(w, http.StatusOK, about)
}

// sendHealth tells what the server holds, by which a long run shows a leak.
func (s *server) sendHealth(w http.ResponseWriter, _ *http.Request) error {
	runtime.GC()
	runtime.GC() // the first only sets pooled buffers aside
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return reply(w, http.StatusOK, map[string]any{"clients": s.clients.Load(), "goroutines": runtime.NumGoroutine(), "heap_bytes": memory.HeapAlloc})
}

func (s *server) links() map[string]string {
	if s.guard.Tokens == nil {
		return nil
	}
	return map[string]string{"view": s.addresses.View, "operate": s.addresses.Operate}
}

func (s *server) sendQR(w http.ResponseWriter, r *http.Request) error {
	link, ok := s.links()[r.PathValue("role")]
	if !ok {
		return desk.NotFound("there is no such link: other screens can join only if --listen names a network address")
	}
	code, err := qrcode.New(link, qrcode.Medium)
	if err != nil {
		return err
	}
	const pixels = 480
	return send(w, "image/png", func(to io.Writer) error { return code.Write(pixels, to) })
}
