package main

import (
	"path/filepath"
	"reflect"

	"tiltwatch/device/sim"
	"tiltwatch/web"
)

var (
	_ = register("demo", "Show a simulated test, which reaches a faint in about a minute.", &demoCmd{})
	_ = register("replay", "Play a recording or a stored test on the bedside page.", &replayCmd{})
)

type replayCmd struct {
	recordingFlags
	Speed float64 `default:"1" help:"Multiple of real time."`
	serverFlags
}

func (cmd *replayCmd) Run(c *console) error {
	options, err := cmd.options(c)
	if err != nil {
		return err
	}
	test, err := cmd.load(c)
	if err != nil {
		return err
	}
	tape := web.Tape{Name: filepath.Base(cmd.Recording), Events: test.recording.Events(), Protocol: test.protocol, Waves: test.waves()}
	if test.stored != nil {
		tape.Session = &test.stored.Session
		// A session plays as it happened, mistakes and corrections included, unless flags change its markers.
		if reflect.ValueOf(cmd.markerFlags).IsZero() && reflect.ValueOf(cmd.inputFlags).IsZero() {
			tape.Events = test.stored.Events
		}
	}
	return web.Replay(c.ctx, options, tape, cmd.Speed)
}

type demoCmd struct {
	Patient string   `default:"mixed" help:"healthy, negative, mixed, cardioinhibitory, vasodepressor or pots."`
	Speed   *float64 `placeholder:"N" help:"Play all of it at N times real time. Otherwise it hurries to the faint, and plays that in real time."`
	settingsFlags
	dataFlag
	serverFlags
}

func (cmd *demoCmd) Run(c *console) error {
	options, err := cmd.options(c)
	if err != nil {
		return err
	}
	protocol, err := cmd.protocol()
	if err != nil {
		return err
	}
	tape, err := web.Demo(sim.Patient(cmd.Patient), protocol)
	if err != nil {
		return err
	}
	if cmd.Speed != nil {
		return web.Replay(c.ctx, options, tape, *cmd.Speed)
	}
	const hurried = 90
	tape.SlowForFaint = true
	return web.Replay(c.ctx, options, tape, hurried)
}
