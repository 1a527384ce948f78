// What is drawn over and under the beats: windows, markers and alerts.
/** @import {Chart} from "../chart.js" */
/** @import {Test} from "../feed.js" */
import { rem } from "../chart.js";
import { DRAWN } from "../curves.js";
import { MARKERS, PRIORITY_SIGNS } from "../words.js";

/** @param {Chart} chart @param {Test} test @param {boolean} labelled */
export function drawWindows(chart, test, labelled) {
  for (const { name, start_s, end_s, overlaps } of test.windows) {
    if (!(name in DRAWN) || start_s === null || end_s === null) continue;
    chart.shade(start_s, end_s, `window-${name}`, 0.15);
    const left = Math.max(chart.x(start_s), chart.box.left);
    if (labelled && chart.x(end_s) - left > rem()) {
      chart.text(name, left + 3, chart.box.top + 2 + (overlaps ? rem() : 0), `window-${name}`, { baseline: "top", bold: true });
    }
  }
}

/** @param {string} kind */
const changesPhase = (kind) => ["tilt_up", "nitroglycerine", "tilt_down"].includes(kind);

/** @param {Chart} chart @param {Test} test */
export function drawMarkerLines(chart, test) {
  for (const { kind, time_s } of test.markers) {
    chart.vertical(
      time_s,
      kind === "note" ? "muted" : "ink",
      changesPhase(kind) ? { width: 1.5, alpha: 0.8 } : { dash: [3, 3], alpha: 0.7 },
    );
  }
}

/** Names the markers above the trace, on whichever side has room, the weightiest first. */
export function drawMarkerNames(/** @type {Chart} */ chart, /** @type {Test} */ test) {
  const weight = (/** @type {string} */ kind) => (kind === "syncope" ? 3 : changesPhase(kind) ? 2 : Number(kind === "symptom"));
  /** @type {[number, number][]} */
  const taken = [];
  for (const { kind, label, time_s } of test.markers.toSorted((a, b) => weight(b.kind) - weight(a.kind))) {
    const x = chart.x(time_s);
    if (x < chart.box.left || x > chart.box.right) continue;
    const words = weight(kind) >= 2 ? MARKERS[kind] : label.length > 20 ? `${label.slice(0, 19)}…` : label;
    const width = chart.widthOf(words, weight(kind) >= 2) + 6;
    // Tilt down follows a faint closely, and needs the room to its right.
    const sides = kind === "syncope" ? [x - width + 2, x - 2] : [x - 2, x - width + 2];
    const left = sides.find((from) => from + width <= chart.width && taken.every(([a, b]) => from >= b || from + width <= a));
    if (left === undefined) continue;
    taken.push([left, left + width]);
    chart.text(words, left + 2, chart.box.top - 2, kind === "note" ? "muted" : "ink", { baseline: "bottom", bold: weight(kind) >= 2 });
  }
}

/** Flags each alert at its time, the most urgent on top. @param {Chart} chart @param {Test} test */
export function drawAlerts(chart, test) {
  const height = 0.9 * rem();
  for (const priority of /** @type {const} */ (["low", "medium", "high"])) {
    const sign = PRIORITY_SIGNS[priority];
    const width = chart.widthOf(sign, true) + 5;
    for (const alert of test.alerts.filter((each) => each.priority === priority)) {
      const x = chart.x(alert.time_s);
      chart.fill(priority, 1, () => chart.pen.roundRect(x, chart.box.bottom - height, width, height, [0, 3, 3, 0]));
      chart.text(sign, x + 2.5, chart.box.bottom - height / 2 + 1, priority === "high" ? "on-high" : "on-bright", { bold: true });
    }
  }
}
