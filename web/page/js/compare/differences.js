/** @import {Cell, Extreme, Result} from "../types.js" */
/** @import {Side} from "./sides.js" */
import { line, table } from "../dom.js";
import { columnsOf, footnotes } from "../review/tables.js";
import { explained, glossary, outcomeTerm, withUnit } from "../terms.js";
import { clock, fixed, NO_VALUE } from "../words.js";
import { tiltOf } from "./sides.js";

/** @param {Side[]} sides */
const headOf = ([a, b]) => [a.name, b.name, `${b.name} − ${a.name}`];

/** @param {number} value @param {(size: number) => string} words */
function signed(value, words) {
  const size = words(Math.abs(value));
  return size === words(0) ? size : `${value < 0 ? "−" : "+"}${size}`;
}

/** What a doctor compares first. @param {Side[]} sides */
export function outcomeDifferences(sides) {
  /** @param {string} label @param {(side: Side) => Partial<Extreme> | undefined} of @param {(value: number) => string} words */
  function measured(label, of, words) {
    const [a, b] = sides.map(of);
    const cells = [a, b].map((each) => (each?.value === undefined ? NO_VALUE : words(each.value) + (each.doubt ? " (in doubt)" : "")));
    const both = a?.value !== undefined && b?.value !== undefined && signed(b.value - a.value, words);
    return cells.some((cell) => cell !== NO_VALUE) ? [[label, ...cells, both || NO_VALUE]] : [];
  }
  /** @param {Side} side @param {number | undefined} time */
  function sinceTilt(side, time) {
    const tilt = tiltOf(side);
    return time !== undefined && tilt?.within(time) ? { value: time - tilt.up } : undefined;
  }
  /** @param {string} kind @returns {(side: Side) => Partial<Extreme> | undefined} */
  const toMarker = (kind) => (side) => sinceTilt(side, tiltOf(side)?.markers.find((marker) => marker.kind === kind)?.time_s);
  /** @param {Result} result */
  const verdict = ({ outcome: { class: suggested, confirmed } }) =>
    `${outcomeTerm(confirmed ?? suggested).label} (${confirmed ? "confirmed" : "suggested"})`;
  const rows = [
    ["Outcome", ...sides.map(({ result }) => verdict(result)), ""],
    ...measured("Tilt-up to nitroglycerine", toMarker("nitroglycerine"), clock),
    ...measured("Tilt-up to the faint", (side) => sinceTilt(side, side.result.outcome.faint_s), clock),
    ...measured("Tilt-up to tilt-down", toMarker("tilt_down"), clock),
    ...measured("Lowest systolic, mmHg", ({ result }) => result.outcome.lowest_sbp_mmhg, fixed),
    ...measured("Lowest mean pressure, mmHg", ({ result }) => result.outcome.lowest_map_mmhg, fixed),
    ...measured("Lowest rate, bpm", ({ result }) => result.outcome.lowest_rate_bpm, fixed),
    ...measured(
      "Longest pause, s",
      ({ result }) => result.outcome.longest_pause_s,
      (seconds) => fixed(seconds, 1),
    ),
  ];
  return table(["Finding", ...headOf(sides)], rows, "Outcomes", "figures");
}

/** Every measure of one window. @param {Side[]} sides @param {string} window */
export function measureDifferences(sides, window) {
  const { cell, notes } = footnotes();
  const [columns, others] = sides.map(({ result, episode }) =>
    columnsOf(result.table, episode, "asymmetry", "rhythm", "power", "decay", "reflex"),
  );
  const rows = columns.map((column, i) => {
    const [a, b] = [column.of(window), others[i].of(window)];
    const words = (/** @type {number | null} */ value) => fixed(value, column.decimals);
    const margin = (/** @type {number | undefined} */ sd) => (sd === undefined ? "" : ` ± ${words(1.96 * sd)}`);
    const own = (/** @type {Cell} */ each) => cell(each, words(each.value) + margin(each.sd));
    const spread = a.sd === undefined || b.sd === undefined ? undefined : Math.hypot(a.sd, b.sd);
    const difference = a.value === null || b.value === null ? NO_VALUE : signed(b.value - a.value, words) + margin(spread);
    return [explained(column, `${column.signal.toUpperCase()}: ${withUnit(column)}`), own(a), own(b), difference];
  });
  return [
    table(["Measure", ...headOf(sides)], rows, `Measures in ${window}`, "figures"),
    notes(),
    line(
      "± is the 95% margin from sampling alone. A patient also varies from day to day, so a difference beyond it does not prove an effect of treatment.",
      "muted",
    ),
    glossary(columns),
  ];
}
