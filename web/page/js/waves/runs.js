/**
 * Samples as the server sends them, and as the page keeps them. docs/api.md describes them.
 *
 * @typedef {{name: string, kind?: "ecg" | "pressure" | "pleth", unit?: string, rate_hz: number, delay_s?: number}} Channel
 * @typedef {{channel: number, start_s: number, step: number, values: string}} SentRun
 * @typedef {{start: number, end: number, values: Float32Array}} Run has no missing value; `end` is when the next sample is due
 * @typedef {{channel: Channel, runs: Run[]}} Wave
 */
/** @import {Range} from "../chart.js" */

const MISSING = -32768;

/** Adds what was sent to a wave, cut at missing samples. @param {Wave} wave @param {SentRun} sent @returns {number} when it ends */
export function addRun({ channel: { rate_hz }, runs }, { start_s, step, values }) {
  const text = atob(values);
  const all = new Float32Array(text.length / 2);
  for (let i = 0, from = 0; i <= all.length; i++) {
    const steps = i < all.length ? text.charCodeAt(2 * i) | ((text.charCodeAt(2 * i + 1) << 24) >> 16) : MISSING;
    if (steps !== MISSING) {
      all[i] = steps * step;
      continue;
    }
    if (i > from) runs.push({ start: start_s + from / rate_hz, end: start_s + i / rate_hz, values: all.subarray(from, i) });
    from = i + 1;
  }
  return start_s + all.length / rate_hz;
}

/** Calls back with each run that reaches into a stretch, and the places in it that do.
 * @param {Wave} wave @param {Range} time @param {(run: Run, first: number, end: number) => void} visit */
export function eachRun({ channel: { rate_hz }, runs }, { from, to }, visit) {
  for (const run of runs) {
    const first = Math.max(0, Math.floor((from - run.start) * rate_hz));
    const end = Math.min(run.values.length, Math.ceil((to - run.start) * rate_hz) + 1);
    if (first < end) visit(run, first, end);
  }
}

/** The least and the greatest value, which are the wrong way round where there is none. @param {Wave} wave @param {Range} time */
export function extremes(wave, time) {
  const found = { from: Number.POSITIVE_INFINITY, to: Number.NEGATIVE_INFINITY };
  eachRun(wave, time, ({ values }, first, end) => {
    for (let i = first; i < end; i++) {
      if (values[i] < found.from) found.from = values[i];
      if (values[i] > found.to) found.to = values[i];
    }
  });
  return found;
}

/** The parts of a stretch that have no samples. @param {Wave} wave @param {Range} time @returns {Range[]} */
export function gapsIn({ channel: { rate_hz }, runs }, { from, to }) {
  const gaps = [];
  let covered = from;
  for (const { start, end } of [...runs, { start: to, end: to }]) {
    if (Math.min(start, to) - covered > 0.5 / rate_hz) gaps.push({ from: covered, to: Math.min(start, to) });
    covered = Math.max(covered, end);
  }
  return gaps;
}

/** The time of the sample that stands out most within a hand's error of a click. @param {Wave} wave @param {number} time */
export function peakNear(wave, time) {
  const [reach, context] = [0.05, 0.3];
  let [sum, n, peak, height] = [0, 0, time, 0];
  eachRun(wave, { from: time - context, to: time + context }, ({ values }, first, end) => {
    for (let i = first; i < end; i++, n++) sum += values[i];
  });
  eachRun(wave, { from: time - reach, to: time + reach }, ({ values, start }, first, end) => {
    for (let i = first; i < end; i++)
      if (Math.abs(values[i] - sum / n) > height) [height, peak] = [Math.abs(values[i] - sum / n), start + i / wave.channel.rate_hz];
  });
  return peak;
}
