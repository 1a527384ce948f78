/** @import {Range} from "../chart.js" */
/** @import {Pause, Trace} from "../types.js" */
import { Chart, rem, ticks } from "../chart.js";
import { el } from "../dom.js";
import { clock, fixed } from "../words.js";

/**
 * @typedef {"rr" | "sbp"} SignalName
 * @typedef {{trace: Trace, ink?: string}} Layer One with an ink is laid over others, so it shows one line and no verdicts.
 * @typedef {{layers: Layer[], start: number, time: Range, selection?: Range, lit?: Range, named?: ({name: string} & Range)[],
 *   pauses?: Pause[], moments?: {name: string, time: number, ink: string}[]}} Scene
 *   `lit` is the part that another chart shows closely, and `start` the time that is shown as 0:00.
 */

const MARGINS = { left: 3.2, right: 0.6, top: 0.4, bottom: 0.3 };
const FOOT = 1.25;
/** With this many pixels a beat, each gets a dot. */
const ROOM_FOR_DOTS = 3;

/** Gives the number of the first beat at or after a time. @param {Trace} trace @param {number} time */
export function firstAt({ time_s }, time) {
  let [low, high] = [0, time_s.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (time_s[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {Trace} trace @param {number} time */
export function nearestTo(trace, time) {
  const i = Math.min(firstAt(trace, time), trace.time_s.length - 1);
  return i > 0 && time - trace.time_s[i - 1] < trace.time_s[i] - time ? i - 1 : i;
}

/** @param {Trace} trace */
const hasSystolic = (trace) => trace.sbp_mmhg.some(Boolean);

/** The first of a lane's series is the one that is cleaned. A value of 0 is missing. */
const LANES = /** @type {const} */ ([
  { signal: "rr", ink: "rate", title: () => "Rate, bpm", of: (/** @type {Trace} */ t) => [t.rr_ms.map((rr) => rr && 60_000 / rr)] },
  {
    signal: "sbp",
    ink: "pressure",
    title: (/** @type {boolean} */ systolic, /** @type {boolean} */ second) =>
      systolic ? `Systolic${second ? " and diastolic" : ""}, mmHg` : "Mean pressure, mmHg",
    of: (/** @type {Trace} */ t, /** @type {boolean} */ systolic) => (systolic ? [t.sbp_mmhg, t.dbp_mmhg] : [t.map_mmhg]),
  },
]);

/**
 * Builds a lane of rate over one of pressure.
 * @param {string} name for a screen reader
 * @param {() => void} onresize
 */
export function lanes(name, onresize) {
  /** @type {Scene | undefined} */
  let shown;
  const element = el("div", { className: "trace-lanes" });
  const charts = LANES.map(({ signal }, i) => {
    const frame = el("div", { className: "lane" });
    element.append(frame);
    return new Chart(frame, `${name}: ${signal === "rr" ? "heart rate" : "pressure"}`, () => {
      if (shown) drawLane(charts[i], i, shown);
      onresize();
    });
  });
  return {
    element,
    chart: charts[0],
    /** @param {Scene} scene */
    draw(scene) {
      shown = scene;
      for (const [i, chart] of charts.entries()) if (chart.width) drawLane(chart, i, scene);
    },
  };
}

/** @param {Chart} chart @param {number} lane @param {Scene} scene */
function drawLane(chart, lane, { layers, start, time, selection, lit, named = [], pauses = [], moments = [] }) {
  const { signal, ink, title, of } = LANES[lane];
  const [last, systolic] = [lane === LANES.length - 1, layers.some(({ trace }) => hasSystolic(trace))];
  const drawn = layers.map(({ trace, ink: own }) => {
    const beats = [Math.max(0, firstAt(trace, time.from) - 1), Math.min(trace.time_s.length, firstAt(trace, time.to) + 1)];
    return { trace, own, beats, series: of(trace, systolic).slice(0, own ? 1 : 2) };
  });
  const scale = scaleOf(drawn.flatMap(({ series, beats }) => series.map((values) => values.slice(...beats))));
  chart.begin(time, scale ?? { from: 0, to: 1 }, { ...MARGINS, bottom: last ? FOOT : MARGINS.bottom });
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
  const seconds = ticks({ from: time.from - start, to: time.to - start }, chart.width / (5 * rem()), steps);
  chart.xAxis(
    seconds.map((each) => each + start),
    (each) => (last ? (each < start ? "−" : "") + clock(Math.round(Math.abs(each - start))) : ""),
  );
  if (scale) chart.yAxis(ticks(scale, (chart.box.bottom - chart.box.top) / (1.1 * rem())));
  else chart.notice("Not recorded here");
  chart.clipped(() => {
    if (lit) chart.shade(lit.from, lit.to, "muted", 0.18);
    for (const { name, from, to } of named) {
      chart.shade(from, to, "accent", 0.07);
      if (last)
        chart.text(name, Math.max(chart.x(from), chart.box.left) + 3, chart.box.bottom - 2, "accent", { baseline: "bottom", backed: true });
    }
    if (selection) chart.shade(selection.from, selection.to, "accent", selection.from === selection.to ? 1 : 0.25);
    drawPauses(chart, pauses, !last);
    for (const { trace, own, beats, series } of drawn) {
      // A line across a pause would pass for a gradual slowing.
      const gaps = new Set([...trace.gaps, ...pauses.map(({ start_s, length_s }) => firstAt(trace, start_s + length_s / 2))]);
      for (const [i, values] of series.entries()) drawSeries(chart, trace.time_s, values, gaps, beats, own ?? ink, i ? 0.5 : own ? 0.8 : 1);
      if (!own) drawVerdicts(chart, trace, signal, series[0], beats[1] - beats[0] < chart.width / ROOM_FOR_DOTS);
    }
    drawMoments(chart, moments, last);
  });
  const [words, alone] = [title(systolic, drawn[0].series[1]?.some(Boolean)), !layers[0].ink];
  chart.text(words, chart.box.left + 4, chart.box.top + 2, alone ? ink : "ink", { baseline: "top", bold: true, backed: true });
}

/** @param {Chart} chart @param {Pause[]} pauses @param {boolean} named */
function drawPauses(chart, pauses, named) {
  /** @type {number[]} */
  const written = [];
  // Where lengths would touch, the longest is the one to read.
  for (const { start_s, length_s, open, doubt } of pauses.toSorted((a, b) => b.length_s - a.length_s)) {
    const ink = doubt ? "caution" : "danger";
    chart.shade(start_s, start_s + length_s, ink, 0.3);
    const words = `${open ? "≥ " : ""}${fixed(length_s, 1)} s${doubt ? "?" : ""}`;
    const x = chart.x(start_s + length_s / 2);
    if (!named || written.some((other) => Math.abs(other - x) < chart.widthOf(words, true) + rem() / 2)) continue;
    chart.text(words, x, chart.box.top + 2, ink, { align: "center", baseline: "top", bold: true, backed: true });
    written.push(x);
  }
}

/** Names take turns on three rows. @param {Chart} chart @param {NonNullable<Scene["moments"]>} moments @param {boolean} named */
function drawMoments(chart, moments, named) {
  const shown = moments.filter(({ time }) => chart.xRange.from <= time && time <= chart.xRange.to);
  for (const [i, { name, time, ink }] of shown.toSorted((a, b) => a.time - b.time).entries()) {
    chart.vertical(time, ink, { dash: [4, 3] });
    const x = chart.x(time);
    const left = x + chart.widthOf(name, true) + 8 < chart.box.right ? x + 4 : x - 4 - chart.widthOf(name, true);
    if (named) chart.text(name, left, chart.box.bottom - 2 - (i % 3) * rem(), ink, { baseline: "bottom", bold: true, backed: true });
  }
}

/** Covers every value, so that no pause or collapse falls off the scale; only absurd rates do. */
function scaleOf(/** @type {number[][]} */ series) {
  const highest = 260;
  let [from, to] = [Number.POSITIVE_INFINITY, 0];
  for (const values of series) for (const value of values) if (value) [from, to] = [Math.min(from, value), Math.max(to, value)];
  if (!to) return undefined;
  to = Math.min(to, Math.max(highest, from));
  const margin = Math.max(0.08 * (to - from), (20 - (to - from)) / 2);
  return { from: Math.max(0, from - margin), to: to + 2 * margin };
}

/**
 * No line crosses a gap or a missing value.
 * @param {Chart} chart @param {number[]} times @param {number[]} values @param {Set<number>} gaps
 * @param {number[]} beats the first and the end @param {string} ink @param {number} alpha
 */
function drawSeries(chart, times, values, gaps, [first, end], ink, alpha) {
  // Without a graphics card, a dense line that is wider than a pixel is slow to draw.
  chart.stroke(ink, { width: end - first > chart.width / 2 ? 1 : 1.2, alpha }, () => {
    for (let i = first; i < end; i++)
      if (values[i]) chart.pen[values[i - 1] && !gaps.has(i) && i > first ? "lineTo" : "moveTo"](chart.x(times[i]), chart.y(values[i]));
  });
  const dotted = (/** @type {number} */ i) =>
    values[i] && (end - first < chart.width / ROOM_FOR_DOTS || (!values[i - 1] && !values[i + 1]));
  chart.fill(ink, alpha, () => {
    for (let i = first; i < end; i++) if (dotted(i)) chart.pen.rect(chart.x(times[i]) - 1.5, chart.y(values[i]) - 1.5, 3, 3);
  });
}

/**
 * A cross is a value that is not used, and a ring one that a reviewer has judged.
 * @param {Chart} chart @param {Trace} trace @param {SignalName} signal @param {number[]} values @param {boolean} large
 */
function drawVerdicts(chart, trace, signal, values, large) {
  const size = large ? 4 : 2;
  /** @param {number[]} beats @param {string} ink @param {(x: number, y: number) => void} shape */
  const mark = (beats, ink, shape) =>
    chart.stroke(ink, { width: large ? 1.8 : 1 }, () => {
      for (const i of beats) if (values[i]) shape(chart.x(trace.time_s[i]), Math.max(chart.box.top, chart.y(values[i])));
    });
  mark(trace[`bad_${signal}`], "caution", (x, y) => {
    for (const side of [-size, size]) {
      chart.pen.moveTo(x - size, y - side);
      chart.pen.lineTo(x + size, y + side);
    }
  });
  mark(trace[`judged_${signal}`], "ink", (x, y) => {
    chart.pen.moveTo(x + 1.7 * size, y);
    chart.pen.arc(x, y, 1.7 * size, 0, 2 * Math.PI);
  });
}
