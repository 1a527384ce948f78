/** @import {Test} from "../feed.js" */
/** @import {Marker, MarkerKind} from "../types.js" */
import { closeSheet, sheet } from "../dialogs.js";
import { button, el, field, row } from "../dom.js";
import { EMERGENCY_KEYS, emergencyOf, keyOf } from "../keys.js";
import { MARKERS } from "../words.js";

/** @typedef {{press: (kind: MarkerKind) => void, place: (fields: Partial<Marker> & {kind: MarkerKind}) => unknown}} Marks */

/** A letter with so much quiet before and after it is no part of a word. */
const [QUIET_BEFORE_MS, QUIET_AFTER_MS] = [2000, 1200];

/**
 * Opens a note, which has the time of this press. However it is closed, words are kept and an empty one is not.
 * @param {Test} test @param {Marks} marks
 */
export function askForNote(test, marks) {
  const time_s = test.now;
  const words = el("input", { maxLength: 500, autofocus: true });
  const form = el("form", {}, row(field("What happened", words), el("button", { className: "primary" }, "Save")));
  form.onsubmit = (event) => {
    event.preventDefault();
    closeSheet();
  };
  const emergencies = Object.entries(EMERGENCY_KEYS).map(([key, kind]) =>
    button([MARKERS[kind], el("kbd", {}, key)], () => marks.press(kind)),
  );
  // The key that opened the note is no part of it, however long it is held.
  let typing = false;
  words.addEventListener("keydown", (event) => {
    typing ||= !event.repeat;
  });
  words.onbeforeinput = (event) => typing || event.data?.length !== 1 || event.preventDefault();
  const settle = hearLoneKeys(words, test, marks);
  sheet(`Note at ${test.clock(time_s)}`, [form, row(...emergencies)], undefined, () => {
    settle();
    if (words.value.trim()) marks.place({ kind: "note", label: words.value.trim(), time_s });
  });
}

/**
 * An operator who has turned to the patient forgets the open note, and presses F or D as ever.
 * While the patient is upright, those letters on their own are taken out of the note and placed as markers.
 * @param {HTMLInputElement} words @param {Test} test @param {Marks} marks
 * @returns {() => void} decides on the letters so far
 */
function hearLoneKeys(words, test, marks) {
  /** @type {{kind: MarkerKind, time_s: number}[]} */
  let lone = [];
  let [before, lastKey, timer] = ["", performance.now(), 0];
  function settle() {
    clearTimeout(timer);
    if (lone.length) words.value = before;
    for (const marker of lone.splice(0)) marks.place(marker);
  }
  words.onkeydown = (event) => {
    const kind = emergencyOf(keyOf(event));
    // By the time of the press: a busy PC hands over the letters of a word late.
    const rested = event.timeStamp - lastKey >= QUIET_BEFORE_MS;
    lastKey = event.timeStamp;
    clearTimeout(timer);
    if (!kind || !test.state.phase.upright || event.ctrlKey || event.metaKey || !(rested || lone.length)) {
      lone = [];
      return;
    }
    if (!lone.length) before = words.value;
    if (!lone.some((each) => each.kind === kind)) lone.push({ kind, time_s: test.now });
    timer = setTimeout(settle, QUIET_AFTER_MS);
  };
  return settle;
}
