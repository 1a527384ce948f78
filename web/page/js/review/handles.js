/** @import {Chart} from "../chart.js" */
/** @import {MarkerDesk} from "../markers.js" */
/** @import {Marker} from "../types.js" */
import { rem } from "../chart.js";
import { attempt, toast } from "../dialogs.js";
import { button, el, fill } from "../dom.js";
import { clock, MARKERS } from "../words.js";

/** A run of arrow keys is one move. */
const KEYS_SETTLE_MS = 600;
/** A hand that moves less than this only meant to click. */
const LEAST_DRAG_PX = 4;

/**
 * Builds the markers that lie over a trace. Each is dragged by its name, or moved with the arrow keys.
 * @param {Chart} chart gives the time axis
 * @param {MarkerDesk | undefined} desk is undefined on a screen that may only view
 */
export function markerHandles(chart, desk) {
  const element = el("div", { className: "handles" });
  /** Kept by ID, so that the focus survives an update. @type {Map<number, ReturnType<typeof handle>>} */
  let handles = new Map();
  return {
    element,
    /** @param {Marker[]} markers @param {number} start the time that is shown as 0:00 */
    show(markers, start) {
      const shown = chart.width ? markers.filter(({ time_s }) => chart.xRange.from <= time_s && time_s <= chart.xRange.to) : [];
      handles = new Map(shown.map(({ id }) => [id, handles.get(id) ?? handle(chart, desk)]));
      const elements = [...handles.values()].map((each) => each.element);
      if (elements.length !== element.children.length || elements.some((each) => !each.isConnected)) fill(element, ...elements);
      /** @type {Spot[]} */
      const taken = [];
      // Notes get the room that is left.
      for (const marker of shown.toSorted((a, b) => Number(isWorded(a)) - Number(isWorded(b)))) {
        const spot = freeSpot(chart, marker, taken);
        taken.push(spot);
        handles.get(marker.id)?.show(marker, start, spot);
      }
    },
  };
}

/** @typedef {{lower: boolean, leftwards: boolean, from: number, to: number}} Spot where a name stands, in pixels */

/** @param {Marker} marker */
const isWorded = ({ kind }) => kind === "note" || kind === "symptom";

/** @param {Marker} marker */
const nameOf = (marker) => (isWorded(marker) && marker.label) || MARKERS[marker.kind];

/** Of two rows and either side of its line, gives the spot that is least covered. @param {Chart} chart @param {Marker} marker @param {Spot[]} taken */
function freeSpot(chart, marker, taken) {
  const [x, width] = [chart.x(marker.time_s), Math.min(chart.widthOf(nameOf(marker), true) + rem(), 12 * rem())];
  const spots = [false, true].flatMap((lower) => [
    { lower, leftwards: true, from: x - width, to: x },
    { lower, leftwards: false, from: x, to: x + width },
  ]);
  /** @param {Spot} spot */
  const hidden = ({ lower, from, to }) =>
    taken.reduce(
      (sum, other) => sum + (other.lower === lower ? Math.max(0, Math.min(to, other.to) - Math.max(from, other.from)) : 0),
      Math.max(0, -from, to - chart.width),
    );
  return spots.reduce((best, spot) => (hidden(spot) < hidden(best) ? spot : best));
}

/** @param {Chart} chart @param {MarkerDesk | undefined} desk */
function handle(chart, desk) {
  /** @type {Marker} */
  let marker;
  let [time, origin, timer] = [0, 0, 0];
  /** Where the pointer took hold. @type {number | undefined} */
  let gripped;
  const grip = el("button", { type: "button", disabled: !desk });
  const element = el("div", { className: "handle" }, grip);
  const name = () => nameOf(marker);

  /** @param {number} to */
  function place(to) {
    time = Math.min(Math.max(to, chart.xRange.from, 0), chart.xRange.to);
    element.style.left = `${chart.x(time)}px`;
    grip.textContent = time === marker.time_s ? name() : `${name()} ${clock(time - origin)}`;
    grip.ariaLabel = `${name()} at ${clock(time - origin)}; arrow keys move it`;
  }

  async function save() {
    timer = 0;
    const [moved, to] = [marker, Math.round(10 * time) / 10];
    if (!desk || time === moved.time_s) return;
    const words = `${name()} moved from ${clock(moved.time_s - origin)} to ${clock(to - origin)}.`;
    const undo = button("Undo", () => desk.undo());
    if (await attempt(() => desk.change(moved, { time_s: to }))) toast(words, undo);
    else place(moved.time_s);
  }

  grip.onpointerdown = (event) => {
    event.stopPropagation();
    grip.setPointerCapture(event.pointerId);
    gripped = event.clientX;
  };
  grip.onpointermove = (event) => {
    if (gripped !== undefined && (time !== marker.time_s || Math.abs(event.clientX - gripped) >= LEAST_DRAG_PX))
      place(chart.valueAt(chart.x(marker.time_s) + event.clientX - gripped));
  };
  grip.onpointerup = save;
  grip.onpointercancel = () => place(marker.time_s);
  grip.onlostpointercapture = () => {
    gripped = undefined;
  };
  grip.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    place(time + step * (event.shiftKey ? 10 : 1));
    clearTimeout(timer);
    timer = setTimeout(save, KEYS_SETTLE_MS);
  };
  return {
    element,
    /** @param {Marker} now @param {number} start @param {Spot} spot */
    show(now, start, { lower, leftwards }) {
      [marker, origin] = [now, start];
      place(gripped === undefined && !timer ? now.time_s : time);
      element.classList.toggle("lower", lower);
      element.classList.toggle("leftwards", leftwards);
    },
  };
}
