package web

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"tiltwatch/analysis/cohort"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
	"tiltwatch/web/internal/studies"
)

// Limits on clients, far above a lab's use.
const (
	maxRequestBytes   = 256 << 10
	maxClients        = 500
	requestsPerSecond = 200
	requestBurst      = 2000
)

const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

//go:embed page
var page embed.FS

// display is a test that pages can watch.
type display interface {
	desk.Test
	Run(context.Context)
	Watch() *desk.Watcher
	WatchWaves() *desk.WaveWatcher
	PauseSound(bool)
}

type server struct {
	options Options
	lab     Lab
	main    display
	// station is nil on a server that only replays.
	station *desk.Station
	replays replays
	studies studies.Runner
	// reference is the bands in use, and choosing is held while they are changed.
	reference atomic.Pointer[cohort.Reference]
	choosing  sync.Mutex
	// concluding keeps a conclusion and its class together.
	concluding sync.Mutex

	listener  net.Listener
	guard     access.Guard
	addresses Addresses
	clients   atomic.Int64
	importing atomic.Bool
}

// router adds routes, each with the role that it needs.
type router struct {
	*http.ServeMux
	guard *access.Guard
}

type handler func(http.ResponseWriter, *http.Request) error

func (m router) route(role access.Role, method, path string, h handler) {
	m.HandleFunc(method+" /api/v1"+path, func(w http.ResponseWriter, r *http.Request) {
		if m.guard.Role(r) < role {
			refuse(w, http.StatusForbidden, "this screen may only view: open the link for operating")
		} else if err := h(w, r); err != nil {
			refuse(w, statusOf(err), err.Error())
		}
	})
}

func (s *server) handler() http.Handler {
	s.loadReference()
	m := router{http.NewServeMux(), &s.guard}
	s.routeMain(m)
	if s.station != nil {
		s.routeStation(m)
		s.routeArchive(m)
		s.routeReplays(m)
		s.routeStudies(m)
	}
	// Windows may have registered other types, and a browser runs no module without the right one.
	_ = errors.Join(mime.AddExtensionType(".js", "text/javascript; charset=utf-8"), mime.AddExtensionType(".css", "text/css; charset=utf-8"))
	files, _ := fs.Sub(page, "page") // it is embedded
	m.Handle("GET /", http.FileServerFS(files))

	// Each role has its own allowance, so that no viewer can use up the operator's.
	var allowance [access.Operator + 1]*rate.Limiter
	for role := range allowance {
		allowance[role] = rate.NewLimiter(requestsPerSecond, requestBurst)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": pagePolicy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Cache-Control": "no-store", "Cross-Origin-Resource-Policy": "same-origin",
		} {
			w.Header().Set(name, value)
		}
		role, foreign := s.guard.Role(r), s.guard.Foreign(r)
		switch {
		case foreign != "":
			refuse(w, http.StatusForbidden, foreign)
		case !allowance[role].Allow():
			refuse(w, http.StatusTooManyRequests, fmt.Sprintf("more than %d requests a second: slow down", requestsPerSecond))
		case role == access.Nobody:
			w.Header().Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "a token is needed: open the link or scan the QR code under Menu, Other screens on the monitor's PC")
		case s.guard.Tokens != nil && r.URL.Path == "/" && r.URL.Query().Has("token"):
			s.guard.Remember(w, r)
			http.Redirect(w, r, "/", http.StatusSeeOther)
		default:
			m.ServeHTTP(w, r)
		}
	})
}

func statusOf(err error) int {
	if refusal, ok := errors.AsType[*desk.Refusal](err); ok {
		return refusal.Status
	}
	switch {
	case errors.Is(err, archive.ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, archive.ErrUnreadable):
		return http.StatusBadRequest
	case errors.Is(err, archive.ErrExists):
		return http.StatusConflict
	}
	return http.StatusInternalServerError
}

func refuse(w http.ResponseWriter, status int, message string) {
	_ = reply(w, status, map[string]string{"error": message})
}

// reply fails only before anything is sent; a client that has gone is no error.
func reply(w http.ResponseWriter, status int, body any) error {
	text, err := json.Marshal(body)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n'))
	return nil
}

// done answers an action that has nothing to report but its error.
func done(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}

// withBody reads a request's JSON for the handler. An empty body leaves every field unset.
func withBody[T any](h func(http.ResponseWriter, *http.Request, T) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(30 * time.Second))
		var body T
		if err := decode(http.MaxBytesReader(w, r.Body, maxRequestBytes), &body); err != nil {
			return err
		}
		return h(w, r, body)
	}
}

// decode refuses an unknown field: a misspelt time_s would otherwise mean "now".
func decode(r io.Reader, into any) error {
	decoder := json.NewDecoder(r)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil && !errors.Is(err, io.EOF) {
		return unreadable(err)
	}
	return nil
}

func unreadable(err error) error {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return &desk.Refusal{Status: http.StatusRequestEntityTooLarge, Message: fmt.Sprintf("the request is over the limit of %d KiB", tooLarge.Limit>>10)}
	}
	return desk.Invalid("cannot read the request: %.200s", strings.TrimPrefix(err.Error(), "json: "))
}
