package desk

import (
	"math/rand/v2"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/archive"
)

// line is a feed whose times are the sum of its intervals, arriving at a run.
type line struct {
	*run
	start, now time.Time
	sum        device.Milli
}

func newLine(t *testing.T, clockless bool) *line {
	t.Helper()
	r, err := newRun(archive.NewTest(archive.Details{}, configs.Default(), "", ""), Source{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	l := &line{run: r, start: time.Now()}
	l.now = l.start
	l.arrive(arrival{device.Event{Kind: device.Recognised, Info: &device.Info{Clockless: clockless}}, l.now})
	return l
}

// send delivers n beats of an interval, each after a wait. Both are in ms.
func (l *line) send(n int, interval, wait device.Milli) {
	for range n {
		l.now, l.sum = l.now.Add(time.Duration(wait)*time.Millisecond), l.sum+interval
		l.catchUp(l.now)
		l.arrive(arrival{device.Event{Kind: device.BeatArrived, Beat: device.Beat{Time: l.sum, RR: interval * 1000}}, l.now})
	}
}

func TestAFeedWithoutAClockKeepsUpWithItsArrival(t *testing.T) {
	for name, c := range map[string]struct {
		feed func(*line)
		// lead is how far the last beat may be ahead of its arrival.
		lead device.Milli
		gaps int
	}{
		"30 s of silence":       {func(l *line) { l.send(1, 800, 30_800); l.send(5, 800, 800) }, 0, 1},
		"silence, then a burst": {func(l *line) { l.send(1, 800, 30_800); l.send(5, 800, 1) }, 0, 1},
		"silence after a rush":  {func(l *line) { l.send(100, 800, 0); l.send(1, 800, 30_800) }, 80_000, 1},
		"an asystole":           {func(l *line) { l.send(1, 9000, 9000); l.send(5, 800, 800) }, 0, 0},
		"an hour's drift of 1%": {func(l *line) { l.send(4500, 800, 808) }, 0, 0},
		"a PC that stalls":      {func(l *line) { l.send(1, 800, 4000); l.send(4, 800, 0); l.send(5, 800, 800) }, 0, 0},
		"batches on a slow line": {func(l *line) {
			for range 50 {
				l.send(1, 800, 6650)
				l.send(9, 800, 150)
			}
		}, 0, 0},
		"an hour's jitter": {func(l *line) {
			random, late := rand.New(rand.NewPCG(1, 1)), device.Milli(0)
			for range 4500 {
				next := device.Milli(random.IntN(200))
				l.send(1, 800, 800+next-late)
				late = next
			}
		}, 0, 0},
	} {
		l := newLine(t, true)
		l.send(20, 800, 800)
		c.feed(l)
		l.catchUp(l.now.Add(time.Second))
		beats := l.engine.Beats()
		lag := device.FromDuration(l.now.Sub(l.start)) + c.lead - beats[len(beats)-1].Time
		if lag < 0 || lag > jitter || l.engine.Feed().Gaps != c.gaps {
			t.Errorf("%s: the last beat is %s s early, with %d gaps", name, lag, l.engine.Feed().Gaps)
		}
	}
}

func TestADevicesOwnClockIsLeftAlone(t *testing.T) {
	l := newLine(t, false)
	l.send(20, 800, 5000)
	if beats := l.engine.Beats(); len(beats) != 20 || beats[19].Time != 16_000 {
		t.Errorf("got %v", beats)
	}
}
