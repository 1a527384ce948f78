package web

import (
	"net/http"
	"strings"
	"testing"
)

// A host name asks for tokens just as a network address does, and keeps the test on loopback.
var withTokens = Options{Hosts: []string{"localhost"}}

func TestForeignOriginsAndHostsAreRefused(t *testing.T) {
	b := newBench(t, Options{})
	for _, header := range [][]string{{"Origin", "http://elsewhere.example"}, {"Host", "elsewhere.example"}, {"Sec-Fetch-Site", "cross-site"}} {
		b.walk([]step{{"GET /live", "", 403, ""}, {"GET /ws", "", 403, ""}, {"POST /markers", `{"kind": "note"}`, 403, ""}}, header...)
	}
	b.walk([]step{{"GET /live", "", 200, `"markers":[]`}}, "Origin", b.url)
}

func TestWhatEachTokenAllows(t *testing.T) {
	b := newBench(t, withTokens)
	tokens := b.guard.Tokens
	for _, route := range []string{"GET /", "GET /api/v1/live", "GET /api/v1/ws", "GET /api/v1/live?token=wrong", "GET /api/v1/live?token="} {
		if got := b.ask(route, ""); got.status != http.StatusUnauthorized {
			t.Errorf("%s without a token: %d", route, got.status)
		}
	}
	viewers := []step{{"GET /live", "", 200, ""}, {"GET /beats.csv", "", 200, ""}, {"GET /server", "", 200, `"may_operate":false,"has_archive":true}`}}
	for _, route := range []string{
		"POST /markers", "PATCH /markers/1", "DELETE /markers/1", "PUT /outcome", "POST /acknowledge", "PUT /sound", "PATCH /playback",
		"GET /station", "POST /station/check", "POST /station/start", "POST /station/end", "POST /station/clear", "GET /links/operate",
		"GET /sessions", "GET /sessions/x", "GET /sessions/x/export", "GET /sessions/x/beats.csv", "GET /sessions/x/report.pdf", "DELETE /sessions/x",
		"GET /sessions/x/waves", "POST /sessions/x/resume", "PUT /sessions/x/details", "POST /import", "POST /import/recordings", "GET /backup",
		"POST /studies", "GET /studies", "GET /studies/x/results.zip", "POST /studies/x/reference", "DELETE /reference", "PUT /labels",
		"POST /replays", "GET /replays/x/ws", "GET /replays/x/waves", "GET /replays/x/waves/ws", "GET /health",
	} {
		viewers = append(viewers, step{route, "{}", 403, "may only view"})
	}
	b.walk(viewers, "Authorization", "Bearer "+tokens.View)

	link := b.ask("GET /?token="+tokens.Operate, "")
	if link.status != http.StatusSeeOther || link.header.Get("Location") != "/" {
		t.Errorf("the token stays in the address: %d %v", link.status, link.header)
	}
	cookie, _, _ := strings.Cut(link.header.Get("Set-Cookie"), ";")
	b.walk([]step{{"GET /sessions", "", 200, ""}, {"GET /links/view", "", 200, "PNG"}, {"GET /server", "", 200, tokens.View}}, "Cookie", cookie)
}
