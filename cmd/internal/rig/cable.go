package rig

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/creack/pty"
	"golang.org/x/term"

	"tiltwatch/device"
)

// Cable is a pseudo-terminal behind a fixed name, as a USB serial adapter is.
type Cable struct {
	// Port is the name to give to --serial.
	Port         string
	device, port *os.File
}

// NewCable gives a cable that is plugged in, with its name in dir.
func NewCable(dir string) (*Cable, error) {
	c := &Cable{Port: filepath.Join(dir, "ttyTILT")}
	return c, c.Plug()
}

// Plug connects a new pseudo-terminal under the cable's name.
func (c *Cable) Plug() (err error) {
	if c.device, c.port, err = pty.Open(); err != nil {
		return err
	}
	if _, err := term.MakeRaw(int(c.port.Fd())); err != nil {
		return err
	}
	return os.Symlink(c.port.Name(), c.Port)
}

// Unplug hangs up and takes the name away. Bytes not yet read are lost.
func (c *Cable) Unplug() error {
	return errors.Join(os.Remove(c.Port), c.device.Close(), c.port.Close())
}

// Send writes as the monitor at the far end would.
func (c *Cable) Send(text string) error {
	_, err := c.device.WriteString(text)
	return err
}

// Header is the first line of a plain feed.
const Header = "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker\n"

// Lines gives beats as rows of a plain feed.
func Lines(beats ...device.Beat) string {
	var text strings.Builder
	for _, b := range beats {
		fmt.Fprintf(&text, "%s,%s,%s,%s,\n", b.Time, b.RR, b.SBP, b.DBP)
	}
	return text.String()
}
