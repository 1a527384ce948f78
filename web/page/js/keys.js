/** @import {MarkerKind} from "./types.js" */

/** @type {Record<MarkerKind, string>} */
export const MARKER_KEYS = { tilt_up: "T", nitroglycerine: "N", tilt_down: "D", symptom: "S", syncope: "F", note: "M" };

/** These type nothing, so they work in any field, dialog or page. @type {Record<string, MarkerKind>} */
export const EMERGENCY_KEYS = { F2: "syncope", F4: "tilt_down" };

/** The emergency marker of a letter, if it has one. @param {string} key */
export const emergencyOf = (key) => Object.values(EMERGENCY_KEYS).find((kind) => MARKER_KEYS[kind] === key);

/**
 * Names a key in capitals. A layout without Latin letters goes by the key's place;
 * one with them goes by the letter, which is what a French keyboard has printed on it.
 * @param {KeyboardEvent} event
 */
export function keyOf({ key = "", code = "" }) {
  return /^Key[A-Z]$/.test(code) && !/^[ -~]$/.test(key) ? code.slice(3) : key.toUpperCase();
}

/** @param {KeyboardEvent} event */
export function isTyping({ target }) {
  return target instanceof Element && target.matches("input:not([type=range], [type=checkbox]), textarea, dialog select, .page select");
}
