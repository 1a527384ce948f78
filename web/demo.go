package web

import (
	"math/rand/v2"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/web/internal/desk"
)

const (
	simulatedName = "Simulated patient"
	// simulatedRestMin is what window H needs.
	simulatedRestMin = 7
)

// Demo gives a simulated test whose rest is cut to what window H needs.
func Demo(patient sim.Patient, protocol configs.Protocol) (Tape, error) {
	const seed = 4
	protocol.Steps.SupineMin = simulatedRestMin
	recording, err := sim.Generate(patient, seed, protocol.Steps)
	if err != nil {
		return Tape{}, err
	}
	waves := desk.SimulatedWaves(func() []device.Beat { return recording.Beats })
	recording.Info.Channels = waves.Channels
	return Tape{Name: simulatedName, Events: desk.Attended(recording, &protocol.Alerts), Protocol: protocol, Waves: waves}, nil
}

// rehearse gives another person each time, so that the operator cannot learn the moment by heart.
func rehearse(patient sim.Patient, protocol configs.Protocol) (*desk.Player, error) {
	const waitingSpeed = 20
	protocol.Steps.SupineMin = simulatedRestMin
	subject, err := sim.Rehearse(patient, rand.Uint64(), protocol.Steps)
	if err != nil {
		return nil, desk.Invalid("%v", err)
	}
	return desk.NewRehearsal(subject, simulatedName, protocol, desk.Playback{Playing: true, Speed: waitingSpeed}), nil
}
