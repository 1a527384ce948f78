/** @import {Feed, Test} from "../feed.js" */
/** @import {Marker, MarkerKind} from "../types.js" */
import { NoAnswer, server } from "../api.js";
import { attempt, closeDialogs, notice, toast } from "../dialogs.js";
import { button } from "../dom.js";
import { emergencyOf, MARKER_KEYS } from "../keys.js";
import { MarkerDesk } from "../markers.js";
import { keep } from "../outbox.js";
import { cue } from "../sound.js";
import { MARKERS } from "../words.js";
import { askForNote } from "./note.js";

const SYMPTOMS = ["Dizziness", "Nausea", "Sweating", "Pallor", "Blurred vision", "Palpitations"];
const BACKDATE_S = 10;

/** @type {WeakMap<Feed, Marking>} */
const markings = new WeakMap();

/** Undo must never reach into another patient's test. @param {Feed} feed @param {Test} test @param {() => void} redraw */
export function markingOf(feed, test, redraw) {
  const kept = markings.get(feed);
  const marking = kept && kept.session === sessionOf(test) ? kept : new Marking(feed, test, redraw);
  markings.set(feed, marking);
  return marking;
}

/** A replay's markers are never stored. @param {Test | undefined} test */
const sessionOf = (test) => (test?.setting.mode === "live" ? test.setting.session_id : undefined);

/** What the operator's marker keys and buttons do in one test. */
class Marking {
  /** @param {Feed} feed @param {Test} test @param {() => void} redraw */
  constructor(feed, test, redraw) {
    this.feed = feed;
    this.first = test;
    this.session = sessionOf(test);
    this.desk = new MarkerDesk(feed.path, redraw);
  }

  /** The feed's test, for as long as it is this patient's. */
  get #test() {
    return this.feed.test && sessionOf(this.feed.test) === this.session ? this.feed.test : this.first;
  }

  /** @param {MarkerKind} kind */
  press(kind) {
    const test = this.#test;
    if (!server.may_operate || !test.running) return;
    if (kind === "note") return askForNote(test, this);
    if (emergencyOf(MARKER_KEYS[kind])) closeDialogs();
    this.place({ kind });
  }

  /** Places a marker, now unless it has a time. @param {Partial<Marker> & {kind: MarkerKind}} fields */
  async place(fields) {
    const test = this.#test;
    const pressed = { time_s: test.now, label: MARKERS[fields.kind], ...fields };
    const caveat = caveatOf(fields.kind, test);
    const { session } = this;
    if (session && (this.feed.lost || test !== this.feed.test)) return this.#keep({ session, marker: pressed });
    const sentAfter = Math.max(0, ...test.markers.map(({ id }) => id));
    const placed = await attempt(() =>
      this.desk.place(fields).then(
        (marker) => this.#announce(marker, caveat),
        (error) => (session && error instanceof NoAnswer ? this.#keep({ session, marker: pressed, sentAfter }) : Promise.reject(error)),
      ),
    );
    if (!placed) cue("look");
  }

  /** @param {Parameters<typeof keep>[0]} entry */
  #keep(entry) {
    const { label, time_s } = entry.marker;
    this.desk.remember({ what: label, undo: keep(entry) });
    notice(`${label} at ${this.#test.clock(time_s)} is kept on this screen, and is saved once tiltwatch answers.`, this.#undoButton());
    cue("look");
  }

  #undoButton() {
    return button("Undo", () => this.desk.undo());
  }

  /** The server answers only once a live marker is on disk. @param {Marker} marker @param {string} [caveat] */
  #announce(marker, caveat) {
    const test = this.#test;
    if (test !== this.feed.test) return;
    const amend = (/** @type {Partial<Marker>} */ fields) => attempt(async () => this.#announce(await this.desk.change(marker, fields)));
    const unnamed = marker.kind === "symptom" && marker.label === MARKERS.symptom;
    const kept = this.session ? "saved" : test.setting.rehearsal ? "marked" : "in this replay only";
    (caveat ? notice : toast)(
      `${marker.label} at ${test.clock(marker.time_s)}, ${kept}${caveat ? `. ${caveat}` : ""}`,
      ...(unnamed ? SYMPTOMS : []).map((label) => button(label, () => amend({ label }))),
      button(`${BACKDATE_S} s earlier`, () => amend({ time_s: Math.max(test.setting.start_s, marker.time_s - BACKDATE_S) })),
      this.#undoButton(),
    );
    cue(caveat ? "look" : "marked");
  }
}

/** Says what may be a slip, or has an effect that is easily missed. @param {MarkerKind} kind @param {Test} test */
function caveatOf(kind, test) {
  const { upright, name, start_s } = test.state.phase;
  if (kind === "tilt_up" && upright) return "The patient was upright already.";
  if (kind === "tilt_down") return upright ? "The syncope risk is off from now on." : "The patient was not upright.";
  if (kind !== "nitroglycerine") return undefined;
  if (!upright) return "The patient is not upright.";
  return name === "nitroglycerine" ? `This is a second dose: one was marked at ${test.clock(start_s)}.` : undefined;
}
