/** @import {Result} from "../types.js" */
/** @import {Guide} from "../waves/strip.js" */
import { fixed, MARKERS } from "../words.js";

/** A shorter interval outside the tilt is of no interest. */
const LONG_S = 2;

/** The places in a test that a reviewer looks at first.
 * @param {Result & {longest_wait?: {from_s: number, to_s: number, open?: boolean}}} result @returns {Guide} */
export function waveGuide({ start_s, markers, trace, longest_wait: wait, outcome: { faint_s, longest_pause_s: pause } }) {
  const places = [];
  if (faint_s !== undefined) places.push({ label: "Faint", from: faint_s, to: faint_s });
  const longer = wait && (!pause || wait.to_s - wait.from_s > Math.max(pause.value + 0.1, LONG_S));
  if (longer) {
    const length = `${wait.open ? "at least " : ""}${fixed(wait.to_s - wait.from_s, 1)} s`;
    places.push({ label: `Longest time without a beat, ${length}`, from: wait.from_s, to: wait.to_s });
  }
  if (pause && (!longer || pause.value >= LONG_S))
    places.push({ label: `Longest pause, ${fixed(pause.value, 1)} s`, from: pause.time_s - pause.value, to: pause.time_s });
  return {
    start_s,
    places,
    beats: trace.time_s,
    markers: markers.map(({ time_s, kind, label }) => ({ time_s, label: label || MARKERS[kind] })),
  };
}
