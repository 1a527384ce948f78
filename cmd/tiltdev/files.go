package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"tiltwatch/device/format"
)

// writeTest puts a made-up test in a file.
func (w *workshop) writeTest(minutes float64) (path string, beats int, err error) {
	test, err := madeUpTest(minutes)
	if err != nil {
		return "", 0, err
	}
	var text bytes.Buffer
	path = filepath.Join(w.dir, "test.csv")
	return path, len(test.Beats), errors.Join(format.WritePlain(&text, test), os.WriteFile(path, text.Bytes(), 0o600))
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
			v.judge(short < 100, "analyze: %.0f ms for %g minutes, %d beats (target 100 ms)", short, minutes, beats)
		}
		v.judge(long <= 12*short, "analyze: %.0f ms for %d beats, %.1f times that for %d (target 12)", long, moreBeats, long/short, beats)
	}
	return nil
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
