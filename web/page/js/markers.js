/** @import {Marker, MarkerKind} from "./types.js" */
import { call } from "./api.js";
import { attempt, toast } from "./dialogs.js";
import { button, el, fill, line, select } from "./dom.js";
import { clock, MARKERS, parseClock } from "./words.js";

/** @typedef {{what: string, undo: () => Promise<unknown>}} Step */

/** Places and corrects one test's markers, and can undo each step. */
export class MarkerDesk {
  /** @type {Step[]} */
  #steps = [];
  /** A marker that was removed and put back has a new ID. @type {Map<number, number>} */
  #successors = new Map();
  /** Settles once every step so far has been answered. @type {Promise<unknown>} */
  #pending = Promise.resolve();

  /** @param {string} path where the test's routes are @param {() => void} onchange */
  constructor(path, onchange) {
    this.path = `${path}/markers`;
    this.onchange = onchange;
  }

  get canUndo() {
    return this.#steps.length > 0;
  }

  /** @param {Partial<Marker>} fields */
  place(fields) {
    return this.#step(call("POST", this.path, fields), (marker) => ({
      what: marker.label,
      undo: () => call("DELETE", this.#pathOf(marker)),
    }));
  }

  /** @param {Marker} marker @param {Partial<Marker>} fields */
  change(marker, fields) {
    const undo = () => call("PATCH", this.#pathOf(marker), withoutID(marker));
    return this.#step(call("PATCH", this.#pathOf(marker), fields), () => ({ what: `the change to ${marker.label}`, undo }));
  }

  /** @param {Marker} marker */
  remove(marker) {
    const undo = async () => this.#successors.set(marker.id, (await call("POST", this.path, withoutID(marker))).id);
    return this.#step(call("DELETE", this.#pathOf(marker)), () => ({ what: `removing ${marker.label}`, undo }));
  }

  /** Adds a step that was taken elsewhere. @param {Step} step */
  remember(step) {
    this.#pending = this.#pending.then(() => this.#steps.push(step)).then(this.onchange);
  }

  /** An undo that follows a slip at once must wait for it, or it would take back the step before. */
  async undo() {
    await this.#pending;
    const step = this.#steps.pop();
    if (step && (await attempt(step.undo))) toast(`Undone: ${step.what}`);
    this.onchange();
  }

  /** @param {Promise<Marker>} request @param {(marker: Marker) => Step} stepOf */
  #step(request, stepOf) {
    const before = this.#pending;
    this.#pending = request
      .then(
        (marker) => before.then(() => this.#steps.push(stepOf(marker))),
        // It may have taken effect all the same, and then Undo would hit the wrong marker.
        () => before.then(() => this.#steps.splice(0)),
      )
      .then(this.onchange);
    return request;
  }

  /** @param {Pick<Marker, "id">} marker @returns {string} */
  #pathOf({ id }) {
    const successor = this.#successors.get(id);
    return successor ? this.#pathOf({ id: successor }) : `${this.path}/${id}`;
  }
}

/** @param {Marker} marker */
const withoutID = ({ time_s, kind, label }) => ({ time_s, kind, label });

/** @param {string} text */
function timeFrom(text) {
  const time = parseClock(text);
  if (Number.isNaN(time)) throw new Error(`“${text}” is not a time: write minutes and seconds as on the trace, such as 12:30.`);
  return time;
}

/**
 * Builds a list in which markers are moved, reassigned, renamed, removed and added.
 * @param {MarkerDesk} desk
 */
export function markerEditor(desk) {
  /** Times are typed as they are shown: from the start of the test. */
  let origin = 0;
  const list = el("div", { className: "stack" });
  const time = el("input", { placeholder: "m:ss", ariaLabel: "Time of a new marker" });
  const kind = select(MARKERS, "tilt_up", "Kind of a new marker");
  const label = el("input", { placeholder: "Label (optional)", ariaLabel: "Label of a new marker", maxLength: 500 });
  const add = el("form", { className: "marker-row" }, time, kind, label, el("button", {}, "Add"));
  add.onsubmit = async (event) => {
    event.preventDefault();
    const fields = () => ({ time_s: origin + timeFrom(time.value), kind: /** @type {MarkerKind} */ (kind.value), label: label.value });
    if (await attempt(() => desk.place(fields()))) add.reset();
  };

  /** Rows are kept by ID, so that typing survives an update. @type {Map<number, ReturnType<typeof markerRow>>} */
  const rows = new Map();
  /** @param {Marker[]} markers @param {number} start */
  function show(markers, start) {
    if (start !== origin) rows.clear();
    origin = start;
    const elements = markers.map((marker) => {
      const kept = rows.get(marker.id) ?? markerRow(desk, marker, start);
      rows.set(marker.id, kept);
      kept.show(marker);
      return kept.element;
    });
    if (!elements.length) fill(list, line("No markers yet.", "muted"));
    else if (elements.length !== list.children.length || elements.some((element, i) => element !== list.children[i]))
      fill(list, ...elements);
  }
  return { element: el("div", { className: "stack" }, list, line("Add one that was missed:", "muted"), add), show };
}

/** @param {MarkerDesk} desk @param {Marker} marker @param {number} start */
function markerRow(desk, marker, start) {
  let shown = marker;
  const time = el("input", { ariaLabel: "Time" });
  const kind = select(MARKERS, marker.kind, "Kind");
  const label = el("input", { ariaLabel: "Label", maxLength: 500 });
  const restore = () => {
    [time.value, kind.value, label.value] = [clock(shown.time_s - start), shown.kind, shown.label];
  };
  const save = async (/** @type {() => Partial<Marker>} */ fields) => (await attempt(() => desk.change(shown, fields()))) || restore();
  time.onchange = () => save(() => ({ time_s: start + timeFrom(time.value) }));
  kind.onchange = () => save(() => ({ kind: /** @type {MarkerKind} */ (kind.value) }));
  label.onchange = () => save(() => ({ label: label.value }));
  restore();
  return {
    element: el(
      "div",
      { className: "marker-row" },
      time,
      kind,
      label,
      button("Remove", () => attempt(() => desk.remove(shown)), "danger"),
    ),
    /** @param {Marker} now */
    show(now) {
      if (JSON.stringify(now) === JSON.stringify(shown)) return;
      shown = now;
      restore();
    },
  };
}
