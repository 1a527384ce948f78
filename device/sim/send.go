package sim

import (
	"bytes"
	"context"
	"io"
	"strconv"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/format"
)

// WaveBaud is the slowest usual speed of a serial line that carries the simulated waves.
const WaveBaud = 115200

// Write writes a recording's waves as plain samples, or its beats as the plain CSV if it has none.
func Write(w io.Writer, simulated *device.Recording) error {
	if simulated.Waves != nil {
		return format.WritePlainSamples(w, simulated)
	}
	return format.WritePlain(w, simulated)
}

// Send is [Write] as a device would do it: each line goes when it is due, at speed times real
// time, and it keeps saying that it is simulated. The end of ctx is no error.
func Send(ctx context.Context, w io.Writer, simulated *device.Recording, speed float64) error {
	p := &pacer{ctx: ctx, w: w, start: time.Now(), speed: speed, reminderEvery: 3}
	if simulated.Waves != nil {
		p.reminderEvery = sampleRate / 10
	}
	if err := Write(p, simulated); ctx.Err() == nil {
		return err
	}
	return nil
}

// pacer holds each line back until the time in its first cell.
type pacer struct {
	ctx   context.Context
	w     io.Writer
	start time.Time
	speed float64
	// reminderEvery is in rows. A monitor that joins midway has missed the first marker.
	reminderEvery, rows int
	half                []byte
}

func (p *pacer) Write(data []byte) (int, error) {
	p.half = append(p.half, data...)
	whole := bytes.LastIndexByte(p.half, '\n') + 1
	for line := range bytes.Lines(p.half[:whole]) {
		if err := p.send(line); err != nil {
			return 0, err
		}
	}
	p.half = p.half[whole:]
	return len(data), nil
}

func (p *pacer) send(line []byte) error {
	cell, _, _ := bytes.Cut(line, []byte(","))
	if seconds, err := strconv.ParseFloat(string(cell), 64); err == nil {
		if wait := time.Until(p.start.Add(time.Duration(seconds / p.speed * float64(time.Second)))); wait > 0 {
			select {
			case <-p.ctx.Done():
			case <-time.After(wait):
			}
		}
		if p.rows++; p.rows%p.reminderEvery == 0 {
			line = append([]byte("# SIMULATED\n"), line...)
		}
	}
	if err := p.ctx.Err(); err != nil {
		return err
	}
	_, err := p.w.Write(line)
	return err
}
