package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/format"
)

type speedCmd struct {
	Only []string `enum:"curves,sockets,paint,analyze,live" help:"Measure only these: curves, sockets, paint, analyze, live."`
}

// verdicts prints each finding beside its target, and counts the misses.
type verdicts struct{ missed int }

func (v *verdicts) judge(met bool, format string, args ...any) {
	word := "ok    "
	if !met {
		word = "MISSED"
		v.missed++
	}
	fmt.Println(word, fmt.Sprintf(format, args...))
}

func (v *verdicts) err() error {
	if v.missed > 0 {
		return fmt.Errorf("%d missed", v.missed)
	}
	return nil
}

func (cmd *speedCmd) Run(w *workshop) error {
	if err := w.build(); err != nil {
		return err
	}
	processor, _ := os.ReadFile("/proc/cpuinfo") // it only labels the figures
	fmt.Printf("%s, %s/%s, %d cores%s\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(),
		bytes.TrimLeft(regexp.MustCompile(`model name.*`).Find(processor), "model name\t"))
	var v verdicts
	for _, part := range []struct {
		name    string
		measure func(*verdicts) error
	}{{"curves", measureCurves}, {"sockets", w.measureSockets}, {"paint", w.measurePaint}, {"analyze", w.measureAnalyze}, {"live", w.measureLive}} {
		if len(cmd.Only) == 0 || slices.Contains(cmd.Only, part.name) {
			if err := part.measure(&v); err != nil {
				return fmt.Errorf("%s: %w", part.name, err)
			}
		}
	}
	return v.err()
}

// numbersIn gives what the groups of a pattern match.
func numbersIn(text []byte, pattern string) ([]float64, error) {
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		return nil, fmt.Errorf("no %s in:\n%s", pattern, text)
	}
	numbers := make([]float64, len(match)-1)
	for i := range numbers {
		var err error
		if numbers[i], err = strconv.ParseFloat(string(match[i+1]), 64); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

func measureCurves(v *verdicts) error {
	out, err := outputOf(exec.Command("go", "test", "./analysis", "-run", "^$", "-bench", "^BenchmarkBeat$", "-benchtime", "2s"))
	if err != nil {
		return err
	}
	n, err := numbersIn(out, `(?s)window=300\b.*?(\S+) ns/op\s+(\S+) plain-ns/op.*?(\d+) allocs/op.*window=3000\b.*?(\S+) ns/op`)
	if err != nil {
		return err
	}
	v.judge(n[2] == 0 && n[1] >= 500*n[0],
		"three curves: %.1f µs and %.0f allocations a beat, %.0f times faster than math.Pow's %.1f ms; %.1f µs in a window of 3000 (target 0, and 500 times)",
		n[0]/1e3, n[2], n[1]/n[0], n[1]/1e6, n[3]/1e3)
	return nil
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
	test, err := madeUpTest(minutes)
	if err != nil {
		return 0, 0, err
	}
	var text bytes.Buffer
	path := filepath.Join(w.dir, "test.csv")
	if err := errors.Join(format.WritePlain(&text, test), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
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
	return slower, len(test.Beats), nil
}

func (w *workshop) measureLive(v *verdicts) error {
	b, err := w.newBench(55)
	if err != nil {
		return err
	}
	defer b.close()
	for range 5 {
		conn, err := b.Dial("/ws")
		if err != nil {
			return err
		}
		defer conn.Close()
		go listen(conn, 0, func([]byte) {})
	}
	if err := b.rushTo(45); err != nil {
		return err
	}
	start := time.Now()
	before, _, err := usageOf(b.Cmd.Process.Pid)
	if err != nil {
		return err
	}
	if _, err := pace(b.cable, b.take(90), func(beat device.Beat) time.Duration { return time.Duration(beat.RR) * time.Microsecond }); err != nil {
		return err
	}
	after, peak, err := usageOf(b.Cmd.Process.Pid)
	if err != nil {
		return err
	}
	share := 100 * (after - before) / time.Since(start).Seconds()
	v.judge(peak < 60 && share < 2, "live with 5 clients, from minute 45: %.0f MB at its peak, %.2f%% of a core (target 60 MB, 2%%)", peak, share)
	return nil
}

// usageOf gives a process's seconds on a processor, and its peak resident megabytes.
func usageOf(pid int) (seconds, megabytes float64, err error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	status, statusErr := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err := errors.Join(err, statusErr); err != nil {
		return 0, 0, err
	}
	n, err := numbersIn(append(stat, status...), `(?s)\) (?:\S+ ){11}(\d+) (\d+).*VmHWM:\s+(\d+) kB`)
	if err != nil {
		return 0, 0, err
	}
	const ticksPerSecond = 100
	return (n[0] + n[1]) / ticksPerSecond, n[2] * 1024 / 1e6, nil
}
