package alert

import (
	"fmt"
	"math"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// quality notices when one signal stops, or is too often suspect, while beats go on.
// It judges raw values, so that it says the same in every cleaning mode.
type quality struct {
	name, sensor string
	settings     *configs.Alerts

	// previous is the newest value, and 0 until there has been one.
	previous float64
	// absent counts the beats without a value, which began at absentSince.
	absent      int
	absentSince device.Milli
	// recent is a ring that says of each beat whether it was suspect.
	recent         []bool
	next, suspects int
	lost, poor     slot
}

func newQuality(name, sensor string, settings *configs.Alerts) quality {
	return quality{name: name, sensor: sensor, settings: settings, recent: make([]bool, settings.PoorSignal.Beats)}
}

func (q *quality) watch(b *board, value float64, gap bool) {
	if value == 0 {
		q.miss(b)
		return
	}
	// Missing values count once the signal is back, so that a loss raises one alert and not two.
	if !q.lost.up() {
		for range q.absent {
			q.count(true)
		}
	}
	b.end(&q.lost)
	s := &q.settings.PoorSignal
	q.count(gap || q.previous > 0 && 100*math.Abs(value-q.previous) > s.JumpPercent*min(value, q.previous))
	q.previous, q.absent = value, 0

	share := 100 * float64(q.suspects) / float64(s.Beats)
	if share >= s.RaisePercent && !q.poor.up() {
		b.raise(&q.poor, PoorSignal, Low, fmt.Sprintf("%.0f%% of the last %d %s values are missing, flagged or jump, where under %g%% is usable: check %s.",
			share, s.Beats, q.name, s.RaisePercent, q.sensor))
	} else if share <= s.ClearPercent && share < s.RaisePercent {
		b.end(&q.poor)
	}
}

func (q *quality) miss(b *board) {
	if q.previous == 0 {
		return // the device does not give this signal
	}
	if q.absent++; q.absent == 1 {
		q.absentSince = b.now
	}
	if b.now-q.absentSince >= seconds(q.settings.SignalLostS) && !q.lost.up() {
		b.raise(&q.lost, SignalLost, Medium, q.lostWords(b.now))
	}
}

func (q *quality) lostWords(now device.Milli) string {
	return fmt.Sprintf("Beats have come without a usable %s for %.0f s: check %s.", q.name, (now - q.absentSince).Float(), q.sensor)
}

func (q *quality) count(suspect bool) {
	if q.recent[q.next] {
		q.suspects--
	}
	if suspect {
		q.suspects++
	}
	q.recent[q.next], q.next = suspect, (q.next+1)%len(q.recent)
}
