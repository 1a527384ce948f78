package live

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

const (
	// measureFor is how long the first scans are counted against the clock.
	measureFor = 1500 * time.Millisecond
	// gatherFor lets packets gather, of which there are hundreds a second.
	gatherFor = 20 * time.Millisecond
	// railVolts is the end of a converter's range.
	railVolts = 9.99
)

// DATAQ reads a DI-1100, DI-1110 or DI-2108 in CDC mode on a serial port, to which it writes commands. A channel's
// Source is its input's number from 1: unless given, the ECG is on 1 and the pressure on 2. Gains are for each volt.
func DATAQ(port string, settings configs.Waves) (device.Source, error) {
	d := &dataq{port: port}
	settings.ECG.Source, settings.Pressure.Source = cmp.Or(settings.ECG.Source, "1"), cmp.Or(settings.Pressure.Source, "2")
	for _, c := range []dataqChannel{
		{settings.ECG, "ECG", device.ECG, "mV"}, {settings.ECG2, "second ECG", device.ECG, "mV"},
		{settings.Pressure, "pressure", device.Pressure, "mmHg"}, {settings.Pleth, "plethysmogram", device.Pleth, ""},
	} {
		if c.Source == "" || strings.EqualFold(c.Source, "none") {
			continue
		}
		input, err := strconv.Atoi(c.Source)
		if err != nil || input < 1 || slices.Contains(d.inputs, input) {
			return nil, fmt.Errorf("the %s's channel is %.40q: give the number of a converter's input that nothing else uses, or none", c.name, c.Source)
		}
		d.channels, d.inputs = append(d.channels, c), append(d.inputs, input)
	}
	if !slices.ContainsFunc(d.channels, func(c dataqChannel) bool { return c.kind != device.Pleth }) {
		return nil, fmt.Errorf("neither an ECG nor a pressure is read from %s: give one of them an input's number", port)
	}
	return d, nil
}

type dataqChannel struct {
	configs.Channel
	name string
	kind device.ChannelKind
	unit string
}

type dataq struct {
	port     string
	channels []dataqChannel
	inputs   []int
	waves    waves

	// rate is 0 until it has been measured.
	rate float64
	// next numbers the next scan, and last is when the one before it came.
	next int64
	last time.Time
	// down is the cause that was last reported.
	down string
}

func (d *dataq) Run(ctx context.Context, emit func(device.Event)) error {
	for {
		err := d.scan(ctx, emit)
		if ctx.Err() != nil {
			return nil
		}
		if d.down != err.Error() {
			d.down = err.Error()
			emit(device.Event{Kind: device.LinkDown, Text: d.down})
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(dataqPatience / 4):
		}
	}
}

// scan runs the converter until something is in doubt.
func (d *dataq) scan(ctx context.Context, emit func(device.Event)) error {
	p, err := openDATAQ(d.port)
	if err != nil {
		return err
	}
	defer p.close()
	model, err := p.identify(ctx)
	if err == nil {
		err = p.start(ctx, model, d.inputs)
	}
	if err == nil {
		err = d.receive(ctx, p, model, emit)
	}
	return fmt.Errorf("%s %w", d.port, err)
}

func (d *dataq) receive(ctx context.Context, p *dataqPort, model dataqModel, emit func(device.Event)) error {
	s := scanner{width: len(d.inputs), digital: model.digital}
	started, fresh := time.Now(), true
	for {
		data, err := p.read(ctx, dataqPatience)
		if err == nil {
			err = s.add(data)
		}
		if err != nil {
			return err
		}
		if d.rate == 0 && time.Since(started) < measureFor || s.scans() <= heldScans {
			continue
		}
		if fresh {
			fresh, d.down = false, ""
			emit(device.Event{Kind: device.LinkUp, Text: fmt.Sprintf("DATAQ %s on %s", model.name, d.port)})
			d.begin(model, s.scans(), started, emit)
		}
		d.deliver(s.take(), emit)
		time.Sleep(gatherFor)
	}
}

// begin places a scan that has just started on the clock. The first is measured, since it is not
// known whether a converter gives each input the rate it was asked for, or shares that among them.
func (d *dataq) begin(model dataqModel, scans int, started time.Time, emit func(device.Event)) {
	if d.rate != 0 {
		d.next += heldScans + int64(started.Sub(d.last).Seconds()*d.rate)
		d.waves.faults.rate = rateWatch{}
		return
	}
	measured, shared := float64(scans)/time.Since(started).Seconds(), dataqRate/float64(len(d.inputs))
	info := &device.Info{Format: "DATAQ " + model.name}
	// Any other rate is reported as wrong, as soon as that is sure.
	if d.rate = dataqRate; shared < dataqRate && math.Abs(measured/shared-1) < 0.25 {
		d.rate = shared
		info.Notes = append(info.Notes, fmt.Sprintf("The converter was measured to share its %d samples a second, so each input has %.4g.", dataqRate, shared))
	}
	for i, c := range d.channels {
		channel := device.Channel{Name: fmt.Sprint("input ", d.inputs[i]), Kind: c.kind, Unit: c.unit, Rate: d.rate, Delay: device.FromFloat(c.Delay)}
		if c.Gain == 0 && c.unit != "" {
			channel.Unit = "V"
			info.Notes = append(info.Notes, fmt.Sprintf("The %s has no gain, so it is in volts and not in %s.", c.name, c.unit))
		}
		if c.kind == device.Pressure && model.coarse && c.Gain != 0 {
			info.Notes = append(info.Notes, fmt.Sprintf("This converter steps by %.2g mmHg, which may be too coarse for MI at negative q.", math.Abs(c.Gain)*20/4096))
		}
		info.Channels = append(info.Channels, channel)
		info.Columns = append(info.Columns, fmt.Sprintf("%s from %s, as %g × volts + %g", c.name, channel.Name, cmp.Or(c.Gain, 1), c.Offset))
	}
	d.waves.pass(device.Event{Kind: device.Recognised, Info: info}, emit)
}

func (d *dataq) deliver(volts [][]float32, emit func(device.Event)) {
	for i, values := range volts {
		c := d.channels[i]
		if slices.Max(values) > railVolts || slices.Min(values) < -railVolts {
			d.waves.faults.clip(c.kind)
		}
		for j, v := range values {
			values[j] = float32(cmp.Or(c.Gain, 1)*float64(v) + c.Offset)
		}
		d.waves.pass(device.Event{Kind: device.Sampled, Samples: &device.Samples{Channel: i, First: d.next, Values: values}}, emit)
	}
	d.next, d.last = d.next+int64(len(volts[0])), time.Now()
}
