/** @import {Alert, BeatWindow, CurveName} from "./types.js" */

import { server } from "./api.js";
import { Chart, rem } from "./chart.js";
import { el, fill, setText } from "./dom.js";
import { measureTerm } from "./terms.js";
import { fixed } from "./words.js";

const Q = Array.from({ length: 101 }, (_, i) => (i - 50) / 10);

/** The windows of the papers that are drawn, each with its own colour. */
export const DRAWN = /** @type {Record<string, string>} */ ({
  H: "supine",
  T1: "early tilt",
  T2: "mid tilt",
  T3: "late tilt",
  N: "after drug",
});

/** What each curve is, and what its ends mean in words. */
export const CURVES = /** @type {const} */ ({
  mi_sbp: { title: "Pressure MI", signal: "sbp", key: "mi", above: "rises", below: "falls", left: "smallest", right: "largest" },
  mi_rr: { title: "RR MI", signal: "rr", key: "mi", above: "slowings", below: "quickenings", left: "smallest", right: "largest" },
  gpi: { title: "RR GPI", signal: "rr", key: "gpi", above: "quickenings", below: "slowings", left: "rarest", right: "commonest" },
});

/** A reference group is told by its dashes as well as its name. */
const GROUP_DASHES = [
  [2, 3],
  [8, 3],
  [8, 3, 2, 3],
  [14, 4],
  [2, 7],
];

/**
 * @typedef {{label: string, ink: string, band: number}} Look `band` is the opacity of the uncertainty.
 * @typedef {{windows: (BeatWindow & {look?: Look})[], advisories: Alert[], referenceWindow: string, blank: string}} Scene
 *   `blank` explains a plot without a curve.
 */

/** Gives nothing for a window that is not drawn. @param {BeatWindow} window @returns {Look | undefined} */
function usualLook({ name, correction }) {
  if (name === "rolling") return { label: "now", ink: "ink", band: 0.13 };
  if (correction || name in DRAWN) return { label: name.slice(0, 4), ink: correction ? "ink" : `window-${name}`, band: 0.07 };
}

/**
 * Builds the three curve panels.
 * @param {HTMLElement} container
 * @param {boolean} [compact] leaves out the axes and their words
 * @returns {(scene: Scene) => void}
 */
export function curvePanels(container, compact = false) {
  /** @type {Scene | undefined} */
  let shown;
  const panels = /** @type {CurveName[]} */ (Object.keys(CURVES)).map((name) => {
    const frame = el("div", { className: "plot" });
    const note = el("span", { id: `${container.id}-${name}` });
    const paint = () => shown && chart.width > 0 && draw(chart, note, name, shown, compact);
    const chart = new Chart(frame, `${CURVES[name].title} against q, for each window`, paint);
    // The bedside's panels are built before the server has answered.
    const explain = () => header.setAttribute("title", measureTerm(CURVES[name].key).help);
    /** @type {HTMLElement} */
    const header = el("header", {}, el("h2", { onpointerenter: explain }, CURVES[name].title), !compact && note);
    return { paint, element: el("div", { className: "curve panel" }, header, frame) };
  });
  fill(container, ...panels.map((panel) => panel.element));
  return (scene) => {
    shown = scene;
    for (const panel of panels) panel.paint();
  };
}

/** @param {Chart} chart @param {CurveName} name */
function drawAxes(chart, name) {
  const curve = CURVES[name];
  chart.yAxis([0, 0.5, 1]);
  chart.xAxis([-4, -2, 0, 2, 4], (q) => (q === 0 ? "q = 0" : fixed(q)));
  chart.text(`← ${curve.left} changes`, chart.box.left - rem(), chart.height - 3, "muted", { baseline: "bottom" });
  chart.text(`${curve.right} changes →`, chart.box.right + rem(), chart.height - 3, "muted", { align: "right", baseline: "bottom" });
}

const [ROOMY, COMPACT] = [
  { left: 2, right: 2.4, top: 0.4, bottom: 2.25 },
  { left: 0.4, right: 0.4, top: 0.1, bottom: 0.2 },
];

/** @param {Chart} chart @param {HTMLElement} note @param {CurveName} name @param {Scene} scene @param {boolean} compact */
function draw(chart, note, name, { windows, advisories, referenceWindow, blank }, compact) {
  const curve = CURVES[name];
  chart.begin({ from: -5, to: 5 }, { from: 0, to: 1 }, compact ? COMPACT : ROOMY);
  if (!compact) drawAxes(chart, name);
  const { left, right, top, bottom } = chart.box;
  for (const { stretch } of advisories) {
    if (stretch?.curve === name) chart.shade(stretch.q_from - 0.05, stretch.q_to + 0.05, "low", 0.22);
  }
  drawReference(chart, name, referenceWindow);
  chart.horizontal(0.5, "muted", { dash: [4, 4] });
  chart.text(`more ${curve.above}`, (left + right) / 2, top + 2, "muted", { align: "center", baseline: "top" });
  chart.text(`more ${curve.below}`, (left + right) / 2, bottom - 2, "muted", { align: "center", baseline: "bottom" });

  const labels = [];
  for (const window of windows.toReversed()) {
    const signal = window[curve.signal];
    const values = signal[curve.key];
    const rolling = window.name === "rolling";
    const look = window.look ?? usualLook(window);
    if (!values || !look || (!rolling && signal.status === "rejected")) continue;
    const { ink } = look;
    const sd = signal[`${curve.key}_sd`];
    chart.clipped(() => {
      const edge = (/** @type {number} */ sign) => values.map((v, i) => v + sign * 1.96 * (sd?.[i] ?? 0));
      if (sd) chart.band(Q, edge(-1), edge(1), ink, look.band);
      const alpha = signal.status === "rejected" ? 0.45 : 1;
      chart.line(Q, values, ink, { width: (rolling ? 0.22 : 0.13) * rem(), dash: signal.status === "ok" ? [] : [7, 4], alpha });
    });
    labels.push({ text: look.label, ink, y: chart.y(values[Q.length - 1]) });
  }
  const has = (/** @type {string} */ status) => windows.some((window) => window[curve.signal].status === status);
  if (!compact) drawLabels(chart, labels);
  if (has("rejected") && (compact || !labels.length)) chart.notice("Too many artefacts");
  else if (!labels.length) chart.notice(has("absent") && curve.signal === "sbp" ? "No systolic pressure recorded" : blank);
  describe(
    note,
    name,
    windows.find((window) => window.name === "rolling"),
  );
}

/** Names each curve at its end, moving the names apart where they would touch. */
function drawLabels(/** @type {Chart} */ chart, /** @type {{text: string, ink: string, y: number}[]} */ labels) {
  const gap = 0.85 * rem();
  labels.sort((a, b) => a.y - b.y);
  let free = chart.box.top + gap / 3;
  for (const [i, label] of labels.entries()) {
    const y = Math.min(Math.max(label.y, free), chart.box.bottom - gap * (labels.length - 1 - i));
    chart.text(label.text, chart.box.right + 3, y, label.ink, { bold: true });
    free = y + gap;
  }
}

/** @param {Chart} chart @param {CurveName} name @param {string} windowName */
function drawReference(chart, name, windowName) {
  for (const [i, { band }] of referenceBands(name, windowName).entries()) {
    chart.band(Q, band.low, band.high, "risk", 0.08);
    chart.line(Q, band.mean, "risk", { dash: GROUP_DASHES[i % GROUP_DASHES.length], alpha: 0.9 });
  }
}

/** @param {CurveName} name @param {string} windowName */
function referenceBands(name, windowName) {
  return (server.reference?.groups ?? []).flatMap((group) => {
    const band = group.windows?.find((window) => window.name === windowName)?.curves[name];
    return band ? [{ group: group.name, band }] : [];
  });
}

/** Says which groups the bands are, and how many people each curve's rests on. @param {string} windowName */
export function referenceKey(windowName) {
  if (!server.reference) return "";
  const signs = ["dotted", "dashed", "dash-dot", "long dashes", "sparse dots"];
  const groups = (/** @type {CurveName} */ name) =>
    referenceBands(name, windowName)
      .map(({ group, band }, i) => `${group} (${band.n}, ${signs[i % signs.length]})`)
      .join(", ") || "none";
  const simulated = server.reference.simulated ? "SIMULATED reference" : "Reference";
  return `${simulated} bands for ${windowName}. Pressure: ${groups("mi_sbp")}. RR: ${groups("mi_rr")}.`;
}

/** Gives the rolling curve's headline values, or why it cannot be relied on. */
function describe(/** @type {HTMLElement} */ note, /** @type {CurveName} */ name, /** @type {BeatWindow | undefined} */ rolling) {
  const curve = CURVES[name];
  const signal = rolling?.[curve.signal];
  const values = signal?.[curve.key];
  note.className = signal?.status === "rejected" ? "caution" : "muted";
  if (rolling && signal?.status === "rejected") {
    setText(note, `now rejected: ${fixed((100 * signal.artefacts) / rolling.beats, 1)}% artefacts`);
  } else if (values) {
    const headline = (name === "gpi" ? [-1, 1, 2] : [-3, 0, 2]).map((q) => `(${fixed(q)}) ${fixed(values[50 + 10 * q], 2)}`);
    setText(note, headline.join("\u2002"));
  } else {
    setText(note, rolling && signal?.status !== "absent" ? "no value now" : "");
  }
}
