package device

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"
)

// TCP reads from a server at addr, such as a serial-to-Ethernet box.
func TCP(addr string, d Decoder) Source {
	// A pulled cable closes nothing; only unanswered probes reveal it.
	dialer := net.Dialer{
		Timeout:         2 * time.Second,
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 3},
	}
	return &link{
		name:    addr,
		decoder: d,
		open:    func(ctx context.Context) (io.ReadCloser, error) { return dialer.DialContext(ctx, "tcp", addr) },
		explain: func(err error) string {
			if errors.Is(err, io.EOF) {
				return addr + " closed the connection: check the device and its network box"
			}
			if op, ok := errors.AsType[*net.OpError](err); ok {
				err = op.Err
			}
			return fmt.Sprintf("cannot reach %s (%v): check the HOST:PORT, the network cable and that the box is on", addr, err)
		},
	}
}
