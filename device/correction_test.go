package device

import (
	"slices"
	"testing"
)

func TestCorrections(t *testing.T) {
	first, last := Beat{Time: 1000, RR: 1_000_000, SBP: 120_000}, Beat{Time: 4000, RR: 1_000_000, SBP: 122_000}
	middle := Beat{Time: 3000, RR: 2_000_000, SBP: 125_000, Flags: DoubtfulRR}
	raw := []Beat{first, middle, last}
	with := func(b Beat, flags Flags) Beat {
		b.Flags = flags
		return b
	}
	add := Correction{ID: 1, Action: AddBeat, From: 2100}
	for name, c := range map[string]struct {
		corrections []Correction
		want        []Beat
	}{
		"a stretch is excluded, both ends in": {
			[]Correction{{Action: Exclude, Signal: "sbp", From: 3000, To: 4000}},
			[]Beat{first, with(middle, DoubtfulRR|DoubtfulPressure|JudgedPressure), with(last, DoubtfulPressure|JudgedPressure)},
		},
		"the later wins": {
			[]Correction{{ID: 2, Action: Accept, Signal: "rr", From: 3000, To: 3000}, {ID: 1, Action: Exclude, Signal: "rr", From: 2000, To: 3500}},
			[]Beat{first, with(middle, JudgedRR), last},
		},
		"an added beat splits its interval": {
			[]Correction{add}, []Beat{first, {Time: 2100, RR: 1_100_000}, {Time: 3000, RR: 900_000, SBP: 125_000}, last},
		},
		"a removed beat leaves the higher pulse": {
			[]Correction{{Action: RemoveBeat, From: 3000}}, []Beat{first, {Time: 4000, RR: 3_000_000, SBP: 125_000}},
		},
		"a moved beat changes two intervals": {
			[]Correction{{Action: MoveBeat, From: 3000, To: 2950}},
			[]Beat{first, {Time: 2950, RR: 1_950_000, SBP: 125_000}, {Time: 4000, RR: 1_050_000, SBP: 122_000}},
		},
		"what does not fit does nothing": {
			[]Correction{
				{Action: MoveBeat, From: 2100, To: 2000}, {Action: MoveBeat, From: 3000, To: 3950}, {Action: RemoveBeat, From: 4000},
				{Action: AddBeat, From: 3000}, {Action: AddBeat, From: 9000}, {Action: NameWindow, Name: "x", To: 4000},
			}, []Beat{first, middle, last},
		},
	} {
		if got := Corrected(raw, c.corrections); !slices.Equal(got, c.want) || raw[1] != middle {
			t.Errorf("%s: %+v, want %+v; the raw beat is %+v", name, got, c.want, raw[1])
		}
	}
	for _, bad := range []Correction{{}, {Action: Exclude}, {Action: Accept, Signal: "rr", From: 2, To: 1}, {Action: NameWindow, Name: " "}} {
		if bad.Validate() == nil {
			t.Errorf("%+v is taken", bad)
		}
	}
}
