package alert

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

const faultySamples Kind = "faulty_samples"

var _ = declare(declaration{
	kind: faultySamples, label: "Faulty samples", concern: OfEquipment, gravity: 15,
	help:  "The waves of a live link come at the wrong rate, are clipped, or have lost samples. Values from that time may be wrong.",
	rules: func(*configs.Alerts) []rule { return []rule{&samplesAlarm{slots: map[device.Fault]slot{}}} },
})

// samplesAlarm holds one alert for each fault that a source of waves reports.
type samplesAlarm struct {
	idle
	slots map[device.Fault]slot
}

func (a *samplesAlarm) event(b *board, event device.Event) {
	if event.Restarted { // the new link will report its own
		for _, s := range a.slots {
			b.end(&s)
		}
		clear(a.slots)
	}
	if event.Kind != device.WaveFault {
		return
	}
	s := a.slots[event.Fault]
	if !s.up() {
		priority := Low
		// These two leave wrong numbers on the screen that look right.
		if event.Fault == device.WrongRate || event.Fault == device.ClippedPressure {
			priority = Medium
		}
		b.raise(&s, faultySamples, priority, "")
	}
	if b.in(s).Message = event.Text; event.Over {
		b.end(&s)
	}
	a.slots[event.Fault] = s
}
