package alert

import (
	"math"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// meanOnly is a patient whose monitor gives rate and mean pressure alone, ten minutes into a tilt at 85 bpm and 90 mmHg.
func meanOnly() *patient {
	p := &patient{Monitor: NewMonitor(new(configs.Default().Alerts))}
	p.ramp(150, 70, 70, 90, 90)
	p.posture = Posture{Upright: true, Since: p.clock}
	return p.ramp(600, 85, 85, 90, 90)
}

// ramp moves rate and mean pressure evenly over so many seconds.
func (p *patient) ramp(span, rateFrom, rateTo, meanFrom, meanTo float64) *patient {
	for start := p.clock; (p.clock - start).Float() < span; {
		share := (p.clock - start).Float() / span
		interval := device.FromFloat(60 / (rateFrom + share*(rateTo-rateFrom)))
		p.clock += interval
		b := device.Beat{Time: p.clock, RR: interval * 1000, MAP: device.FromFloat(meanFrom + share*(meanTo-meanFrom))}
		p.beats = append(p.beats, b)
		p.Beat(b, false, p.posture)
	}
	return p
}

func (p *patient) kinds() (kinds []Kind) {
	for _, a := range p.Alerts() {
		kinds = append(kinds, a.Kind)
	}
	return kinds
}

func TestWhatRaisesTheCautionAndTheWarningFromRateAndMeanAlone(t *testing.T) {
	for name, c := range map[string]struct {
		patient *patient
		want    []Kind
		reason  string
	}{
		"a harmless drift":                    {meanOnly().ramp(600, 85, 85, 90, 80), nil, ""},
		"an unflagged recalibration":          {meanOnly().ramp(600, 85, 85, 68, 68), nil, ""},
		"a fall with a rising rate":           {meanOnly().ramp(120, 85, 110, 90, 78).ramp(300, 110, 110, 78, 78), nil, ""},
		"a surge of the rate that settles":    {meanOnly().ramp(120, 120, 120, 90, 90).ramp(30, 120, 80, 90, 90).ramp(120, 80, 80, 90, 90), nil, ""},
		"a slide that stops":                  {meanOnly().ramp(180, 85, 85, 90, 67).ramp(60, 85, 85, 67, 67), []Kind{SyncopeCaution}, "under its recent"},
		"a slide that goes on":                {meanOnly().ramp(300, 85, 85, 90, 52), []Kind{SyncopeCaution, SyncopeWarning, Hypotension}, "falling for minutes"},
		"a rate that falls with the pressure": {meanOnly().ramp(30, 85, 60, 90, 68), []Kind{SyncopeCaution, SyncopeWarning}, "rate"},
	} {
		alerts := c.patient.Alerts()
		if !slices.Equal(c.patient.kinds(), c.want) || len(alerts) > 0 && !strings.Contains(alerts[min(1, len(alerts)-1)].Message, c.reason) {
			t.Errorf("%s: got %+v, want %v for %q", name, alerts, c.want, c.reason)
		}
	}
}

func TestNeitherLevelFlapsWhileTheRiskHovers(t *testing.T) {
	p := meanOnly()
	for range 8 {
		p.ramp(20, 85, 65, 85, 62).ramp(20, 65, 85, 62, 85).ramp(30, 85, 85, 85, 85)
	}
	if !slices.Equal(p.kinds(), []Kind{SyncopeCaution, SyncopeWarning}) {
		t.Errorf("got %+v", p.Alerts())
	}
	if left := p.acknowledged().ramp(300, 85, 85, 90, 90).Alarms(p.clock); len(left) > 0 || len(p.Alerts()) != 2 {
		t.Errorf("after five calm minutes: %+v", p.Alerts())
	}
}

func (p *patient) acknowledged() *patient {
	p.acknowledgeAll()
	return p
}

func TestTheCautionIsQuietAndOutlastsItsAcknowledgement(t *testing.T) {
	p := meanOnly().ramp(180, 85, 85, 90, 67).acknowledged().ramp(5, 85, 85, 67, 67)
	if a := p.Alarms(p.clock); len(a) != 1 || a[0].Priority != Low || !strings.HasPrefix(a[0].Words, "Watch the patient: mean pressure") {
		t.Errorf("got %+v", a)
	}
}

func TestTheRiskDoesNotKnowTheTimeSinceTheTiltOrTheSourceOfTheMean(t *testing.T) {
	early := meanOnly().ramp(120, 85, 75, 90, 70)
	late := meanOnly().ramp(1800, 85, 85, 90, 90).ramp(120, 85, 75, 90, 70)
	estimated := NewMonitor(new(configs.Default().Alerts))
	for _, b := range early.beats {
		b.SBP, b.DBP, b.MAP = b.MAP+30_000, b.MAP-15_000, 0
		estimated.Beat(b, false, Posture{Upright: b.Time > early.posture.Since, Since: early.posture.Since})
	}
	want := *early.Risk().Value
	for name, risk := range map[string]Risk{"late": late.Risk(), "estimated": estimated.Risk()} {
		if math.Abs(*risk.Value-want) > 0.005 || want < 0.3 || strings.Contains(risk.Reasons[0], "estimated") != (name == "estimated") {
			t.Errorf("%s: %.3f for %q, want %.3f", name, *risk.Value, risk.Reasons, want)
		}
	}
}

func TestALowMeanAlarmsOnlyWhereThereIsNoSBP(t *testing.T) {
	p := meanOnly().ramp(10, 85, 85, 42, 42)
	if a := p.Alarms(p.clock)[0]; a.Kind != Hypotension || a.Priority != High || a.Number != "map" || a.Limit != "under 60" {
		t.Errorf("got %+v", a)
	}
	both := NewMonitor(new(configs.Default().Alerts))
	for i := range device.Milli(20) {
		both.Beat(device.Beat{Time: i * 1000, RR: 1_000_000, SBP: 70_000, DBP: 40_000, MAP: 50_000}, false, Posture{})
	}
	if alerts := both.Alerts(); len(alerts) != 1 {
		t.Errorf("with both pressures: %+v", alerts)
	}
}

func TestALowMeanAlarmEndsOnceSBPIsBack(t *testing.T) {
	p := meanOnly().ramp(10, 85, 85, 55, 55)
	for range 60 {
		p.clock += 800
		p.Beat(device.Beat{Time: p.clock, RR: 800_000, SBP: 120_000, DBP: 75_000, MAP: 90_000}, false, p.posture)
	}
	if raised := p.raised(Hypotension); len(raised) != 1 || raised[0].Ended == nil {
		t.Errorf("got %+v", raised)
	}
}

func TestStrayBeatsWithoutSBPDoNotAddUpToALowMean(t *testing.T) {
	p := resting()
	for range 10 {
		p.ramp(0.5, 75, 75, 50, 50).steady(20, 800, 120)
	}
	if raised := p.raised(Hypotension); len(raised) > 0 {
		t.Errorf("got %+v", raised)
	}
}
