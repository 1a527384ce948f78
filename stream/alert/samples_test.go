package alert

import (
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func TestEachFaultOfTheSamplesIsOneAlertThatKeepsItsLastWords(t *testing.T) {
	m := NewMonitor(new(configs.Default().Alerts))
	for i, e := range []device.Event{
		{Fault: device.LostSamples, Text: "1 s lost"}, {Fault: device.WrongRate, Text: "too slow"},
		{Fault: device.LostSamples, Text: "3 s lost", Over: true},
	} {
		e.Kind = device.WaveFault
		m.Event(e, device.Milli(1000*i))
	}
	alerts, alarms := m.Alerts(), m.Alarms(3000)
	if len(alerts) != 2 || alerts[0].Message != "3 s lost" || alerts[0].Ended == nil || len(alarms) != 1 || alarms[0].Priority != Medium {
		t.Errorf("alerts %+v, alarms %+v", alerts, alarms)
	}
	if m.Event(device.Event{Kind: device.Silence, Restarted: true}, 4000); len(m.Alarms(4000)) != 0 {
		t.Errorf("after a restart: %+v", m.Alarms(4000))
	}
}

func TestSamplesThatStopAreALostSignalAndNoAsystole(t *testing.T) {
	m := NewMonitor(new(configs.Default().Alerts))
	m.Beat(device.Beat{Time: 1000, RR: 1_000_000}, false, Posture{})
	for _, span := range []device.Milli{3000, 16_000} {
		m.Event(device.Event{Kind: device.Silence, Span: span, Unsampled: true}, 1000+span)
		if alarms := m.Alarms(1000 + span); len(alarms) != 1 || alarms[0].Kind != SignalLost {
			t.Errorf("after %s s: %+v", span, alarms)
		}
	}
}
