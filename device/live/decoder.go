package live

import (
	"bytes"
	"strings"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
	"tiltwatch/device/internal/wording"
)

// NewDecoder gives a decoder for a link whose lines are either beats, as for [format.NewDecoder], or samples.
// It may be joined midway. baud is the speed of a serial line, and 0 for any other link.
func NewDecoder(in configs.Input, baud int) device.Decoder {
	return &decoder{in: in, baud: baud, beats: format.NewDecoder(in), open: in.RRColumn == "", splitter: text.Splitter{CodePage: in.Encoding}}
}

// decoder reads its lines as beats until they prove to be samples, and for good once they have given a beat.
type decoder struct {
	in       configs.Input
	baud     int
	splitter text.Splitter
	beats    device.Decoder
	// samples is nil until then.
	samples *sampleLines

	// open is set while it could still be either.
	open bool
	rows headless
	// held is what was made of lines that may yet prove to be samples.
	held      []device.Event
	simulated bool
}

func (d *decoder) Decode(data []byte, emit func(device.Event)) {
	take := func(l text.Line) { d.take(l, emit) }
	for d.open && len(data) > 0 {
		piece := data
		if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
			piece = data[:end+1]
		}
		data = data[len(piece):]
		d.beats.Decode(piece, func(e device.Event) { d.held = append(d.held, e) })
		if d.splitter.Write(piece, take); len(d.rows) < 2 {
			d.release(emit)
		}
	}
	if d.samples != nil {
		d.splitter.Write(data, take)
		d.samples.decode(emit)
	} else if len(data) > 0 {
		d.beats.Decode(data, emit)
	}
}

func (d *decoder) take(l text.Line, emit func(device.Event)) {
	switch line := strings.TrimSpace(l.Text); {
	case d.samples != nil:
		d.samples.add(l, emit)
	case line == "" || line[0] == '#':
		d.simulated = d.simulated || wording.SaysSimulated(strings.TrimLeft(line, "# "))
	case samples.IsHeader(line, d.in):
		d.beginSamples(l.Text, "", emit)
	default:
		likelySamples := len(d.rows) > 2
		if d.rows.add(line, &d.in); likelySamples && len(d.rows) < 2 { // a bad line among them
			d.beats, d.held = format.NewDecoder(d.in), nil
		}
		if header, note := d.rows.header(d.in.Waves); header != "" {
			d.beginSamples(header, note, emit)
			for _, row := range d.rows[1:] { // the first may have lost its start
				d.samples.add(text.Line{Text: row.line, End: '\n'}, emit)
			}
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
	d.samples = &sampleLines{rows: samples.NewDecoder(d.in), in: &d.in, note: note, waves: waves{faults: faultWatch{baud: d.baud, began: time.Now()}}}
	if d.simulated {
		header = "# " + wording.Simulated + "\n" + header
	}
	d.samples.rows.Decode([]byte(header+"\n"), emit)
}

func (d *decoder) Break(outage time.Duration) {
	d.splitter.Reset()
	if d.rows = nil; d.samples != nil {
		d.samples.interrupt(outage)
	} else {
		d.beats.Break(outage)
	}
}

func (d *decoder) Finish(emit func(device.Event)) {
	if d.samples == nil {
		d.release(emit)
		d.beats.Finish(emit)
		return
	}
	d.splitter.Flush(func(l text.Line) { d.samples.add(l, emit) })
	d.samples.finish(emit)
}

// Settle is called by a link that is being closed. Unlike Finish, it makes nothing of a half line.
func (d *decoder) Settle(emit func(device.Event)) {
	if d.samples != nil {
		d.samples.waves.finish(emit)
	}
}
