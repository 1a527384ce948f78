/** @import {Details} from "../types.js" */
import { el, field, row } from "../dom.js";

/** Builds the inputs that describe a subject. @param {Partial<Details>} [details] */
export function detailsInputs(details = {}) {
  const subject = el("input", { name: "subject", value: details.subject ?? "", maxLength: 100, autocomplete: "off" });
  const age = el("input", { name: "age", type: "number", min: "0", max: "120", value: String(details.age ?? "") });
  const notes = el("textarea", { name: "notes", rows: 3, maxLength: 10_000, value: details.notes ?? "" });
  return {
    subject,
    age,
    notes,
    /** @returns {Details} */
    read: () => ({ subject: subject.value.trim(), age: age.value === "" ? null : Math.trunc(age.valueAsNumber), notes: notes.value }),
  };
}

/** The same as one form. @param {Partial<Details>} [details] */
export function detailsFields(details) {
  const { subject, age, notes, read } = detailsInputs(details);
  const first = row(field("Subject code, not a name", subject), field("Age in years", age));
  return { element: el("div", { className: "stack" }, first, field("Notes", notes)), read };
}
