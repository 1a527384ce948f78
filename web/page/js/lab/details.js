/** @import {Details} from "../types.js" */
import { el, field, row } from "../dom.js";

/** Builds the fields that describe a subject. @param {Partial<Details>} [details] */
export function detailsFields(details = {}) {
  const subject = el("input", { name: "subject", value: details.subject ?? "", maxLength: 100, autocomplete: "off" });
  const age = el("input", { name: "age", type: "number", min: "0", max: "120", value: String(details.age ?? "") });
  const notes = el("textarea", { name: "notes", rows: 3, maxLength: 10_000, value: details.notes ?? "" });
  return {
    element: el(
      "div",
      { className: "stack" },
      row(field("Subject code, not a name", subject), field("Age in years", age)),
      field("Notes", notes),
    ),
    /** @returns {Details} */
    read: () => ({ subject: subject.value.trim(), age: age.value === "" ? null : Math.trunc(age.valueAsNumber), notes: notes.value }),
  };
}
