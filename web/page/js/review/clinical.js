/** @import {Range} from "../chart.js" */
/** @import {ClinicalTable, Result} from "../types.js" */
import { button, el, line, refill, table, whenChanged } from "../dom.js";

/**
 * Builds the card of one of the tables that the server words: the pauses, or the minutes upright.
 * @param {string} key
 * @param {(stretch: Range) => void} visit shows a row's beats
 */
export function clinicalCard(key, visit) {
  const element = el("section", { id: key, className: "panel card stack clinical", hidden: true });
  const changed = whenChanged();

  /** @param {ClinicalTable} shown */
  function draw({ title, columns, rows, notes }) {
    const cells = (rows ?? []).map(({ cells: [first, ...rest], span }) => {
      if (!span) return [first, ...rest];
      const show = button(`Show ${first}`, () => visit({ from: span.start_s, to: span.start_s + span.length_s }));
      return [show, ...rest];
    });
    refill(
      element,
      el("h3", {}, title),
      cells.length > 0 && table(columns ?? [], cells, title),
      ...notes.map((note) => line(note, "muted")),
    );
  }

  // The whole row is a target for the pointer, and its button for the keyboard.
  element.onclick = ({ target }) => {
    if (target instanceof Element && !target.closest("button")) target.closest("tbody tr")?.querySelector("button")?.click();
  };
  return {
    element,
    /** @param {Result} result */
    show({ clinical }) {
      const shown = clinical?.find((each) => each.key === key);
      element.hidden = !shown;
      if (shown) changed(shown, () => draw(shown));
    },
  };
}
