package stream

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

// Windows go from one core to the other in batches, which together stay within the cache.
const batchWindows, batches = 32, 4

type rolledBatch struct {
	grades [batchWindows]grade
	curves [batchWindows]curves
}

// rolledAhead hands an engine the rolling window of each beat, in the order of its [Engine.rollOn].
type rolledAhead struct {
	full, free chan *rolledBatch
	batch      *rolledBatch
	taken      int
}

// rollAhead moves the rolling window through a recording on a goroutine, which ends once all have been taken.
func rollAhead(recording *device.Recording, protocol configs.Protocol, cleaned *cleanedAhead) *rolledAhead {
	r := &rolledAhead{full: make(chan *rolledBatch, batches), free: make(chan *rolledBatch, batches)}
	for range batches - 1 {
		r.free <- new(rolledBatch)
	}
	go func() {
		e, batch, n := engineOf(newJournal(protocol)), new(rolledBatch), 0
		e.ahead = cleaned
		hand := func(_ int, w rollingWindow) {
			batch.grades[n], batch.curves[n] = w.grade, *w.curves
			if n++; n == batchWindows {
				r.full <- batch
				batch, n = <-r.free, 0
			}
		}
		recording.Play(func(event device.Event) {
			if earlier := e.phases; e.note(event) {
				e.follow(event, earlier, hand)
			}
		})
		r.full <- batch
	}()
	return r
}

func (r *rolledAhead) next() rollingWindow {
	i := r.taken % batchWindows
	if r.taken++; i == 0 {
		if r.batch != nil {
			r.free <- r.batch
		}
		r.batch = <-r.full
	}
	return rollingWindow{r.batch.grades[i], &r.batch.curves[i]}
}
