// The signals that a lane can show.
/** @import {Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */

/**
 * @typedef {{title: string, ink: string, value: (i: number) => number | null, bad?: Set<number>, usual: Range, limits: Range,
 *   offScale?: (i: number) => boolean, level?: number}} Trace
 * `usual` is always in view, the scale grows no further than `limits`, and `level` is the supine one.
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

/** @param {Test} test @returns {Trace} */
export const pressureTrace = ({ beats: { sbp_mmhg }, marks }) => ({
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
