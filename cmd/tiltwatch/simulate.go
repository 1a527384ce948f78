package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/sim"
)

var _ = register("simulate", "Make up a test, as a file or in real time on a serial port.", &simulateCmd{})

type simulateCmd struct {
	Patient  sim.Patient `default:"mixed" placeholder:"KIND" help:"healthy, negative, mixed (default), cardioinhibitory, vasodepressor or pots."`
	Seed     uint64      `default:"1" placeholder:"N" help:"Each seed is another person; the same seed gives the same test."`
	Waves    bool        `help:"Give the ECG and pressure waves, as plain samples at 250 Hz, in place of the beats."`
	Output   string      `short:"o" xor:"to" placeholder:"FILE" help:"Write the plain CSV here instead of to standard output."`
	Serial   string      `xor:"to" placeholder:"PORT" help:"Send it to this serial port as it would happen."`
	Baud     *int        `placeholder:"N" help:"Speed of the serial port (default 9600, and 115200 with --waves)."`
	Speed    *float64    `placeholder:"N" help:"Send at N times real time. The default is 1 on a serial port, and all at once elsewhere."`
	Protocol string      `placeholder:"NAME" help:"Built-in protocol whose steps to follow (default gdansk)."`
	Config   string      `placeholder:"FILE" help:"TOML file whose keys replace the protocol's."`
}

func (cmd *simulateCmd) Validate() error {
	if s := cmd.Speed; s != nil && (math.IsNaN(*s) || *s < 0.01) {
		return fmt.Errorf("--speed is %g: give 1 for real time, or more to go faster", *s)
	}
	if cmd.Baud != nil && (cmd.Serial == "" || *cmd.Baud <= 0) {
		return errors.New("--baud needs --serial PORT and a speed such as 9600")
	}
	if cmd.Waves && cmd.Baud != nil && *cmd.Baud < sim.WaveBaud {
		return fmt.Errorf("%d baud is too slow for waves: give --baud %d at both ends", *cmd.Baud, sim.WaveBaud)
	}
	return nil
}

func (cmd *simulateCmd) Run(c *console) error {
	protocol, err := configs.Load(cmd.Protocol, cmd.Config)
	if err != nil {
		return err
	}
	recording, err := sim.Generate(cmd.Patient, cmd.Seed, protocol.Steps)
	if err != nil {
		return err
	}
	if cmd.Waves {
		sim.AddWaves(recording)
	}
	if cmd.Serial == "" && cmd.Output == "" {
		return cmd.write(c, c.out, recording)
	}
	destination, err := cmd.open()
	if err != nil {
		return err
	}
	if cmd.Serial != "" {
		fmt.Fprintf(c.err, "sending a SIMULATED %s patient to %s; Ctrl-C stops\n", cmd.Patient, cmd.Serial)
	}
	return errors.Join(cmd.write(c, destination, recording), destination.Close())
}

func (cmd *simulateCmd) open() (io.WriteCloser, error) {
	if cmd.Serial != "" {
		baud := 0
		if cmd.Baud != nil {
			baud = *cmd.Baud
		} else if cmd.Waves {
			baud = sim.WaveBaud
		}
		return device.OpenSerial(cmd.Serial, baud)
	}
	if info, err := os.Stat(cmd.Output); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if old, err := format.ReadFile(cmd.Output, configs.Default().Input); err == nil && !old.Info.Simulated {
			return nil, fmt.Errorf("%s holds a real recording: give -o another name", cmd.Output)
		}
	}
	return os.Create(cmd.Output)
}

func (cmd *simulateCmd) write(c *console, w io.Writer, recording *device.Recording) error {
	switch {
	case cmd.Speed != nil:
		return sim.Send(c.ctx, w, recording, *cmd.Speed)
	case cmd.Serial != "":
		return sim.Send(c.ctx, w, recording, 1)
	}
	return sim.Write(w, recording)
}
