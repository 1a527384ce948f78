package main

import (
	"context"
	"fmt"
	"time"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
)

// probe adds a speck of text to each frame that shows a new RR. Chromium's element
// timing then says when that frame, canvases and all, reached the screen.
const probe = `
	window.painted = [];
	new PerformanceObserver((list) => {
		for (const entry of list.getEntries()) {
			painted.push(performance.timeOrigin + entry.renderTime);
			entry.element?.remove();
		}
	}).observe({type: "element"});
	new MutationObserver(() => {
		const speck = Object.assign(document.createElement("div"), {textContent: "."});
		speck.setAttribute("elementtiming", "beat");
		Object.assign(speck.style, {position: "fixed", top: 0, left: "50%"});
		document.body.append(speck);
	}).observe(document.getElementById("rate-note"), {childList: true, characterData: true, subtree: true});`

// measurePaint times a beat from the cable to the screen, early and late in one test on one page.
func (w *workshop) measurePaint(v *verdicts) error {
	b, err := w.newBench(240)
	if err != nil {
		return err
	}
	defer b.close()
	tab, stop, err := rig.Browser(context.Background())
	if err != nil {
		return err
	}
	defer stop()
	if err := chromedp.Do(tab, chromedp.Navigate(b.URL), chromedp.Evaluate[chromedp.Void](probe)); err != nil {
		return err
	}
	var medians, tails [2]float64
	for i, minute := range []float64{0.2, 179} {
		if err := b.rushTo(minute); err != nil {
			return err
		}
		delays, err := b.paintDelays(tab)
		if err != nil {
			return err
		}
		medians[i], tails[i] = quantile(delays, 0.5), quantile(delays, 0.95)
	}
	if err := chromedp.Do(tab, chromedp.KeyEvent("v")); err != nil {
		return err
	}
	clinical, err := b.paintDelays(tab)
	if err != nil {
		return err
	}
	v.judge(quantile(clinical, 0.95) < 50, "serial to painted page, clinical view: median %.0f ms, p95 %.0f after three hours (target 50 ms)",
		quantile(clinical, 0.5), quantile(clinical, 0.95))
	const halfFrame = 8 // milliseconds
	v.judge(max(tails[0], tails[1]) < 50 && medians[1] < medians[0]+halfFrame,
		"serial to painted page: median %.0f ms, p95 %.0f at the start; %.0f and %.0f after three hours (target 50 ms, and within half a frame of each other)",
		medians[0], tails[0], medians[1], tails[1])
	return nil
}

func (b *bench) paintDelays(tab context.Context) ([]time.Duration, error) {
	const beats, spacing = 100, 311 * time.Millisecond // no multiple of a frame
	time.Sleep(time.Second)
	sending := b.take(beats)
	for i := range sending { // two equal intervals in a row would leave the text as it is
		sending[i].RR = sending[i].RR/2000*2000 + device.Milli(i%2)*1000
	}
	sent, err := pace(b.cable, sending, func(device.Beat) time.Duration { return spacing })
	if err != nil {
		return nil, err
	}
	time.Sleep(spacing)
	painted, err := chromedp.Run(tab, chromedp.Evaluate[[]float64]("painted.splice(0)"))
	if err != nil {
		return nil, err
	}
	var delays []time.Duration
	for i, at := range sent[1:] {
		for len(painted) > 0 && painted[0] < float64(at.UnixMicro())/1000 {
			painted = painted[1:]
		}
		if len(painted) == 0 {
			return nil, fmt.Errorf("beat %d of %d was never painted", i+1, beats)
		}
		delays = append(delays, time.UnixMicro(int64(painted[0]*1000)).Sub(at))
	}
	return delays, nil
}
