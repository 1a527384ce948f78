package device_test

import (
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/device"
)

// These tests use real files on a fake clock. Real locks are met under Wine, in cmd/internal/platforms.

func appendTo(t *testing.T, path, text string) {
	t.Helper()
	file := must(os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600))
	defer file.Close()
	must(file.WriteString(text))
}

func (w *watcher) wantNothingFor(d time.Duration) {
	w.t.Helper()
	if time.Sleep(d); len(w.events) > 0 {
		w.t.Fatalf("got %+v", <-w.events)
	}
}

func TestFollowOpensAFileOnceForEachChange(t *testing.T) {
	for _, followed := range []string{"", "live.csv"} {
		synctest.Test(t, func(t *testing.T) {
			dir := t.TempDir()
			path := filepath.Join(dir, "live.csv")
			replace(t, path, header+rows(1, 1, 120), time.Minute)
			var opens atomic.Int32
			w := watch(t, device.FollowWithLocks(filepath.Join(dir, followed), newDecoder, func(string) bool { opens.Add(1); return false }))
			w.want("up", "1")
			opens.Store(0)
			for i := 2; i <= 11; i++ {
				w.wantNothingFor(5 * time.Second)
				appendTo(t, path, rows(i, i, 120))
				w.want(strconv.Itoa(i))
			}
			if opens.Load() != 10 {
				t.Errorf("%q: %d opens for 10 changes", followed, opens.Load())
			}
			replace(t, path, header+rows(1, 30, 135), 0)
			w.want("down: another recording")
			opens.Store(0)
			if w.wantNothingFor(time.Minute); opens.Load() != 0 {
				t.Errorf("%q: a refused file was opened %d times more", followed, opens.Load())
			}
		})
	}
}

func TestFollowKeepsOutOfAWritersWay(t *testing.T) {
	// Within a burst, or at any steady pace, the file is never opened just as the next line is due.
	// The odd microsecond keeps the writer and the follower from waking at the same instant, in either order.
	for pace := 10*time.Millisecond + time.Microsecond; pace < 170*time.Millisecond; pace += 10 * time.Millisecond {
		synctest.Test(t, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "live.csv")
			appendTo(t, path, header)
			var due, near, opens atomic.Int64
			w := watch(t, device.FollowWithLocks(path, newDecoder, func(string) bool {
				if opens.Add(1); time.Until(time.Unix(0, due.Load())).Abs() < 5*time.Millisecond {
					near.Add(1)
				}
				return false
			}))
			w.want("up")
			for i := 1; i <= 60; i++ {
				appendTo(t, path, rows(i, i, 120))
				due.Store(time.Now().Add(pace).UnixNano())
				if time.Sleep(pace); i == 10 { // it has seen the pace by now
					near.Store(0)
					opens.Store(0)
				}
			}
			if near.Load() > 0 || opens.Load() < int64(50*pace/(400*time.Millisecond)) {
				t.Errorf("a line each %v: %d of %d opens came just before one", pace, near.Load(), opens.Load())
			}
			for i := 1; i <= 60; i++ {
				w.want(strconv.Itoa(i))
			}
		})
	}
}

func TestFollowWaitsOutEachBurstOnceItHasSeenOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "live.csv")
		appendTo(t, path, header)
		var writing atomic.Bool
		var met atomic.Int32
		w := watch(t, device.FollowWithLocks(path, newDecoder, func(string) bool {
			if writing.Load() {
				met.Add(1)
			}
			return false
		}))
		w.want("up")
		const lines = 5
		for burst := range 10 {
			w.wantNothingFor(time.Second + time.Microsecond)
			writing.Store(burst > 0)
			for i := 1; i <= lines; i++ {
				time.Sleep(45 * time.Millisecond)
				appendTo(t, path, rows(burst*lines+i, burst*lines+i, 120))
			}
			writing.Store(false)
			for i := 1; i <= lines; i++ {
				w.want(strconv.Itoa(burst*lines + i))
			}
		}
		if met.Load() > 0 {
			t.Errorf("the file was opened %d times within a burst", met.Load())
		}
	})
}

func TestABriefLockOrRewriteIsNoLostLinkButALongOneIs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "live.csv")
		var locked atomic.Bool
		lockFor := func(d time.Duration) {
			locked.Store(true)
			time.AfterFunc(d, func() { locked.Store(false) })
		}
		lockFor(300 * time.Millisecond)
		appendTo(t, path, header+rows(1, 1, 120))
		w := watch(t, device.FollowWithLocks(path, newDecoder, func(string) bool { return locked.Load() }))
		w.want("up", "1")
		for i, d := range []time.Duration{20 * time.Millisecond, 800 * time.Millisecond} {
			lockFor(d)
			appendTo(t, path, rows(i+2, i+2, 120))
			w.want(strconv.Itoa(i + 2))
			w.wantNothingFor(time.Second)
		}

		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
		for _, piece := range []string{"", header + rows(1, 1, 120), rows(2, 4, 120)} {
			w.wantNothingFor(250 * time.Millisecond)
			appendTo(t, path, piece)
		}
		w.want("4")

		lockFor(time.Minute)
		appendTo(t, path, rows(5, 5, 120))
		start := time.Now()
		if w.want("down: is locked by another program"); time.Since(start) > 1500*time.Millisecond {
			t.Errorf("it took %v, by when the silence would be laid to the patient", time.Since(start))
		}
		w.want("up", "5")
	})
}

func TestAStallOfThePCIsNotTakenForALongLock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "live.csv")
		appendTo(t, path, header+rows(1, 1, 120))
		var stalls atomic.Bool
		w := watch(t, device.FollowWithLocks(path, newDecoder, func(string) (locked bool) {
			if locked = stalls.Swap(false); locked {
				time.Sleep(2 * time.Second)
			}
			return locked
		}))
		w.want("up", "1")
		stalls.Store(true)
		appendTo(t, path, rows(2, 2, 120))
		w.want("2")
	})
}

func TestALockedFileBesideTheExportChangesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		path := filepath.Join(dir, "live.csv")
		replace(t, path, header+rows(1, 2, 120), time.Minute)
		appendTo(t, filepath.Join(dir, "patients.mdb"), "x")
		w := watch(t, device.FollowWithLocks(dir, newDecoder, func(name string) bool { return name != "live.csv" }))
		w.want("up", "1", "2")
		appendTo(t, filepath.Join(dir, "other.csv"), "x")
		w.wantNothingFor(time.Minute)
		appendTo(t, path, rows(3, 3, 120))
		w.want("3")
	})
}

func TestALockedNewestExportIsNotReplacedByTheLastPatients(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		replace(t, filepath.Join(dir, "a.csv"), header+rows(1, 2, 120), time.Hour)
		replace(t, filepath.Join(dir, "b.CSV"), header+rows(7, 8, 120), 0)
		w := watch(t, device.FollowWithLocks(dir, newDecoder, func(name string) bool { return name == "b.CSV" }))
		w.want("down: b.CSV, that cannot be read (locked by another program): the older a.csv is read if it grows")
		w.wantNothingFor(time.Minute)
		replace(t, filepath.Join(dir, "a.csv"), header+rows(1, 3, 120), time.Hour)
		w.want("up", "1", "2", "3")
	})
}
