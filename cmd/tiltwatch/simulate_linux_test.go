package main

import (
	"bufio"
	"context"
	"io"
	"testing"

	"github.com/creack/pty"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
)

func TestAMonitorThatJoinsASimulationMidwayKnowsIt(t *testing.T) {
	cable, port, err := pty.Open()
	if err != nil {
		t.Skipf("no pseudo-terminals: %v", err)
	}
	defer cable.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error)
	go func() {
		err := run(&console{ctx, nil, io.Discard, io.Discard}, []string{"simulate", "--serial", port.Name(), "--speed", "500"})
		port.Close()
		done <- err
	}()

	decoder, lines := format.NewDecoder(configs.Default().Input), bufio.NewScanner(cable)
	beats, simulated := 0, false
	for n := 0; n < 60 && lines.Scan(); n++ {
		if n < 20 {
			continue
		}
		decoder.Decode([]byte(lines.Text()+"\n"), func(e device.Event) {
			simulated = simulated || e.Kind == device.Recognised && e.Info.Simulated
			if e.Kind == device.BeatArrived && e.Beat.SBP > 0 {
				beats++
			}
		})
	}
	cancel()
	go func() { _, _ = io.Copy(io.Discard, cable) }()
	if err := <-done; err != nil || beats < 25 || !simulated {
		t.Errorf("%d beats, simulated %v, error %v", beats, simulated, err)
	}
}
