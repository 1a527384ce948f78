/** @import {Alert} from "./types.js" */

import { button, el, line, table } from "./dom.js";
import { alertTerm, explained, glossary } from "./terms.js";
import { clock, PRIORITY_SIGNS } from "./words.js";

/**
 * Lists a test's alerts, newest first.
 * @param {Alert[]} alerts
 * @param {number} start the time that is shown as 0:00
 * @param {((time: number) => void) | undefined} locate shows an alert's place on the trace
 */
export function alertList(alerts, start, locate) {
  const at = (/** @type {number} */ time) => clock(time - start);
  if (!alerts.length) return line("No alert has been raised.", "muted");
  const rows = alerts.toReversed().map((alert) => {
    const { time_s, kind, priority, message, ended_s, acknowledged_s } = alert;
    const course = [
      ended_s !== undefined && `over at ${at(ended_s)}`,
      acknowledged_s !== undefined && `acknowledged at ${at(acknowledged_s)}`,
    ];
    const since = course.filter(Boolean).join(", ");
    const time = locate ? button(at(time_s), () => locate(time_s)) : at(time_s);
    return [
      time,
      explained(alertTerm(kind), `${PRIORITY_SIGNS[priority]}\u00a0${alertTerm(kind).label}`),
      since ? `${message} (${since})` : message,
    ];
  });
  return el(
    "div",
    { className: "stack" },
    table(["Time", "Alert", "What changed"], rows, "Alerts"),
    glossary(alerts.map(({ kind }) => alertTerm(kind))),
  );
}
