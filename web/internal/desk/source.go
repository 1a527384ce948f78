package desk

import (
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/live"
)

// Source says where live beats come from.
type Source struct {
	// Kind is "serial", "tcp", "follow", "dataq" or "stdin".
	Kind string `json:"kind"`
	// Address is the port, the host and port, or the path.
	Address string `json:"address"`
	Baud    int    `json:"baud,omitempty"`
}

// String is how the archive names a source: "serial COM3 9600", "tcp box:4001", "follow C:\exports".
func (s Source) String() string {
	if s.Kind == "serial" {
		return fmt.Sprintf("serial %s %d", s.Address, s.Baud)
	}
	return strings.TrimSpace(s.Kind + " " + s.Address)
}

func parseSource(text string) Source {
	var s Source
	s.Kind, s.Address, _ = strings.Cut(text, " ")
	if last := strings.LastIndexByte(s.Address, ' '); s.Kind == "serial" && last >= 0 {
		s.Baud, _ = strconv.Atoi(s.Address[last+1:]) // 0 is refused when it is opened
		s.Address = s.Address[:last]
	}
	return s
}

// open prepares the transport. stdin is nil where standard input is not to be had.
func (s Source) open(input configs.Input, stdin io.Reader) (device.Source, error) {
	switch {
	case s.Kind == "stdin" && stdin != nil:
		return device.Stream("standard input", stdin, live.NewDecoder(input, 0)), nil
	case s.Kind == "stdin":
		return nil, Conflict("standard input can be read only from the command line: run `tiltwatch monitor --stdin`, with --resume to go on with a test")
	case s.Kind != "serial" && s.Kind != "tcp" && s.Kind != "follow" && s.Kind != "dataq":
		return nil, Invalid("the source is %.40q: give serial, tcp, follow or dataq", s.Kind)
	case strings.TrimSpace(s.Address) == "":
		return nil, Invalid("the source has no address: give its port, host or folder")
	case s.Kind == "dataq":
		converter, err := live.DATAQ(s.Address, input.Waves)
		if err != nil {
			return nil, Invalid("%v", err)
		}
		return converter, nil
	case s.Kind == "follow":
		return device.Follow(s.Address, func() device.Decoder { return live.NewDecoder(input, 0) }), nil
	case s.Kind == "tcp":
		if _, _, err := net.SplitHostPort(s.Address); err != nil {
			return nil, Invalid("%.80q is not a host and a port: write it as HOST:PORT", s.Address)
		}
		return device.TCP(s.Address, live.NewDecoder(input, 0)), nil
	case s.Baud < 50 || s.Baud > 4_000_000:
		return nil, Invalid("the baud rate is %d: give the device's, such as 9600 or 115200", s.Baud)
	}
	return device.Serial(s.Address, s.Baud, live.NewDecoder(input, s.Baud)), nil
}
