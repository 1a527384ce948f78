package archive

import (
	"iter"
	"maps"
	"math"
	"slices"
	"sort"

	"tiltwatch/device"
	"tiltwatch/stream/archive/internal/pack"
)

// slotLength cuts the samples' clock into slots. No block crosses from one to the next, so a stretch is
// found by its slots. They are stored, so it never changes.
const slotLength device.Milli = 5000

func slotAt(t device.Milli) int64 { return int64(math.Floor(t.Float() / slotLength.Float())) }

func slotOf(sample int64, channel device.Channel) int64 {
	return int64(math.Floor(float64(sample) / channel.Rate / slotLength.Float()))
}

// block is a run of samples, compressed.
type block struct {
	Channel int    `json:"channel"`
	First   int64  `json:"first"`
	Packed  []byte `json:"packed"`
	slot    int64
	count   int
}

func packed(s device.Samples, channels []device.Channel) block {
	return block{s.Channel, s.First, pack.Samples(s.Values), slotOf(s.First, channels[s.Channel]), len(s.Values)}
}

func (b block) samples(channels []device.Channel) (s device.Samples, err error) {
	s = device.Samples{Channel: b.Channel, First: b.First}
	if err = checkSamples(channels, s); err == nil {
		s.Values, err = pack.Values(b.Packed)
	}
	return s, err
}

// cutter gathers runs of any length into those of blocks.
type cutter struct {
	// open has each channel's run that is still growing. Its values are only ever appended to.
	open map[int]device.Samples
	// closed has the runs that are complete, for the caller to take.
	closed []device.Samples
}

// add passes over samples that it has had already, as from a followed file that is read again.
func (c *cutter) add(s device.Samples, channel device.Channel) {
	run, known := c.open[s.Channel]
	if known && s.First < run.End() {
		s.First, s.Values = run.End(), s.Values[min(run.End(), s.End())-s.First:]
	}
	for len(s.Values) > 0 {
		slot := slotOf(s.First, channel)
		if len(run.Values) == 0 || s.First != run.End() || slot != slotOf(run.First, channel) || len(run.Values) == pack.MaxSamples {
			if len(run.Values) > 0 {
				c.closed = append(c.closed, run)
			}
			run = device.Samples{Channel: s.Channel, First: s.First}
		}
		n := min(len(s.Values), pack.MaxSamples-len(run.Values))
		n = sort.Search(n, func(i int) bool { return slotOf(s.First+int64(i), channel) != slot })
		run.Values = append(run.Values, s.Values[:n]...)
		s.First, s.Values = s.First+int64(n), s.Values[n:]
		c.open[s.Channel] = run
	}
}

// growing gives the open runs as they stand, by channel.
func (c *cutter) growing() (runs []device.Samples) {
	for _, channel := range slices.Sorted(maps.Keys(c.open)) {
		if run := c.open[channel]; len(run.Values) > 0 {
			runs = append(runs, run)
		}
	}
	return runs
}

// runs gives all the samples, cut for blocks.
func (w *Waves) runs() iter.Seq2[device.Samples, error] {
	return func(yield func(device.Samples, error) bool) {
		c := cutter{open: map[int]device.Samples{}}
		pass := func(runs []device.Samples) bool {
			return !slices.ContainsFunc(runs, func(run device.Samples) bool { return !yield(run, nil) })
		}
		for s, err := range w.Read(-always, always) {
			if err != nil {
				yield(s, err)
				return
			}
			if c.add(s, w.Channels[s.Channel]); !pass(c.closed) {
				return
			}
			c.closed = nil
		}
		pass(c.growing())
	}
}
