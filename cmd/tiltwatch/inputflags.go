package main

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

// inputFlags describe a layout that is not recognised by itself.
type inputFlags struct{}

// apply lays the flags over the config's [input].
func (*inputFlags) apply(*configs.Input) error { return nil }

// remark changes the markers of a recording, read or stored, as the flags ask.
// For a live feed it gets an empty recording, whose markers are then placed.
func (*inputFlags) remark(*device.Recording, configs.Input) error { return nil }
