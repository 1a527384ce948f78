package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/signal"
	"sync"

	"github.com/gorilla/websocket"

	"tiltwatch/device"
)

// relayCmd is the yardstick for the sockets: for each line on a serial port, it
// sends every client a ready-made message from standard input, and does nothing else.
type relayCmd struct {
	Port string `arg:""`
}

func (cmd *relayCmd) Run() error {
	script, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	port, err := device.OpenSerial(cmd.Port, 0)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	var r relay
	go r.forward(bufio.NewScanner(port), bytes.Split(script, []byte("\n")))
	go func() { _ = http.Serve(listener, &r) }()
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, os.Interrupt)
	fmt.Printf("listening on http://%s\n", listener.Addr())
	<-stop
	return nil
}

type relay struct {
	mu      sync.Mutex
	clients []chan []byte
}

func (r *relay) forward(lines *bufio.Scanner, messages [][]byte) {
	// As in the monitor, the goroutine that blocks on the port wakes one other, and not a hundred.
	due := make(chan []byte, len(messages))
	go func() {
		for i := 0; i < len(messages) && lines.Scan(); i++ {
			due <- messages[i]
		}
	}()
	for message := range due {
		r.mu.Lock()
		for _, client := range r.clients {
			select {
			case client <- message:
			default:
			}
		}
		r.mu.Unlock()
	}
}

func (r *relay) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	conn, err := (&websocket.Upgrader{WriteBufferSize: 8 << 10}).Upgrade(w, request, nil)
	if err != nil {
		return
	}
	defer conn.Close()
	messages := make(chan []byte, 128)
	messages <- []byte("{}") // in place of a snapshot
	r.mu.Lock()
	r.clients = append(r.clients, messages)
	r.mu.Unlock()
	for conn.WriteMessage(websocket.TextMessage, <-messages) == nil {
		continue
	}
}
