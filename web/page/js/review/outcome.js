/** @import {Outcome} from "../types.js" */
import { call, server } from "../api.js";
import { attempt } from "../dialogs.js";
import { button, card, el, fill, row, select, setText, whenChanged } from "../dom.js";
import { OUTCOMES } from "../words.js";

/**
 * Builds the suggested outcome with its evidence, for the operator to confirm or change.
 * @param {string} path
 * @param {() => void} reload
 */
export function outcomeCard(path, reload) {
  const verdict = el("h2", { id: "outcome" });
  const evidence = el("ul");
  const choice = select(OUTCOMES, "undetermined", "Outcome");
  const confirm = (/** @type {string} */ chosen) => attempt(() => call("PUT", `${path}/outcome`, { class: chosen }).then(reload));
  const withdraw = button("Withdraw", () => confirm(""));
  const controls = row(
    choice,
    button("Confirm outcome", () => confirm(choice.value), "primary"),
    withdraw,
  );
  const changed = whenChanged();
  return {
    element: card("Outcome", verdict, evidence, server.may_operate && controls),
    /** @param {Outcome} outcome */
    show({ class: suggested, confirmed, subtype, evidence: sentences }) {
      const suggestion = OUTCOMES[suggested] + (subtype ? `, ${subtype}` : "");
      setText(verdict, confirmed ? `${OUTCOMES[confirmed]} (confirmed)` : `${suggestion} (suggested)`);
      const points = [...(confirmed && confirmed !== suggested ? [`The rules suggest: ${suggestion}.`] : []), ...(sentences ?? [])];
      fill(evidence, ...points.map((point) => el("li", {}, point)));
      withdraw.hidden = !confirmed;
      changed(confirmed ?? suggested, () => {
        choice.value = confirmed ?? suggested;
      });
    },
  };
}
