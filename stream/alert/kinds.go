package alert

import (
	"cmp"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Kind names what an alert is about. Each is declared in the file of its rule.
type Kind string

// Concern is what an alert tells of, and so how a screen treats it.
type Concern string

// The concerns.
const (
	OfPatient   Concern = "patient"
	OfSignal    Concern = "signal" // the sensor or the patient may be the cause
	OfEquipment Concern = "equipment"
	OfResearch  Concern = "research"
)

// Term is the one name of an alert kind or an outcome class.
type Term struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	// Help is a sentence of explanation.
	Help string `json:"help"`
}

// declaration is all that is known of a kind of alert outside its rule.
type declaration struct {
	kind        Kind
	label, help string
	concern     Concern
	// gravity orders the kinds within one priority.
	gravity int
	// outlasts is set for an alert that the end of the test does not end.
	outlasts bool
	// rules is nil for a kind that the monitor's own state raises.
	rules func(*configs.Alerts) []rule
}

// declarations is in the order in which the rules run: the signal is judged first, and then the gravest.
var declarations []declaration

//nolint:unparam // the result lets a file declare its kind beside its constant, with var _ =
func declare(d declaration) bool {
	declarations = append(declarations, d)
	slices.SortFunc(declarations, func(a, b declaration) int {
		first := map[Concern]int{OfSignal: 1}
		return cmp.Or(first[b.concern]-first[a.concern], b.gravity-a.gravity, cmp.Compare(a.kind, b.kind))
	})
	return true
}

// declared stands in for a kind that a later version stored.
func (k Kind) declared() declaration {
	if i := slices.IndexFunc(declarations, func(d declaration) bool { return d.kind == k }); i >= 0 {
		return declarations[i]
	}
	return declaration{kind: k, label: string(k), concern: OfPatient}
}

// Label is the kind's name as it is shown.
func (k Kind) Label() string { return k.declared().label }

// KindTerms describes every kind of alert.
func KindTerms() []Term {
	terms := make([]Term, len(declarations))
	for i, d := range declarations {
		terms[i] = Term{string(d.kind), d.label, d.help}
	}
	return terms
}

// rule raises and ends alerts on a board. Embed [idle] for the methods that are not needed.
type rule interface {
	beat(*board, *heartbeat)
	// event takes any event but a beat.
	event(*board, device.Event)
	// describe brings the words of an alarm up to date, if the slot is the rule's own.
	describe(a *Alarm, s slot, now device.Milli)
}

// heartbeat is a raw beat with what the monitor knows of it.
type heartbeat struct {
	device.Beat
	// gap says that beats may be lost before it, and held that its pressure may be a calibrating cuff's.
	gap, held bool
	// interval is the time that it stands for, in seconds.
	interval device.Milli
}

type idle struct{}

func (idle) beat(*board, *heartbeat)             {}
func (idle) event(*board, device.Event)          {}
func (idle) describe(*Alarm, slot, device.Milli) {}
