/** @import {Range} from "../chart.js" */
/** @import {MarkerDesk} from "../markers.js" */
/** @import {Result} from "../types.js" */
import { button, el, row, segments, setText } from "../dom.js";
import { clock, MARKERS } from "../words.js";
import { markerHandles } from "./handles.js";
import { lanes, nearestTo } from "./lanes.js";

const SPANS = { 30: "30 s", 120: "2 min", 300: "5 min" };
const LEAST_DRAG_PX = 5;

/**
 * Builds the whole trace of a test over a close-up, on which markers are dragged and beats are selected.
 * @param {MarkerDesk | undefined} desk is undefined on a screen that may only view
 * @param {(selection: Range | undefined) => void} onselect
 */
export function traces(desk, onselect) {
  /** @type {Result | undefined} */
  let result;
  /** From the first to the last selected beat. @type {Range | undefined} */
  let selection;
  let [middle, span] = [Number.NaN, 300];
  const title = el("h3");
  const spans = el("fieldset", { className: "segments", ariaLabel: "Length of the close-up" });
  const showSpan = segments(spans, /** @type {Record<string, string>} */ (SPANS), String(span), (chosen) =>
    look(selection?.from ?? middle, Number(chosen)),
  );
  const toFaint = button("Faint", () => look(faintOf(result) ?? middle));
  const [whole, close] = [view("The whole test", (time) => look(time)), view("Close-up", (time) => select({ from: time, to: time }))];
  close.element.classList.add("trace-near");
  const steps = row(
    toFaint,
    button("Earlier", () => look(middle - 0.8 * span)),
    button("Later", () => look(middle + 0.8 * span)),
  );
  const element = el(
    "div",
    { className: "stack" },
    whole.element,
    el("div", { className: "row heading" }, title, steps, spans),
    close.element,
  );

  /** @param {string} name @param {(time: number) => void} onclick */
  function view(name, onclick) {
    const drawn = lanes(name, () => showMarkers());
    const handles = markerHandles(drawn.chart, desk);
    const element = el("div", { className: "trace", tabIndex: 0, role: "group", ariaLabel: name }, drawn.element, handles.element);
    const showMarkers = () => result && handles.show(result.markers, result.start_s);
    const timeOf = (/** @type {PointerEvent} */ event) => drawn.chart.valueAt(event.clientX - element.getBoundingClientRect().left);
    /** @type {{x: number, time: number, dragged: boolean} | undefined} */
    let pressed;
    element.onpointerdown = (event) => {
      element.setPointerCapture(event.pointerId);
      pressed = { x: event.clientX, time: timeOf(event), dragged: false };
    };
    element.onpointermove = (event) => {
      if (!pressed || (!pressed.dragged && Math.abs(event.clientX - pressed.x) < LEAST_DRAG_PX)) return;
      pressed.dragged = true;
      select({ from: Math.min(pressed.time, timeOf(event)), to: Math.max(pressed.time, timeOf(event)) });
    };
    element.onpointerup = () => pressed && !pressed.dragged && onclick(pressed.time);
    element.onlostpointercapture = () => {
      pressed = undefined;
    };
    return { element, draw: drawn.draw, showMarkers };
  }

  function draw() {
    if (!result?.beats) return;
    const { trace, start_s: start, markers, corrections = [] } = result;
    const all = { from: start, to: Math.max(start + 10, trace.time_s.at(-1) ?? 0, markers.at(-1)?.time_s ?? 0) + 2 };
    const from = Math.max(all.from, Math.min(middle - span / 2, all.to - span));
    const time = { from, to: Math.min(from + span, all.to) };
    middle = from + span / 2;
    const named = corrections.flatMap(({ name, from_s, to_s }) => (name ? [{ name, from: from_s, to: to_s }] : []));
    const moments = (result.suggested_markers ?? []).map(({ kind, time_s }) => ({
      name: `${MARKERS[kind]}?`,
      time: time_s,
      ink: "caution",
    }));
    const scene = { layers: [{ trace }], start, selection, named, moments, pauses: result.outcome.pauses?.list ?? [] };
    whole.draw({ ...scene, time: all, lit: time });
    close.draw({ ...scene, time });
    for (const each of [whole, close]) each.showMarkers();
    const faint = faintOf(result);
    const what = faint !== undefined && time.from <= faint && faint <= time.to ? "Close-up of the faint" : "Close-up";
    setText(title, `${what}, ${clock(time.from - start)} to ${clock(time.to - start)}`);
    toFaint.hidden = faint === undefined;
    showSpan(String(span));
  }

  /** @param {number} time @param {number} [seconds] */
  function look(time, seconds = span) {
    [middle, span] = [time, seconds];
    draw();
  }

  /** Selects the beats nearest to both ends. @param {Range | undefined} range */
  function select(range) {
    const snapped = (/** @type {number} */ time) => result?.trace.time_s[nearestTo(result.trace, time)] ?? time;
    selection = range && { from: snapped(range.from), to: snapped(range.to) };
    draw();
    onselect(selection);
  }

  return {
    element,
    select,
    /** Brings a time into the close-up, which is made no longer than so many seconds. @param {number} time @param {number} [most] */
    reveal(time, most = span) {
      if (most < span || Math.abs(time - middle) > 0.4 * span) look(time, Math.min(span, most));
    },
    focus: () => close.element.focus(),
    middle: () => middle,
    /** @param {Result} now */
    show(now) {
      result = now;
      element.hidden = !now.beats;
      const down = [...now.markers, ...(now.suggested_markers ?? [])].findLast(({ kind }) => kind === "tilt_down")?.time_s;
      // Most of the close-up is what led to the faint, or to the end of the tilt.
      if (Number.isNaN(middle) && now.beats) middle = (faintOf(now) ?? down ?? now.trace.time_s.at(-1) ?? 0) - span / 6;
      select(selection);
    },
  };
}

/** @param {Result | undefined} result */
const faintOf = (result) => result?.outcome.faint_s;
