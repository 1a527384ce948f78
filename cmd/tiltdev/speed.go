package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
)

type speedCmd struct {
	Only []string `enum:"curves,sockets,paint,analyze,seek,live,study,corrections,detector,live-waves,sweep" help:"Measure only these: ${enum}."`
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
	}{
		{"curves", measureCurves}, {"sockets", w.measureSockets}, {"paint", w.measurePaint},
		{"analyze", w.measureAnalyze}, {"seek", w.measureSeek}, {"live", w.measureLive}, {"study", w.measureStudy},
		{"corrections", w.measureCorrections}, {"detector", w.measureDetector}, {"live-waves", w.measureLiveWaves}, {"sweep", w.measureSweep},
	} {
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
	v.judge(n[2] == 0 && n[1] >= 1100*n[0],
		"three curves: %.1f µs and %.0f allocations a beat, %.0f times faster than math.Pow's %.1f ms; %.1f µs in a window of 3000 (target 0, and 1100 times)",
		n[0]/1e3, n[2], n[1]/n[0], n[1]/1e6, n[3]/1e3)
	return nil
}
