package web

import (
	"context"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/time/rate"

	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

const (
	// A client that takes nothing for so long is dead. If not, it reconnects and gets a snapshot.
	writePatience = 30 * time.Second
	// Clients have nothing to say on the socket.
	maxInboundBytes  = 1 << 10
	inboundPerSecond = 20
	// operatorPlaces are kept free of viewers.
	operatorPlaces = 20
)

var upgrader = websocket.Upgrader{
	ReadBufferSize: 256, WriteBufferSize: 8 << 10, WriteBufferPool: &sync.Pool{},
	CheckOrigin: func(*http.Request) bool { return true }, // the guard has
}

// watcher gives the messages of one socket.
type watcher interface {
	Next(context.Context) ([]byte, error)
	Close()
}

// stream sends a watcher's messages over a websocket until either side ends.
func (s *server) stream(w http.ResponseWriter, r *http.Request, watch func() watcher) error {
	places := int64(maxClients)
	if s.guard.Role(r) < access.Operator {
		places -= operatorPlaces
	}
	defer s.clients.Add(-1)
	if s.clients.Add(1) > places {
		return &desk.Refusal{Status: http.StatusServiceUnavailable, Message: fmt.Sprintf("%d screens are connected already: close some", places)}
	}
	if conn, err := upgrader.Upgrade(w, r, nil); err == nil { // it answers a failure itself
		relay(r.Context(), conn, watch())
	}
	return nil
}

func relay(ctx context.Context, conn *websocket.Conn, watcher watcher) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	go func() {
		defer cancel()
		discardInbound(conn)
	}()
	defer watcher.Close()
	for {
		message, err := watcher.Next(ctx)
		if err != nil || conn.SetWriteDeadline(time.Now().Add(writePatience)) != nil || conn.WriteMessage(websocket.TextMessage, message) != nil {
			return
		}
	}
}

// discardInbound reads until the client leaves or passes a limit.
func discardInbound(conn *websocket.Conn) {
	conn.SetReadLimit(maxInboundBytes)
	for allowance := rate.NewLimiter(inboundPerSecond, 5*inboundPerSecond); allowance.Allow(); {
		if _, _, err := conn.ReadMessage(); err != nil {
			return
		}
	}
	reason := websocket.FormatCloseMessage(websocket.ClosePolicyViolation, "too many messages: this socket only sends")
	_ = conn.WriteControl(websocket.CloseMessage, reason, time.Now().Add(time.Second))
}
