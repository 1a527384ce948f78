// Markers pressed while tiltwatch could not be reached. They outlive a reload, and go only to their own test.
/** @import {Marker, Result} from "./types.js" */
import { call, NoAnswer } from "./api.js";
import { attempt, toast } from "./dialogs.js";
import { cue } from "./sound.js";

/**
 * @typedef {{key: string, session: string, marker: Omit<Marker, "id">, sentAfter?: number}} Unsent
 * `sentAfter` is the newest ID at a press that was sent but not answered, and so may have arrived.
 */

const STORE = "unsent-markers";

/** @returns {Unsent[]} */
export const unsent = () => JSON.parse(localStorage.getItem(STORE) ?? "[]");

/** @param {string} key */
const forget = (key) => localStorage.setItem(STORE, JSON.stringify(unsent().filter((each) => each.key !== key)));

/** Where each one is since it was delivered. @type {Map<string, string>} */
const delivered = new Map();

/** Keeps a marker for later, and gives the way to undo it. @param {Omit<Unsent, "key">} entry */
export function keep(entry) {
  const key = `${Date.now()} ${Math.random()}`;
  localStorage.setItem(STORE, JSON.stringify([...unsent(), { ...entry, key }]));
  return async () => {
    await delivering;
    const path = delivered.get(key);
    if (path) await call("DELETE", path);
    else if (unsent().some((each) => each.key === key)) forget(key);
    else throw new Error("Another tab has saved that marker. Remove it under Markers…");
  };
}

/** @type {Promise<unknown> | undefined} */
let delivering;

/** Call whenever the server has been heard. */
export function deliver() {
  if (delivering || !unsent().length) return;
  // Every tab of this browser has the same list.
  delivering = (navigator.locks?.request(STORE, deliverAll) ?? deliverAll()).finally(() => {
    delivering = undefined;
  });
}

async function deliverAll() {
  const saved = [];
  for (const entry of unsent()) {
    try {
      delivered.set(entry.key, await send(entry));
      saved.push(entry.marker.label);
    } catch (error) {
      if (error instanceof NoAnswer) break;
      attempt(() => Promise.reject(new Error(`${entry.marker.label}, pressed during the outage: ${/** @type {Error} */ (error).message}`)));
    }
    forget(entry.key);
  }
  if (!saved.length) return;
  toast(`Saved with the time of the press: ${saved.join(", ")}`);
  cue("marked");
}

/** @param {Unsent} entry */
async function send({ session, marker, sentAfter = Number.POSITIVE_INFINITY }) {
  const path = `/sessions/${session}/markers`;
  /** @type {Result} */
  const { markers } = await call("GET", `/sessions/${session}`);
  const arrived = markers.find(
    ({ id, kind, label, time_s }) => kind === marker.kind && label === marker.label && (id > sentAfter || time_s === marker.time_s),
  );
  const placed = await (arrived ? call("PATCH", `${path}/${arrived.id}`, marker) : call("POST", path, marker));
  return `${path}/${placed.id}`;
}
