package live

import (
	"bytes"
	"strings"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/samples"
)

const simulatedWord = "SIMULATED"

// NewDecoder gives a decoder for a link whose lines are either beats, as for [format.NewDecoder], or samples.
// It may be joined midway. baud is the speed of a serial line, and 0 for any other link.
func NewDecoder(in configs.Input, baud int) device.Decoder {
	return &decoder{in: in, baud: baud, beats: format.NewDecoder(in), open: in.RRColumn == ""}
}

// decoder reads its lines as beats until they prove to be samples, and for good once they have given a beat.
type decoder struct {
	in   configs.Input
	baud int
	// samples is nil until then.
	beats   device.Decoder
	samples *sampleLines

	// open is set while it could still be either.
	open bool
	half []byte
	rows headless
	// held is what was made of lines that may yet prove to be samples.
	held      []device.Event
	simulated bool
}

func (d *decoder) Decode(data []byte, emit func(device.Event)) {
	for d.open && len(data) > 0 {
		piece, whole := firstLine(data)
		data = data[len(piece):]
		d.beats.Decode(piece, func(e device.Event) { d.held = append(d.held, e) })
		if len(d.half) <= device.MaxLineBytes {
			d.half = append(d.half, piece...)
		}
		if whole {
			d.examine(string(bytes.TrimSpace(bytes.TrimPrefix(d.half, []byte("\uFEFF")))), emit)
			d.half = d.half[:0]
		}
		if len(d.rows) < 2 {
			d.release(emit)
		}
	}
	if len(data) > 0 {
		d.chosen().Decode(data, emit)
	}
}

// firstLine gives data up to its first line end, or all of it.
func firstLine(data []byte) (line []byte, whole bool) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
		return data[:end+1], true
	}
	return data, false
}

func (d *decoder) examine(line string, emit func(device.Event)) {
	switch {
	case samples.IsHeader(line, d.in):
		d.beginSamples(line, "", emit)
	case line == "" || line[0] == '#':
		d.simulated = d.simulated || strings.HasPrefix(strings.TrimLeft(line, "# "), simulatedWord)
	default:
		likelySamples := len(d.rows) > 2
		if d.rows.add(line); likelySamples && len(d.rows) < 2 { // a bad line among them
			d.beats, d.held = format.NewDecoder(d.in), nil
		}
		if header, note := d.rows.header(d.in.Waves); header != "" {
			d.beginSamples(header, note, emit)
			d.samples.Decode(d.rows.text(), emit)
		}
	}
}

func (d *decoder) release(emit func(device.Event)) {
	for _, e := range d.held {
		d.open = d.open && e.Kind != device.BeatArrived
		emit(e)
	}
	d.held = nil
}

func (d *decoder) beginSamples(header, note string, emit func(device.Event)) {
	d.open, d.held = false, nil
	d.samples = &sampleLines{rows: samples.NewDecoder(d.in), note: note, waves: waves{faults: faultWatch{baud: d.baud, began: time.Now()}}}
	if d.simulated {
		header = "# " + simulatedWord + "\n" + header
	}
	d.samples.rows.Decode([]byte(header+"\n"), emit)
}

func (d *decoder) chosen() device.Decoder {
	if d.samples != nil {
		return d.samples
	}
	return d.beats
}

func (d *decoder) Break(outage time.Duration) {
	d.half, d.rows = nil, nil
	d.chosen().Break(outage)
}

func (d *decoder) Finish(emit func(device.Event)) {
	d.release(emit)
	d.chosen().Finish(emit)
}

// Settle is called by a link that is being closed. Unlike Finish, it makes nothing of a half line.
func (d *decoder) Settle(emit func(device.Event)) {
	if d.samples != nil {
		d.samples.waves.finish(emit)
	}
}
