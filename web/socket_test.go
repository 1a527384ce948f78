package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
)

func TestASocketGivesASnapshotAndThenWhatChanges(t *testing.T) {
	b := newBench(t, Options{})
	b.record(5)
	conn, _ := b.dial("/ws")
	if first := b.hear(conn, ""); !strings.HasPrefix(first, `{"type":"snapshot"`) || !strings.Contains(first, `"from":0,"time_s":[1,2,3,4,9]`) {
		t.Errorf("the first message is %s", first)
	}
	b.walk([]step{{"POST /markers", `{"kind": "note", "label": "pale"}`, 201, ""}})
	if update := b.hear(conn, "pale"); !strings.HasPrefix(update, `{"type":"update"`) || strings.Contains(update, "rr_ms") {
		t.Errorf("a marker comes as %s", update)
	}
	_, err := b.feed.Write([]byte("10,1000,121,70,\n"))
	check(t, err)
	if update := b.hear(conn, "rr_ms"); !strings.Contains(update, `"from":5,"time_s":[10]`) || strings.Contains(update, "pale") {
		t.Errorf("a beat comes as %s", update)
	}
	b.walk([]step{{"POST /station/end", "", 204, ""}, {"POST /station/clear", "", 204, ""}})
	if next := b.hear(conn, `"mode":"idle"`); !strings.HasPrefix(next, `{"type":"snapshot"`) {
		t.Errorf("the next patient begins with %s", next)
	}
}

func TestAClientThatTalksIsClosedAndToldWhy(t *testing.T) {
	b := newBench(t, Options{})
	for want, c := range map[int]struct{ messages, bytes int }{websocket.CloseMessageTooBig: {1, maxInboundBytes + 1}, websocket.ClosePolicyViolation: {3000, 0}} {
		conn, _ := b.dial("/ws")
		for range c.messages {
			_ = conn.WriteMessage(websocket.TextMessage, make([]byte, c.bytes)) // until it is closed
		}
		var err error
		for err == nil {
			_, _, err = conn.ReadMessage()
		}
		if !websocket.IsCloseError(err, want) {
			t.Errorf("got %v, want close code %d", err, want)
		}
	}
}

func TestViewersLeavePlacesForTheOperator(t *testing.T) {
	b := newBench(t, withTokens)
	for _, c := range []struct {
		token  string
		places int
	}{{b.guard.Tokens.View, maxClients - operatorPlaces}, {b.guard.Tokens.Operate, operatorPlaces}} {
		for i := range c.places {
			if _, status := b.dial("/ws?token=" + c.token); status != http.StatusSwitchingProtocols {
				t.Fatalf("client %d of %d got %d", i+1, c.places, status)
			}
		}
		b.walk([]step{{"GET /ws?token=" + c.token, "", 503, "close some"}, {"GET /live?token=" + c.token, "", 200, ""}})
	}
}
