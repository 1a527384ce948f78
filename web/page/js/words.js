/** @import {Beats, MarkerKind, Phase, Priority, Session, Source} from "./types.js" */

export const NO_VALUE = "–";

/** @type {Record<MarkerKind, string>} */
export const MARKERS = {
  tilt_up: "Tilt up",
  nitroglycerine: "Nitroglycerine",
  tilt_down: "Tilt down",
  symptom: "Symptom",
  syncope: "Syncope",
  note: "Note",
};

/** @type {Record<Phase["name"], string>} */
export const PHASES = { supine: "Supine", tilt: "Tilted", nitroglycerine: "Nitroglycerine", recovery: "Recovery" };

/** A priority is never told by colour alone. @type {Record<Priority, string>} */
export const PRIORITY_SIGNS = { high: "!!!", medium: "!!", low: "!" };

/** Gives m:ss, or h:mm:ss from an hour on. @param {number} seconds */
export function clock(seconds) {
  const whole = Math.floor(Math.max(0, seconds));
  const two = (/** @type {number} */ n) => String(n).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`}:${two(whole % 60)}`;
}

/** Reads seconds, m:ss or h:mm:ss. Anything else gives NaN. @param {string} text */
export function parseClock(text) {
  const plain = text.trim().replace(",", ".");
  if (!/^\d+(:[0-5]?\d){0,2}(\.\d+)?$/.test(plain)) return Number.NaN;
  return plain.split(":").reduce((total, part) => 60 * total + Number(part), 0);
}

/** @param {number | null | undefined} value @param {number} [digits] */
export const fixed = (value, digits = 0) => (value == null ? NO_VALUE : value.toFixed(digits).replace("-", "−"));

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} time as ISO 8601 */
export const dateAndTime = (time) => new Date(time).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });

/** Gives the local day as 2024-03-05. @param {string | number} time */
export const day = (time) => new Date(time).toLocaleDateString("sv", { dateStyle: "short" });

/** An imported test that was given its date has no time of day. @param {Session} session */
export const startOf = ({ source, started, last_beat }) => (source === "import" && started !== last_beat ? day : dateAndTime)(started);

/** Words one beat's pressures, and names each. @param {Beats} beats @param {number} i */
export function pressures({ sbp_mmhg, dbp_mmhg, map_mmhg }, i) {
  const top = dbp_mmhg[i] ? `${fixed(sbp_mmhg[i])}/${fixed(dbp_mmhg[i])}` : `systolic ${fixed(sbp_mmhg[i])}`;
  const named = [sbp_mmhg[i] && top, map_mmhg[i] && `mean ${fixed(map_mmhg[i])}`].filter(Boolean);
  return named.length ? `${named.join(", ")} mmHg` : "no pressure";
}

/** Coarse steps flatten MI at negative q, so they are shown beside the results. @param {Source} source */
export function resolution(source) {
  const interval = { ecg: "ECG RR", pulse: "Pulse interval", mixed: "ECG RR, in part pulse interval," }[source.interval ?? ""] ?? "RR";
  const parts = [source.rr_step_ms > 0 && `${interval} to ${source.rr_step_ms} ms`];
  parts.push(source.sbp_step_mmhg > 0 && `pressure to ${source.sbp_step_mmhg} mmHg`);
  parts.push(source.map_step_mmhg > 0 && `mean pressure to ${source.map_step_mmhg} mmHg`);
  return parts.filter(Boolean).join(", ");
}

/** Says how a file or feed is being read, a sentence an entry. @param {Source} source */
export const reading = (source) =>
  [
    source.format && `Format: ${source.format}`,
    source.columns?.length ? `Columns: ${source.columns.join("; ")}` : "",
    resolution(source),
    `${count(source.gaps, "gap")}, ${count(source.skipped_rows, "bad line")} skipped`,
    ...(source.notes ?? []),
    ...(source.problems ?? []),
  ].filter(Boolean);
