/** @import {Chart, Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */
import { firstAt } from "./viewport.js";

/** @typedef {{title: string, value: (i: number) => number | null, offScale?: (i: number) => boolean}} Values */

/** The newest beats may yet be marked as artefacts, so they are gone through anew each time. */
const UNSETTLED_BEATS = 40;

/** A trace as the lowest and highest value in each pixel column, so that no extreme is lost. */
export class Envelope {
  /** The range of the values that count for the scale. */
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;
  present = false;

  /** @param {Test} test @param {Range} time @param {number} width in pixels */
  constructor(test, time, width) {
    this.test = test;
    this.time = time;
    this.low = new Float64Array(width).fill(Number.POSITIVE_INFINITY);
    this.high = new Float64Array(width).fill(Number.NEGATIVE_INFINITY);
    /** The first beat not yet taken in. */
    this.next = visible(test, time)[0];
  }

  /** @param {Values} trace @param {number} end */
  extend(trace, end) {
    const { test, time, low, high } = this;
    const columnOf = (/** @type {number} */ i) => Math.floor(((test.beats.time_s[i] - time.from) / (time.to - time.from)) * low.length);
    for (; this.next < end; this.next++) {
      const i = this.next;
      const value = trace.value(i) ?? null;
      if (value === null) continue;
      this.present = true;
      if (!trace.offScale?.(i)) [this.least, this.most] = [Math.min(this.least, value), Math.max(this.most, value)];
      const before = test.joins(i) ? (trace.value(i - 1) ?? null) : null;
      const last = columnOf(i);
      // Beats over a pixel apart are joined by a level stretch.
      for (let x = before === null ? last : Math.max(0, Math.min(last, columnOf(i - 1) + 1)); x <= last && x < low.length; x++) {
        low[x] = Math.min(low[x], before ?? value, x === last ? value : Number.POSITIVE_INFINITY);
        high[x] = Math.max(high[x], before ?? value, x === last ? value : Number.NEGATIVE_INFINITY);
      }
    }
    return this;
  }

  copy() {
    return Object.assign(new Envelope(this.test, this.time, 0), this, { low: this.low.slice(), high: this.high.slice() });
  }
}

/** Each trace's envelope of the settled beats, by its chart and title. @type {WeakMap<Chart, Map<string, Envelope>>} */
const byChart = new WeakMap();

/**
 * While the view stays the same, only new beats cost time: hour three paints as quickly as minute one.
 * @param {Chart} chart @param {Test} test @param {Range} time @param {number} width @param {Values} trace
 */
export function envelopeOf(chart, test, time, width, trace) {
  /** @type {Map<string, Envelope>} */
  const kept = byChart.get(chart) ?? new Map();
  byChart.set(chart, kept);
  let settled = kept.get(trace.title);
  if (settled?.test !== test || settled.time.from !== time.from || settled.time.to !== time.to || settled.low.length !== width) {
    settled = new Envelope(test, time, width);
    kept.set(trace.title, settled);
  }
  const [, end] = visible(test, time);
  return settled
    .extend(trace, Math.min(end, test.beats.time_s.length - UNSETTLED_BEATS))
    .copy()
    .extend(trace, end);
}

/** The beats in view and one to each side, as [first, end). @param {Test} test @param {Range} time @returns {[number, number]} */
export function visible({ beats: { time_s } }, { from, to }) {
  const at = (/** @type {number} */ time) => firstAt(time_s.length, (i) => time_s[i], time);
  return [Math.max(0, at(from) - 1), Math.min(time_s.length, at(to) + 1)];
}
