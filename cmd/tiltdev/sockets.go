package main

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
)

const (
	socketClients = 100
	// socketBeats is enough to fill the stalled client's buffers.
	socketBeats   = 1500
	socketSpacing = 25 * time.Millisecond
)

// measureSockets times each beat to each client, and then the same messages through a bare relay.
func (w *workshop) measureSockets(v *verdicts) error {
	b, err := w.newBench(110)
	if err != nil {
		return err
	}
	defer b.close()
	if err := b.rushTo(55); err != nil {
		return err
	}
	first := b.next
	beats := b.take(socketBeats)
	ours, messages, err := deliver(b.Server, b.cable, socketClients, first, beats)
	if err != nil {
		return err
	}
	b.Kill()

	self, err := os.Executable()
	if err != nil {
		return err
	}
	relayProcess := exec.Command(self, "relay", b.cable.Port)
	relayProcess.Stdin = bytes.NewReader(bytes.Join(messages, []byte("\n")))
	relay, err := rig.Start(relayProcess)
	if err != nil {
		return err
	}
	bare, _, err := deliver(relay, b.cable, socketClients, first, beats)
	if err := errors.Join(err, relay.Stop()); err != nil {
		return err
	}
	p99, bareP99 := quantile(ours, 0.99), quantile(bare, 0.99)
	v.judge(p99 < 10 && p99 <= 3*bareP99,
		"serial to %d websockets, one stalled: p99 %.1f ms, median %.1f; a bare relay %.1f and %.1f; %.1f times its p99 (target 10 ms, 3 times)",
		socketClients, p99, quantile(ours, 0.5), bareP99, quantile(bare, 0.5), p99/bareP99)
	return nil
}

// deliver sends beats, numbered from first, and gives every delay and one client's messages.
func deliver(server *rig.Server, cable *rig.Cable, clients, first int, beats []device.Beat) (delays []time.Duration, messages [][]byte, err error) {
	arrivals := make([][]time.Time, clients-1)
	var listening sync.WaitGroup
	for client := range clients {
		conn, err := server.Dial("/ws")
		if err != nil {
			return nil, nil, err
		}
		defer conn.Close()
		if client == len(arrivals) {
			stall(conn)
			break
		}
		if _, _, err := conn.ReadMessage(); err != nil { // the snapshot
			return nil, nil, err
		}
		_ = conn.SetReadDeadline(time.Now().Add(2 * socketBeats * socketSpacing))
		listening.Go(func() {
			listen(conn, first+len(beats), func(message []byte) {
				// Two beats share a message where the second came before the first had left.
				from, count := beatsIn(message)
				for now := time.Now(); count > 0 && len(arrivals[client]) < from+count-first; {
					if arrivals[client] = append(arrivals[client], now); client == 0 {
						messages = append(messages, bytes.Clone(message))
					}
				}
			})
		})
	}
	sent, err := pace(cable, beats, func(device.Beat) time.Duration { return socketSpacing })
	if err != nil {
		return nil, nil, err
	}
	listening.Wait()
	for client, times := range arrivals {
		if len(times) != len(sent) {
			return nil, nil, fmt.Errorf("client %d got %d of %d beats", client, len(times), len(sent))
		}
		for i, came := range times {
			delays = append(delays, came.Sub(sent[i]))
		}
	}
	return delays, messages, nil
}

// stall leaves a client connected, with little room for what it will never read.
func stall(conn *websocket.Conn) {
	_ = conn.NetConn().(*net.TCPConn).SetReadBuffer(4 << 10) // it stalls either way, only later
}

// listen hands on each message until the connection ends, or has brought so many beats.
func listen(conn *websocket.Conn, until int, take func([]byte)) {
	var message bytes.Buffer
	for {
		_, reader, err := conn.NextReader()
		if message.Reset(); err != nil {
			return
		}
		if _, err := message.ReadFrom(reader); err != nil {
			return
		}
		take(message.Bytes())
		if from, count := beatsIn(message.Bytes()); until > 0 && from+count >= until {
			return
		}
	}
}

// beatsIn finds a message's beats without decoding it: a hundred clients share the machine with the server.
func beatsIn(message []byte) (from, count int) {
	_, rest, found := bytes.Cut(message, []byte(`"beats":{"from":`))
	if !found {
		return 0, 0
	}
	for ; rest[0] != ','; rest = rest[1:] {
		from = 10*from + int(rest[0]-'0')
	}
	times, _, _ := bytes.Cut(rest, []byte("]"))
	return from, bytes.Count(times, []byte(","))
}
