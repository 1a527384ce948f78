/** @import {Result} from "../types.js" */
/** @import {Guide} from "../waves/strip.js" */
import { fixed, MARKERS } from "../words.js";

/** The places in a test that a reviewer looks at first. @param {Result} result @returns {Guide} */
export function waveGuide({ start_s, markers, outcome: { faint_s, longest_pause_s: pause } }) {
  const places = [];
  if (faint_s !== undefined) places.push({ label: "Faint", from: faint_s, to: faint_s });
  if (pause) places.push({ label: `Longest pause, ${fixed(pause.value, 1)} s`, from: pause.time_s - pause.value, to: pause.time_s });
  return { start_s, places, markers: markers.map(({ time_s, kind, label }) => ({ time_s, label: label || MARKERS[kind] })) };
}
