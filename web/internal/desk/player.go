package desk

import (
	"context"
	"slices"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

const (
	frame = 40 * time.Millisecond
	// MaxSpeed plays a whole test within a frame or two.
	MaxSpeed = 100_000
)

// Tape is a test to replay.
type Tape struct {
	Name     string
	Events   []device.Event
	Protocol configs.Protocol
	// Session is nil for a file.
	Session *archive.Session
}

// Outline is where things happen in a replayed test.
type Outline struct {
	Start   device.Milli    `json:"start_s"`
	End     device.Milli    `json:"end_s"`
	Markers []device.Marker `json:"markers"`
	Alerts  []alert.Alert   `json:"alerts"`
}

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
	// next is the first event not yet applied.
	next         int
	lastMarkerID int
	// The clock stood at anchorClock at the instant anchor.
	anchor      time.Time
	anchorClock device.Milli
}

// NewPlayer gives a player at the tape's start. It moves once [Player.Run] is called.
func NewPlayer(tape Tape, playback Playback) *Player {
	p := &Player{tape: tape, board: board{playback: &playback, about: About{Mode: Replay, Name: tape.Name}}}
	if tape.Session != nil {
		p.about.SessionID, p.about.Details = tape.Session.ID, tape.Session.Details
	}
	whole := stream.New(tape.Protocol)
	p.tape.Events = slices.Clone(tape.Events)
	for i := range p.tape.Events {
		event := &p.tape.Events[i]
		if event.Kind == device.MarkerPlaced && event.Marker.ID == 0 {
			event.Marker.ID = whole.NextMarkerID()
		}
		whole.Apply(*event)
	}
	p.lastMarkerID = whole.NextMarkerID() - 1
	outline := &Outline{End: whole.Now(), Markers: whole.Markers(), Alerts: whole.Alerts()}
	if beats := whole.Beats(); len(beats) > 0 {
		outline.Start = beats[0].Time - beats[0].RR/1000
	}
	p.about.Outline = outline
	p.seek(outline.Start)
	return p
}

// Run plays until ctx ends.
func (p *Player) Run(ctx context.Context) { every(ctx, frame, p.tick) }

func (p *Player) tick() {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := p.next
	if p.playback.Playing {
		p.advance(p.anchorClock + device.FromFloat(time.Since(p.anchor).Seconds()*p.playback.Speed))
	}
	if p.next != before || time.Since(p.published) >= heartbeat {
		p.publish()
	}
}

func (p *Player) advance(to device.Milli) {
	end, events := p.about.Outline.End, p.tape.Events
	p.clock = min(to, end)
	for ; p.next < len(events) && (events[p.next].At <= to || to >= end); p.next++ {
		p.engine.Apply(events[p.next])
	}
	if to >= end {
		p.playback = &Playback{Speed: p.playback.Speed}
	}
}

// seek goes back by running a new engine from the start, so nothing later shows through.
func (p *Player) seek(to device.Milli) {
	to = max(to, p.about.Outline.Start)
	if p.engine == nil || to < p.clock {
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
		playback.Speed = *c.Speed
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
	events, err := decide(moment{p.engine, p.clock, p.lastMarkerID + 1, countMarkerEvents(p.tape.Events)})
	for _, event := range events {
		p.engine.Apply(event)
		p.lastMarkerID = max(p.lastMarkerID, event.Marker.ID)
	}
	p.tape.Events = slices.Insert(p.tape.Events, p.next, events...)
	p.next += len(events)
	p.publish()
	return err
}
