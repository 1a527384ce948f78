package main

import (
	"errors"
	"os"
	"slices"
	"time"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
)

// madeUpTest gives a simulated test of about so many minutes, shared out as the default protocol's are.
func madeUpTest(minutes float64) (*device.Recording, error) {
	return sim.Generate(sim.Negative, 1, stepsOf(minutes))
}

func stepsOf(minutes float64) configs.Steps {
	steps := configs.Default().Steps
	scale := minutes / (steps.SupineMin + steps.TiltMin + steps.NitroglycerineMin + steps.RecoveryMin)
	for _, step := range []*float64{&steps.SupineMin, &steps.TiltMin, &steps.NitroglycerineMin, &steps.RecoveryMin} {
		*step *= scale
	}
	return steps
}

// bench is a monitor that records a made-up test from a cable, with the archive on.
type bench struct {
	*rig.Server
	program, data string
	cable         *rig.Cable
	test          *device.Recording
	// next is the first beat that has not been sent.
	next int
}

func (w *workshop) newBench(minutes float64) (*bench, error) {
	return w.newBenchUnder(rig.Header, minutes)
}

func (w *workshop) newBenchUnder(header string, minutes float64) (b *bench, err error) {
	b = &bench{program: w.program}
	if b.test, err = madeUpTest(minutes); err != nil {
		return nil, err
	}
	if b.data, err = os.MkdirTemp(w.dir, "data-"); err != nil {
		return nil, err
	}
	if b.cable, err = rig.NewCable(b.data); err != nil {
		return nil, err
	}
	if err := b.start(); err != nil {
		return nil, err
	}
	err = b.cable.Send(header)
	for _, m := range b.test.Markers {
		err = errors.Join(err, b.Call("POST", "/markers", map[string]any{"kind": m.Kind, "label": m.Label, "time_s": m.Time}, nil))
	}
	if err != nil {
		b.close()
	}
	return b, err
}

func (b *bench) start(flags ...string) (err error) {
	if b.Server, err = serve(b.program, append([]string{"monitor", "--serial", b.cable.Port, "--data", b.data}, flags...)...); err != nil {
		return err
	}
	return b.AwaitLink("up")
}

func (b *bench) close() {
	if b.Server != nil {
		b.Kill()
	}
	_ = b.cable.Unplug()
}

// take gives the next n beats.
func (b *bench) take(n int) []device.Beat {
	n = min(n, len(b.test.Beats)-b.next)
	b.next += n
	return b.test.Beats[b.next-n : b.next]
}

// rushTo sends the beats up to a minute of the test at once, and waits until the monitor has them.
func (b *bench) rushTo(minute float64) error {
	end := slices.IndexFunc(b.test.Beats, func(beat device.Beat) bool { return beat.Time.Float() > 60*minute })
	if err := b.cable.Send(rig.Lines(b.take(end - b.next)...)); err != nil {
		return err
	}
	screen, err := b.Watch("/ws")
	if err != nil {
		return err
	}
	defer screen.Conn.Close()
	return screen.Until(func() bool { return screen.BeatCount() == b.next })
}

// pace sends the beats one by one, and gives the moment of each one's last byte.
func pace(cable *rig.Cable, beats []device.Beat, wait func(device.Beat) time.Duration) ([]time.Time, error) {
	sent := make([]time.Time, len(beats))
	for i, beat := range beats {
		line := rig.Lines(beat)
		time.Sleep(wait(beat))
		sent[i] = time.Now()
		if err := cable.Send(line); err != nil {
			return nil, err
		}
	}
	return sent, nil
}

// quantile sorts the durations, and gives milliseconds.
func quantile(durations []time.Duration, share float64) float64 {
	slices.Sort(durations)
	return durations[int(share*float64(len(durations)-1)+0.5)].Seconds() * 1000
}
