/** @import {Test} from "./feed.js" */
import { call } from "./api.js";

// The guide runs between these two notes, so the record of when it was on is the switch itself.
const ON = "Paced breathing on";
const OFF = "Paced breathing off";

/** When the pacing that is now on began, or undefined. @param {Test} test */
export function pacedSince(test) {
  const last = test.markers.findLast(({ label }) => label === ON || label === OFF);
  return test.running && last?.label === ON ? last.time_s : undefined;
}

/** @param {Test} test */
export const togglePacing = (test) => call("POST", "/markers", { kind: "note", label: pacedSince(test) === undefined ? ON : OFF });

/** @param {Test} test */
export const pacingAction = (test) => (pacedSince(test) === undefined ? "Start paced breathing" : "Stop paced breathing");
