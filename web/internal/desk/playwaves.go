package desk

import (
	"context"
	"iter"
	"sync"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream/archive"
)

const (
	// fastestSweep is the greatest speed at which an eye can follow. Beyond it, a still is shown every so often.
	fastestSweep = 5
	stillEvery   = time.Second
)

// wavesShown is where a player's sweep stands.
type wavesShown struct {
	clock device.Milli
	seeks int
	// sweeping is set where the next samples can be added to those on show.
	sweeping bool
	// begun is zero while nobody watches.
	begun time.Time
}

// playWaves lets the sweep follow the clock until ctx ends. It reads without the board's lock, so a slow file holds up no beat.
func (p *Player) playWaves(ctx context.Context) {
	if p.tape.Waves == nil {
		return
	}
	waves, done, err := p.tape.Waves.Indexed()
	if err != nil {
		p.sweep.begin(scene{Channels: p.tape.Waves.Channels, Fault: err.Error()})
		return
	}
	done = sync.OnceFunc(done)
	defer done()
	context.AfterFunc(ctx, done) // which ends a read that waits
	p.mu.Lock()
	p.tape.Waves = waves
	p.mu.Unlock()
	var shown wavesShown
	every(ctx, frame, func() { p.showWaves(waves, &shown) })
}

func (p *Player) showWaves(waves *archive.Waves, shown *wavesShown) {
	if !p.sweep.watched() {
		if !shown.begun.IsZero() {
			p.sweep.begin(scene{})
		}
		*shown = wavesShown{}
		return
	}
	p.mu.Lock()
	clock, seeks, playback := p.clock, p.seeks, *p.playback
	p.mu.Unlock()
	sweeps := playback.Playing && playback.Speed <= fastestSweep
	unmoved := !shown.begun.IsZero() && seeks == shown.seeks
	switch {
	case unmoved && sweeps && shown.sweeping && clock-shown.clock < sweepSpan:
		runs, err := waves.Between(shown.clock, clock)
		for _, run := range runs {
			p.sweep.add(run)
		}
		shown.clock, shown.sweeping = clock, err == nil
		return
	case unmoved && !shown.sweeping && !sweeps && (clock == shown.clock || playback.Playing && time.Since(shown.begun) < stillEvery):
		return
	}
	next := scene{Channels: waves.Channels}
	runs, err := waves.Between(clock-sweepSpan, clock)
	if err != nil {
		next.Fault = err.Error()
	}
	if !sweeps {
		next.Still = &clock
	}
	p.sweep.begin(next, runs...)
	*shown = wavesShown{clock, seeks, sweeps && err == nil, time.Now()}
}

// SimulatedWaves draws the waves that a simulated patient's beats would have come from.
func SimulatedWaves(beats func() []device.Beat) *archive.Waves {
	channels := sim.Channels()
	return &archive.Waves{Channels: channels, Read: func(from, to device.Milli) iter.Seq2[device.Samples, error] {
		return func(yield func(device.Samples, error) bool) {
			known := beats()
			for channel := range channels {
				if !yield(sim.Draw(known, channel, from, to), nil) {
					return
				}
			}
		}
	}}
}

// tapedBeats gives the beats on the tape, which in a rehearsal runs one ahead of the clock.
func (p *Player) tapedBeats() (beats []device.Beat) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i := range p.tape.Events {
		if event := &p.tape.Events[i]; event.Kind == device.BeatArrived {
			beats = append(beats, event.Beat)
		}
	}
	return beats
}
