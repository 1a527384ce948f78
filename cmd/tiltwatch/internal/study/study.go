package study

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/stream"
)

// Windows are paired within each of these families.
var (
	beatWindows = []string{"H", "T1", "T2", "T3", "N"}
	periods     = slices.Concat([]string{"pre"}, stream.UprightPeriods(), []string{"h"})
	phases      = []string{string(stream.Supine), string(stream.Tilted), string(stream.Nitroglycerine), string(stream.Recovery)}
)

// member is an entry once it has been analysed. It has a result or a fault.
type member struct {
	Entry
	result *stream.Result
}

func newMember(e Entry, analyse func(Entry) (*stream.Result, []string, error)) *member {
	m := &member{Entry: e}
	if m.Fault != nil {
		return m
	}
	var notes []string
	m.result, notes, m.Fault = analyse(e)
	m.Notes = slices.Concat(m.Notes, notes)
	if m.Fault == nil && len(m.result.Variability.Tilts) > 1 {
		m.Notes = append(m.Notes, "only its first tilt is used")
	}
	return m
}

func (m *member) tilted() bool {
	return m.Fault == nil && slices.ContainsFunc(m.result.Phases, func(p stream.Phase) bool { return p.Name == stream.Tilted })
}

// window gives the named window of the first episode.
func (m *member) window(name string) stream.Window {
	return m.result.Windows[slices.IndexFunc(m.result.Windows, func(w stream.Window) bool { return w.Name == name })]
}

type group struct {
	name    string
	members []*member
}

// key names one measure of one group in one window.
type key struct{ group, window, signal, measure string }

// sample is the values under a key.
type sample struct {
	key
	axis, unit string
	// byX has a value for each of the group's members, NaN where one has none. A single number is at 0.
	byX map[float64][]float64
	// What follows is filled in by the tests.
	x           []float64
	summaries   []cohort.Summary
	comparisons []comparison
}

type study struct {
	Options
	members   []*member
	groups    []*group // the control first
	simulated bool
	samples   []*sample
	index     map[key]*sample
	anova     anova
	pooled    map[[2]string]*cohort.Pooled // by group and window
}

func groupNames(entries []Entry) []string {
	var names []string
	for _, e := range entries {
		if e.Group != "" && !slices.Contains(names, e.Group) {
			names = append(names, e.Group)
		}
	}
	return names
}

// chooseControl gives the index of the control group.
func chooseControl(names []string, wanted string) (int, error) {
	candidates := []string{"control", "controls", "CG", "healthy", "negative", "NEG"}
	if wanted != "" {
		candidates = []string{wanted}
	}
	for _, candidate := range candidates {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, candidate) }); i >= 0 {
			return i, nil
		}
	}
	if wanted != "" {
		return 0, fmt.Errorf("--control is %q, which has no usable recording: give one of %q", wanted, names)
	}
	return 0, nil
}

func newStudy(members []*member, o Options) (*study, error) {
	s := &study{Options: o, members: members, index: map[key]*sample{}}
	anyTilted := slices.ContainsFunc(members, (*member).tilted)
	var usable []Entry
	for _, m := range members {
		// Its whole length would pass for the supine phase.
		if m.Fault == nil && anyTilted && !m.tilted() {
			m.Fault = errors.New("it has no tilt-up within the recording: give tilt_s")
		}
		if m.Fault == nil {
			usable, s.simulated = append(usable, m.Entry), s.simulated || m.result.Source.Simulated
		}
	}
	if len(usable) == 0 {
		return nil, errors.New("no recording could be used: see the reasons above")
	}
	names := groupNames(usable)
	control, err := chooseControl(names, o.Control)
	if err != nil {
		return nil, err
	}
	s.Control = names[control]
	for _, name := range slices.Concat(names[control:control+1], names[:control], names[control+1:]) {
		others := func(m *member) bool { return m.Fault != nil || m.Group != name }
		s.addGroup(&group{name, slices.DeleteFunc(slices.Clone(members), others)})
	}
	return s, nil
}

func (s *study) addGroup(g *group) {
	s.groups = append(s.groups, g)
	first := len(s.samples)
	for i, m := range g.members {
		for _, measure := range render.Measures(m.result) {
			if poolable(measure) {
				s.add(g, i, measure)
			}
		}
	}
	order := slices.Concat(beatWindows, periods, phases)
	rank := func(v *sample) int { return (slices.Index(order, v.window) + len(order) + 1) % (len(order) + 1) } // the rest last
	slices.SortStableFunc(s.samples[first:], func(a, b *sample) int { return rank(a) - rank(b) })
}

// poolable leaves out what is provisional, and the numbers that only describe another's quality.
func poolable(m render.Measure) bool {
	describes := slices.Contains([]string{"beats", "artefacts", "baroreflex_sequences"}, m.Name) ||
		strings.HasSuffix(m.Name, "_margin") || strings.HasSuffix(m.Name, "_r2")
	return m.Status == stream.OK && m.Episode == 1 && m.Window != stream.Rolling && m.Axis != render.AlongDelta && len(m.Values) > 0 && !describes
}

const logDensity = "log10_density"

func (s *study) add(g *group, place int, m render.Measure) {
	transform := func(v float64) float64 { return v }
	if m.Axis == render.AlongHz {
		m.Name, m.Unit, transform = logDensity, "log10 "+m.Unit, math.Log10
	}
	k := key{g.name, m.Window, m.Signal, m.Name}
	v := s.index[k]
	if v == nil {
		v = &sample{key: k, axis: m.Axis, unit: m.Unit, byX: map[float64][]float64{}}
		s.index[k], s.samples = v, append(s.samples, v)
	}
	for i, value := range m.Values {
		x := 0.0
		if m.X != nil {
			x = m.X[i]
		}
		if value = transform(value); math.IsInf(value, 0) {
			continue
		}
		if v.byX[x] == nil {
			v.byX[x] = slices.Repeat([]float64{math.NaN()}, len(g.members))
		}
		v.byX[x][place] = value
	}
}

func (v *sample) positions() []float64 { return slices.Sorted(maps.Keys(v.byX)) }

// present gives the values of the members who have one at x.
func (v *sample) present(x float64) []float64 {
	return slices.DeleteFunc(slices.Clone(v.byX[x]), math.IsNaN)
}
