/** @import {Alert, Beats, BeatWindow, HeatColumn, Mark, Marker, Message, Setting, State} from "./types.js" */
import { API } from "./api.js";
import { clock } from "./words.js";

/** The server speaks twice a second. */
const SILENCE_MS = 1600;
/** A page that was itself held up has messages waiting, and gets this long to take them. */
const GRACE_MS = 400;
const RETRY_MS = 500;
/** A long test's snapshot takes a while to come. */
const CONNECT_MS = 10_000;

/** One test as the server shows it: a snapshot with every update since. */
export class Test {
  /** A missing value is 0. @type {Beats} */
  beats = { time_s: [], rr_ms: [], sbp_mmhg: [], dbp_mmhg: [], map_mmhg: [], risk: [] };
  /** Beats by number. @type {Record<Mark, Set<number>>} */
  marks = { gaps: new Set(), bad_rr: new Set(), bad_sbp: new Set(), from_pulse: new Set(), calibrating: new Set() };
  /** The beats that end a pause. @type {Set<number>} */
  pauses = new Set();
  /** When the state came. Unlike the page's own timer, the date runs on while a PC sleeps. */
  #heard = 0;
  /** @type {Marker[]} */
  markers = [];
  /** @type {BeatWindow[]} */
  windows = [];
  /** @type {HeatColumn[]} */
  heat = [];
  /** @type {Alert[]} */
  alerts = [];

  /** @param {Message} snapshot */
  constructor(snapshot) {
    this.setting = /** @type {Setting} */ (snapshot.setting);
    this.state = snapshot.state;
    this.apply(snapshot);
  }

  /** @param {Message} message */
  apply({ state, setting, beats, marks, markers, windows, heat, alerts }) {
    /** @type {State} */
    this.state = state;
    this.#heard = Date.now();
    this.setting = setting ?? this.setting;
    this.markers = markers ?? this.markers;
    if (windows) this.windows = windows.map((changed, i) => changed ?? this.windows[i]);
    if (heat) replaceTail(this.heat, heat.from, heat.items);
    if (alerts) replaceTail(this.alerts, alerts.from, alerts.items);
    for (const column of /** @type {const} */ (["time_s", "rr_ms", "sbp_mmhg", "dbp_mmhg", "map_mmhg", "risk"])) {
      if (beats) replaceTail(this.beats[column], beats.from, beats[column]);
    }
    for (const kind of /** @type {Mark[]} */ (Object.keys(this.marks))) {
      for (const beat of marks?.[kind] ?? []) this.marks[kind].add(beat);
    }
    for (const [i, rr] of beats?.rr_ms.entries() ?? []) {
      if (beats && rr > 1000 * this.setting.pause_s) this.pauses.add(beats.from + i);
    }
  }

  /** Whether a line may lead to a beat from the one before. @param {number} i */
  joins(i) {
    return !this.marks.gaps.has(i) && !this.pauses.has(i);
  }

  /** Words a time as it is shown everywhere: from the start of the test. @param {number} time on the recording's clock */
  clock(time) {
    return clock(time - this.setting.start_s);
  }

  /** Whether the source has given a mean pressure and never a systolic one, so that the mean stands in its place. */
  get meanOnly() {
    return this.setting.feed.map_step_mmhg > 0 && !this.setting.feed.sbp_step_mmhg;
  }

  /** This instant on the recording's clock, even while the server is lost. */
  get now() {
    const runs = this.setting.mode === "live" && this.beats.time_s.length > 0;
    return Math.round(1000 * this.state.clock_s + (runs ? Date.now() - this.#heard : 0)) / 1000;
  }

  /** The present alarms that are about the patient, and not the equipment. */
  get patientAlarms() {
    return this.state.alarms.filter(({ over, priority, concern }) => !over && priority !== "low" && concern !== "equipment");
  }

  /** Whether the next step is due. A drug is never called for while the patient alarms. */
  get stepIsDue() {
    const { next, clock_s, alarms } = this.state;
    const unwell = this.patientAlarms.length > 0 || alarms.some(({ priority, concern }) => priority === "low" && concern === "patient");
    return this.running && clock_s >= next.due_s && !(next.marker === "nitroglycerine" && unwell);
  }

  /** Whether a silence is known to lie with the link, and so says nothing of the heart. */
  get signalLost() {
    const present = (/** @type {string} */ kind) => this.state.alarms.some((alarm) => alarm.kind === kind && !alarm.over);
    return !present("no_beat") && (this.setting.feed.link === "down" || present("signal_lost"));
  }

  /** Whether a patient is being recorded, or a replay has yet to end. */
  get running() {
    return ["live", "replay"].includes(this.setting.mode) && !this.state.ended;
  }

  /** Seconds since the last beat. */
  get age() {
    return this.state.clock_s - (this.beats.time_s.at(-1) ?? Number.NEGATIVE_INFINITY);
  }

  /** Whether the newest beat is too old to stand as the patient's present state. */
  get stale() {
    return this.state.ended || this.setting.feed.link === "down" || this.age >= this.setting.stale_s;
  }
}

/** @template T @param {T[]} list @param {number} from @param {T[]} items */
function replaceTail(list, from, items) {
  list.length = from;
  for (const item of items) list.push(item);
}

const ticker = new Worker(new URL("ticker.js", import.meta.url));

/** Keeps a test up to date over a websocket, and reconnects for ever. */
export class Feed {
  /** @type {Test | undefined} */
  test;
  lost = false;
  /** @type {WebSocket | undefined} */
  #socket;
  #heard = performance.now();
  /** When the silence was first found too long. @type {number | undefined} */
  #missed;
  #tried = 0;
  #seq = 0;
  #watch = () => this.#check();

  /**
   * @param {string} path where the test's routes are, below the API
   * @param {(snapshot: boolean) => void} onchange
   */
  constructor(path, onchange) {
    this.path = path;
    this.onchange = onchange;
    ticker.addEventListener("message", this.#watch);
    this.#connect();
  }

  close() {
    ticker.removeEventListener("message", this.#watch);
    this.#hangUp();
  }

  #connect() {
    this.#hangUp();
    this.#tried = performance.now();
    this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}${API}${this.path}/ws`);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = () => this.#lose();
  }

  #hangUp() {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
  }

  /** @param {Message} message */
  #receive(message) {
    const snapshot = message.type === "snapshot";
    if (snapshot) this.test = new Test(message);
    else if (message.seq === this.#seq + 1) this.test?.apply(message);
    else return this.#connect();
    [this.#seq, this.#heard, this.#missed, this.lost] = [message.seq, performance.now(), undefined, false];
    this.onchange(snapshot);
  }

  #lose() {
    this.#hangUp();
    if (this.lost) return;
    this.lost = true;
    this.onchange(false);
  }

  #check() {
    const now = performance.now();
    if (now - this.#heard > (this.test ? SILENCE_MS : CONNECT_MS)) this.#missed ??= now;
    if (!this.lost && now - (this.#missed ?? now) >= GRACE_MS) this.#lose();
    if (this.lost && now - this.#tried > (this.#socket ? CONNECT_MS : RETRY_MS)) this.#connect();
  }
}
