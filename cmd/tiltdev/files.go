package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/format"
)

// writeTest puts a made-up test in a file.
func (w *workshop) writeTest(minutes float64) (path string, beats int, err error) {
	test, err := madeUpTest(minutes)
	if err != nil {
		return "", 0, err
	}
	path, err = w.write(test)
	return path, len(test.Beats), err
}

func (w *workshop) write(test *device.Recording) (path string, err error) {
	var text bytes.Buffer
	path = filepath.Join(w.dir, "test.csv")
	return path, errors.Join(format.WritePlain(&text, test), os.WriteFile(path, text.Bytes(), 0o600))
}

func (w *workshop) measureAnalyze(v *verdicts) error {
	for i, minutes := range []float64{45, 160} {
		short, beats, err := w.timeAnalyze(minutes)
		if err != nil {
			return err
		}
		long, moreBeats, err := w.timeAnalyze(10 * minutes)
		if err != nil {
			return err
		}
		if i == 0 {
			v.judge(short <= 50, "analyze: %.0f ms for %g minutes, %d beats (target 50 ms)", short, minutes, beats)
		}
		v.judge(long <= 12*short, "analyze: %.0f ms for %d beats, %.1f times that for %d (target 12)", long, moreBeats, long/short, beats)
	}
	return w.measureLongFile(v)
}

// measureLongFile analyses about four days of beats.
func (w *workshop) measureLongFile(v *verdicts) error {
	const beats = 400_000
	test, err := madeUpTest(1600)
	if err != nil {
		return err
	}
	path, err := w.write(lengthened(test, beats))
	if err != nil {
		return err
	}
	times, peak := make([]time.Duration, 3), 0.0
	for i := range times {
		cmd, start := exec.Command(w.program, "analyze", path, "--format", "json"), time.Now()
		megabytes, err := peakMemoryOf(cmd)
		if err != nil {
			return err
		}
		times[i], peak = time.Since(start), max(peak, megabytes)
	}
	seconds := quantile(times, 0.5) / 1000
	v.judge(seconds <= 3.7 && peak <= 203, "analyze: %.1f s and %.0f MB for %d beats (target 3.7 s and 203 MB)", seconds, peak, beats)
	return nil
}

// lengthened repeats a test's beats until there are so many, and spreads its markers over them.
func lengthened(test *device.Recording, beats int) *device.Recording {
	long := &device.Recording{Info: test.Info}
	var now device.Milli
	for i := range beats {
		b := test.Beats[i%len(test.Beats)]
		now += b.RR / 1000
		b.Time = now
		long.Beats = append(long.Beats, b)
	}
	for _, m := range test.Markers {
		m.Time = m.Time * now / test.Beats[len(test.Beats)-1].Time
		long.Markers = append(long.Markers, m)
	}
	return long
}

// peakMemoryOf runs a command, and gives the most megabytes that it held, to within its last 10 ms.
// The kernel's own account at the end would count this process too, from which it was forked.
func peakMemoryOf(cmd *exec.Cmd) (megabytes float64, err error) {
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it goes as the process ends
		if kilobytes, err := numbersIn(status, `VmHWM:\s*(\d+)`); err == nil {
			megabytes = kilobytes[0] * 1024 / 1e6
		}
		select {
		case err := <-ended:
			if err == nil && megabytes == 0 {
				err = errors.New("/proc does not tell a process's memory")
			}
			return megabytes, err
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// timeAnalyze gives the whole process's median milliseconds, for the slower of text and JSON.
func (w *workshop) timeAnalyze(minutes float64) (slower float64, beats int, err error) {
	path, beats, err := w.writeTest(minutes)
	if err != nil {
		return 0, 0, err
	}
	for _, kind := range []string{"text", "json"} {
		times := make([]time.Duration, 9)
		for i := range times {
			start := time.Now()
			if _, err := outputOf(exec.Command(w.program, "analyze", path, "--format", kind)); err != nil {
				return 0, 0, err
			}
			times[i] = time.Since(start)
		}
		slower = max(slower, quantile(times, 0.5))
	}
	return slower, beats, nil
}

// measureSeek takes the worst case: a small step back at the end, for which the engine runs the whole test again.
func (w *workshop) measureSeek(v *verdicts) error {
	path, _, err := w.writeTest(61)
	if err != nil {
		return err
	}
	server, err := serve(w.program, "replay", path)
	if err != nil {
		return err
	}
	defer server.Kill()
	screen, err := server.Watch("/ws")
	if err != nil {
		return err
	}
	defer screen.Conn.Close()
	times := make([]time.Duration, 21)
	for i := range times {
		start, to := time.Now(), float64(3600-i)
		if err := server.Call("PATCH", "/playback", map[string]any{"time_s": to, "playing": false}, nil); err != nil {
			return err
		}
		if err := screen.Until(func() bool { return screen.State.Clock == to }); err != nil {
			return err
		}
		times[i] = time.Since(start)
	}
	median := quantile(times, 0.5)
	v.judge(median < 100, "seeking back at the end of an hour's replay: %.0f ms until a client has it (target 100 ms)", median)
	return nil
}
