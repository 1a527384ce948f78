package alert

import (
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// patient feeds a monitor, and keeps what it was fed.
type patient struct {
	*Monitor
	beats   []device.Beat
	clock   device.Milli
	posture Posture
}

// resting has lain for two minutes at 75 bpm and 120 mmHg.
func resting() *patient {
	p := &patient{Monitor: NewMonitor(new(configs.Default().Alerts))}
	return p.steady(150, 800, 120)
}

func (p *patient) steady(n int, ms, sbp device.Milli) *patient {
	for range n {
		p.clock += ms
		b := device.Beat{Time: p.clock, RR: ms * 1000, SBP: sbp * 1000, DBP: sbp * 650}
		p.beats = append(p.beats, b)
		p.Beat(b, false, p.posture)
	}
	return p
}

func (p *patient) tilted() *patient {
	p.posture = Posture{Upright: true, Since: p.clock}
	return p.steady(400, 800, 120)
}

func (p *patient) slide(from, to device.Milli) *patient {
	for sbp := from; sbp >= to; sbp-- {
		p.steady(1, 800, sbp)
	}
	return p
}

func (p *patient) silent(span device.Milli) []Alarm {
	p.Event(device.Event{Kind: device.Silence, Span: span}, p.clock+span)
	return p.Alarms(p.clock + span)
}

func (p *patient) acknowledgeAll() {
	for _, a := range slices.Clone(p.Alerts()) {
		p.Event(device.Event{Kind: device.Acknowledged, Text: string(a.Kind), Span: a.Time}, max(p.clock, p.now))
	}
}

func (p *patient) raised(kind Kind) []Alert {
	return slices.DeleteFunc(slices.Clone(p.Alerts()), func(a Alert) bool { return a.Kind != kind })
}

func TestAnAcknowledgedWarningKeepsTheBarAndSoundsAgainAsThePressureFalls(t *testing.T) {
	p := resting().tilted()
	sbp := device.Milli(120)
	for ; len(p.raised(SyncopeWarning)) == 0; sbp-- {
		p.steady(2, 800, sbp)
	}
	p.acknowledgeAll()
	for ; sbp >= 45; sbp-- {
		first := p.steady(2, 800, sbp).Alarms(p.clock)[0]
		if first.Priority != High || first.Over {
			t.Fatalf("at %d mmHg the bar has %+v", sbp, first)
		}
		p.acknowledgeAll()
		if after := p.Alarms(p.clock)[0]; after.Kind != first.Kind || after.Priority != High {
			t.Fatalf("at %d mmHg, acknowledging turned %s into %+v", sbp, first.Kind, after)
		}
	}
	first := p.Alarms(p.clock)[0]
	if first.Kind != Hypotension || !strings.Contains(first.Words, "is 45 mmHg") || first.Number != "sbp" || first.Limit != "under 80" {
		t.Errorf("at 45 mmHg the bar has %+v", first)
	}
	if n := len(p.raised(SyncopeWarning)); n < 2 {
		t.Errorf("the warning sounded %d times while the pressure fell on", n)
	}
}

func TestWorseningAddsNoAlertUntilOneIsAcknowledged(t *testing.T) {
	p := resting().steady(10, 800, 58)
	before := p.Alarms(p.clock)[0]
	after := p.steady(10, 800, 45).Alarms(p.clock)[0]
	if len(p.Alerts()) != 1 || after.Sounded <= before.Sounded {
		t.Fatalf("alerts %+v, sounded at %s and then %s", p.Alerts(), before.Sounded, after.Sounded)
	}
	p.acknowledgeAll()
	if first := p.steady(3, 800, 25).steady(20, 800, 48).Alarms(p.clock)[0]; !first.Acknowledged {
		t.Errorf("a calibration sounded again: %+v", first)
	}
	if first := p.steady(10, 800, 35).Alarms(p.clock)[0]; first.Acknowledged || p.Alerts()[0].Acknowledged == nil {
		t.Errorf("a further fall gives %+v, and the list %+v", first, p.Alerts())
	}
}

func TestAnAsystoleStaysRedAndCounts(t *testing.T) {
	p := resting()
	p.silent(3000)
	p.acknowledgeAll()
	if first := p.Alarms(p.clock + 9400)[0]; !first.Acknowledged || !strings.Contains(first.Words, "No beat for 9 s") {
		t.Errorf("at 9 s: %+v", first)
	}
	if first := p.silent(15_000)[0]; first.Kind != NoBeat || first.Priority != High || first.Acknowledged {
		t.Errorf("at 15 s: %+v", first)
	}
	p.acknowledgeAll()
	if first := p.Alarms(p.clock + 23_000)[0]; first.Kind != NoBeat || !strings.Contains(first.Words, "23 s") {
		t.Errorf("at 23 s: %+v", first)
	}
}

func TestAnAlarmsWordsNeverPassAnOldValueForAPresentOne(t *testing.T) {
	p := resting().steady(10, 800, 70)
	if a := p.steady(8, 800, 0).Alarms(p.clock)[0]; !strings.Contains(a.Words, "was 70 mmHg when last measured, 6 s ago") {
		t.Errorf("without a cuff: %+v", a)
	}
	if a := p.steady(2, 800, 110).Alarms(p.clock)[0]; !strings.Contains(a.Words, "is 110 mmHg, no longer under") || a.Number != "" {
		t.Errorf("recovering: %+v", a)
	}
}

func TestACuffThatCalibratesHighIsNoRecovery(t *testing.T) {
	p := resting().steady(10, 800, 50)
	for i := range device.Milli(60) { // a staircase, whose every step looks like one pulse
		p.clock += 800
		p.Beat(device.Beat{Time: p.clock, RR: 800_000, SBP: 84_000 + (i+1)/3*10_000, DBP: 83_000 + i/3*10_000}, false, p.posture)
	}
	if a := p.Alarms(p.clock)[0]; a.Over || !strings.Contains(a.Words, "was 50 mmHg") {
		t.Errorf("got %+v", a)
	}
}

func TestARestartAlarmsUntilTheNextBeat(t *testing.T) {
	p := resting()
	p.silent(3000)
	p.acknowledgeAll()
	p.Event(device.Event{Kind: device.Silence, Span: 40_000, Restarted: true}, p.clock+40_000)
	if first := p.Alarms(p.clock + 40_000)[0]; first.Priority != High || first.Acknowledged || !strings.Contains(first.Words, "not monitored") {
		t.Errorf("got %+v", first)
	}
	p.clock += 41_000
	if left := p.steady(1, 800, 120).Alarms(p.clock); len(left) > 0 {
		t.Errorf("with beats back: %+v", left)
	}
}

func TestEveryLimitAnswersWithinEightSecondsAtAnyRate(t *testing.T) {
	for ms := device.Milli(400); ms <= 7500; ms += 50 {
		for kind, sbp := range map[Kind]device.Milli{Hypotension: 70, Bradycardia: 120} {
			if kind == Bradycardia && ms <= 1500 {
				continue
			}
			p := resting().steady(1, ms, sbp)
			first := p.clock
			if raised := p.steady(20, ms, sbp).raised(kind); len(raised) == 0 || raised[0].Time-first > 8000 {
				t.Errorf("%s at intervals of %d ms from %s s: %+v", kind, ms, first, raised)
			}
		}
	}
}

func TestACollapseOfFiveSlowBeatsIsHypotension(t *testing.T) {
	p := resting().steady(1, 1900, 67)
	first := p.clock
	p.steady(1, 3300, 69).steady(1, 3800, 57).steady(1, 5000, 47).steady(1, 1500, 61)
	if raised := p.raised(Hypotension); len(raised) != 2 || raised[0].Time-first > 8000 || raised[1].Priority != High {
		t.Errorf("from %s s: %+v", first, raised)
	}
}

func TestACuffCalibrationRaisesNothingAtAnyRestingRate(t *testing.T) {
	for ms := device.Milli(500); ms <= 1450; ms += 50 {
		p := resting().steady(30, ms, 120)
		for range 5 {
			p.steady(4, ms, 45).steady(60, ms, 120)
		}
		if len(p.Alerts()) > 0 {
			t.Errorf("at intervals of %d ms: %+v", ms, p.Alerts())
		}
	}
}

func TestBriefDipsInASlowRestingHeartRaiseNothing(t *testing.T) {
	p := resting().steady(30, 1400, 100).steady(5, 1300, 72).steady(30, 1400, 90).steady(2, 1400, 78)
	for range 4 { // a calibration on a low pressure, which narrows the pulse from below
		p.clock += 1400
		p.Beat(device.Beat{Time: p.clock, RR: 1_400_000, SBP: 72_000, DBP: 64_000}, false, p.posture)
	}
	if raised := p.steady(30, 1400, 100).Alerts(); len(raised) > 0 {
		t.Errorf("got %+v", raised)
	}
}
