package main

import (
	"fmt"
	"strings"
	"testing"
)

func TestThePageCallsTheMeanAMean(t *testing.T) {
	b := newBench(t)
	page, sent := b.openTab(t), 0
	send := func(n int, pressures string) {
		var rows strings.Builder
		for range n {
			sent++
			fmt.Fprintf(&rows, "%d.000,%d,%s\n", sent, 990+sent%2*20, fmt.Sprintf(pressures, sent%3))
		}
		check(t, b.cable.Send("time_s,rr_ms,sbp_mmhg,dbp_mmhg,map_mmhg\n"+rows.String()))
		must(b.AwaitBeats(sent))(t)
	}
	send(30, ",,88.%d")
	page.shows("#pressure-title", "Mean pressure")
	page.shows("#sbp", "88")
	b.mark(t, page, "t", 30_000)
	page.shows("#pressure-supine", "supine mean 88")
	for mean := 85; mean > 40; mean -= 3 {
		send(2, fmt.Sprintf(",,%d.%%d", mean))
	}
	send(12, ",,38.%d")
	page.shows(`#sbp-panel[data-alarm="high"] #sbp-limit`, "mean under")
	send(1, "120,75,90.%d")
	page.shows("#sbp", "120")
	page.shows("#map", "(90)")
}
