package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/stream"
)

// packet is how much of the waves leaves at a time: the 16 bytes of a DATAQ converter hold as much.
const packet device.Milli = 4

// sweepProbe is as [probe], for each frame in which the ECG's pen has moved. It notes how far it had got.
const sweepProbe = `
	window.painted = [];
	new PerformanceObserver((list) => {
		for (const entry of list.getEntries()) {
			painted.push([Number(entry.identifier), performance.timeOrigin + entry.renderTime]);
			entry.element?.remove();
		}
	}).observe({type: "element"});
	new MutationObserver(([{target}]) => {
		const speck = Object.assign(document.createElement("div"), {textContent: "."});
		speck.setAttribute("elementtiming", target.dataset.drawnTo || "0");
		Object.assign(speck.style, {position: "fixed", top: 0, left: "50%"});
		document.body.append(speck);
	}).observe(document.getElementById("sweep"), {attributeFilter: ["data-drawn-to"], subtree: true});`

// waveBench is a bench whose cable carries two channels at 1,000 Hz.
type waveBench struct {
	*bench
	// sent is where the samples so far end.
	sent device.Milli
}

// newWaveBench gives one that has recorded 45 minutes.
func (w *workshop) newWaveBench() (*waveBench, error) {
	plain, err := w.newBenchUnder(rig.SampleHeader, 55)
	if err != nil {
		return nil, err
	}
	b := &waveBench{bench: plain}
	for ; b.sent < 45*60_000 && err == nil; b.sent += 10_000 {
		err = b.cable.Send(rig.SampleRows(b.test.Beats, b.sent, b.sent+10_000))
	}
	if err = errors.Join(err, b.awaitFound()); err != nil {
		b.close()
	}
	return b, err
}

// awaitFound waits until the monitor has found about as many beats as the samples so far hold.
func (b *waveBench) awaitFound() error {
	for b.test.Beats[b.next].Time < b.sent-2000 {
		b.next++
	}
	_, err := b.Await(fmt.Sprint(b.next, " beats"), func(r *stream.Result) bool { return r.Beats >= b.next })
	return err
}

// play sends samples in real time, and gives the moment at which each packet left.
func (b *waveBench) play(length device.Milli) ([]time.Time, error) {
	packets := make([]string, length/packet)
	for i := range packets {
		packets[i] = rig.SampleRows(b.test.Beats, b.sent, b.sent+packet)
		b.sent += packet
	}
	left, start := make([]time.Time, len(packets)), time.Now()
	for i, rows := range packets {
		time.Sleep(time.Until(start.Add(time.Duration(i) * time.Duration(packet) * time.Millisecond)))
		left[i] = time.Now()
		if err := b.cable.Send(rows); err != nil {
			return nil, err
		}
	}
	return left, nil
}

func (w *workshop) measureLiveWaves(v *verdicts) error {
	const screens, length = 5, 60_000
	b, err := w.newWaveBench()
	if err != nil {
		return err
	}
	defer b.close()
	var messages atomic.Int64
	for range screens {
		for _, path := range []string{"/ws", "/waves/ws"} {
			conn, err := b.Dial(path)
			if err != nil {
				return err
			}
			defer conn.Close()
			go listen(conn, 0, func([]byte) { messages.Add(1) })
		}
	}
	share, peak, err := b.usageDuring(func() error {
		_, err := b.play(length)
		return err
	})
	if err := errors.Join(err, b.awaitFound()); err != nil {
		return err
	}
	perSecond := float64(messages.Load()) / screens / device.Milli(length).Float()
	v.judge(peak < 100 && share < 5 && perSecond > 20,
		"live waves, two channels at 1,000 Hz and %d screens, from minute 45: %.0f MB at its peak, %.1f%% of a core; %.0f messages a second to each (target 100 MB, 5%%)",
		screens, peak, share, perSecond)
	return nil
}

// measureSweep times each sample from the cable to the screen, in both views.
func (w *workshop) measureSweep(v *verdicts) error {
	b, err := w.newWaveBench()
	if err != nil {
		return err
	}
	defer b.close()
	tab, stop, err := rig.Browser(context.Background())
	if err != nil {
		return err
	}
	defer stop()
	if err := chromedp.Do(tab, chromedp.Navigate(b.URL), chromedp.Evaluate[chromedp.Void](sweepProbe)); err != nil {
		return err
	}
	for _, view := range []string{"research", "clinical"} {
		delays, err := b.sweepDelays(tab)
		if err := errors.Join(err, chromedp.Do(tab, chromedp.KeyEvent("v"))); err != nil {
			return err
		}
		v.judge(quantile(delays, 0.95) < 100, "sample to painted wave, %s view: median %.0f ms, p95 %.0f, p99 %.0f (target 100 ms)",
			view, quantile(delays, 0.5), quantile(delays, 0.95), quantile(delays, 0.99))
	}
	return nil
}

// sweepDelays leaves out the first seconds, in which the page settles, and the last, whose frames are still on their way.
func (b *waveBench) sweepDelays(tab context.Context) ([]time.Duration, error) {
	const settling, measured, trailing device.Milli = 5000, 25_000, 2000
	start := b.sent
	left, err := b.play(settling + measured + trailing)
	if err != nil {
		return nil, err
	}
	painted, err := chromedp.Run(tab, chromedp.Evaluate[[][2]float64]("painted.splice(0)"))
	if err != nil {
		return nil, err
	}
	var delays []time.Duration
	for at := settling; at < settling+measured; at += packet {
		for len(painted) > 0 && device.FromFloat(painted[0][0]) < start+at+packet {
			painted = painted[1:]
		}
		if len(painted) == 0 {
			return nil, fmt.Errorf("the sample at %s s was never painted", start+at)
		}
		delays = append(delays, time.UnixMicro(int64(painted[0][1]*1000)).Sub(left[at/packet]))
	}
	return delays, nil
}
