/** @import {Range} from "../chart.js" */
/** @import {BeatWindow, Measure, TestVariability, Variability} from "../types.js" */

import { Chart, ticks } from "../chart.js";
import { card, el, fill, line, segments } from "../dom.js";
import { measureTerm, withUnit } from "../terms.js";
import { fixed, PHASES } from "../words.js";

const MARGINS = { left: 3.2, right: 0.8, top: 0.5, bottom: 2.4 };

/** @typedef {(chart: Chart, variability: Variability, ink: string) => void} Plot */

/** Builds the four plots of one window or phase, with the choice of which. */
export function variabilityPlots() {
  /** @type {Record<string, Variability>} */
  let offered = {};
  let chosen = "";
  const choice = el("fieldset", { className: "segments", ariaLabel: "Window or phase to plot" });
  /** @type {Record<string, Plot>} */
  const plots = { density: spectrum, fractal_alpha: fractal, share: increments, "Poincaré plot, next RR in ms": poincare };
  const panels = Object.entries(plots).map(([key, plot]) => {
    const title = withUnit(measureTerm(key));
    const frame = el("div", { className: "plot" });
    const paint = () => offered[chosen] && chart.width > 0 && plot(chart, offered[chosen], "accent");
    const chart = new Chart(frame, title, paint);
    return { paint, element: card(title, frame, line(measureTerm(key).help, "muted")) };
  });
  const choose = (/** @type {string} */ name) => {
    chosen = name;
    for (const { paint } of panels) paint();
  };
  const heading = el("div", { className: "row heading" }, el("h3", {}, "Variability"), el("div", { className: "scrolls" }, choice));
  const element = el("div", { className: "stack" });
  fill(element, heading, el("div", { className: "columns" }, ...panels.map((panel) => panel.element)));
  return {
    element,
    /** @param {BeatWindow[]} windows @param {TestVariability["phases"]} phases */
    show(windows, phases) {
      offered = Object.fromEntries([
        ...windows.flatMap(({ name, variability }) => (variability ? [[name, variability]] : [])),
        ...phases.filter((phase) => phase.beats > 0).map((phase) => [PHASES[phase.name], phase]),
      ]);
      const names = Object.keys(offered);
      const first = chosen in offered ? chosen : (names.find((name) => offered[name].rr.spectrum.value) ?? names[0]);
      element.hidden = !names.length;
      segments(choice, Object.fromEntries(names.map((name) => [name, name])), first, choose);
      choose(first);
    },
  };
}

/** Gives the value, or says on the chart why there is none. @template T @param {Chart} chart @param {Measure<T>} measure */
function valueOr(chart, { value, reason }) {
  if (value) return value;
  chart.begin({ from: 0, to: 1 }, { from: 0, to: 1 }, { left: 0, right: 0, top: 0, bottom: 0 });
  chart.notice(reason ?? "no value");
  return undefined;
}

/** @param {Chart} chart @param {Range} x @param {Range} y @param {string} xTitle @param {number[]} [xTicks] */
function axes(chart, x, y, xTitle, xTicks = ticks(x, 6)) {
  chart.begin(x, y, MARGINS);
  const decades = () => ticks({ from: Math.log10(y.from), to: Math.log10(y.to) }, 6, [1]).map((power) => Number(`1e${power}`));
  chart.yAxis(y.log ? decades() : ticks(y, 5), (value) => compact(value, y));
  chart.xAxis(xTicks, (value) => String(value).replace("-", "−"));
  chart.text(xTitle, (chart.box.left + chart.box.right) / 2, chart.height - 1, "muted", { align: "center", baseline: "bottom" });
}

/** A power of ten would not fit beside the axis in full. @param {number} value @param {Range} range */
const compact = (value, range) => (range.log && value >= 1e4 ? `10${"⁰¹²³⁴⁵⁶⁷⁸⁹"[Math.round(Math.log10(value))] ?? "⁺"}` : String(value));

/** @type {Plot} */
function spectrum(chart, variability, ink) {
  const s = valueOr(chart, variability.rr.spectrum);
  if (!s) return;
  const top = 10 ** Math.ceil(Math.log10(Math.max(...s.density, 1)));
  axes(chart, { from: 0, to: 0.5 }, { from: top / 1e4, to: top, log: true }, "Hz");
  chart.clipped(() => chart.line(s.hz, s.density, ink, { width: 2 }));
  chart.text(`LF ${fixed(s.lf_percent)}%, HF ${fixed(s.hf_percent)}%`, chart.box.right, chart.box.top + 3, "ink", {
    align: "right",
    baseline: "top",
  });
}

/** @type {Plot} */
function fractal(chart, variability, ink) {
  const rr = valueOr(chart, variability.rr.fractal);
  if (!rr) return;
  axes(chart, { from: 4.5, to: 125, log: true }, { from: 0, to: 2 }, "τ, s", [5, 10, 20, 50, 100]);
  for (const [i, [name, f, hue]] of /** @type {const} */ ([
    ["RR", rr, ink],
    ["SBP (dashed)", variability.sbp.fractal.value, "pressure"],
  ]).entries()) {
    if (!f) continue;
    chart.clipped(() => chart.line(f.tau_s, f.alpha, hue, { width: 2, dash: i ? [6, 4] : [] }));
    chart.text(name, chart.box.right, chart.box.top + 3 + 15 * i, hue, { align: "right", baseline: "top", bold: true });
  }
}

/** @type {Plot} */
function increments(chart, variability, ink) {
  const d = valueOr(chart, variability.increments);
  if (!d) return;
  axes(chart, { from: -120, to: 120 }, { from: 0.001, to: 1, log: true }, "ΔRR, ms");
  chart.clipped(() => {
    chart.dots(d.delta_ms, d.share, ink, 1);
    for (const [sign, decay] of /** @type {const} */ ([
      [-1, d.accelerations],
      [1, d.decelerations],
    ])) {
      if (decay) chart.line([0, 100 * sign], [10 ** decay.intercept, 10 ** (decay.intercept - 100 * decay.alpha)], "ink", { dash: [5, 3] });
    }
  });
}

/** @type {Plot} */
function poincare(chart, variability, ink) {
  const p = valueOr(chart, variability.poincare);
  if (!p) return;
  const all = [...p.rr_ms, ...p.next_ms];
  const range = { from: Math.min(...all) - 20, to: Math.max(...all) + 20 };
  axes(chart, range, range, "RR, ms");
  chart.line([range.from, range.to], [range.from, range.to], "muted", { dash: [4, 4] });
  chart.dots(p.rr_ms, p.next_ms, ink, 0.55);
}
