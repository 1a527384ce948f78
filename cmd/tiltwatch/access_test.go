package main

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/http/cookiejar"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"tiltwatch/cmd/internal/rig"
)

func ask(t *testing.T, client *http.Client, route, url string, headers ...string) error {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request := must(http.NewRequest(method, url+path, strings.NewReader("{}")))(t)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	if host := request.Header.Get("Host"); host != "" {
		request.Host = host
	}
	return rig.Do(client, request, nil)
}

func TestForeignOriginsAndHostsAreRefused(t *testing.T) {
	server := serve(t, "demo")
	for _, route := range []string{"GET /api/v1/live", "GET /api/v1/ws", "POST /api/v1/markers"} {
		for _, header := range [][]string{
			{"Origin", "http://elsewhere.example"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:1"},
			{"Host", "elsewhere.example"}, {"Host", "localhost.elsewhere.example"}, {"Sec-Fetch-Site", "cross-site"},
		} {
			requireStatus(t, route+" with "+strings.Join(header, " "), ask(t, http.DefaultClient, route, server.URL, header...), http.StatusForbidden)
		}
	}
	check(t, ask(t, http.DefaultClient, "GET /api/v1/live", server.URL, "Origin", server.URL))
	response := must(http.Get(server.URL))(t) //nolint:bodyclose // closed below
	defer response.Body.Close()
	if policy := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q", policy)
	}
}

func TestTokensAndTLS(t *testing.T) {
	data := t.TempDir()
	// A host name asks for tokens just as a network address does, and keeps the test on loopback.
	start := func() (server *rig.Server, view, operate string) {
		server = serve(t, "monitor", "--data", data, "--host", "localhost", "--tls")
		token := func() string {
			_, after, _ := strings.Cut(must(server.Output.ReadString('\n'))(t), "token=")
			return strings.TrimSpace(after)
		}
		return server, token(), token()
	}
	first, view, operate := start()
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(must(os.ReadFile(filepath.Join(data, "certificate.pem")))(t))
	first.Kill()
	server, _, _ := start() // the links and the certificate outlive a restart
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}

	for _, route := range []string{"GET /", "GET /api/v1/live", "GET /api/v1/ws", "GET /api/v1/live?token=wrong", "GET /api/v1/live?token="} {
		requireStatus(t, route, ask(t, client, route, server.URL), http.StatusUnauthorized)
	}
	for _, route := range []string{
		"POST /markers", "PATCH /markers/1", "DELETE /markers/1", "PUT /outcome", "POST /acknowledge", "PUT /sound", "PATCH /playback",
		"GET /station", "POST /station/check", "POST /station/start", "POST /station/end", "POST /station/clear", "GET /links/operate",
		"GET /sessions", "GET /sessions/x", "GET /sessions/x/export", "GET /sessions/x/beats.csv", "GET /sessions/x/report.pdf", "DELETE /sessions/x",
		"POST /sessions/x/resume", "PUT /sessions/x/details", "POST /import", "GET /backup", "POST /replays", "GET /replays/x/ws", "GET /health",
		"GET /sessions/x/waves", "GET /replays/x/waves", "GET /replays/x/waves/ws",
	} {
		err := ask(t, client, strings.Replace(route, " ", " /api/v1", 1), server.URL, "Authorization", "Bearer "+view)
		requireStatus(t, "a viewer's "+route, err, http.StatusForbidden)
	}
	var about []byte
	check(t, rig.Do(client, must(http.NewRequest(http.MethodGet, server.URL+"/api/v1/server?token="+view, nil))(t), &about))
	if strings.Contains(string(about), operate) {
		t.Error("a viewer was given the operator's token")
	}
	client.Jar = must(cookiejar.New(nil))(t)
	check(t, ask(t, client, "GET /?token="+operate, server.URL))
	check(t, ask(t, client, "GET /api/v1/sessions", server.URL))
	check(t, ask(t, client, "GET /api/v1/links/view", server.URL))
}

func TestClientsPastALimitAreRefusedAndTheRestGoOn(t *testing.T) {
	server := serve(t, "monitor", "--data", t.TempDir())
	for want, misbehave := range map[int]func(*websocket.Conn){
		websocket.CloseMessageTooBig: func(c *websocket.Conn) { _ = c.WriteMessage(websocket.TextMessage, make([]byte, 1100)) },
		websocket.ClosePolicyViolation: func(c *websocket.Conn) {
			for range 300 {
				_ = c.WriteMessage(websocket.TextMessage, nil)
			}
		},
	} {
		screen := must(server.Watch("/ws"))(t)
		misbehave(screen.Conn)
		if err := screen.Until(func() bool { return false }); !websocket.IsCloseError(err, want) {
			t.Errorf("got %v, want close code %d", err, want)
		}
	}
	var refusal error
	for i := 0; refusal == nil && i <= 500; i++ {
		var conn *websocket.Conn
		if conn, refusal = server.Dial("/ws"); refusal == nil {
			defer conn.Close()
		}
	}
	requireStatus(t, "client 501", refusal, http.StatusServiceUnavailable)
	must(server.Live())(t)
}
