package desk

import (
	"cmp"
	"errors"
	"sort"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

const longestStretch device.Milli = 60_000

// Stretch is some seconds of a test's waves; docs/api.md describes it.
type Stretch struct {
	// End is where the test's waves end so far.
	End      device.Milli     `json:"end_s"`
	Channels []device.Channel `json:"channels"`
	Runs     []waveRun        `json:"runs"`
	Beats    []device.Milli   `json:"beats_s"`
}

// StretchOf gives the waves and beats between two times. A test without waves has no channels.
func StretchOf(t Test, from, to device.Milli) (*Stretch, error) {
	if to < from || to-from > longestStretch {
		return nil, Invalid("the stretch is %s s long: give from_s and to_s at most %s s apart, in that order", to-from, longestStretch)
	}
	waves, beats, err := t.Waves(from, to)
	if err != nil {
		return nil, err
	}
	runs, err := waves.Between(from, to)
	if err != nil {
		return nil, err
	}
	stretch := &Stretch{Channels: []device.Channel{}, Runs: []waveRun{}, Beats: append([]device.Milli{}, beats...)}
	if waves != nil {
		stretch.End, stretch.Channels = waves.End, waves.Channels
	}
	for _, run := range runs {
		stretch.Runs = append(stretch.Runs, forPages(run, waves.Channels[run.Channel]))
	}
	return stretch, nil
}

func (t stored) Waves(from, to device.Milli) (*archive.Waves, []device.Milli, error) {
	return t.station.archive.Stretch(t.id, from, to)
}

// Waves gives those of the test on display as far as they are on disk. A source that is only being checked keeps none.
func (s *Station) Waves(from, to device.Milli) (*archive.Waves, []device.Milli, error) {
	s.mu.Lock()
	id, beats := s.about.SessionID, beatTimes(s.engine, from, to)
	s.mu.Unlock()
	waves, _, err := s.archive.Stretch(id, 0, -1)
	if errors.Is(err, archive.ErrNotFound) {
		err = nil
	}
	return waves, beats, err
}

// Waves gives them as far as they have been played.
func (p *Player) Waves(from, to device.Milli) (*archive.Waves, []device.Milli, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.playedWaves(), beatTimes(p.engine, from, to), nil
}

func (p *Player) playedWaves() *archive.Waves {
	if p.tape.Waves == nil {
		return nil
	}
	played := *p.tape.Waves
	if p.next < len(p.tape.Events) || played.End == 0 {
		played.End = cmp.Or(p.clock, -1)
	}
	return &played
}

func beatTimes(engine *stream.Engine, from, to device.Milli) (times []device.Milli) {
	beats := engine.Beats()
	for i := sort.Search(len(beats), func(i int) bool { return beats[i].Time >= from }); i < len(beats) && beats[i].Time <= to; i++ {
		times = append(times, beats[i].Time)
	}
	return times
}
