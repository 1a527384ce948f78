// The names of measures, alerts and outcomes, which the server declares.
/** @import {Term} from "./types.js" */
import { server } from "./api.js";
import { el } from "./dom.js";

/** @param {Term[]} terms @param {string} key @returns {Term} */
const find = (terms, key) => terms.find((term) => term.key === key) ?? { key, label: key, help: "" };

/** @param {string} kind */
export const alertTerm = (kind) => find(server.catalogue.alerts, kind);

/** @param {string} name a class */
export const outcomeTerm = (name) => find(server.catalogue.outcomes, name);

/** @param {string} key */
export const measureTerm = (key) => find(server.catalogue.measures, key);

/** @param {Term & {unit?: string}} measure */
export const withUnit = ({ label, unit }) => (unit ? `${label}, ${unit.replace("^2", "²").replace("1/", "per ")}` : label);

/** Shows a name, with its sentence for a pointer that rests on it. @param {Term} term @param {string} [label] */
export const explained = (term, label = term.label) => el("span", { title: term.help }, label);

/** Lists the sentences where a keyboard or a finger can open them. @param {Term[]} terms */
export function glossary(terms) {
  const once = terms.filter((term, i) => terms.findIndex(({ key }) => key === term.key) === i);
  const entries = once.map(({ label, help }) => el("p", {}, el("b", {}, `${label}: `), help));
  return el("details", { className: "muted" }, el("summary", {}, "What these mean"), ...entries);
}
