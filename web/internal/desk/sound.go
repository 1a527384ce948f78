package desk

import (
	"slices"
	"time"

	"tiltwatch/stream/alert"
)

// soundPause silences the alarms that stood when it began, and new ones that are no graver.
type soundPause struct {
	until time.Time
	over  []alert.Alarm
}

// PauseSound silences every page for the protocol's time, or ends the pause.
func (b *board) PauseSound(paused bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.pause = soundPause{}
	if paused {
		b.pause = soundPause{time.Now().Add(seconds(b.protocol.Alerts.SoundPauseS)), b.engine.Alarms(b.clock)}
	}
	b.publish()
}

// left gives how long the sound stays paused, now that these alarms stand.
func (p *soundPause) left(alarms []alert.Alarm) time.Duration {
	if slices.ContainsFunc(alarms, p.isBrokenBy) {
		*p = soundPause{}
	}
	return max(0, time.Until(p.until))
}

// isBrokenBy lets through a new high alarm, a higher priority, and whatever has got worse.
func (p *soundPause) isBrokenBy(a alert.Alarm) bool {
	loudest, worse := alert.Low.Urgency(), false
	for _, known := range p.over {
		if known.Kind == a.Kind && known.Time == a.Time && known.Sounded == a.Sounded {
			return false
		}
		if !known.Acknowledged {
			loudest = max(loudest, known.Priority.Urgency())
		}
		worse = worse || known.Kind == a.Kind && a.Priority != alert.Low
	}
	return !a.Acknowledged && (worse || a.Priority == alert.High || a.Priority.Urgency() > loudest)
}
