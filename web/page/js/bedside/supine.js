/** @import {Test} from "../feed.js" */
import { visible } from "./envelope.js";

/** @typedef {{rate?: number, sbp?: number, dbp?: number, map?: number}} Levels */

/** The medians of the last minutes before the tilt. There are none until it begins. @param {Test} test @returns {Levels} */
export function supineLevels(test) {
  const tilt = test.state.next.tilt_s;
  if (tilt === undefined) return {};
  const from = tilt - test.setting.supine_s;
  const { time_s, rr_ms, sbp_mmhg, dbp_mmhg, map_mmhg } = test.beats;
  const [first, end] = visible(test, { from, to: tilt });
  const median = (/** @type {number[]} */ values) => {
    const sorted = values.slice(first, end).filter((value, i) => value && time_s[first + i] >= from && time_s[first + i] <= tilt);
    return sorted.sort((a, b) => a - b).at(sorted.length >> 1);
  };
  const rr = median(rr_ms);
  return { rate: rr && 60000 / rr, sbp: median(sbp_mmhg), dbp: median(dbp_mmhg), map: median(map_mmhg) };
}
