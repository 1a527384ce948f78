package stream

import (
	"fmt"
	"slices"
	"sort"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Rolling is the name of the window that holds the newest beats of the phase.
const Rolling = "rolling"

// Status is how far a window, or one signal in it, can be relied on.
type Status string

// The statuses. Only OK is ever pooled.
const (
	OK       Status = "ok"
	Filling  Status = "filling"  // still growing
	Short    Status = "short"    // cut off by a marker or an end of the recording
	Missing  Status = "missing"  // its marker has not come
	Rejected Status = "rejected" // too many artefacts
	Absent   Status = "absent"   // of a signal: the device gave none
)

// span is where a window lies: the beats [from, to).
type span struct {
	name     string
	episode  int
	from, to int
	upright  bool
	status   Status
	// fill is the share of its beats, or of its time, that it has.
	fill float64
}

// layout places the windows on the beats.
type layout struct {
	settings configs.Windows
	beats    []device.Beat
	phases   timeline
	// horizon is the time before which no beat is still to come.
	horizon device.Milli
	ended   bool
}

// spans gives the windows of every episode, then the rolling one.
func (l *layout) spans() []span {
	spans := make([]span, 0, 12)
	for first := 0; first < len(l.phases); {
		next := first + 1
		for next < len(l.phases) && l.phases[next].Episode == l.phases[first].Episode {
			next++
		}
		spans = append(spans, l.episode(first, next)...)
		first = next
	}
	return append(spans, l.rolling(l.phases[len(l.phases)-1], len(l.beats)))
}

// episode gives the windows that hang on the phases [first, next).
func (l *layout) episode(first, next int) []span {
	spans := []span{{name: "H"}, {name: "T1"}, {name: "T2"}, {name: "T3"}, {name: "N"}, {name: "pre"}}
	const periods = 4
	for p := range periods {
		spans = append(spans, span{name: fmt.Sprintf("p%d", 5*p)})
	}
	spans = append(spans, span{name: "h"})
	const h, t1, t2, t3, n, pre, p0, recovery = 0, 1, 2, 3, 4, 5, 6, 6 + periods
	for i := range spans {
		spans[i].episode, spans[i].status = l.phases[first].Episode, Missing
		spans[i].upright = i != h && i != pre && i != recovery
	}
	find := func(name PhaseName) (int, bool) {
		i := slices.IndexFunc(l.phases[first:next], func(p Phase) bool { return p.Name == name })
		return first + i, i >= 0
	}
	period := device.FromFloat(l.settings.PeriodS)
	if i, ok := find(Tilted); ok {
		tilt := l.phases[i].Start
		l.before(&spans[h], i)
		l.after(&spans[t1], i, 0)
		l.after(&spans[t2], i, l.settings.Beats)
		l.period(&spans[pre], i-1, tilt-period)
		for p := range periods {
			l.period(&spans[p0+p], i, tilt+device.Milli(p)*period)
		}
	}
	if i, ok := find(Nitroglycerine); ok {
		l.before(&spans[t3], i)
		// A marker pressed twice is one dose.
		for i+1 < next && l.phases[i+1].Name == Nitroglycerine && l.phases[i+1].Start < l.phases[i].Start+l.margin() {
			i++
		}
		l.after(&spans[n], i, 0)
	}
	if i, ok := find(Recovery); ok {
		l.period(&spans[recovery], i, l.phases[i].Start)
	}
	return spans
}

// before takes the last beats up to a margin before phase i.
func (l *layout) before(s *span, i int) {
	until := l.phases[i].Start - l.margin()
	s.to = l.firstAt(min(until+1, l.phases[i].Start))
	s.from = min(s.to, max(s.to-l.settings.Beats, l.firstAt(l.phases[i-1].Start)))
	l.byCount(s, until)
}

// after takes the first beats from a margin into phase i, less the skipped ones.
func (l *layout) after(s *span, i, skipped int) {
	s.from = l.firstAt(l.phases[i].Start+l.margin()) + skipped
	s.to = max(s.from, min(s.from+l.settings.Beats, l.firstAt(l.phases.end(i))))
	l.byCount(s, l.phases.end(i))
}

// rolling takes the newest of the first n beats that belong to the phase.
func (l *layout) rolling(p Phase, n int) span {
	s := span{name: Rolling, episode: p.Episode, upright: p.Upright, to: n}
	s.from = min(n, max(n-l.settings.Beats, l.firstAt(l.restart(p))))
	l.byCount(&s, never)
	return s
}

// restart gives when the rolling window begins in a phase. A change of posture needs time to settle.
func (l *layout) restart(p Phase) device.Milli {
	if p.Name == Nitroglycerine {
		return p.Start
	}
	return p.Start + l.margin()
}

// period takes the beats of phase i in one period from start.
func (l *layout) period(s *span, i int, start device.Milli) {
	length := device.FromFloat(l.settings.PeriodS)
	from, to := max(start, l.phases[i].Start), min(start+length, l.phases.end(i))
	s.from = l.firstAt(from)
	s.to = max(s.from, l.firstAt(to))
	var covered device.Milli
	if s.to > s.from {
		// A recording that misses the period's edge by a beat or so still covers it.
		first, last := l.beats[0], l.beats[len(l.beats)-1]
		reached := l.horizon
		if l.ended {
			reached = last.Time + 2*last.RR/1000
		}
		covered = min(to, reached) - max(from, first.Time-2*first.RR/1000)
	}
	s.fill = float64(covered) / float64(length)
	l.grade(s, covered == length && s.to-s.from >= l.settings.ProvisionalBeats, to)
}

func (l *layout) byCount(s *span, closes device.Milli) {
	s.fill = float64(s.to-s.from) / float64(l.settings.Beats)
	l.grade(s, s.to-s.from == l.settings.Beats, closes)
}

func (l *layout) grade(s *span, whole bool, closes device.Milli) {
	switch {
	case whole:
		s.status = OK
	case l.ended || l.horizon >= closes:
		s.status = Short
	default:
		s.status = Filling
	}
}

func (l *layout) margin() device.Milli { return device.FromFloat(l.settings.MarginS) }

// firstAt gives the number of the first beat at or after t.
func (l *layout) firstAt(t device.Milli) int {
	return sort.Search(len(l.beats), func(i int) bool { return l.beats[i].Time >= t })
}
