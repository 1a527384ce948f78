package main

import (
	"context"
	"time"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device/sim"
)

// timeCorrections selects a beat, then excludes it and takes that back in turn. It gives the
// milliseconds from each key to the end of the frame that has the new tables and curves.
const timeCorrections = `(async () => {
	const pause = (ms) => new Promise((done) => setTimeout(done, ms));
	while (!document.querySelector("[aria-label='Asymmetry by window']")) await pause(50);
	const trace = document.querySelector(".trace-near");
	const press = (key) => trace.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
	press("PageUp");
	const delays = [];
	for (let i = 0; i < 60; i++) {
		await pause(211);
		const began = performance.now();
		await new Promise((done) => {
			new MutationObserver(done).observe(document.querySelector("[aria-label='Asymmetry by window']").closest(".card").parentNode, {childList: true});
			press(i % 2 ? "z" : "x");
		});
		await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
		delays.push(performance.now() - began);
	}
	return delays;
})()`

// measureCorrections times a correction of a stored test, from its key to the page.
func (w *workshop) measureCorrections(v *verdicts) error {
	b, err := w.newBench(10)
	if err != nil {
		return err
	}
	defer b.close()
	groups, err := storeTests(b.data, 1)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	tab, stop, err := rig.Browser(ctx)
	if err != nil {
		return err
	}
	defer stop()
	if err := chromedp.Do(tab, chromedp.Navigate(b.URL+"/#/review/sessions/"+groups[sim.Healthy][0])); err != nil {
		return err
	}
	taken, err := chromedp.Run(tab, chromedp.Evaluate[[]float64](timeCorrections, chromedp.EvalAwaitPromise))
	if err != nil {
		return err
	}
	var delays []time.Duration
	for _, ms := range taken {
		delays = append(delays, time.Duration(ms*float64(time.Millisecond)))
	}
	v.judge(quantile(delays, 0.95) < 100, "a correction's key to the redrawn windows and curves of 45 minutes: median %.0f ms, p95 %.0f (target 100 ms)",
		quantile(delays, 0.5), quantile(delays, 0.95))
	return nil
}
