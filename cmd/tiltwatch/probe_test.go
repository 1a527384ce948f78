package main

import (
	"fmt"

	"tiltwatch/stream"
)

// probes run before the page's own scripts, at every load. They keep what passes too quickly to be polled for.
const probes = `{
	window.faults = JSON.parse(sessionStorage.faults ?? "[]");
	const fault = (words) => { faults.push(words); sessionStorage.faults = JSON.stringify(faults); };
	addEventListener("error", (e) => fault(e.message));
	addEventListener("unhandledrejection", (e) => fault(String(e.reason)));
	addEventListener("securitypolicyviolation", (e) => fault(e.violatedDirective));

	window.sounding = new Set();
	window.cues = [];
	const {start, stop} = AudioBufferSourceNode.prototype;
	AudioBufferSourceNode.prototype.start = function () { if (this.loop) sounding.add(this); else cues.push(this); start.call(this); };
	AudioBufferSourceNode.prototype.stop = function () { sounding.delete(this); stop.call(this); };

	window.lettering = new Set();
	const {fillText} = CanvasRenderingContext2D.prototype;
	CanvasRenderingContext2D.prototype.fillText = function (text, ...at) {
		lettering.add(this.canvas.parentElement?.id + ": " + text);
		fillText.call(this, text, ...at);
	};

	window.toasts = [];
	addEventListener("DOMContentLoaded", () => {
		const place = document.getElementById("toast");
		const note = (changes) => toasts.push(...changes.flatMap((change) => [...change.addedNodes].map((node) => node.textContent)));
		if (place) new MutationObserver(note).observe(place, {childList: true});
	});

	window.beatsHeard = 0;
	window.WebSocket = class extends WebSocket {
		constructor(url) {
			super(url);
			this.addEventListener("message", ({data}) => {
				const {beats} = JSON.parse(data);
				if (beats && this.onmessage) beatsHeard = beats.from + beats.time_s.length;
			});
		}
	};

	// A click that is aimed reaches its element or nothing.
	for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) addEventListener(type, (e) => {
		if (!window.aim || aim.hit) return;
		if (aim.at.contains(e.target)) aim.hit = type === "click";
		else { e.preventDefault(); e.stopImmediatePropagation(); }
	}, {capture: true});
}`

// toasted waits for a toast that matches the pattern, even if it has faded, and forgets it and all before it.
func (p *tab) toasted(pattern string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`toasts.splice(0, toasts.findIndex((text) => new RegExp(%q).test(text)) + 1).length`, pattern))
}

// catchUp waits until the page has drawn all the beats of a result. A batch may reach it in several parts.
func (p *tab) catchUp(r *stream.Result) {
	p.t.Helper()
	p.until(fmt.Sprintf(`beatsHeard >= %d && new Promise(requestAnimationFrame)`, r.Beats))
}
