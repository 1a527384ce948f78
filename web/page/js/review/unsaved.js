// What a doctor has typed and not saved, kept in this browser so that a reload or a failed save loses nothing.
/** @import {Answers, Finding} from "../types.js" */

/** @typedef {Partial<Answers> & {findings?: Finding[]}} Typed `findings` are those on screen when it was begun. */

/** @param {string} id a session's */
const keyOf = (id) => `conclusion ${id}`;

/** @param {string} id @returns {Typed} */
export function readTyped(id) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(id)) ?? "{}");
  } catch {
    return {};
  }
}

/** Reports whether the browser has kept it. @param {string} id @param {Typed} [typed] is left out to forget it */
export function keepTyped(id, typed) {
  try {
    if (typed) localStorage.setItem(keyOf(id), JSON.stringify(typed));
    else localStorage.removeItem(keyOf(id));
    return true;
  } catch {
    return false;
  }
}
