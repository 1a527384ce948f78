// Draws the stretches in which nothing was measured: pauses of the heart, and gaps in the recording.
/** @import {Chart} from "../chart.js" */
/** @import {Test} from "../feed.js" */
import { rem } from "../chart.js";
import { fixed } from "../words.js";

/** @typedef {{from: number, to: number, name: string, length: string, pause: boolean}} Break */

/** The breaks in view, pauses before gaps and the longest first. @param {Chart} chart @param {Test} test */
function breaksIn({ xRange }, test) {
  const { time_s, rr_ms } = test.beats;
  const began = (/** @type {number} */ i) => time_s[i] - (test.pauses.has(i) ? rr_ms[i] / 1000 : 0);
  /** @type {Break[]} */
  const all = [];
  for (const i of test.pauses) all.push({ from: began(i), to: time_s[i], name: "Pause", length: fixed(rr_ms[i] / 1000, 1), pause: true });
  const silences = test.alerts.filter(({ kind }) => kind === "no_beat").map((alert) => alert.time_s);
  for (const i of test.marks.gaps) {
    const [from, to] = [time_s[i - 1], began(i)];
    // A device may send no interval for an asystole. What fell silent on a sound link must not look harmless afterwards.
    const pause = silences.some((time) => from < time && time < to);
    all.push({ from, to, name: pause ? "No beat" : "Gap", length: fixed(to - from), pause });
  }
  const { silent_s, clock_s } = test.state;
  if (silent_s) {
    const pause = !test.signalLost;
    all.push({ from: clock_s - silent_s, to: clock_s, name: pause ? "No beat" : "No signal", length: fixed(Math.floor(silent_s)), pause });
  }
  const inView = all.filter(({ from, to }) => to > from && to > xRange.from && from < xRange.to);
  return inView.sort((a, b) => Number(b.pause) - Number(a.pause) || b.to - b.from - (a.to - a.from));
}

/** @param {Chart} chart @param {Test} test */
export function shadeBreaks(chart, test) {
  for (const { from, to, pause } of breaksIn(chart, test)) {
    const width = chart.x(to) - chart.x(from);
    if (!pause && width < 2) continue;
    // A thin band needs a stronger colour, and a wide one leaves its edge open so that the next is told from it.
    const alpha = !pause ? 0.2 : width < 5 ? 0.9 : 0.35;
    const { top, bottom } = chart.box;
    chart.fill(pause ? "high" : "muted", alpha, () => chart.pen.rect(chart.x(from), top, Math.max(2, width - 1.5), bottom - top));
  }
}

/** Gives each its length: inside it where there is room, and else beside it, with its neighbours. @param {Chart} chart @param {Test} test */
export function namePauses(chart, test) {
  const { left, right, top, bottom } = chart.box;
  const rowHeight = 1.05 * rem();
  /** @type {[number, number][][]} */
  const rows = Array.from({ length: Math.max(1, Math.min(3, Math.floor((bottom - top) / rowHeight))) }, () => []);
  const edges = (/** @type {Break} */ { from, to }) => [Math.max(left, chart.x(from)), Math.min(right, chart.x(to))];
  const widthOf = (/** @type {string} */ words) => chart.widthOf(words, true) + 2;
  /** @param {string} words @param {number} x @param {boolean} pause */
  function write(words, x, pause) {
    const row = rows.findIndex((taken) => taken.every(([a, b]) => x >= b || x + widthOf(words) <= a));
    if (row < 0) return;
    rows[row].push([x, x + widthOf(words)]);
    chart.text(words, x + 1, bottom - 2 - row * rowHeight, pause ? "ink" : "muted", { baseline: "bottom", bold: true, backed: true });
  }

  /** @type {Break[][]} */
  const groups = [];
  for (const each of breaksIn(chart, test)) {
    const [start, end] = edges(each);
    const near = (/** @type {Break} */ other) =>
      other.name === each.name && start - edges(other)[1] < 4 * rem() && edges(other)[0] - end < 4 * rem();
    const group = groups.find((members) => members.some(near));
    if (widthOf(wordsFor([each])) < end - start) write(wordsFor([each]), (start + end - widthOf(wordsFor([each]))) / 2, each.pause);
    else if (group) group.push(each);
    else if (each.pause || each.to - each.from >= test.setting.pause_s) groups.push([each]);
  }
  for (const group of groups) {
    const [words, xs] = [wordsFor(group), group.flatMap(edges)];
    const before = Math.min(...xs) - widthOf(words) - 2;
    write(words, before >= left ? before : Math.min(Math.max(...xs) + 3, right - widthOf(words)), group[0].pause);
  }
}

/** @param {Break[]} group the longest first */
function wordsFor(group) {
  const [{ name, length }, most] = [group[0], 5];
  if (group.length > most) return `${group.length} ${name.toLowerCase()}s, up to ${length} s`;
  const lengths = group.toSorted((a, b) => a.from - b.from).map((each) => each.length);
  return `${name}${group.length > 1 ? "s" : ""} ${lengths.join(", ")} s`;
}
