/** @import {Test} from "../feed.js" */
/** @import {BeatWindow} from "../types.js" */
import { DRAWN } from "../curves.js";
import { byId, el, fill } from "../dom.js";
import { clock, fixed } from "../words.js";

/** The windows of the episode under way, the rolling one last. @param {Test} test */
export const presentWindows = (test) => test.windows.filter((window) => window.episode === test.state.phase.episode);

/** Shows each window's fill and quality. It is also the key to the curves' colours. @param {Test} test */
export function drawWindows(test) {
  const windows = presentWindows(test);
  const rolling = windows.filter((window) => window.name === "rolling");
  const named = windows.filter((window) => window.name in DRAWN);
  const periods = windows.filter((window) => !rolling.includes(window) && !named.includes(window));
  const rows = [
    ...rolling.map((window) => windowRow(window, "now", "rolling", "ink", settling(test, window) || standing(window))),
    ...named.map((window) => windowRow(window, window.name, DRAWN[window.name], `window-${window.name}`, standing(window))),
    el("div", { className: "periods" }, ...periods.map((window) => period(window, test.setting.period_s))),
  ];
  const shown = [...byId("windows").children];
  if (shown.length !== rows.length) fill(byId("windows"), ...rows);
  else for (const [i, row] of rows.entries()) if (!row.isEqualNode(shown[i])) shown[i].replaceWith(row);
}

/** @param {BeatWindow} window @param {string} name @param {string} meaning @param {string} ink @param {string} words */
function windowRow(window, name, meaning, ink, words) {
  const label = el("span", {}, el("b", {}, `${name} `), el("span", { className: "muted" }, ` ${meaning}`));
  const quality = el("span", { className: rejected(window).length ? "caution" : "muted", title: words }, words);
  const element = el("div", { className: "window", id: `window-${window.name}` }, label, meter(window), quality);
  element.style.color = `var(--${ink})`;
  return element;
}

/** @type {Record<string, string>} */
const PERIODS = {
  pre: "before the tilt",
  p0: "first period upright",
  p5: "second period upright",
  p10: "third period upright",
  p15: "fourth period upright",
  h: "after the tilt",
};

/** @param {string} name a window's */
export const meaningOf = (name) => DRAWN[name] ?? PERIODS[name] ?? (name === "rolling" ? "the newest beats" : "named in review");

/** Names a period by its minutes upright. @param {BeatWindow} window @param {number} seconds */
function period(window, seconds) {
  const place = Object.keys(PERIODS).indexOf(window.name);
  const minute = (/** @type {number} */ n) => Number(((n * seconds) / 60).toFixed(1));
  const words = { pre: "before", h: "after" }[window.name] ?? `${minute(place - 1)}–${minute(place)}${place === 1 ? " min" : ""}`;
  const sign = rejected(window).length ? " ✕" : ({ ok: " ✓", short: " cut" }[/** @type {string} */ (window.status)] ?? "");
  return el("div", { title: `${window.name}, ${meaningOf(window.name)}: ${standing(window)}` }, words + sign, meter(window));
}

/** @param {BeatWindow} window */
function meter(window) {
  const bar = el("i");
  bar.style.width = `${100 * window.fill}%`;
  return el("div", { className: "meter" }, bar);
}

/** @param {BeatWindow} window */
const rejected = ({ rr, sbp }) => [rr.status === "rejected" && "RR", sbp.status === "rejected" && "SBP"].filter(Boolean);

/** @param {Test} test @param {BeatWindow} rolling */
function settling({ state: { phase, clock_s, ended }, setting }, rolling) {
  const wait = phase.start_s + setting.margin_s - clock_s;
  return !ended && !rolling.beats && ["tilt", "recovery"].includes(phase.name) && wait > 0 ? `restarts in ${clock(wait)}` : "";
}

/** Says why a plot has no curve yet. @param {Test} test */
export function whyNoCurve(test) {
  const rolling = presentWindows(test).find((window) => window.name === "rolling");
  const wait = rolling && settling(test, rolling);
  const needed = test.setting.provisional_beats;
  if (wait) return `The curve ${wait}`;
  return (rolling?.beats ?? 0) < needed
    ? `Needs ${needed} beats, has ${rolling?.beats ?? 0}`
    : "The signal is missing, or has too many artefacts";
}

/** Says in a few words how far a window can be relied on. @param {BeatWindow} window */
export function standing(window) {
  const { status, beats, overlaps, rr, sbp } = window;
  if (status === "missing") return "awaits its marker";
  if (rejected(window).length) return `${rejected(window).join(", ")} rejected`;
  if (overlaps) return `${status}, overlaps ${overlaps.join(", ")}`;
  if (status !== "ok") return `${status}, ${beats} beats`;
  const bad = Math.max(...[rr, sbp].map((signal) => (signal.status === "absent" ? 0 : signal.artefacts)));
  return `ok, ${fixed((100 * bad) / beats, 1)}% artefacts`;
}
