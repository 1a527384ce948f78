/** @import {Feed, Test} from "../feed.js" */
/** @import {Channel} from "./runs.js" */
/** @import {LiveWave} from "./wavefeed.js" */
import { firstAt } from "../bedside/viewport.js";
import { Chart, rem } from "../chart.js";
import { button, el, fill, setText, whenChanged } from "../dom.js";
import { scaleOf } from "./scale.js";
import { drawScale, drawWave, hatch, markBeats, nameLane } from "./trace.js";
import { LONGEST_SWEEP_S, WaveFeed } from "./wavefeed.js";

/** A wave that has had no sample for so long is taken off the screen. */
const STOPPED_S = 1.5;
/** 25 mm/s on a usual screen. */
const REM_PER_S = 6.3;
/** A longer pause than this shows whole even on a phone. */
const SHORTEST_SWEEP_S = 5;
/** The blank ahead of the pen, as a share of the width. */
const ERASER = 0.035;
const MARGINS = { left: 3.2, right: 0.6, top: 0.5, bottom: 0.25 };
const WATCH_MS = 250;

/**
 * Sweeps a test's waves across an element as a monitor does. The element is hidden for a test without any.
 * It listens to the server only while the element is on show.
 * @param {HTMLElement} element
 * @param {{all?: boolean}} [options] `all` gives every channel a lane, in place of one ECG lead and one pulse
 */
export function sweep(element, { all = false } = {}) {
  /** @type {Feed | undefined} */
  let feed;
  /** @type {WaveFeed | undefined} */
  let source;
  /** @type {ReturnType<typeof lane>[]} */
  let lanes = [];
  /** @type {number | undefined} */
  let watch;
  let frameAsked = false;
  const [testChanged, channelsChanged] = [whenChanged(), whenChanged()];
  element.classList.add("sweep");

  function paintSoon() {
    if (frameAsked) return;
    frameAsked = true;
    requestAnimationFrame(() => {
      frameAsked = false;
      const test = feed?.test;
      const channels = source?.waves.map(({ channel }) => channel) ?? [];
      channelsChanged(channels, () => {
        fill(element);
        lanes = placesOfLanes(channels, all).map((places) => lane(element, places, paintSoon));
      });
      for (const paint of lanes) if (test && source) paint(source, test, Boolean(feed?.lost));
    });
  }

  // No message says that samples have stopped, so the page looks for itself.
  function check() {
    if (element.offsetParent) {
      source?.keepOpen();
      paintSoon();
      return;
    }
    source?.close();
    clearInterval(watch);
    watch = undefined;
  }

  /** Call with each of the feed's updates. @param {Feed} shown */
  function draw(shown) {
    feed = shown;
    element.hidden = !shown.test?.setting.feed.channels?.some(({ kind }) => kind);
    testChanged([shown.path, shown.test?.setting.session_id], () => {
      source?.close();
      source = new WaveFeed(shown.path, paintSoon);
      paintSoon();
    });
    if (!element.hidden) watch ??= setInterval(check, WATCH_MS);
  }
  return { draw };
}

/** For each lane, the channels that it can show, the best first. @param {Channel[]} channels @param {boolean} all */
function placesOfLanes(channels, all) {
  const placesOf = (/** @type {string} */ wanted) => channels.flatMap(({ kind }, i) => (kind === wanted ? [i] : []));
  const lanes = [placesOf("ecg"), [...placesOf("pressure"), ...placesOf("pleth")]];
  return all ? lanes.flat().map((place) => [place]) : lanes.filter((places) => places.length);
}

/** @param {HTMLElement} parent @param {number[]} places @param {() => void} repaint */
function lane(parent, places, repaint) {
  /** Until the operator has chosen, it is the first that has values. @type {number | undefined} */
  let chosen;
  let shown = 0;
  function showNext() {
    chosen = (shown + 1) % places.length;
    repaint();
  }
  const title = places.length > 1 ? button("", showNext, "wave-title") : el("span", { className: "wave-title" });
  const status = el("span", { className: "wave-status" });
  const frame = el("div", { className: "plot" });
  const chart = new Chart(frame, "The last seconds of a wave", repaint);
  frame.append(title, status);
  parent.append(frame);

  /** @param {WaveFeed} source @param {Test} test @param {boolean} lost */
  return (source, test, lost) => {
    const faults = places.map((place) => whyBlank(source.waves[place], source, test, lost));
    shown = chosen ?? Math.max(0, faults.indexOf(""));
    const [wave, fault] = [source.waves[places[shown]], faults[shown]];
    if (!chart.width) return;
    if (fault) {
      chart.begin({ from: 0, to: 1 }, { from: 0, to: 1 }, MARGINS);
      hatch(chart, chart.xRange);
    } else paintSweep(chart, wave, test, source.still ?? wave.head, source.still !== undefined);
    // Whoever measures the delay reads this.
    const drawnTo = fault ? "" : String(source.still ?? wave.head);
    if (frame.dataset.drawnTo !== drawnTo) frame.dataset.drawnTo = drawnTo;
    nameLane(title, wave.channel, places.length > 1 ? " ▸" : "");
    const still = test.state.playback?.playing ? "Too fast to sweep: a still each second" : "Paused";
    setText(status, fault || (source.still !== undefined && !frame.nextSibling ? still : ""));
    status.classList.toggle("stopped", Boolean(fault));
  };
}

/** Why a wave must not be drawn, if so. @param {LiveWave} wave @param {WaveFeed} source @param {Test} test @param {boolean} lost */
function whyBlank(wave, source, { state: { playback, ended } }, lost) {
  const quiet = (Date.now() - wave.came) / 1000;
  if (lost) return "No connection";
  if (source.fault) return `The waves cannot be read: ${source.fault}`;
  if (source.still !== undefined) return wave.runs.length ? "" : "No samples here";
  if (ended) return "The test has ended";
  if (quiet > STOPPED_S) return playback ? "No samples here" : `NO SIGNAL: no samples for ${Math.floor(quiet)} s`;
  if (!Number.isFinite(wave.head)) return "Waiting for samples";
  return wave.head - (wave.runs.at(-1)?.end ?? Number.NEGATIVE_INFINITY) > STOPPED_S ? "NO SIGNAL: the samples have no values" : "";
}

/**
 * Draws the seconds up to head. A still runs from left to right, and a sweep overwrites its last turn.
 * @param {Chart} chart @param {LiveWave} wave @param {Test} test @param {number} head @param {boolean} still
 */
function paintSweep(chart, wave, test, head, still) {
  const room = (chart.width / rem() - MARGINS.left - MARGINS.right) / REM_PER_S;
  const span = Math.max(SHORTEST_SWEEP_S, Math.min(LONGEST_SWEEP_S, room));
  const turn = still ? head - span : span * Math.floor(head / span);
  const shown = { from: head - span * (still ? 1 : 1 - ERASER), to: head };
  const beats = test.beats.time_s;
  const beating = (beats.at(-3) ?? Number.NEGATIVE_INFINITY) > shown.from && !test.stale;
  wave.scale = scaleOf(wave, shown, wave.scale, beating && turn !== wave.turn);
  wave.turn = turn;
  chart.begin({ from: turn, to: turn + span }, wave.scale ?? { from: 0, to: 1 }, MARGINS);
  if (wave.scale) drawScale(chart, wave.channel);
  for (const start of still ? [turn] : [turn, turn - span]) {
    const time = { from: Math.max(start, shown.from), to: Math.min(start + span, head) };
    if (time.from >= time.to) continue;
    chart.xRange = { from: start, to: start + span };
    // The last turn is dimmed: its beats, to the right of a flat line, must not read as the heart's return.
    drawWave(chart, wave, time, start === turn ? 1 : 0.5);
    markBeats(chart, timedIn(wave.channel, test, time.from), time);
  }
}

/** The beats since a time that a kind of channel gave: a wedge over a flat ECG would vouch for it.
 * @param {Channel} channel @param {Test} test @param {number} from */
function timedIn({ kind }, { beats: { time_s }, marks }, from) {
  const first = firstAt(time_s.length, (i) => time_s[i], from);
  return time_s.slice(first).filter((_, i) => marks.from_pulse.has(first + i) === (kind !== "ecg"));
}
