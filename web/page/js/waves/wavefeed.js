/** @import {Scale} from "./scale.js" */
/** @import {Channel, SentRun, Wave} from "./runs.js" */
import { API } from "../api.js";
import { addRun } from "./runs.js";

/** The most that a sweep shows, which is what the server keeps. */
export const LONGEST_SWEEP_S = 12;
/** The server speaks twice a second. */
const SILENCE_MS = 2200;

/**
 * @typedef {Wave & {head: number, came: number, scale?: Scale, turn?: number}} LiveWave
 * `head` is where its samples end on the recording's clock, and `came` the date at which they last did.
 */

/** The last seconds of a test's waves, over a websocket of their own. */
export class WaveFeed {
  /** One for each channel. @type {LiveWave[]} */
  waves = [];
  /** The moment shown of a replay that is paused, or too fast to sweep. @type {number | undefined} */
  still;
  /** Why a replay's waves cannot be read. */
  fault = "";
  /** @type {WebSocket | undefined} */
  #socket;
  #heard = 0;

  /** @param {string} path where the test's routes are @param {() => void} onchange */
  constructor(path, onchange) {
    this.path = path;
    this.onchange = onchange;
  }

  /** Connects, unless the server has been heard lately. */
  keepOpen() {
    if (this.#socket && Date.now() - this.#heard < SILENCE_MS) return;
    this.close();
    this.#heard = Date.now();
    this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}${API}${this.path}/waves/ws`);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
  }

  close() {
    if (!this.#socket) return;
    this.#socket.onmessage = null;
    this.#socket.close();
    this.#socket = undefined;
  }

  /** @param {{reset?: boolean, still_s?: number, fault?: string, channels?: Channel[], quiet_s?: number[], runs?: SentRun[]}} message */
  #receive({ reset, still_s, fault = "", channels = [], quiet_s = [], runs = [] }) {
    this.#heard = Date.now();
    if (reset) {
      const before = this.waves;
      [this.still, this.fault] = [still_s, fault];
      this.waves = channels.map((channel, i) => ({
        channel,
        runs: [],
        head: Number.NEGATIVE_INFINITY,
        came: this.#heard - 1000 * quiet_s[i],
        scale: JSON.stringify(before[i]?.channel) === JSON.stringify(channel) ? before[i].scale : undefined,
      }));
    }
    for (const sent of runs) {
      const wave = this.waves[sent.channel];
      if (sent.start_s < wave.head - 0.5 / wave.channel.rate_hz) wave.runs = []; // the source's clock has started again
      wave.head = addRun(wave, sent);
      while (wave.runs[0]?.end < wave.head - LONGEST_SWEEP_S) wave.runs.shift();
      if (!reset) wave.came = this.#heard;
    }
    if (reset || runs.length) this.onchange();
  }
}
