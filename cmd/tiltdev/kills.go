package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
)

const (
	// promise is the time within which a beat is on disk.
	promise = time.Second
	// killsPerTest keeps each test short, so that resuming it is cheap.
	killsPerTest = 25
)

// doomedBeat was sent to a process that was killed so long afterwards.
type doomedBeat struct {
	device.Beat
	age  time.Duration
	kill int
}

// toll is what the kills cost one test.
type toll struct {
	kills, sent, promised int
	// lost has the age of each beat that was not stored.
	lost []time.Duration
	// foreign counts stored beats that were not sent, or not in that order.
	foreign int
	// skipped counts lost beats before one that the same process stored. No slow disk explains those.
	skipped int
}

// judgeKills kills monitors that are recording. They spend their short lives mostly waiting, so several run at once.
func (w *workshop) judgeKills(v *verdicts, kills int, seed uint64) error {
	tolls := make([]toll, (kills+killsPerTest-1)/killsPerTest)
	var group errgroup.Group
	group.SetLimit(min(4*runtime.NumCPU(), 16))
	for i := range tolls {
		group.Go(func() (err error) {
			tolls[i], err = w.killRepeatedly(min(killsPerTest, kills-i*killsPerTest), rand.New(rand.NewPCG(seed, uint64(i+1))))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	var all toll
	for _, t := range tolls {
		all = toll{all.kills + t.kills, all.sent + t.sent, all.promised + t.promised, append(all.lost, t.lost...), all.foreign + t.foreign, all.skipped + t.skipped}
	}
	oldest := slices.Max(append(all.lost, 0))
	broken := len(slices.DeleteFunc(slices.Clone(all.lost), func(age time.Duration) bool { return age < promise }))
	v.judge(broken == 0 && all.promised >= all.kills,
		"%d kills lost %d of the %d beats that were over a second old (target 0); of all %d they lost %d, the oldest sent %.1f ms before",
		all.kills, broken, all.promised, all.sent, len(all.lost), oldest.Seconds()*1000)
	v.judge(all.foreign+all.skipped == 0, "%d stored beats were changed, doubled or out of order, and %d skipped, in %d tests", all.foreign, all.skipped, len(tolls))
	return nil
}

// killRepeatedly records one test through so many kills. Every resume checks the whole archive.
func (w *workshop) killRepeatedly(kills int, random *rand.Rand) (toll, error) {
	b, err := w.newBench(60)
	if err != nil {
		return toll{}, err
	}
	defer b.close()
	var sent []doomedBeat
	for kill := range kills {
		doomed, err := b.feedAndKill(kill, random)
		if sent = append(sent, doomed...); err == nil && random.IntN(5) == 0 {
			err = b.killWhileStarting(random)
		}
		if err == nil {
			err = errors.Join(b.cable.Unplug(), b.cable.Plug(), b.start("--resume"))
		}
		if err != nil {
			return toll{}, fmt.Errorf("kill %d: %w", kill+1, err)
		}
	}
	stored, _, err := b.endAndRead()
	if err != nil {
		return toll{}, err
	}
	t := tollOf(sent, stored)
	t.kills = kills
	return t, nil
}

// feedAndKill sends beats for longer than the promise, so that every kill could break it. The kill follows the last beat closely, to meet its commit.
func (b *bench) feedAndKill(kill int, random *rand.Rand) (doomed []doomedBeat, err error) {
	between := func(low, high time.Duration) time.Duration {
		return low + time.Duration(random.Int64N(int64(high-low)))
	}
	var sentAt []time.Time
	interval := func(device.Beat) time.Duration { return between(20*time.Millisecond, 100*time.Millisecond) }
	if random.IntN(5) == 0 {
		// A pause shows a beat that waits for later ones. Only a link's first line may do so: it could be half of one.
		interval = func(device.Beat) time.Duration { return time.Duration(len(sentAt)/2) * (promise + promise/10) }
	}
	for life := between(promise+promise/20, promise+promise/10); len(sentAt) == 0 || time.Since(sentAt[0]) < life; {
		beats := b.take(1)
		at, err := pace(b.cable, beats, interval)
		if err != nil {
			return nil, err
		}
		doomed, sentAt = append(doomed, doomedBeat{Beat: beats[0], kill: kill}), append(sentAt, at...)
	}
	time.Sleep(between(0, 3*time.Millisecond))
	err = b.Cmd.Process.Kill()
	killed := time.Now()
	b.Kill() // waits for its end
	for i := range doomed {
		doomed[i].age = killed.Sub(sentAt[i])
	}
	return doomed, err
}

// killWhileStarting strikes while a monitor recovers from the last kill. It is not counted, since no beat is on its way.
func (b *bench) killWhileStarting(random *rand.Rand) error {
	cmd := exec.Command(b.program, "monitor", "--resume", "--data", b.data, "--listen", "127.0.0.1:0", "--no-browser")
	if err := cmd.Start(); err != nil {
		return err
	}
	time.Sleep(time.Duration(random.IntN(60)) * time.Millisecond)
	(&rig.Server{Cmd: cmd}).Kill()
	return nil
}

func tollOf(sent []doomedBeat, stored []device.Beat) toll {
	t := toll{sent: len(sent)}
	unstored := map[int]int{} // by kill, since its last stored beat
	for _, beat := range sent {
		if beat.age >= promise {
			t.promised++
		}
		if len(stored) > 0 && sameValues(stored[0], beat.Beat) {
			stored, t.skipped, unstored[beat.kill] = stored[1:], t.skipped+unstored[beat.kill], 0
		} else {
			t.lost = append(t.lost, beat.age)
			unstored[beat.kill]++
		}
	}
	t.foreign = len(stored)
	return t
}
