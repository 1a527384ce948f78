package desk

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/stream"
)

// CorrectionRequest is a correction to be made. Without To, it is of the one moment From.
type CorrectionRequest struct {
	Action device.Action `json:"action"`
	Signal string        `json:"signal"`
	From   *device.Milli `json:"from_s"`
	To     *device.Milli `json:"to_s"`
	Name   string        `json:"name"`
}

// Correct records a reviewer's judgement of beats that have come.
func Correct(ctx context.Context, t Test, request CorrectionRequest) (c device.Correction, err error) {
	if request.From == nil {
		return c, Invalid("give from_s, in seconds on the recording's clock")
	}
	c = device.Correction{
		Action: request.Action, Signal: request.Signal, From: *request.From, To: *cmp.Or(request.To, request.From), Name: strings.TrimSpace(request.Name),
	}
	if err := c.Validate(); err != nil {
		return c, Invalid("%v", err)
	}
	err = t.do(ctx, func(m moment) ([]device.Event, error) {
		if err := m.fit(&c); err != nil {
			return nil, err
		}
		return []device.Event{{Kind: device.CorrectionMade, At: m.now, Correction: new(c)}}, nil
	})
	return c, err
}

// fit checks a correction against the test, and gives it its ID.
func (m moment) fit(c *device.Correction) error {
	e := m.engine
	sameName := func(other device.Correction) bool { return other.Action == device.NameWindow && other.Name == c.Name }
	switch c.ID = m.nextCorrectionID; {
	case c.ID > device.MaxCorrections:
		return Conflict("a test holds at most %d corrections, those taken back included", device.MaxCorrections)
	case c.EditsBeats() && !slices.ContainsFunc(e.Feed().Channels, func(c device.Channel) bool { return c.Kind == device.ECG }):
		return Conflict("this test has no ECG to see a beat in: exclude or accept the interval instead")
	case c.Action == device.NameWindow && (stream.IsOwnName(c.Name) || slices.ContainsFunc(e.Corrections(), sameName)):
		return Conflict("the name %q is in use: choose another", c.Name)
	}
	beats := slices.Clone(device.Corrected(e.Beats(), e.Corrections()))
	if _, err := c.Apply(beats); err != nil {
		return Invalid("%v", err)
	}
	if !c.EditsBeats() { // beats that have yet to come cannot be judged
		c.To = min(c.To, beats[len(beats)-1].Time)
	}
	return nil
}

// Uncorrect takes a correction back. The archive keeps that it was there.
func Uncorrect(ctx context.Context, t Test, id int) (c device.Correction, err error) {
	err = t.do(ctx, func(m moment) ([]device.Event, error) {
		all := m.engine.Corrections()
		i := slices.IndexFunc(all, func(c device.Correction) bool { return c.ID == id })
		if i < 0 {
			return nil, NotFound("there is no correction %d: it may have been taken back on another screen", id)
		}
		c = all[i]
		return []device.Event{{Kind: device.CorrectionUndone, At: m.now, Correction: &device.Correction{ID: id}}}, nil
	})
	return c, err
}

// withCorrectionsInPlace moves each correction that stands to just after the beats that it is about, so
// that it holds in a replay from there on. next is the first ID that is free.
func withCorrectionsInPlace(events []device.Event) (moved []device.Event, next int) {
	standing := map[int]device.Event{}
	var beats []device.Milli
	for _, e := range events {
		switch e.Kind {
		case device.BeatArrived:
			beats = append(beats, e.Beat.Time)
		case device.CorrectionMade:
			standing[e.Correction.ID], next = e, max(next, e.Correction.ID)
		case device.CorrectionUndone:
			delete(standing, e.Correction.ID)
		}
	}
	if next == 0 {
		return events, 1
	}
	var placed []device.Event
	for _, e := range standing {
		// An edit needs the beat after it.
		if i, _ := slices.BinarySearch(beats, max(e.Correction.From, e.Correction.To)+1); len(beats) > 0 {
			e.At = beats[min(i, len(beats)-1)] + 1
		}
		placed = append(placed, e)
	}
	slices.SortFunc(placed, func(a, b device.Event) int { return cmp.Or(cmp.Compare(a.At, b.At), a.Correction.ID-b.Correction.ID) })
	return merged(slices.DeleteFunc(slices.Clone(events), func(e device.Event) bool { return e.Correction != nil }), placed), next + 1
}
