package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"tiltwatch/configs"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/desk"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bench is a monitor's routes on loopback, with a test that records what is written to feed.
type bench struct {
	*server
	t    *testing.T
	url  string
	feed io.Writer
}

func newBench(t *testing.T, options Options) *bench {
	t.Helper()
	in, feed := io.Pipe()
	lab := Lab{DataDir: t.TempDir(), Stdin: in, Protocol: func(name string) (configs.Protocol, error) { return configs.Load(name, "") }}
	store, err := archive.Create(lab.DataDir)
	check(t, err)
	check(t, store.Claim())
	station, err := desk.NewStation(store, "v0")
	check(t, err)
	host := httptest.NewUnstartedServer(nil)
	s := &server{options: options, lab: lab, main: station, station: station, listener: host.Listener}
	s.replays.ctx = t.Context()
	check(t, s.secure())
	check(t, lab.begin(t.Context(), station, configs.Default()))
	host.Config.Handler = s.handler()
	host.Start()
	t.Cleanup(func() {
		host.Close()
		check(t, errors.Join(station.Close(), store.Close(), feed.Close()))
	})
	return &bench{s, t, host.URL, feed}
}

type answer struct {
	status int
	header http.Header
	body   string
}

// ask sends a request such as "GET /api/v1/live", and follows no redirect.
func (b *bench) ask(route, body string, headers ...string) answer {
	b.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequest(method, b.url+path, strings.NewReader(body))
	check(b.t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultTransport.RoundTrip(request)
	check(b.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(b.t, err)
	return answer{response.StatusCode, response.Header, string(text)}
}

func inAPI(route string) string { return strings.Replace(route, " ", " /api/v1", 1) }

// step is a request to the API, with the status and some words of its answer.
type step struct {
	route, body string
	status      int
	words       string
}

func (b *bench) walk(steps []step, headers ...string) {
	b.t.Helper()
	for _, s := range steps {
		if got := b.ask(inAPI(s.route), s.body, headers...); got.status != s.status || !strings.Contains(got.body, s.words) {
			b.t.Errorf("%s %.80s: got %d %.200q, want %d %q", s.route, s.body, got.status, got.body, s.status, s.words)
		}
	}
}

// dial gives no socket where the status is a refusal.
func (b *bench) dial(path string) (conn *websocket.Conn, status int) {
	b.t.Helper()
	conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(b.url, "http")+"/api/v1"+path, nil)
	if response == nil {
		b.t.Fatal(err)
	}
	defer response.Body.Close()
	if conn != nil {
		b.t.Cleanup(func() { _ = conn.Close() })
	}
	return conn, response.StatusCode
}

// hear takes messages until one has the words in it.
func (b *bench) hear(conn *websocket.Conn, words string) string {
	b.t.Helper()
	check(b.t, conn.SetReadDeadline(time.Now().Add(2*time.Minute))) // only turns a hang into an error
	for {
		_, text, err := conn.ReadMessage()
		if check(b.t, err); strings.Contains(string(text), words) {
			return string(text)
		}
	}
}

// beatRows gives a beat a second, up to the last.
func beatRows(first, last int) string {
	text := "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker\n"
	for i := first; i <= last; i++ {
		text += fmt.Sprintf("%d,%d,%d,70,\n", i, 990+i%2*20, 120+i%3)
	}
	return text
}

// record sends a beat a second and a pause of five, and gives the session's ID once the test has them all.
func (b *bench) record(beats int) string {
	b.t.Helper()
	watcher := b.station.Watch()
	defer watcher.Close()
	_, err := fmt.Fprintf(b.feed, "%s%d,5000,120,70,\n", beatRows(1, beats-1), beats+4)
	for message := []byte{}; err == nil && !strings.Contains(string(message), `"kind":"pause"`); {
		message, err = watcher.Next(b.t.Context())
	}
	check(b.t, err)
	view, err := b.station.View()
	check(b.t, err)
	return view.Session.ID
}
