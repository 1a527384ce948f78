package study

import (
	"errors"
	"fmt"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/stream"
)

// BeatWindows names the windows of a fixed number of beats. They are paired with one another.
func BeatWindows() []string { return []string{"H", "T1", "T2", "T3", "N"} }

// Periods names the windows of a fixed time. They too are paired, as are the phases.
func Periods() []string {
	return slices.Concat([]string{"pre"}, stream.UprightPeriods(), []string{"h"})
}

var phases = []string{string(stream.Supine), string(stream.Tilted), string(stream.Nitroglycerine), string(stream.Recovery)}

// Member is an entry once it has been analysed. It has a result or a fault.
type Member struct {
	Entry
	Result *stream.Result
}

func newMember(e Entry, analyse func(Entry) (*stream.Result, []string, error)) *Member {
	m := &Member{Entry: e}
	if m.Fault != nil {
		return m
	}
	var notes []string
	m.Result, notes, m.Fault = analyse(e)
	m.Notes = slices.Concat(m.Notes, notes)
	if m.Fault == nil && len(m.Result.Variability.Tilts) > 1 {
		m.Notes = append(m.Notes, "only its first tilt is used")
	}
	return m
}

func (m *Member) tilted() bool {
	return m.Fault == nil && slices.ContainsFunc(m.Result.Phases, func(p stream.Phase) bool { return p.Name == stream.Tilted })
}

// window gives the named window of the first episode.
func (m *Member) window(name string) stream.Window {
	return m.Result.Windows[slices.IndexFunc(m.Result.Windows, func(w stream.Window) bool { return w.Name == name })]
}

// Group is the usable members that share a name.
type Group struct {
	Name    string
	Members []*Member
	// Pooled has the distribution of RR increments in each window that is whole in some member.
	Pooled map[string]*cohort.Pooled
	// Contrasts are A and B from those distributions, as the 2015 paper has them.
	Contrasts [2]stream.Measure[analysis.Contrast]
}

// Statuses counts how the members fared in a window, for RR and for SBP.
func (g *Group) Statuses(window string) (rr, sbp map[stream.Status]int) {
	rr, sbp = map[stream.Status]int{}, map[stream.Status]int{}
	for _, m := range g.Members {
		w := m.window(window)
		rr[w.RR.Status]++
		sbp[w.SBP.Status]++
	}
	return rr, sbp
}

// Study is groups of tests, with all that was found in comparing them.
type Study struct {
	Options
	// Members has every entry, used or not. Groups has the control first.
	Members []*Member
	Groups  []*Group
	// Simulated and Tilted say that some member is.
	Simulated, Tilted bool
	Samples           []*Sample
	Variance          Variance
	index             map[key]*Sample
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
		if i := slices.IndexFunc(names, func(name string) bool { return foldGroup(name) == foldGroup(candidate) }); i >= 0 {
			return i, nil
		}
	}
	if wanted != "" {
		return 0, fmt.Errorf("--control is %q, which has no usable recording: give one of %q", wanted, names)
	}
	return 0, nil
}

// ErrNoneUsable is the error of a study whose entries were all left out.
var ErrNoneUsable = errors.New("no recording could be used: see the reasons above")

func newStudy(members []*Member, o Options) (*Study, error) {
	s := &Study{Options: o, Members: members, index: map[key]*Sample{}}
	s.Tilted = slices.ContainsFunc(members, (*Member).tilted)
	var usable []Entry
	for _, m := range members {
		// Its whole length would pass for the supine phase.
		if m.Fault == nil && s.Tilted && !m.tilted() {
			m.Fault = errors.New("it has no tilt-up within the recording: give tilt_s")
		}
		if m.Fault == nil {
			usable, s.Simulated = append(usable, m.Entry), s.Simulated || m.Result.Source.Simulated
		}
	}
	if len(usable) == 0 {
		return nil, ErrNoneUsable
	}
	names := groupNames(usable)
	control, err := chooseControl(names, o.Control)
	if err != nil {
		return nil, err
	}
	s.Control = names[control]
	for _, name := range slices.Concat(names[control:control+1], names[:control], names[control+1:]) {
		others := func(m *Member) bool { return m.Fault != nil || m.Group != name }
		s.addGroup(&Group{Name: name, Members: slices.DeleteFunc(slices.Clone(members), others)})
	}
	return s, nil
}

func (s *Study) addGroup(g *Group) {
	s.Groups = append(s.Groups, g)
	first := len(s.Samples)
	for i, m := range g.Members {
		for _, stretch := range m.Result.Stretches() {
			for _, reading := range stretch.Readings {
				if stretch.Episode == 1 && stretch.Name != stream.Rolling && poolable(&reading) {
					s.add(g, i, stretch.Name, reading)
				}
			}
		}
	}
	order := slices.Concat(BeatWindows(), Periods(), phases)
	rank := func(v *Sample) int { return (slices.Index(order, v.Window) + len(order) + 1) % (len(order) + 1) } // the rest last
	slices.SortStableFunc(s.Samples[first:], func(a, b *Sample) int { return rank(a) - rank(b) })
}
