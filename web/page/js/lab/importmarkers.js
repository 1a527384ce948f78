/** @import {Marker, MarkerKind} from "../types.js" */
import { el, field, fill, line, select, table } from "../dom.js";
import { clock, count, MARKERS, parseClock } from "../words.js";

/** The markers that the windows hang on. @type {MarkerKind[]} */
const STEPS = ["tilt_up", "nitroglycerine", "tilt_down"];

/** What each of a file's markers means, and the times of those that it lacks. */
export function markerChoices() {
  /** @type {Marker[]} */
  let own = [];
  /** @type {HTMLSelectElement[]} */
  let kinds = [];
  const list = el("div");
  const inputs = STEPS.map((name) => el("input", { name, placeholder: "m:ss", autocomplete: "off" }));
  const fields = el("div", { className: "settings" }, ...STEPS.map((kind, i) => field(`${MARKERS[kind]} at`, inputs[i])));
  const given = () => STEPS.flatMap((kind, i) => (inputs[i].value.trim() ? [{ kind, time_s: parseClock(inputs[i].value) }] : []));

  return {
    element: el("div", { className: "stack" }, list, fields, line("A time given here replaces the file's own marker.", "muted")),
    /** The meanings stay for as long as a new reading has the same labels. @param {Marker[]} markers */
    show(markers) {
      const same = markers.length === own.length && markers.every(({ label }, i) => label === own[i].label);
      if (!same) kinds = markers.map(({ kind, label }) => select(MARKERS, kind, `Meaning of ${label}`));
      own = markers;
      const rows = markers.map(({ time_s, label }, i) => [clock(time_s), label, kinds[i]]);
      fill(list, rows.length > 0 && table(["Time", "Marked as", "Means"], rows, "Markers"));
    },
    /** Fills in the times that are still empty. @param {Partial<Record<MarkerKind, number>>} times */
    suggest(times) {
      for (const [i, kind] of STEPS.entries()) {
        const time = times[kind];
        if (time !== undefined) inputs[i].value ||= clock(time) + (time % 1).toFixed(3).replace(/^\d|\.?0+$/g, "");
      }
    },
    /** Says what is wrong with the times, or nothing. @param {number} end_s */
    fault(end_s) {
      const times = given();
      const unread = times.find(({ time_s }) => Number.isNaN(time_s));
      const late = times.find(({ time_s }) => time_s > end_s + 60);
      const early = times.find(({ time_s }, i) => i > 0 && time_s <= times[i - 1].time_s);
      if (unread) return `Give the time of “${MARKERS[unread.kind]}” as m:ss or in seconds.`;
      if (late) return `“${MARKERS[late.kind]}” lies after the recording's end at ${clock(end_s)}.`;
      return early ? `“${MARKERS[early.kind]}” does not come after the step before it.` : "";
    },
    /** The markers as they would be stored. */
    summary() {
      const times = given().filter(({ time_s }) => time_s >= 0);
      const kept = own.map(({ time_s }, i) => ({ time_s, kind: /** @type {MarkerKind} */ (kinds[i].value) }));
      const all = [...kept.filter(({ kind }) => !times.some((it) => it.kind === kind)), ...times];
      const steps = STEPS.flatMap((step) => all.find(({ kind }) => kind === step) ?? []);
      const more = own.length + times.length - steps.length;
      return [
        !steps.some(({ kind }) => kind === "tilt_up") && line("No tilt-up", "caution"),
        ...steps.map(({ kind, time_s }) => line(`${MARKERS[kind]} ${clock(time_s)}`)),
        more > 0 && line(count(more, "other marker"), "muted"),
      ];
    },
    read: () => ({ kinds: kinds.map(({ value }) => value), times: Object.fromEntries(given().map(({ kind, time_s }) => [kind, time_s])) }),
  };
}
