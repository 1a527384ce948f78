package desk

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
)

const (
	frame = 40 * time.Millisecond
	// MaxSpeed plays a whole test within a frame or two.
	MaxSpeed = 100_000
)

// Playback is how a replay is running.
type Playback struct {
	Playing bool    `json:"playing"`
	Speed   float64 `json:"speed"`
}

// Player replays a test. At any time it shows what was known then. What an
// operator does in a replay is never saved.
type Player struct {
	board
	tape Tape
	// patient writes the tape as it is played, in a rehearsal.
	patient *sim.Rehearsal
	// chosenSpeed holds wherever there is no limit.
	chosenSpeed, limit float64
	// next is the first event not yet applied.
	next                           int
	lastMarkerID, lastCorrectionID int
	// The clock stood at anchorClock at the instant anchor.
	anchor      time.Time
	anchorClock device.Milli
	// seeks counts the jumps of the clock, after which the sweep begins anew.
	seeks int
}

// NewPlayer gives a player at the tape's start. It moves once [Player.Run] is called.
func NewPlayer(tape Tape, playback Playback) *Player {
	events, nextMarkerID := asReviewed(tape.Events)
	events, nextCorrectionID := withCorrectionsInPlace(events)
	p := &Player{tape: tape, lastMarkerID: nextMarkerID - 1, lastCorrectionID: nextCorrectionID - 1}
	p.tape.Events = events
	whole := stream.New(tape.Protocol)
	for _, event := range events {
		whole.Apply(event)
	}
	outline := &Outline{End: whole.Now(), Markers: whole.Markers(), Alerts: whole.Alerts(), zero: device.Start(whole.Beats())}
	if beats := whole.Beats(); len(beats) > 0 {
		outline.Start = beats[0].Time - beats[0].RR/1000
	}
	about := About{Mode: Replay, Name: tape.Name, Outline: outline}
	if tape.Session != nil {
		about.SessionID, about.Details = tape.Session.ID, tape.Session.Details
	}
	p.start(about, playback)
	return p
}

func (p *Player) start(about About, playback Playback) {
	p.about, p.playback, p.chosenSpeed = about, &playback, playback.Speed
	p.seek(about.Outline.Start)
}

// Run plays until ctx ends.
func (p *Player) Run(ctx context.Context) {
	var waves sync.WaitGroup
	defer waves.Wait()
	waves.Go(func() { p.playWaves(ctx) })
	every(ctx, frame, p.tick)
}

func (p *Player) tick() {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := p.next
	if p.playback.Playing {
		p.advance(p.anchorClock + device.FromFloat(time.Since(p.anchor).Seconds()*p.playback.Speed))
		p.pace()
	}
	if p.next != before || time.Since(p.published) >= heartbeat {
		p.publish()
	}
}

func (p *Player) advance(to device.Milli) {
	end := p.about.Outline.End
	p.clock = min(to, end)
	for p.improvise(); p.next < len(p.tape.Events) && (p.tape.Events[p.next].At <= to || to >= end); p.improvise() {
		p.engine.Apply(p.tape.Events[p.next])
		p.next++
	}
	if p.patient != nil {
		p.looks = p.patient.Looks(p.clock, p.engine.Markers())
	}
	if to >= end {
		p.playback = &Playback{Speed: p.playback.Speed}
	}
}

// pace sets the speed whenever its limit changes. In between, the operator's choice holds.
func (p *Player) pace() {
	if limit := p.speedLimit(); limit != p.limit {
		p.limit, p.anchor, p.anchorClock = limit, time.Now(), p.clock
		p.playback = &Playback{p.playback.Playing, min(p.chosenSpeed, cmp.Or(limit, MaxSpeed))}
	}
}

// seek goes back by running a new engine from the start, so nothing later shows through.
func (p *Player) seek(to device.Milli) {
	if to = max(to, p.about.Outline.Start); to != p.clock {
		p.seeks++
	}
	if p.engine == nil || to < p.clock {
		if p.patient != nil { // it is tried again from there
			p.tape.Events = slices.DeleteFunc(p.tape.Events, func(e device.Event) bool { return e.At > to })
		}
		p.show(stream.New(p.tape.Protocol), p.tape.Protocol)
		p.next = 0
	}
	p.advance(to)
	p.anchor, p.anchorClock = time.Now(), p.clock
}

// Control gives the parts of the playback that are to change.
type Control struct {
	Playing *bool         `json:"playing"`
	Speed   *float64      `json:"speed"`
	Time    *device.Milli `json:"time_s"`
}

// Control plays, pauses, changes speed or seeks.
func (p *Player) Control(c Control) error {
	if c.Speed != nil && (*c.Speed <= 0 || *c.Speed > MaxSpeed) {
		return Invalid("the speed is %g: give more than 0, up to %d", *c.Speed, MaxSpeed)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	playback, to := *p.playback, p.clock
	if c.Speed != nil {
		playback.Speed, p.chosenSpeed = *c.Speed, *c.Speed
	}
	if c.Playing != nil {
		playback.Playing = *c.Playing
		if playback.Playing && to >= p.about.Outline.End {
			to = p.about.Outline.Start
		}
	}
	if c.Time != nil {
		to = *c.Time
	}
	p.playback = &playback
	p.seek(to)
	p.publish()
	return nil
}

// Watched reports whether any page shows this replay.
func (p *Player) Watched() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.watchers) > 0
}

// View gives the test as far as it has been played.
func (p *Player) View() (View, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	view := View{Record: p.engine.Record(), Name: p.tape.Name, Running: p.next < len(p.tape.Events)}
	if p.tape.Session != nil {
		view.Session = new(*p.tape.Session)
		view.Session.Confirmed = "" // it is among the events, and shows once they get there
	}
	return view, nil
}

func (p *Player) do(_ context.Context, decide func(moment) ([]device.Event, error)) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	events, err := decide(moment{p.engine, p.clock, p.lastMarkerID + 1, p.lastCorrectionID + 1, countMarkerEvents(p.tape.Events)})
	for _, event := range events {
		p.engine.Apply(event)
		p.lastMarkerID = max(p.lastMarkerID, event.Marker.ID)
		p.lastCorrectionID = max(p.lastCorrectionID, p.engine.NextCorrectionID()-1)
	}
	p.tape.Events = slices.Insert(p.tape.Events, p.next, events...)
	p.next += len(events)
	p.publish()
	return err
}
