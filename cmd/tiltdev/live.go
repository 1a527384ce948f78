package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"tiltwatch/device"
)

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
	share, peak, err := b.usageDuring(func() error {
		_, err := pace(b.cable, b.take(90), func(beat device.Beat) time.Duration { return time.Duration(beat.RR) * time.Microsecond })
		return err
	})
	if err != nil {
		return err
	}
	v.judge(peak < 60 && share < 2, "live with 5 clients, from minute 45: %.0f MB at its peak, %.2f%% of a core (target 60 MB, 2%%)", peak, share)
	return nil
}

// usageDuring gives the percentage of a core that the monitor takes meanwhile, and its peak resident megabytes.
func (b *bench) usageDuring(feed func() error) (share, megabytes float64, err error) {
	start := time.Now()
	before, _, err := usageOf(b.Cmd.Process.Pid)
	if err := errors.Join(err, feed()); err != nil {
		return 0, 0, err
	}
	after, peak, err := usageOf(b.Cmd.Process.Pid)
	return 100 * (after - before) / time.Since(start).Seconds(), peak, err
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
