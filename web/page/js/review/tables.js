/** @import {Child} from "../dom.js" */
/** @import {BeatWindow, Cell, MeasureTable, Metric, Phase} from "../types.js" */
import { meaningOf } from "../bedside/windows.js";
import { el, line, table } from "../dom.js";
import { explained, glossary, measureTerm, withUnit } from "../terms.js";
import { fixed, NO_VALUE, PHASES } from "../words.js";

/** @typedef {Metric & {of: (name: string, length?: number) => Cell}} Column `of` reads a window or a phase. */

/** Gives the columns of some topics, for one tilt. @param {MeasureTable} measures @param {number} episode @param {string[]} topics */
export function columnsOf({ columns, rows }, episode, ...topics) {
  /** @param {Metric} column @param {number} i @returns {Column} */
  const readable = (column, i) => ({
    ...column,
    of: (name, length) =>
      rows.find((row) => row.episode === episode && row.name === name && row.length === length)?.cells[i] ?? { value: null },
  });
  return columns.map(readable).filter(({ topic }) => topics.includes(topic));
}

/** Indices run from 0 to 1, and a screen shows two digits of them. @param {Cell} cell */
const index = ({ value }) => fixed(value, 2);

/** @param {MeasureTable} measures @param {number} episode @param {BeatWindow[]} windows @param {(window: BeatWindow) => Child} quality */
export function asymmetryTable(measures, episode, windows, quality) {
  const columns = columnsOf(measures, episode, "asymmetry").toSorted((a, b) => b.signal.localeCompare(a.signal));
  const isOfBoth = (/** @type {Column} */ column) => columns.some(({ key, signal }) => key === column.key && signal !== column.signal);
  const head = columns.map((column) =>
    explained(column, isOfBoth(column) ? `${column.signal.toUpperCase()} ${column.label}` : column.label),
  );
  const rows = windows.map((window) => [
    `${window.name}, ${meaningOf(window.name)}`,
    quality(window),
    ...columns.map((column) => index(column.of(window.name))),
  ]);
  return [
    table(["Window", "Quality", ...head], rows, "Asymmetry by window", "figures"),
    glossary(columns.map(({ key }) => measureTerm(key))),
  ];
}

/** Where a cell has no value, it points to a numbered reason. */
export function footnotes() {
  /** @type {string[]} */
  const reasons = [];
  return {
    /** @param {Cell} cell @param {string} words for a cell that has a value */
    cell({ value, reason = "no beats" }, words) {
      if (value !== null) return words;
      if (!reasons.includes(reason)) reasons.push(reason);
      return el("span", { title: reason, className: "muted" }, NO_VALUE, el("sup", {}, String(reasons.indexOf(reason) + 1)));
    },
    notes: () => reasons.length > 0 && line(reasons.map((reason, i) => `${i + 1}: ${reason}.`).join("\u2003"), "muted"),
  };
}

/** @param {MeasureTable} measures @param {number} episode @param {BeatWindow[]} windows */
export function variabilityTable(measures, episode, windows) {
  const { cell, notes } = footnotes();
  const columns = columnsOf(measures, episode, "rhythm", "power", "decay", "reflex").map((column) => {
    const signal = column.signal === "sbp" && column.topic !== "reflex" ? "SBP: " : "";
    return { ...column, label: signal + withUnit(column) };
  });
  const rows = columns.map((column) => [
    explained(column),
    ...windows.map(({ name }) => column.of(name)).map((each) => cell(each, fixed(each.value, column.decimals))),
  ]);
  const head = windows.map(({ name, fill }) => (fill < 1 ? `${name}*` : name));
  const provisional = head.some((name) => name.endsWith("*")) && line("* Provisional: the window is not whole.", "muted");
  const key = line(windows.map(({ name }) => `${name}: ${meaningOf(name)}.`).join("\u2003"), "muted");
  const responses = columnsOf(measures, episode, "response");
  return [
    table(["Measure of RR", ...head], rows, "Variability by window", "figures"),
    key,
    provisional,
    notes(),
    ...responses.map(({ label, of }) => line(`${label}: ${of("test").words ?? `no value (${of("test").reason})`}.`)),
    glossary([...columns, ...responses]),
  ];
}

/** Gives the table of indices by length, after its title. @param {MeasureTable} measures @param {number} episode */
export function lengthsTable(measures, episode) {
  const { cell, notes } = footnotes();
  const columns = columnsOf(measures, episode, "by_length");
  const byLength = measures.rows.filter((row) => row.episode === episode && row.length);
  const [names, lengths] = [[...new Set(byLength.map(({ name }) => name))], [...new Set(byLength.map(({ length }) => length))]];
  const rows = names.flatMap((name) =>
    ["rr", "sbp"].map((signal) => {
      const [phase, again] = name.split("_");
      const cells = lengths.map((length) => columns.filter((column) => column.signal === signal).map(({ of }) => of(name, length)));
      const title = `${PHASES[/** @type {Phase["name"]} */ (phase)]}${again ? ` ${again}` : ""}, ${signal.toUpperCase()}`;
      return [title, ...cells.map((indices) => cell(indices[0], indices.map(index).join(" · ")))];
    }),
  );
  const title = `${new Intl.ListFormat("en-GB").format(new Set(columns.map(({ label }) => label)))} by length`;
  return /** @type {const} */ ([
    title,
    table(["Phase", ...lengths.map((beats) => `${beats} beats`)], rows, "Indices by length", "figures"),
    notes(),
  ]);
}
