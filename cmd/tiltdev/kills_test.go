package main

import (
	"reflect"
	"testing"
	"time"

	"tiltwatch/device"
)

func TestTheTollCountsLostSkippedAndDoubledBeats(t *testing.T) {
	a, b, c := device.Beat{Time: 800, RR: 800_000}, device.Beat{Time: 1610, RR: 810_000}, device.Beat{Time: 2400, RR: 790_000}
	sent := []doomedBeat{{a, 2 * time.Second, 0}, {b, time.Second, 0}, {c, time.Millisecond, 1}}
	for _, c := range []struct {
		stored []device.Beat
		want   toll
	}{
		{[]device.Beat{a, b, c}, toll{sent: 3, promised: 2}},
		{[]device.Beat{a, c}, toll{sent: 3, promised: 2, lost: []time.Duration{time.Second}}},
		{[]device.Beat{b, c}, toll{sent: 3, promised: 2, lost: []time.Duration{2 * time.Second}, skipped: 1}},
		{[]device.Beat{a, b, c, c}, toll{sent: 3, promised: 2, foreign: 1}},
	} {
		if got := tollOf(sent, c.stored); !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}
