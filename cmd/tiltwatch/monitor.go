package main

import (
	"cmp"
	"errors"
	"path/filepath"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/archive"
	"tiltwatch/web"
)

var _ = register("monitor", "Record and show a live test. Without a source, open the start page.", &monitorCmd{})

type monitorCmd struct {
	Serial  string `xor:"source" placeholder:"PORT" help:"Serial port, such as COM3 or /dev/ttyUSB0."`
	Baud    int    `default:"9600" help:"Its speed."`
	TCP     string `xor:"source" name:"tcp" placeholder:"HOST:PORT" help:"A serial-to-Ethernet box."`
	Follow  string `xor:"source" placeholder:"PATH" help:"A growing file, or a folder whose newest export is one."`
	DATAQ   string `xor:"source" name:"dataq" placeholder:"PORT" help:"A DATAQ converter of analogue waves, on this serial port."`
	Stdin   bool   `xor:"source" help:"Standard input."`
	Resume  bool   `help:"Go on with the test that was interrupted last."`
	Subject string `help:"Subject code."`
	markerFlags
	settingsFlags
	dataFlag
	serverFlags
}

func (cmd *monitorCmd) Run(c *console) error {
	options, err := cmd.options(c)
	if err != nil {
		return err
	}
	lab := web.Lab{
		Protocol:      func(name string) (configs.Protocol, error) { return cmd.named(cmp.Or(name, cmd.Protocol)) },
		ProtocolGiven: cmd.Protocol != "",
		Serial:        cmd.Serial, Baud: cmd.Baud, TCP: cmd.TCP, DATAQ: cmd.DATAQ, Resume: cmd.Resume,
		Details: archive.Details{Subject: cmd.Subject, Age: cmd.Age},
	}
	if cmd.Stdin {
		lab.Stdin = c.in
	}
	if cmd.Follow != "" { // a test may be continued from another folder
		if lab.Follow, err = filepath.Abs(cmd.Follow); err != nil {
			return err
		}
	}
	if lab.DataDir, err = cmd.dir(); err != nil {
		return err
	}
	if lab.Markers, err = cmd.startingMarkers(); err != nil {
		return err
	}
	startsNow := (cmd.Stdin || cmd.Serial+cmd.TCP+cmd.Follow+cmd.DATAQ != "") && !cmd.Resume
	if !startsNow && (len(lab.Markers) > 0 || lab.Details != archive.Details{}) {
		return errors.New("markers, --subject and --age describe a test that starts at once: give a source and no --resume, or enter them on the page")
	}
	return web.Monitor(c.ctx, options, lab)
}

func (cmd *monitorCmd) startingMarkers() ([]device.Marker, error) {
	protocol, err := cmd.protocol()
	if err != nil {
		return nil, err
	}
	var empty device.Recording
	if err := cmd.remark(&empty, protocol.Input); err != nil {
		return nil, err
	}
	markers, err := cmd.markers()
	empty.Override(markers)
	return empty.Markers, err
}
