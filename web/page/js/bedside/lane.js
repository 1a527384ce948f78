/** @import {Chart, Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */
/** @import {Envelope} from "./envelope.js" */
/** @import {Trace} from "./traces.js" */
import { colour, rem, ticks } from "../chart.js";
import { clock, fixed } from "../words.js";
import { namePauses, shadeBreaks } from "./breaks.js";
import { envelopeOf, visible } from "./envelope.js";
import { drawAlerts, drawMarkerLines, drawMarkerNames, drawWindows } from "./overlays.js";
import { riskTrace } from "./traces.js";

/** Every lane has the same side margins, so that their times line up. */
export const LANE = { left: 4.2, right: 0.6, top: 0.25, bottom: 0.25 };
export const AXIS_REM = 1.25;
const TIME_STEPS = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600];

/**
 * @typedef {{title?: string, research?: boolean, large?: boolean, namesMarkers?: boolean, namesPauses?: boolean, timed?: boolean}} Look
 * `research` adds the windows and the artefacts, and `timed` the time axis.
 */

/** Draws traces on one scale. @param {Chart} chart @param {Test} test @param {Range} time @param {Trace[]} traces @param {Look} look */
export function drawLane(chart, test, time, traces, look) {
  const envelopes = traces.map((trace) => envelopeOf(chart, test, time, columnsOf(chart), trace));
  const scale = scaleOf(traces, envelopes);
  chart.begin(time, scale, { ...LANE, top: look.namesMarkers ? 1.4 : LANE.top, bottom: look.timed ? AXIS_REM : LANE.bottom });
  chart.yAxis(ticks(scale, (chart.box.bottom - chart.box.top) / ((look.large ? 2 : 1.15) * rem())));
  if (look.timed) drawTimeAxis(chart, test);
  chart.clipped(() => {
    if (look.research) drawWindows(chart, test, Boolean(look.namesMarkers));
    shadeBreaks(chart, test);
    for (const [i, trace] of traces.entries()) {
      drawBeats(chart, test, trace, envelopes[i], look.large && !trace.thin ? rem() / 4.5 : Math.max(1.2, rem() / 11));
      if (look.research) drawArtefacts(chart, test, trace);
    }
    drawLevels(chart, traces);
    drawMarkerLines(chart, test);
  });
  if (look.namesMarkers) drawMarkerNames(chart, test);
  if (look.namesPauses) namePauses(chart, test);
  const [first, end] = visible(test, time);
  if (end === 0) chart.notice("No beats yet");
  else if (!envelopes.some(({ present }) => present) && end > first + 1) chart.notice("Not measured here");
  laneTitle(chart, look.title ?? traces[0].title, traces.length > 1 && !look.large ? "muted" : traces[0].ink);
}

/** @param {Trace[]} traces @param {Envelope[]} envelopes */
function scaleOf(traces, envelopes) {
  const low = traces.map(({ usual, level = usual.from }, i) => Math.min(usual.from, 0.96 * Math.min(level, envelopes[i].least)));
  const high = traces.map(({ usual, level = usual.from }, i) => Math.max(usual.to, 1.04 * Math.max(level, envelopes[i].most)));
  return { from: Math.max(traces[0].limits.from, Math.min(...low)), to: Math.min(traces[0].limits.to, Math.max(...high)) };
}

/** @param {Chart} chart @param {Test} test */
export function drawTimeAxis(chart, { setting: { start_s } }) {
  const { from, to } = chart.xRange;
  const shown = ticks({ from: from - start_s, to: to - start_s }, (chart.box.right - chart.box.left) / (5 * rem()), TIME_STEPS);
  chart.xAxis(
    shown.map((time) => time + start_s),
    (time) => clock(Math.round(time - start_s)),
  );
}

/** @param {Chart} chart @param {Test} test @param {Range} time */
export function drawRisk(chart, test, time) {
  const trace = riskTrace(test);
  const envelope = envelopeOf(chart, test, time, columnsOf(chart), trace);
  chart.begin(time, trace.limits, LANE);
  chart.horizontal(0, "line");
  chart.clipped(() => {
    if (envelope.present) chart.horizontal(test.state.risk.threshold, "muted", { dash: [2, 4] });
    drawBeats(chart, test, trace, envelope, Math.max(1.2, rem() / 11));
    drawMarkerLines(chart, test);
    drawAlerts(chart, test);
  });
  if (!envelope.present) chart.notice("The risk is drawn while the patient is upright and has a pressure");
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
 * Draws a line through the beats where they have room, and else their envelope. Neither crosses a gap or a pause.
 * @param {Chart} chart @param {Test} test @param {Trace} trace @param {Envelope} envelope @param {number} thickness
 */
function drawBeats(chart, test, trace, { time, low, high }, thickness) {
  const { pen, box } = chart;
  const [first, end] = visible(test, time);
  const yOf = (/** @type {number} */ value) => Math.max(box.top, Math.min(box.bottom, chart.y(value)));
  if (end - first >= low.length / 2 && time.to - time.from > 180) {
    pen.fillStyle = colour(trace.ink);
    for (let x = 0; x < low.length; x++) {
      const top = yOf(high[x]);
      if (low[x] <= high[x]) pen.fillRect(Math.round(box.left) + x, top - thickness / 2, 1, yOf(low[x]) - top + thickness);
    }
    return;
  }
  chart.stroke(trace.ink, { width: thickness }, () => {
    for (let i = first; i < end; i++) {
      const value = trace.value(i);
      if (value === null) continue;
      const [x, y] = [chart.x(test.beats.time_s[i]), yOf(value)];
      if (i > first && test.joins(i) && trace.value(i - 1) !== null) {
        pen.lineTo(x, y);
        continue;
      }
      // A ring shows a beat that stands alone between pauses.
      pen.moveTo(x + thickness / 2, y);
      pen.arc(x, y, thickness / 2, 0, 2 * Math.PI);
      pen.moveTo(x, y);
    }
  });
}

/** A label moves right of any that it would cover. @param {Chart} chart @param {Trace[]} traces */
function drawLevels(chart, traces) {
  /** @type {{top: number, right: number}[]} */
  const labels = [];
  for (const { level, ink } of traces) if (level !== undefined) chart.horizontal(level, ink, { dash: [6, 6], alpha: 0.8 });
  for (const { level, ink, name } of traces) {
    if (level === undefined) continue;
    const [y, words] = [chart.y(level), ["supine", name, fixed(level)].filter(Boolean).join(" ")];
    const below = y - chart.box.top < rem();
    const top = below ? y : y - rem();
    const left =
      4 + Math.max(chart.box.left, ...labels.filter((other) => Math.abs(other.top - top) < 1.2 * rem()).map(({ right }) => right));
    chart.text(words, left, y + (below ? 3 : -2), ink, { baseline: below ? "top" : "bottom", bold: true, backed: true });
    labels.push({ top, right: left + chart.widthOf(words, true) + 4 });
  }
}

/** @param {Chart} chart @param {Test} test @param {Trace} trace */
function drawArtefacts(chart, test, trace) {
  const size = 0.17 * rem();
  let lastX = Number.NEGATIVE_INFINITY;
  chart.stroke("muted", {}, () => {
    for (const i of trace.bad ?? []) {
      const [x, value] = [chart.x(test.beats.time_s[i]), trace.value(i)];
      if (value === null || test.pauses.has(i) || x - lastX < size || x < 0 || x > chart.width) continue;
      const y = Math.max(chart.box.top + size, Math.min(chart.box.bottom - size, chart.y(value)));
      for (const slant of [-size, size]) {
        chart.pen.moveTo(x - size, y - slant);
        chart.pen.lineTo(x + size, y + slant);
      }
      lastX = x;
    }
  });
}
