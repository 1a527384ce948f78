package web

import (
	"tiltwatch/configs"
	"tiltwatch/device/sim"
)

// Demo gives a simulated test whose rest is cut to what window H needs.
func Demo(patient sim.Patient, protocol configs.Protocol) (Tape, error) {
	const restMin, seed = 7, 4
	protocol.Steps.SupineMin = restMin
	recording, err := sim.Generate(patient, seed, protocol.Steps)
	if err != nil {
		return Tape{}, err
	}
	return Tape{Name: "Simulated patient", Events: recording.Events(), Protocol: protocol}, nil
}
