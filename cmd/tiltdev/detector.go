package main

import (
	"os/exec"
	"path/filepath"
)

// measureDetector runs a day of ECG in a process of its own, whose whole CPU time counts.
func (w *workshop) measureDetector(v *verdicts) error {
	program := filepath.Join(w.dir, "pulse.test")
	if _, err := outputOf(exec.Command("go", "test", "-c", "-o", program, "./analysis/pulse")); err != nil {
		return err
	}
	day := exec.Command(program, "-test.run", "^$", "-test.bench", "^BenchmarkOneLeadAt360Hz$", "-test.benchtime", "1440x", "-test.benchmem")
	out, err := outputOf(day)
	if err != nil {
		return err
	}
	n, err := numbersIn(out, `(\S+) beats.*?(\d+) allocs/op`)
	if err != nil {
		return err
	}
	cpu := (day.ProcessState.UserTime() + day.ProcessState.SystemTime()).Seconds()
	v.judge(cpu < 0.7 && n[1] == 0 && n[0] > 100_000,
		"finding beats: %.2f s of CPU for 24 hours of one lead at 360 Hz, %.0f beats, %.0f allocations a minute (target 0.7 s, and 0)", cpu, n[0], n[1])
	return nil
}
