/** @import {Result} from "../types.js" */

import { card, el, fill, line, setText } from "../dom.js";
import { outcomeTerm } from "../terms.js";

/** @param {string} name a class @param {string} [subtype] */
const named = (name, subtype) => outcomeTerm(name).label + (subtype ? `, ${subtype}` : "");

/** Builds the outcome as it stands, with the evidence for what the rules suggest. */
export function outcomeCard() {
  const verdict = el("h2", { id: "outcome" });
  const evidence = el("ul");
  const meaning = line("", "muted");
  return {
    element: card("Outcome", verdict, meaning, evidence),
    /** @param {Result} result */
    show({ outcome: { class: suggested, confirmed, subtype, evidence: sentences }, conclusion }) {
      const suggestion = named(suggested, subtype);
      const chosen = conclusion?.class === confirmed ? conclusion?.subtype : undefined;
      const standing = conclusion?.changed.length ? "confirmed; the conclusion is out of date" : "confirmed";
      setText(verdict, confirmed ? `${named(confirmed, chosen)} (${standing})` : `${suggestion} (suggested)`);
      setText(meaning, `This class means: ${outcomeTerm(confirmed ?? suggested).help}`);
      const differs = confirmed && (confirmed !== suggested || (chosen && chosen !== subtype));
      const points = [...(differs ? [`The rules suggest: ${suggestion}.`] : []), ...(sentences ?? [])];
      fill(evidence, ...points.map((point) => el("li", {}, point)));
    },
  };
}
