package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"time"

	"go.bug.st/serial"
)

const (
	usualBaud = 9600
	// reopenAfter is how long a port may be silent: some unplugs give nothing else.
	reopenAfter = 11 * time.Second
	// adapterTime lets a USB adapter hand over what it held while the port was closed.
	adapterTime = 50 * time.Millisecond
)

// Serial listens to a serial port at 8N1, and never writes to it. A baud of 0 means 9600.
// What the port holds at first is dropped: it may be another patient's.
func Serial(port string, baud int, d Decoder) Source {
	return serialLink(port, cmp.Or(baud, usualBaud), d, reopenAfter)
}

func serialLink(port string, baud int, d Decoder, patience time.Duration) *link {
	emptied := false
	return &link{
		name:    fmt.Sprintf("%s at %d baud", port, baud),
		decoder: d,
		explain: func(err error) string { return port + " " + explainSerial(err) },
		open: func(ctx context.Context) (io.ReadCloser, error) {
			p, err := openPort(port, baud)
			if err != nil {
				return nil, err
			}
			if p.patience = patience; !emptied && pause(ctx, adapterTime) {
				if err := p.ResetInputBuffer(); err != nil {
					return nil, errors.Join(err, p.Close())
				}
			}
			emptied = true
			return p, nil
		},
	}
}

// OpenSerial opens a serial port at 8N1. A read waits for data, and fails once the port is gone.
func OpenSerial(port string, baud int) (io.ReadWriteCloser, error) {
	p, err := openPort(port, cmp.Or(baud, usualBaud))
	if err != nil {
		return nil, fmt.Errorf("%s %s", port, explainSerial(err))
	}
	return p, nil
}

// ports keeps the last listing, because listing opens ports on Linux and would disturb one in use.
var ports struct {
	sync.Mutex
	inUse, listed []string
}

// Ports lists the serial ports. While one is open here, it repeats the last listing.
func Ports() ([]string, error) {
	ports.Lock()
	defer ports.Unlock()
	if len(ports.inUse) == 0 || runtime.GOOS != "linux" {
		listed, err := serial.GetPortsList()
		if err != nil {
			return nil, fmt.Errorf("cannot list the serial ports: %w", err)
		}
		ports.listed = listed
	}
	names := slices.Concat(ports.listed, ports.inUse)
	// Shorter first puts COM9 before COM10.
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	return slices.Compact(names), nil
}

type serialPort struct {
	serial.Port
	name string
	node fs.FileInfo // nil on Windows, where a port is no file
	// patience is how long a read waits, and 0 for ever.
	patience time.Duration
	closing  sync.Once
}

var comName = regexp.MustCompile(`(?i)^\s*(?:\\\\\.\\)?com\s*(\d+):?\s*$`)

// portName gives COM3 for the ways that people write it: com3, COM3: and \\.\COM3.
func portName(typed string) string { return comName.ReplaceAllString(typed, "COM$1") }

func openPort(name string, baud int) (*serialPort, error) {
	ports.Lock()
	defer ports.Unlock()
	name = portName(name)
	opened, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, err
	}
	if opened, err = withReadTimeout(opened, retryEvery); err != nil {
		opened.Close()
		return nil, err
	}
	p := &serialPort{Port: opened, name: name}
	if runtime.GOOS != "windows" {
		p.node, _ = os.Stat(name)
	}
	ports.inUse = append(ports.inUse, name)
	return p, nil
}

var errUnplugged = errors.New("unplugged")

// Read looks for the port whenever it is quiet, since some unplugs give only silence.
func (p *serialPort) Read(buffer []byte) (int, error) {
	for since := time.Now(); ; {
		if n, err := p.Port.Read(buffer); n > 0 || err != nil {
			return max(n, 0), err
		}
		if p.patience > 0 && time.Since(since) >= p.patience {
			return 0, errSilent
		}
		if p.node == nil {
			continue
		}
		if now, err := os.Stat(p.name); err != nil || !os.SameFile(p.node, now) {
			return 0, errUnplugged
		}
	}
}

func (p *serialPort) Close() (err error) {
	p.closing.Do(func() {
		err = p.Port.Close()
		ports.Lock()
		defer ports.Unlock()
		i := slices.Index(ports.inUse, p.name)
		ports.inUse = slices.Delete(ports.inUse, i, i+1)
	})
	return err
}

func explainSerial(err error) string {
	code := serial.PortErrorCode(-1)
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	switch {
	case code == serial.PortNotFound, errors.Is(err, fs.ErrNotExist):
		return "is not there: plug in the cable, or find the port's name with `tiltwatch ports`"
	case code == serial.PortClosed, errors.Is(err, errUnplugged):
		return "was unplugged: check the cable"
	case code == serial.PortBusy:
		return "is in use: close the other program that has it open"
	case code == serial.PermissionDenied:
		return "may not be opened by this user: on Linux, join the dialout group and log in again"
	case code == serial.InvalidSpeed:
		return "cannot run at this speed: give the device's own with --baud"
	case code == serial.InvalidSerialPort:
		return "is no serial port, or cannot run at this speed: see `tiltwatch ports` and --baud"
	}
	return fmt.Sprintf("failed (%v): check the cable", err)
}
