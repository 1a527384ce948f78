package main

import (
	"context"
	"errors"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/inspect"
	"tiltwatch/device/live"
)

var _ = register("inspect", "Show what a file holds or a port is sending, and how it would be read.", &inspectCmd{})

type inspectCmd struct {
	File    string  `arg:"" optional:"" name:"FILE|ID" help:"A recording, or the ID of a stored session."`
	Serial  string  `xor:"source" placeholder:"PORT" help:"Listen to a serial port, such as COM3 or /dev/ttyUSB0."`
	Baud    int     `default:"9600" help:"Speed of the serial port."`
	TCP     string  `xor:"source" name:"tcp" placeholder:"HOST:PORT" help:"Listen to a serial-to-Ethernet box."`
	Stdin   bool    `xor:"source" help:"Listen to standard input."`
	Seconds float64 `default:"15" help:"How long to listen; 0 is until Ctrl-C."`
	settingsFlags
	dataFlag
}

func (cmd *inspectCmd) Run(c *console) error {
	if linked := cmd.Serial != "" || cmd.TCP != "" || cmd.Stdin; linked == (cmd.File != "") {
		return errors.New("give either a file, or one of --serial, --tcp and --stdin")
	} else if linked {
		return cmd.listen(c)
	}
	flags := recordingFlags{Recording: cmd.File, settingsFlags: cmd.settingsFlags, dataFlag: cmd.dataFlag}
	test, err := flags.load(c)
	if err != nil {
		return err
	}
	inspect.Summary(c.out, test.recording)
	inspect.FirstBeats(c.out, test.recording)
	return nil
}

func (cmd *inspectCmd) listen(c *console) error {
	protocol, err := cmd.protocol()
	if err != nil {
		return err
	}
	baud := 0
	if cmd.Serial != "" {
		baud = cmd.Baud
	}
	tap := inspect.NewTap(c.out, live.NewDecoder(protocol.Input, baud))
	source := device.Stream("standard input", c.in, tap)
	if cmd.Serial != "" {
		source = device.Serial(cmd.Serial, cmd.Baud, tap)
	} else if cmd.TCP != "" {
		source = device.TCP(cmd.TCP, tap)
	}
	ctx := c.ctx
	if cmd.Seconds > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(min(cmd.Seconds, 1e9)*float64(time.Second)))
		defer cancel()
	}
	if err := source.Run(ctx, tap.Show); err != nil {
		return err
	}
	return tap.Conclude()
}
