package alert

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

const leadLost Kind = "lead_lost"

var _ = declare(declaration{
	kind: leadLost, label: "ECG lost", concern: OfEquipment, gravity: 25,
	help:  "The ECG is flat, noisy or missing while the pressure or the plethysmogram still pulses. Beats come from that pulse until the ECG is back.",
	rules: func(*configs.Alerts) []rule { return []rule{&leadAlarm{}} },
})

type leadAlarm struct {
	idle
	slot slot
}

func (l *leadAlarm) event(b *board, event device.Event) {
	if event.Kind == device.LeadBack || event.Restarted {
		b.end(&l.slot)
	} else if event.Kind == device.LeadLost && !l.slot.up() {
		wave := "pressure"
		if device.ChannelKind(event.Text) == device.Pleth {
			wave = "plethysmogram"
		}
		b.raise(&l.slot, leadLost, Medium, "The ECG failed while the "+wave+" went on pulsing: check the electrodes. Intervals are now from the pulse.")
	}
}
