/** @import {BeatWindow, Measure, Result, TestVariability, Variability} from "../types.js" */
import { meaningOf, standing } from "../bedside/windows.js";
import { el, line, table } from "../dom.js";
import { fixed, NO_VALUE, PHASES } from "../words.js";

/** @param {BeatWindow[]} windows */
export function asymmetryTable(windows) {
  const at = (/** @type {number[] | null | undefined} */ curve, /** @type {number} */ q) => fixed(curve?.[50 + 10 * q], 2);
  const head = [
    "Window",
    "Quality",
    "SBP MI(−3)",
    "SBP MI(0)",
    "SBP MI(2)",
    "RR MI(−3)",
    "RR MI(0)",
    "RR MI(2)",
    "GPI(−1)",
    "GPI(1)",
    "GPI(2)",
    "Porta",
    "Guzik",
    "Costa",
    "Ehlers",
  ];
  const rows = windows.map((window) => {
    const { name, rr, sbp } = window;
    const curves = [...[sbp.mi, rr.mi].flatMap((mi) => [-3, 0, 2].map((q) => at(mi, q))), ...[-1, 1, 2].map((q) => at(rr.gpi, q))];
    return [
      `${name}, ${meaningOf(name)}`,
      standing(window),
      ...curves,
      ...[rr.porta, rr.guzik, rr.costa, rr.ehlers].map((value) => fixed(value, 2)),
    ];
  });
  return table(head, rows, "Asymmetry by window", "figures");
}

/** Turns measures into cells. Where there is none, the cell points to a numbered reason. */
function footnotes() {
  /** @type {string[]} */
  const reasons = [];
  return {
    /** @template T @param {Measure<T> | undefined} measure @param {(value: T) => string} words */
    cell(measure, words) {
      if (measure?.value) return words(measure.value);
      const reason = measure?.reason ?? "no beats";
      if (!reasons.includes(reason)) reasons.push(reason);
      return el("span", { title: reason, className: "muted" }, NO_VALUE, el("sup", {}, String(reasons.indexOf(reason) + 1)));
    },
    notes: () => reasons.length > 0 && line(reasons.map((reason, i) => `${i + 1}: ${reason}.`).join("\u2003"), "muted"),
  };
}

/** @param {BeatWindow[]} windows */
export function variabilityTable(windows) {
  const { cell, notes } = footnotes();
  /** @type {Record<string, (v: Variability | undefined) => string | HTMLElement>} */
  const measures = {
    "Mean RR, ms": (v) => cell(v?.rr.time, (t) => fixed(t.mean)),
    "SDNN, ms": (v) => cell(v?.rr.time, (t) => fixed(t.sd, 1)),
    "RMSSD, ms": (v) => cell(v?.rr.time, (t) => fixed(t.rmssd, 1)),
    "pNN50, %": (v) => cell(v?.rr.time, (t) => fixed(t.pnn50, 1)),
    "SD1, ms": (v) => cell(v?.rr.time, (t) => fixed(t.sd1, 1)),
    "SD2, ms": (v) => cell(v?.rr.time, (t) => fixed(t.sd2, 1)),
    "VLF, ms²": (v) => cell(v?.rr.spectrum, (s) => fixed(s.vlf)),
    "LF, ms² (%)": (v) => cell(v?.rr.spectrum, (s) => `${fixed(s.lf)} (${fixed(s.lf_percent)})`),
    "HF, ms² (%)": (v) => cell(v?.rr.spectrum, (s) => `${fixed(s.hf)} (${fixed(s.hf_percent)})`),
    "LF/HF": (v) => cell(v?.rr.spectrum, (s) => fixed(s.lf_hf, 2)),
    "α acce, per ms": (v) => cell(v?.increments, (d) => fixed(d.accelerations?.alpha, 4)),
    "α dece, per ms": (v) => cell(v?.increments, (d) => fixed(d.decelerations?.alpha, 4)),
    "Mean SBP, mmHg": (v) => cell(v?.sbp.time, (t) => fixed(t.mean)),
    "SD of SBP, mmHg": (v) => cell(v?.sbp.time, (t) => fixed(t.sd, 1)),
    "Baroreflex, ms/mmHg": (v) => cell(v?.baroreflex, (b) => fixed(b.ms_per_mmhg, 1)),
  };
  const rows = Object.entries(measures).map(([name, of]) => [name, ...windows.map((window) => of(window.variability))]);
  const head = windows.map(({ name, fill }) => (fill < 1 ? `${name}*` : name));
  const provisional = head.some((name) => name.endsWith("*")) && line("* Provisional: the window is not whole.", "muted");
  const key = line(windows.map(({ name }) => `${name}: ${meaningOf(name)}.`).join("\u2003"), "muted");
  return [table(["Measure", ...head], rows, "Variability by window", "figures"), key, provisional, notes()];
}

/** @param {Result} result @param {number} episode */
export function responseLines(result, episode) {
  const tilt = result.variability.tilts?.find((each) => each.episode === episode);
  const contrasts = tilt ? Object.entries({ "A, activation of reflexes": tilt.a, "B, sympathovagal balance": tilt.b }) : [];
  return contrasts.map(([name, { value, reason }]) =>
    line(`${name}: ${value ? `${fixed(value.value, 4)} ± ${fixed(value.margin, 4)} per ms, in ${value.window}` : `no value (${reason})`}.`),
  );
}

/** @param {TestVariability["phases"]} phases */
export function lengthsTable(phases) {
  const { cell, notes } = footnotes();
  const rows = phases.flatMap(({ name, classic }) =>
    /** @type {const} */ (["rr", "sbp"]).map((signal) => [
      `${PHASES[name]}, ${signal.toUpperCase()}`,
      ...classic.map((length) => cell(length[signal], (c) => [c.porta, c.guzik, c.costa].map((value) => fixed(value, 2)).join(" · "))),
    ]),
  );
  return [
    table(["Phase", ...(phases[0]?.classic ?? []).map(({ beats }) => `${beats} beats`)], rows, "Indices by length", "figures"),
    notes(),
  ];
}
