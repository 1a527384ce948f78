package chart

import (
	"slices"
	"testing"

	"tiltwatch/web/report/internal/sheet"
)

func TestALongTraceIsSmallAndKeepsItsOddBeatAndItsGap(t *testing.T) {
	const points, width = 200_000, 480
	var trace Trace
	for i := range points {
		p := sheet.Point{X: width * float64(i) / points, Y: float64(50 + i%7)}
		switch {
		case i == 12_345:
			p.Y = 3
		case 100_000 < i && i < 101_000:
			trace.Break()
			continue
		}
		trace.Add(p)
	}
	lines := trace.Lines()
	kept := slices.Concat(lines...)
	if len(lines) != 2 || len(kept) > 4*width/grain {
		t.Errorf("got %d lines of %d points in all", len(lines), len(kept))
	}
	if !slices.ContainsFunc(kept, func(p sheet.Point) bool { return p.Y == 3 }) {
		t.Error("the odd beat is gone")
	}
}
