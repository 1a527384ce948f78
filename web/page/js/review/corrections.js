/** @import {Correction, Result} from "../types.js" */
import { button, el, refill, row, setText, table, unseen } from "../dom.js";
import { clock } from "../words.js";

/** @param {Correction} correction @param {number} start the time that is shown as 0:00 */
export function wordsOf({ action, signal = "", from_s, to_s, name }, start) {
  const at = `at ${clock(from_s - start)}`;
  const when = from_s === to_s ? at : `from ${clock(from_s - start)} to ${clock(to_s - start)}`;
  const what = { rr: "RR", sbp: "Pressure", both: "RR and pressure" }[signal];
  return {
    exclude: `${what} excluded ${when}`,
    accept: `${what} accepted ${when}`,
    add: `Beat added ${at}`,
    remove: `Beat removed ${at}`,
    move: `Beat moved by ${Math.round(1000 * (to_s - from_s))} ms ${at}`,
    window: `Window “${name}” named ${when}`,
  }[action];
}

/**
 * Builds the list of a test's corrections, in which any can be found or undone.
 * @param {(correction: Correction) => void} undo
 * @param {(correction: Correction) => void} locate
 */
export function correctionList(undo, locate) {
  const [summary, body] = [el("summary"), el("div")];
  const element = el("details", { id: "corrections" }, summary, body);
  return {
    element,
    /** @param {Result} result */
    show({ corrections = [], start_s }) {
      element.hidden = !corrections.length;
      setText(summary, `Corrections and named windows: ${corrections.length}`);
      const rows = corrections.toReversed().map((each) => [
        wordsOf(each, start_s),
        row(
          button("Show", () => locate(each)),
          button("Take back", () => undo(each)),
        ),
      ]);
      refill(body, table(["Correction", unseen("Actions")], rows, "Corrections"));
    },
  };
}
