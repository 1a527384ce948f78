package samples

import (
	"slices"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/finder"
	"tiltwatch/device/internal/text"
)

// Names of the formats of a table.
const (
	plainFormat = "plain samples"
	tableFormat = "table of samples"
)

// Decoder reads rows of samples from a live link, under a header for which [IsHeader] holds. It emits
// Recognised once the rate is known, and then Sampled, MarkerPlaced and BadLine. It finds no beats.
type Decoder struct {
	in       configs.Input
	splitter text.Splitter
	out      Sink
	emit     func(device.Event)

	header string
	table  *Table
	plan   *Plan
	// told is what the last Recognised said.
	told *device.Info
	// refusal says why the rows under the header cannot be used.
	refusal error
}

// NewDecoder reads by the given settings.
func NewDecoder(in configs.Input) *Decoder {
	d := &Decoder{in: in, splitter: text.Splitter{CodePage: in.Encoding}}
	d.out = Sink{Run: d.run, Account: NewAccount(in.Markers, d.send)}
	return d
}

// Decode emits all the samples that data completes.
func (d *Decoder) Decode(data []byte, emit func(device.Event)) {
	d.emit = emit
	d.splitter.Write(data, d.line)
	if d.table != nil {
		d.table.Flush()
		d.tell()
	}
}

// Break drops the half line. Where the rows' clock starts again, time moves on by the outage.
func (d *Decoder) Break(outage time.Duration) {
	d.splitter.Reset()
	if d.table != nil {
		d.table.Break(outage)
	}
}

// Finish emits what was held back.
func (d *Decoder) Finish(emit func(device.Event)) {
	d.emit = emit
	d.splitter.Flush(d.line)
	if d.table != nil {
		d.table.Finish()
	}
}

func (d *Decoder) line(l text.Line) {
	switch {
	case l.Text == "" && !l.TooLong:
	case d.refusal != nil && l.Text == d.header:
		d.refusal, d.table, d.out.Done = nil, nil, false
		d.line(l)
	case d.refusal != nil:
		d.out.BadLine(l.Number, d.refusal.Error())
	case d.table == nil:
		d.out.Preamble(l.Text)
		if layout := headerLayout(l.Text, &d.in); layout != nil {
			d.header, d.table = l.Text, NewTable(layout, &d.out)
			d.table.Ready = d.ready
		}
	case l.Text != d.header:
		d.table.Line(l)
	}
}

func (d *Decoder) ready(signals []Signal) {
	if d.plan, d.refusal = Choose(signals, nil, d.in.Waves); d.refusal != nil {
		d.plan, d.out.Done = nil, true
		return
	}
	d.out.Want = d.plan.Want()
}

// tell emits Recognised before anything else, and again when there is more to say.
func (d *Decoder) tell() {
	if d.plan == nil || d.told != nil && d.told.Simulated == d.out.Simulated && len(d.told.Notes) == len(d.plan.Notes)+len(d.out.Notes) {
		return
	}
	d.told = new(d.plan.Info(d.table.layout.Format(), d.out.Account))
	d.emit(device.Event{Kind: device.Recognised, Info: new(*d.told)})
}

func (d *Decoder) send(e device.Event) {
	d.tell()
	d.emit(e)
}

func (d *Decoder) run(signal int, first int64, values []float32) {
	if s := d.plan.Apply(signal, first, slices.Clone(values)); len(s.Values) > 0 {
		d.send(device.Event{Kind: device.Sampled, Samples: &s})
	}
}

// Format names the layout as users know it.
func (l *Layout) Format() string {
	if l.Plain {
		return plainFormat
	}
	return tableFormat
}

// Info says how a source is read under the plan.
func (p *Plan) Info(format string, a *Account) device.Info {
	return device.Info{
		Format: format, Interval: finder.Interval(p.Channels), Columns: p.Columns, Channels: p.Channels,
		Notes: slices.Concat(p.Notes, a.Notes), Simulated: a.Simulated,
	}
}
