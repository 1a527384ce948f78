/** @import {Chart, Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */
/** @import {Envelope} from "./envelope.js" */
import { colour, rem, ticks } from "../chart.js";
import { DRAWN } from "../curves.js";
import { MARKERS, PRIORITY_SIGNS } from "../words.js";
import { envelopeOf, visible } from "./envelope.js";

/** Every lane has the same side margins, so that their times line up. */
export const LANE = { left: 4.2, right: 0.6, top: 0.25, bottom: 0.25 };

/**
 * @typedef {{title: string, ink: string, value: (i: number) => number | null, bad?: Set<number>, usual: Range,
 *   limits: Range, offScale?: (i: number) => boolean}} Trace `usual` is always in view, and the scale grows no further than `limits`.
 */

/** @param {Test} test @param {"rate" | "rr"} unit @returns {Trace} */
export function heartTrace({ beats: { rr_ms }, marks }, unit) {
  // An extra beat would flatten the whole trace. A long interval may be a true pause, and always gets room.
  const offScale = (/** @type {number} */ i) => rr_ms[i] < 1000 && marks.bad_rr.has(i);
  const common = { ink: "rate", bad: marks.bad_rr, offScale };
  return unit === "rr"
    ? { ...common, title: "RR, ms", value: (i) => rr_ms[i] || null, usual: { from: 650, to: 950 }, limits: { from: 250, to: 2000 } }
    : {
        ...common,
        title: "Rate, bpm",
        value: (i) => (rr_ms[i] ? 60000 / rr_ms[i] : null),
        usual: { from: 55, to: 95 },
        limits: { from: 0, to: 200 },
      };
}

/** @param {Test} test @returns {Trace} */
export const pressureTrace = ({ beats: { sbp_mmhg }, marks }) => ({
  title: "Systolic, mmHg",
  ink: "pressure",
  value: (i) => sbp_mmhg[i] || null,
  bad: marks.bad_sbp,
  usual: { from: 85, to: 130 },
  limits: { from: 0, to: 260 },
});

/** @param {Chart} chart @param {Test} test @param {Range} time @param {Trace} trace @param {boolean} labelled the top lane names things */
export function drawTrace(chart, test, time, trace, labelled) {
  const [first, end] = visible(test, time);
  const envelope = envelopeOf(test, time, columnsOf(chart), trace);
  const scale = {
    from: Math.max(trace.limits.from, Math.min(trace.usual.from, envelope.least * 0.96)),
    to: Math.min(trace.limits.to, Math.max(trace.usual.to, envelope.most * 1.04)),
  };
  chart.begin(time, scale, labelled ? { ...LANE, top: 1.4 } : LANE);
  chart.yAxis(ticks(scale, (chart.box.bottom - chart.box.top) / (1.15 * rem())));
  chart.clipped(() => {
    drawWindows(chart, test, labelled);
    drawGaps(chart, test, first, end);
    drawBeats(chart, test, trace, envelope);
    drawArtefacts(chart, test, trace);
    drawMarkerLines(chart, test);
  });
  if (labelled) drawMarkerNames(chart, test);
  if (!envelope.present && end > first) chart.notice("Not in this recording");
  laneTitle(chart, trace.title, trace.ink);
}

/** @param {Chart} chart @param {Test} test @param {Range} time */
export function drawRisk(chart, test, time) {
  chart.begin(time, { from: 0, to: 1 }, LANE);
  chart.horizontal(0, "line");
  chart.clipped(() => {
    chart.horizontal(test.state.risk.threshold, "muted", { dash: [2, 4] });
    const risk = { title: "Risk", ink: "risk", value: (/** @type {number} */ i) => test.beats.risk[i] };
    drawBeats(chart, test, risk, envelopeOf(test, time, columnsOf(chart), risk));
    drawMarkerLines(chart, test);
    drawAlerts(chart, test);
  });
  chart.text("Risk", 0.5 * rem(), chart.height / 2, "risk", { bold: true });
}

/** @param {Chart} chart @param {string} title @param {string} ink */
function laneTitle(chart, title, ink) {
  chart.pen.save();
  chart.pen.translate(0.9 * rem(), (chart.box.top + chart.box.bottom) / 2);
  chart.pen.rotate(-Math.PI / 2);
  chart.text(chart.widthOf(title, true) < chart.height ? title : title.split(",")[0], 0, 0, ink, { align: "center", bold: true });
  chart.pen.restore();
}

/** @param {Chart} chart */
const columnsOf = (chart) => Math.max(1, Math.round(chart.width - (LANE.left + LANE.right) * rem()));

/**
 * Draws a line through the beats where they have room, and else their envelope.
 * @param {Chart} chart @param {Test} test @param {Pick<Trace, "ink" | "value">} trace @param {Envelope} envelope
 */
function drawBeats(chart, test, trace, { time, low, high }) {
  const thickness = Math.max(1.2, rem() / 11);
  const { pen, box } = chart;
  const [first, end] = visible(test, time);
  const yOf = (/** @type {number} */ value) => Math.max(box.top, Math.min(box.bottom, chart.y(value)));
  if (end - first >= low.length / 2) {
    pen.fillStyle = colour(trace.ink);
    for (let x = 0; x < low.length; x++) {
      const top = yOf(high[x]);
      if (low[x] <= high[x]) pen.fillRect(Math.round(box.left) + x, top - thickness / 2, 1, yOf(low[x]) - top + thickness);
    }
    return;
  }
  chart.stroke(trace.ink, { width: thickness }, () => {
    let joined = false;
    for (let i = first; i < end; i++) {
      const value = trace.value(i);
      joined &&= value !== null && !test.marks.gaps.has(i);
      if (value === null) continue;
      const [x, y] = [chart.x(test.beats.time_s[i]), yOf(value)];
      if (!joined) pen.moveTo(x - 1, y);
      pen.lineTo(x, y);
      joined = true;
    }
  });
}

/** @param {Chart} chart @param {Test} test @param {Trace} trace */
function drawArtefacts(chart, test, trace) {
  const size = 0.17 * rem();
  let lastX = Number.NEGATIVE_INFINITY;
  chart.stroke("muted", {}, () => {
    for (const i of trace.bad ?? []) {
      const x = chart.x(test.beats.time_s[i]);
      if (x - lastX < size || x < 0 || x > chart.width) continue;
      const y = Math.max(chart.box.top + size, Math.min(chart.box.bottom - size, chart.y(trace.value(i) ?? 0)));
      for (const slant of [-size, size]) {
        chart.pen.moveTo(x - size, y - slant);
        chart.pen.lineTo(x + size, y + slant);
      }
      lastX = x;
    }
  });
}

/** @param {Chart} chart @param {Test} test @param {number} first @param {number} end */
function drawGaps(chart, { marks, beats: { time_s } }, first, end) {
  for (const i of marks.gaps) {
    const width = chart.x(time_s[i]) - chart.x(time_s[i - 1]);
    if (i < first || i >= end || width < 2) continue;
    chart.shade(time_s[i - 1], time_s[i], "muted", 0.2);
    if (width > 2 * rem()) chart.text("gap", chart.x(time_s[i]) - width / 2, chart.box.bottom - rem(), "muted", { align: "center" });
  }
}

/** @param {Chart} chart @param {Test} test @param {boolean} labelled */
function drawWindows(chart, test, labelled) {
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
function drawMarkerNames(/** @type {Chart} */ chart, /** @type {Test} */ test) {
  const weight = (/** @type {string} */ kind) => (changesPhase(kind) ? 3 : ["note", "symptom", "syncope"].indexOf(kind));
  /** @type {[number, number][]} */
  const taken = [];
  for (const { kind, label, time_s } of test.markers.toSorted((a, b) => weight(b.kind) - weight(a.kind))) {
    const x = chart.x(time_s);
    if (x < chart.box.left || x > chart.box.right) continue;
    const words = weight(kind) >= 2 ? MARKERS[kind] : label.length > 20 ? `${label.slice(0, 19)}…` : label;
    const width = chart.widthOf(words, changesPhase(kind)) + 6;
    const left = [x - 2, x - width + 2].find(
      (from) => from + width <= chart.width && taken.every(([a, b]) => from >= b || from + width <= a),
    );
    if (left === undefined) continue;
    taken.push([left, left + width]);
    chart.text(words, left + 2, chart.box.top - 2, kind === "note" ? "muted" : "ink", { baseline: "bottom", bold: changesPhase(kind) });
  }
}

/** Flags each alert at its time, the most urgent on top. @param {Chart} chart @param {Test} test */
function drawAlerts(chart, test) {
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
