package chart

import (
	"math"

	"tiltwatch/web/report/internal/sheet"
)

// grain is the width in points within which a printer shows no detail.
const grain = 0.3

// Trace gathers points from left to right into lines. Of the points within one
// grain it keeps the first, the last and both extremes, so its size is bounded
// by its width and a single odd beat still shows.
type Trace struct {
	lines  [][]sheet.Point
	column float64
	held   []sheet.Point
	broken bool
}

// Break leaves the line open before the next point.
func (t *Trace) Break() { t.broken = true }

// Add takes the next point.
func (t *Trace) Add(p sheet.Point) {
	column := math.Floor(p.X / grain)
	if len(t.lines) == 0 || column != t.column {
		t.flush()
		if len(t.lines) == 0 || t.broken {
			t.lines = append(t.lines, nil)
		}
	}
	t.column, t.held, t.broken = column, append(t.held, p), false
}

func (t *Trace) flush() {
	var top, bottom int
	for i, p := range t.held {
		if p.Y < t.held[top].Y {
			top = i
		}
		if p.Y > t.held[bottom].Y {
			bottom = i
		}
	}
	for i, p := range t.held {
		if i == 0 || i == top || i == bottom || i == len(t.held)-1 {
			t.lines[len(t.lines)-1] = append(t.lines[len(t.lines)-1], p)
		}
	}
	t.held = t.held[:0]
}

// Lines gives the unbroken stretches.
func (t *Trace) Lines() [][]sheet.Point {
	t.flush()
	return t.lines
}
