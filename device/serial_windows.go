package device

import (
	"errors"
	"reflect"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

// comPort asks for just the bytes that have come, or else for one. The library asks for a whole buffer, with
// special timeouts that mean "or fewer". A driver that takes them literally, as Wine's does, holds beats back until it is full.
type comPort struct {
	serial.Port
	handle windows.Handle
}

// withReadTimeout makes a read return as soon as there are bytes, or with none after the timeout.
func withReadTimeout(port serial.Port, timeout time.Duration) (serial.Port, error) {
	field := reflect.ValueOf(port).Elem().FieldByName("handle") // the library does not offer it
	if err := port.SetReadTimeout(timeout); err != nil || !field.CanUint() {
		return port, err
	}
	handle := windows.Handle(field.Uint())
	return comPort{port, handle}, windows.SetCommTimeouts(handle, &windows.CommTimeouts{ReadTotalTimeoutConstant: uint32(timeout.Milliseconds())})
}

func (p comPort) Read(buffer []byte) (int, error) {
	var faults uint32
	var status windows.ComStat
	_ = windows.ClearCommError(p.handle, &faults, &status) // the read says what is wrong
	n, err := p.Port.Read(buffer[:min(len(buffer), max(1, int(status.CBInQue)))])
	if errors.Is(err, windows.ERROR_TIMEOUT) { // Wine's word for no bytes
		err = nil
	}
	return n, err
}
