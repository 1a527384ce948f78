//go:build !windows

package device

import (
	"time"

	"go.bug.st/serial"
)

// withReadTimeout makes a read return as soon as there are bytes, or with none after the timeout.
func withReadTimeout(port serial.Port, timeout time.Duration) (serial.Port, error) {
	return port, port.SetReadTimeout(timeout)
}
