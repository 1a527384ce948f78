// The signals that a lane can show.
/** @import {Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */

/**
 * @typedef {{title: string, ink: string, value: (i: number) => number | null, bad?: Set<number>, usual: Range, limits: Range,
 *   offScale?: (i: number) => boolean, level?: number, name?: string, thin?: boolean}} Trace
 * `usual` is always in view, the scale grows no further than `limits`, and `level` is the supine one.
 * `name` is said with the level of a trace that could be taken for another.
 */

/** A pause is drawn as one, and not as a rate. @param {Test} test @param {"rate" | "rr"} unit @returns {Trace} */
export function heartTrace({ beats: { rr_ms }, marks, pauses }, unit) {
  const interval = (/** @type {number} */ i) => (rr_ms[i] && !pauses.has(i) ? rr_ms[i] : null);
  // An extra beat would flatten the whole trace. A long interval may be true, and always gets room.
  const offScale = (/** @type {number} */ i) => rr_ms[i] < 1000 && marks.bad_rr.has(i);
  const common = { ink: "rate", bad: marks.bad_rr, offScale };
  return unit === "rr"
    ? { ...common, title: "RR, ms", value: interval, usual: { from: 650, to: 950 }, limits: { from: 250, to: 3100 } }
    : {
        ...common,
        title: "Rate, bpm",
        value: (i) => interval(i) && 60000 / rr_ms[i],
        usual: { from: 55, to: 95 },
        limits: { from: 0, to: 200 },
      };
}

/** The pressure that stands for all, where there is room for one. @param {Test} test */
export const pressureTrace = (test) => (test.meanOnly ? meanTrace(test) : systolicTrace(test));

/** @param {Test} test @returns {Trace} */
export const meanTrace = ({ beats: { map_mmhg }, meanOnly }) => ({
  title: "Mean, mmHg",
  name: "mean",
  ink: meanOnly ? "pressure" : "mean",
  thin: !meanOnly,
  value: (i) => map_mmhg[i] || null,
  usual: { from: 60, to: 100 },
  limits: { from: 0, to: 260 },
});

/** @param {Test} test @returns {Trace} */
const systolicTrace = ({ beats: { sbp_mmhg }, marks }) => ({
  title: "Systolic, mmHg",
  ink: "pressure",
  value: (i) => sbp_mmhg[i] || null,
  bad: marks.bad_sbp,
  usual: { from: 85, to: 130 },
  limits: { from: 0, to: 260 },
});

/** @param {Test} test @returns {Trace} */
export const diastolicTrace = ({ beats: { dbp_mmhg } }) => ({
  title: "Diastolic, mmHg",
  ink: "diastolic",
  value: (i) => dbp_mmhg[i] || null,
  usual: { from: 50, to: 90 },
  limits: { from: 0, to: 260 },
});

/** @param {Test} test @returns {Trace} */
export const riskTrace = ({ beats: { risk } }) => ({
  title: "Risk",
  ink: "risk",
  value: (i) => risk[i],
  usual: { from: 0, to: 1 },
  limits: { from: 0, to: 1 },
});
