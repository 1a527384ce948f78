package alert

import (
	"cmp"
	"fmt"
	"math"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// PoorSignal is the kind of alert for a signal with many suspect values.
const PoorSignal Kind = "poor_signal"

var _ = declare(declaration{
	kind: PoorSignal, label: "Poor signal", concern: OfSignal,
	help: "Many recent values of RR or pressure are missing, flagged or jump, so the indices may be rejected.",
	rules: func(s *configs.Alerts) []rule {
		return []rule{
			newQuality("RR", "the ECG electrodes", s, func(b *heartbeat) (float64, bool) { return vouched(b.Beat).RR.Float(), b.gap }),
			newQuality("pressure", "the finger cuff", s, func(b *heartbeat) (float64, bool) {
				return cmp.Or(sbpOf(vouched(b.Beat)), mapOf(vouched(b.Beat))), false
			}),
		}
	},
})

// quality notices when one signal stops, or is too often suspect, while beats go on.
// It judges raw values, so that it says the same in every cleaning mode.
type quality struct {
	idle
	name, sensor string
	settings     *configs.Alerts
	valueOf      func(*heartbeat) (value float64, gap bool)

	// previous is the newest value, and 0 until there has been one.
	previous float64
	// absent counts the beats without a value, which began at absentSince.
	absent                int
	absentSince, lastBeat device.Milli
	// recent is a ring that says of each beat whether it was suspect.
	recent         []bool
	next, suspects int
	lost, poor     slot
}

func newQuality(name, sensor string, settings *configs.Alerts, valueOf func(*heartbeat) (float64, bool)) rule {
	return &quality{name: name, sensor: sensor, settings: settings, valueOf: valueOf, recent: make([]bool, settings.PoorSignal.Beats)}
}

func (q *quality) beat(b *board, beat *heartbeat) {
	value, gap := q.valueOf(beat)
	// A time without any beats has an alarm of its own.
	if hole := b.now - q.lastBeat; hole >= seconds(q.settings.NoBeatS) && !q.lost.up() && beat.Flags&device.AfterBreak != 0 {
		q.absentSince += hole
	}
	q.lastBeat = b.now
	if value == 0 && beat.Flags&device.Calibrating != 0 {
		return // routine, and of a bounded length
	}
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

func (q *quality) describe(a *Alarm, s slot, now device.Milli) {
	if s == q.lost {
		a.Words = q.lostWords(now)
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
