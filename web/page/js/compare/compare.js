/** @import {BeatWindow, Result} from "../types.js" */
/** @import {Side} from "./sides.js" */
import { call } from "../api.js";
import { meaningOf, standing } from "../bedside/windows.js";
import { curvePanels } from "../curves.js";
import { messageOf } from "../dialogs.js";
import { card, el, fill, line, row, segments, select } from "../dom.js";
import { lanes } from "../review/lanes.js";
import { MARKERS, startOf } from "../words.js";
import { measureDifferences, outcomeDifferences } from "./differences.js";
import { caveats, tiltOf } from "./sides.js";

const LOOKS = [
  { name: "A", ink: "window-H" },
  { name: "B", ink: "window-T1" },
];
const SPANS = { Infinity: "Whole tests", 600: "First 10 min", 180: "First 3 min" };

/** The page that lays two stored tests over each other. @param {string[]} ids */
export function comparePage(ids) {
  const element = el("div", { className: "stack comparison" }, line("Computing…", "muted"));
  Promise.all(ids.map((id) => call("GET", `/sessions/${id}?review`))).then(
    (/** @type {Result[]} */ results) => fill(element, ...comparison(results, ids)),
    (error) => fill(element, line(messageOf(error), "problem")),
  );
  return { element };
}

/** @param {Result[]} results @param {string[]} ids */
function comparison(results, ids) {
  const sides = results.map((result, i) => ({ ...LOOKS[i], result, episode: 1 }));
  const [warnings, outcomes, measures] = [1, 2, 3].map(() => el("div", { className: "stack" }));
  const [traces, windows] = [alignedTraces(sides), select({}, "", "Window")];
  const curves = el("div", { className: "curves", id: "compared-curves" });
  const drawCurves = curvePanels(curves);
  const quality = el("div");
  windows.onchange = showWindow;

  function show() {
    fill(warnings, ...caveats(sides).map((words) => line(words, "caution")));
    fill(outcomes, outcomeDifferences(sides));
    traces.draw();
    const names = [...new Set(sides.flatMap(windowsOf).map(({ name }) => name))];
    const chosen = [windows.value, "T1"].find((name) => names.includes(name));
    const options = names.map((name) => el("option", { value: name, selected: name === chosen }, `${name}, ${meaningOf(name)}`));
    fill(windows, ...options);
    showWindow();
  }

  function showWindow() {
    const found = sides.map((side) => windowsOf(side).find(({ name }) => name === windows.value));
    const shown = found.flatMap((window, i) =>
      window ? { ...window, look: { label: sides[i].name, ink: sides[i].ink, band: 0.18 } } : [],
    );
    drawCurves({ windows: shown, advisories: [], referenceWindow: "", blank: "Neither test has this window" });
    const states = sides.map(({ name }, i) => `${name}: ${found[i] ? standing(found[i]) : "no such window"}.`);
    fill(quality, line(`${states.join(" ")} Shading is the 95% margin, and a dashed curve is of a window that is not whole.`, "muted"));
    fill(measures, ...(windows.value ? measureDifferences(sides, windows.value) : [line("Neither test has a window yet.", "muted")]));
  }

  show();
  const swap = el("a", { className: "button", href: `#/compare/${ids.toReversed().join("/")}` }, "Swap A and B");
  return [
    el("div", { className: "row heading" }, el("h2", {}, "Two tests compared"), swap),
    ...sides.map((side, i) => sideLine(side, ids[i], show)),
    warnings,
    traces.element,
    card("Outcomes", outcomes),
    el("div", { className: "row heading" }, el("h3", {}, "Asymmetry"), windows),
    curves,
    quality,
    card("Differences in this window", measures),
  ];
}

/** @param {Side} side @returns {BeatWindow[]} */
const windowsOf = ({ result, episode }) =>
  result.windows.filter((window) => window.episode === episode && window.name !== "rolling" && window.beats > 0);

/** Names a test in its colour, and lets one of several tilts be chosen. @param {Side} side @param {string} id @param {() => void} onchange */
function sideLine(side, id, onchange) {
  const { session, windows } = side.result;
  const name = el("b", { className: "side" }, side.name);
  name.style.borderColor = `var(--${side.ink})`;
  const tilts = Array.from({ length: windows.at(-1)?.episode ?? 1 }, (_, i) => [i + 1, `Tilt ${i + 1}`]);
  const episodes = select(Object.fromEntries(tilts), "1", `Tilt of ${side.name}`);
  episodes.onchange = () => {
    side.episode = Number(episodes.value);
    onchange();
  };
  const facts = [session?.subject || id, session && startOf(session), session?.label].filter(Boolean).join(" · ");
  const review = el("a", { className: "button", href: `#/review/sessions/${id}` }, `Review ${side.name}`);
  return row(name, el("span", {}, facts), tilts.length > 1 && episodes, review);
}

/** @param {Side[]} sides */
function alignedTraces(sides) {
  const view = lanes("Both tests from tilt-up", () => {});
  const spans = el("fieldset", { className: "segments", ariaLabel: "Time shown" });
  let span = Number.POSITIVE_INFINITY;
  segments(spans, /** @type {Record<string, string>} */ (SPANS), String(span), (chosen) => {
    span = Number(chosen);
    draw();
  });
  const heading = el("div", { className: "row heading" }, el("h3", {}, "Rate and pressure, from tilt-up"), spans);
  const element = el("section", { className: "panel card stack" }, heading, view.element);

  function draw() {
    const tilts = sides.flatMap((side) => {
      const tilt = tiltOf(side);
      return tilt && side.result.beats ? { ...side, ...tilt } : [];
    });
    element.hidden = !tilts.length;
    if (!tilts.length) return;
    const layers = tilts.map(({ result: { trace }, up, ink }) => ({
      ink,
      trace: { ...trace, time_s: trace.time_s.map((time) => time - up) },
    }));
    const moments = tilts.flatMap(({ markers, up, name, ink }) =>
      markers
        .filter(({ kind }) => ["nitroglycerine", "syncope", "tilt_down"].includes(kind))
        .map(({ kind, time_s }) => ({ name: `${name}: ${MARKERS[kind]}`, time: time_s - up, ink })),
    );
    const ends = layers.flatMap(({ trace: { time_s } }) => [time_s[0], time_s[time_s.length - 1]]);
    const time = { from: Math.max(Math.min(...ends, 0), -span / 3), to: Math.min(Math.max(...ends, 10), span) };
    view.draw({ layers, start: 0, time, moments: [{ name: MARKERS.tilt_up, time: 0, ink: "ink" }, ...moments] });
  }
  return { element, draw };
}
