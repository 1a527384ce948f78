package archive

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"slices"
	"sort"
	"sync"

	"tiltwatch/device"
)

// Indexed gives waves of which any stretch is read quickly, until done is called. Those of a file are copied,
// compressed, to a temporary file, which holds samples alone. A stretch waits until the copy has got there.
func (w *Waves) Indexed() (indexed *Waves, done func(), err error) {
	if w == nil || !w.scanned {
		return w, func() {}, nil
	}
	file, err := os.CreateTemp("", "tiltwatch-waves-")
	if err != nil {
		return nil, nil, fmt.Errorf("cannot copy the waves to the temporary folder: %w", err)
	}
	removed := os.Remove(file.Name()) == nil // so that not even a kill leaves it; Windows refuses
	s := &spool{file: file, channels: w.Channels, index: make([][]spooled, len(w.Channels))}
	s.grown.L = &s.mu
	ctx, stop := context.WithCancel(context.Background())
	var filling sync.WaitGroup
	filling.Go(func() {
		err := s.fill(ctx, w)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.complete, s.failure = true, err
		s.grown.Broadcast()
	})
	return &Waves{Channels: w.Channels, Read: s.read}, func() {
		stop()
		filling.Wait()
		if _ = file.Close(); !removed {
			_ = os.Remove(file.Name())
		}
	}, nil
}

type spool struct {
	file     *os.File
	channels []device.Channel

	mu    sync.Mutex
	grown sync.Cond
	// index has each channel's blocks in order.
	index    [][]spooled
	complete bool
	failure  error
}

type spooled struct {
	first, end, offset int64
	size               int
}

func (s *spool) fill(ctx context.Context, w *Waves) error {
	var offset int64
	for run, err := range w.runs() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		size, err := s.file.Write(packed(run, s.channels).Packed)
		if err != nil {
			return fmt.Errorf("cannot copy the waves to the temporary folder: %w", err)
		}
		s.mu.Lock()
		s.index[run.Channel] = append(s.index[run.Channel], spooled{run.First, run.End(), offset, size})
		s.grown.Broadcast()
		s.mu.Unlock()
		offset += int64(size)
	}
	return nil
}

// await gives the index once it reaches a time.
func (s *spool) await(to device.Milli) ([][]spooled, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, channel := range s.channels {
		for channel.Kind != "" && (len(s.index[i]) == 0 || float64(s.index[i][len(s.index[i])-1].end)/channel.Rate < to.Float()) {
			if s.complete {
				return slices.Clone(s.index), s.failure
			}
			s.grown.Wait()
		}
	}
	return slices.Clone(s.index), nil
}

func (s *spool) read(from, to device.Milli) iter.Seq2[device.Samples, error] {
	return func(yield func(device.Samples, error) bool) {
		index, err := s.await(to)
		if err != nil {
			yield(device.Samples{}, err)
			return
		}
		for channel, blocks := range index {
			at := func(sample int64) float64 { return float64(sample) / s.channels[channel].Rate }
			first := sort.Search(len(blocks), func(i int) bool { return at(blocks[i].end) >= from.Float() })
			for i := first; i < len(blocks) && at(blocks[i].first) <= to.Float(); i++ {
				b := block{Channel: channel, First: blocks[i].first, Packed: make([]byte, blocks[i].size)}
				_, readErr := s.file.ReadAt(b.Packed, blocks[i].offset)
				run, err := b.samples(s.channels)
				if err = cmp.Or(readErr, err); !yield(run, err) || err != nil {
					return
				}
			}
		}
	}
}
