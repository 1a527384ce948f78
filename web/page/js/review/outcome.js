/** @import {Outcome} from "../types.js" */

import { call, server } from "../api.js";
import { attempt } from "../dialogs.js";
import { button, card, el, fill, line, row, select, setText, whenChanged } from "../dom.js";
import { outcomeTerm } from "../terms.js";

/**
 * Builds the suggested outcome with its evidence, for the operator to confirm or change.
 * @param {string} path
 * @param {() => void} reload
 */
export function outcomeCard(path, reload) {
  const verdict = el("h2", { id: "outcome" });
  const evidence = el("ul");
  const choice = select(Object.fromEntries(server.catalogue.outcomes.map(({ key, label }) => [key, label])), "undetermined", "Outcome");
  const meaning = line("", "muted");
  const confirm = (/** @type {string} */ chosen) => attempt(() => call("PUT", `${path}/outcome`, { class: chosen }).then(reload));
  const withdraw = button("Withdraw", () => confirm(""));
  const controls = row(
    choice,
    button("Confirm outcome", () => confirm(choice.value), "primary"),
    withdraw,
  );
  const changed = whenChanged();
  return {
    element: card("Outcome", verdict, meaning, evidence, server.may_operate && controls),
    /** @param {Outcome} outcome */
    show({ class: suggested, confirmed, subtype, evidence: sentences }) {
      const suggestion = outcomeTerm(suggested).label + (subtype ? `, ${subtype}` : "");
      setText(verdict, confirmed ? `${outcomeTerm(confirmed).label} (confirmed)` : `${suggestion} (suggested)`);
      setText(meaning, `This class means: ${outcomeTerm(confirmed ?? suggested).help}`);
      const points = [...(confirmed && confirmed !== suggested ? [`The rules suggest: ${suggestion}.`] : []), ...(sentences ?? [])];
      fill(evidence, ...points.map((point) => el("li", {}, point)));
      withdraw.hidden = !confirmed;
      changed(confirmed ?? suggested, () => {
        choice.value = confirmed ?? suggested;
      });
    },
  };
}
