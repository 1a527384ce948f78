/** @import {MarkerDesk} from "../markers.js" */
/** @import {Marker, Result} from "../types.js" */
import { attempt, toast } from "../dialogs.js";
import { button, el, line, refill, row } from "../dom.js";
import { clock, MARKERS } from "../words.js";

/** Stays with the marker, so that no report passes a guess off as a key press. @param {Marker} marker */
const labelOf = ({ kind }) => `${MARKERS[kind]} (from the signals)`;

/**
 * Builds the offer of the tilt-ups and tilt-downs that a recording lacks.
 * @param {MarkerDesk} desk
 * @param {() => void} onaccept takes the focus, since the offer goes
 */
export function suggestions(desk, onaccept) {
  const element = el("div", { id: "suggestions", className: "stack", hidden: true });
  let placing = false;

  /** @param {Marker[]} markers */
  async function accept(markers) {
    if (placing) return;
    placing = true;
    const placed = await attempt(async () => {
      for (const marker of markers) await desk.place({ kind: marker.kind, time_s: marker.time_s, label: labelOf(marker) });
    });
    placing = false;
    if (!placed) return;
    const undo = async () => {
      for (const _ of markers) await desk.undo();
    };
    toast("Placed. Drag a marker if it is off.", button("Undo", undo));
    onaccept();
  }

  return {
    element,
    /** @param {Result} result */
    show({ suggested_markers: markers = [], start_s }) {
      element.hidden = !markers.length;
      const list = markers.map(({ kind, time_s }) => `${MARKERS[kind].toLowerCase()} at ${clock(time_s - start_s)}`);
      const lacking = markers[0]?.kind === "tilt_up" ? "No tilt is marked." : "The end of the tilt is not marked.";
      refill(
        element,
        row(
          line(`${lacking} The signals suggest ${new Intl.ListFormat("en-GB").format(list)}.`, "caution"),
          button(markers.length > 1 ? "Accept these markers" : "Accept this marker", () => accept(markers), "primary"),
        ),
        line(
          "This is a guess, and it can be minutes off: nitroglycerine can look like a tilt. Check it against the lab's own record.",
          "muted",
        ),
      );
    },
  };
}
