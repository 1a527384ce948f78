package main

import "testing"

// The page's feed runs here on a clock, a ticker and a socket that the test works by hand.
func TestASilentServerIsLostButABusyPageIsNot(t *testing.T) {
	page := openTab(t, serve(t, "demo").URL+"/breathing.html")
	page.until(`beatsHeard > 0`)
	got := page.text(`(async () => {
		const real = {Worker, WebSocket};
		let ticker, socket, now = 0;
		window.Worker = class extends EventTarget { constructor() { super(); ticker = this; } };
		const {Feed} = await import("/js/feed.js?by-hand");
		window.WebSocket = class { constructor() { socket = this; } close() {} };
		performance.now = () => now;
		const feed = new Feed("", () => {});
		const hear = () => socket.onmessage?.({data: JSON.stringify({type: "snapshot", seq: 1, state: {}, setting: {}})});
		const tick = (ms) => { now += ms; ticker.dispatchEvent(new Event("message")); };

		hear();
		for (const ms of [5000, 0, 0]) tick(ms); // the ticks that queued up come before the messages that did
		const busy = feed.lost;
		hear();
		const since = now;
		while (!feed.lost && now < 60000) tick(200);
		Object.assign(window, real);
		delete performance.now;
		return "busy: " + busy + ", lost after " + (now - since);
	})()`)
	if got != "busy: false, lost after 2200" {
		t.Error(got)
	}
}
