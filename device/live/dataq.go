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
	"tiltwatch/device/internal/samples"
)

const (
	// measureFor is how long the first scans are counted against the clock.
	measureFor = 1500 * time.Millisecond
	// gatherFor lets packets gather, of which there are hundreds a second.
	gatherFor = 34 * time.Millisecond
	// railVolts is the end of a converter's range.
	railVolts = 9.99
)

// DATAQ reads a DI-1100, DI-1110 or DI-2108 in CDC mode on a serial port, to which it writes commands. A channel's
// Source is its input's number from 1: unless given, the ECG is on 1 and the pressure on 2. Gains are for each volt.
func DATAQ(port string, settings configs.Waves) (device.Source, error) {
	d := &dataq{port: port, settings: settings}
	ecg, pressure := &d.settings.ECG, &d.settings.Pressure
	ecg.Source, pressure.Source = cmp.Or(ecg.Source, "1"), cmp.Or(pressure.Source, "2")
	for _, c := range []*configs.Channel{ecg, &d.settings.ECG2, pressure, &d.settings.Pleth} {
		if c.Source == "" || strings.EqualFold(c.Source, "none") {
			continue
		}
		input, err := strconv.Atoi(c.Source)
		if err != nil || input < 1 || slices.Contains(d.inputs, input) {
			return nil, fmt.Errorf("a channel is %.40q: give the number of a converter's input that nothing else uses, or none", c.Source)
		}
		d.inputs, c.Source = append(d.inputs, input), inputName(input)
		// These volts have been amplified, so they are not a thousand mV each.
		if isECG := c == ecg || c == &d.settings.ECG2; isECG && c.Gain == 0 {
			c.Gain, d.notes = 1, append(d.notes, fmt.Sprintf("The ECG on %s has no gain, so its mV are not calibrated. Its beats are not affected.", c.Source))
		}
	}
	if d.inputs == nil {
		return nil, fmt.Errorf("no input of %s is read: give the ECG's or the pressure's channel a number", port)
	}
	return d, nil
}

func inputName(input int) string { return fmt.Sprint("input ", input) }

type dataq struct {
	port     string
	settings configs.Waves
	inputs   []int
	notes    []string
	plan     *samples.Plan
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
	defer d.waves.finish(emit)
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
			if err := d.begin(model, s.scans(), started, emit); err != nil {
				return err
			}
		}
		d.deliver(s.take(), emit)
		time.Sleep(gatherFor)
	}
}

// begin places a scan that has just started on the clock. The first is measured, since it is not
// known whether a converter gives each input the rate it was asked for, or shares that among them.
func (d *dataq) begin(model dataqModel, scans int, started time.Time, emit func(device.Event)) (err error) {
	if d.rate != 0 {
		d.next += heldScans + int64(started.Sub(d.last).Seconds()*d.rate)
		d.waves.faults.rate = rateWatch{}
		return nil
	}
	measured, shared := float64(scans)/time.Since(started).Seconds(), dataqRate/float64(len(d.inputs))
	// Any other rate is reported as wrong, as soon as that is sure.
	if d.rate = dataqRate; shared < dataqRate && math.Abs(measured/shared-1) < 0.25 {
		d.rate = shared
		d.notes = append(d.notes, fmt.Sprintf("The converter was measured to share its %d samples a second, so each input has %.4g.", dataqRate, shared))
	}
	if step := math.Abs(d.settings.Pressure.Gain) * 20 / 4096; model.coarse && step > 0 {
		d.notes = append(d.notes, fmt.Sprintf("This converter steps by %.2g mmHg, which may be too coarse for MI at negative q.", step))
	}
	var signals []samples.Signal
	for _, input := range d.inputs {
		signals = append(signals, samples.Signal{Name: inputName(input), Unit: "V", Rate: d.rate})
	}
	if d.plan, err = samples.Choose(signals, nil, d.settings); err != nil {
		d.rate = 0
		return err
	}
	d.waves.pass(device.Event{Kind: device.Recognised, Info: new(d.plan.Info("DATAQ "+model.name, &samples.Account{Notes: d.notes}))}, emit)
	return nil
}

func (d *dataq) deliver(volts [][]float32, emit func(device.Event)) {
	for i, values := range volts {
		if slices.Max(values) > railVolts || slices.Min(values) < -railVolts {
			d.waves.faults.clip(d.plan.Channels[i].Kind)
		}
		d.waves.pass(device.Event{Kind: device.Sampled, Samples: new(d.plan.Apply(i, d.next, values))}, emit)
	}
	d.next, d.last = d.next+int64(len(volts[0])), time.Now()
}
