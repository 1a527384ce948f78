// The two tests of a comparison, and what stands in the way of it.
/** @import {Result} from "../types.js" */
import { resolution } from "../words.js";

/** @typedef {{name: string, ink: string, result: Result, episode: number}} Side */

/** Gives the markers of a side's tilt, from its tilt-up on. @param {Side} side */
export function tiltOf({ result, episode }) {
  const ups = result.phases.filter(({ upright }, i, all) => upright && !all[i - 1]?.upright).map(({ start_s }) => start_s);
  const [up, next = Number.POSITIVE_INFINITY] = ups.slice(episode - 1);
  if (up === undefined) return undefined;
  const within = (/** @type {number} */ time) => up <= time && time < next;
  return { up, within, markers: result.markers.filter(({ time_s }) => within(time_s)) };
}

/** Says where a difference may be none of the patient's. @param {Side[]} sides */
export function caveats(sides) {
  /** @param {string} what @param {(result: Result) => string | undefined} of */
  const differ = (what, of) => {
    const [a, b] = sides.map(({ result }) => of(result) || "none");
    return a !== b && `${what}: ${a} in ${sides[0].name}; ${b} in ${sides[1].name}.`;
  };
  return [
    ...sides.map(({ name, result }) => result.source.simulated && `${name} is SIMULATED.`),
    ...sides.map((side) => !tiltOf(side) && `${side.name} has no tilt-up, so it cannot be aligned. Place the marker in its review.`),
    differ("The subject codes differ", ({ session }) => session?.subject),
    differ("The protocols differ", ({ protocol }) => protocol),
    differ("The cleaning differs", ({ artefacts }) => artefacts),
    differ("The resolution differs, which alone changes MI at negative q", ({ source }) => resolution(source)),
  ].filter((words) => typeof words === "string");
}
