package desk

import (
	"context"
	"sync"
	"time"

	"tiltwatch/device"
)

const (
	// watchEvery bounds how late a silence or a disk fault is noticed.
	watchEvery = 100 * time.Millisecond
	// burst is how many waiting events go into one update.
	burst = 512
)

type arrival struct {
	event device.Event
	came  time.Time
}

// feed is an open source on its way into the station.
type feed struct {
	cancel context.CancelFunc
	// tried is closed at the source's first word, which says whether the link is up.
	tried, done chan struct{}
}

// stop closes the source, and returns once all it gave has been taken in.
func (f *feed) stop() {
	if f != nil {
		f.cancel()
		<-f.done
	}
}

func (s *Station) connect(source device.Source) *feed {
	ctx, cancel := context.WithCancel(context.Background())
	f := &feed{cancel, make(chan struct{}), make(chan struct{})}
	arrivals := make(chan arrival, burst)
	var exhausted bool
	go func() {
		defer close(arrivals)
		emit := func(event device.Event) { arrivals <- arrival{event, time.Now()} }
		err := source.Run(ctx, emit)
		if exhausted = ctx.Err() == nil && err == nil; ctx.Err() == nil && err != nil {
			emit(device.Event{Kind: device.LinkDown, Text: err.Error()})
		}
	}()
	go func() {
		defer close(f.done)
		tried := sync.OnceFunc(func() { close(f.tried) })
		for first := range arrivals {
			s.mu.Lock()
			s.run.arrive(first)
			for range len(arrivals) {
				s.run.arrive(<-arrivals)
			}
			if s.run.news {
				s.commit()
			}
			s.mu.Unlock()
			tried()
		}
		s.mu.Lock()
		if s.run.catchUp(time.Now().Add(fastestHeart)) {
			s.commit()
		}
		s.mu.Unlock()
		if exhausted {
			s.finish()
		}
	}()
	return f
}

// commit sends what the run has taken in to the pages and to the disk.
func (s *Station) commit() {
	s.refresh()
	s.run.record()
	s.run.news = false
}

func (s *Station) refresh() {
	if r := s.run; r != nil {
		s.clock, s.usualWait = r.clock(), device.FromDuration(r.quiet().allowance(&r.protocol.Alerts))
		if r.waves.sweep == nil {
			r.waves.showOn(&s.sweep)
		}
	}
	s.keepAwake()
	s.publish()
}

// Run keeps the clock, the silence alarms and the heartbeat going until ctx ends.
func (s *Station) Run(ctx context.Context) { every(ctx, watchEvery, s.tick) }

func every(ctx context.Context, interval time.Duration, tick func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			tick()
		}
	}
}

func (s *Station) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.run != nil && s.run.watch() {
		s.commit()
	} else if time.Since(s.published) >= heartbeat {
		s.refresh()
	}
}
