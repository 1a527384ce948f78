package alert

import (
	"fmt"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Pause is the kind of alert for one long interval.
const Pause Kind = "pause"

var _ = declare(declaration{
	kind: Pause, label: "Pause", concern: OfPatient, gravity: 80,
	help:  "One interval between two beats was longer than the limit: an asystole, or beats that the device missed.",
	rules: func(s *configs.Alerts) []rule { return []rule{&pauseAlarm{limit: s.PauseS}} },
})

// pauseAlarm answers to a single interval. In a run of pauses, only a longer one is news.
type pauseAlarm struct {
	idle
	limit   float64
	slot    slot
	longest device.Milli
}

func (p *pauseAlarm) beat(b *board, beat *heartbeat) {
	length := beat.RR.Float() / 1000
	if length <= p.limit {
		b.end(&p.slot)
		p.longest = 0
	} else if beat.RR > p.longest {
		p.longest = beat.RR
		b.raise(&p.slot, Pause, High, fmt.Sprintf("%.2f s passed between two beats, over the limit of %g s: asystole, or beats that the device missed.", length, p.limit))
	}
}
