package alert

import (
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func TestEveryKindAndClassIsDeclaredOnceAndInFull(t *testing.T) {
	seen := map[string]bool{}
	for _, term := range append(KindTerms(), ClassTerms()...) {
		if seen[term.Key] || term.Label == "" || !strings.HasSuffix(term.Help, ".") {
			t.Errorf("%+v comes twice, or lacks its label or its sentence", term)
		}
		seen[term.Key] = true
	}
}

type highPressure struct {
	idle
	slot slot
}

func (h *highPressure) beat(b *board, beat *heartbeat) {
	if beat.SBP > 200_000 && !h.slot.up() {
		b.raise(&h.slot, "hypertension", High, "SBP is over 200.")
	}
}

func TestANewAlertIsItsRule(t *testing.T) {
	defer func(old []declaration) { declarations = old }(slices.Clone(declarations))
	declare(declaration{
		kind: "hypertension", label: "Hypertension", concern: OfPatient, gravity: 85,
		rules: func(*configs.Alerts) []rule { return []rule{&highPressure{}} },
	})
	protocol := configs.Default()
	m := NewMonitor(&protocol.Alerts)
	m.Beat(device.Beat{Time: 5000, RR: 5_000_000, SBP: 210_000}, false, Posture{})
	m.Event(device.Event{Kind: device.Ended}, 6000)
	if alarms := m.Alarms(6000); len(alarms) != 2 || alarms[0].Kind.Label() != "Hypertension" || !alarms[0].Over || alarms[1].Kind != Pause {
		t.Errorf("it is not named, ranked, ended and latched: %+v", alarms)
	}
}
