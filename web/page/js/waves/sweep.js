/** @import {Feed, Test} from "../feed.js" */
/** @import {Channel} from "./runs.js" */
/** @import {LiveWave} from "./wavefeed.js" */
import { Chart, rem } from "../chart.js";
import { button, el, fill, setText, whenChanged } from "../dom.js";
import { scaleOf } from "./scale.js";
import { drawScale, drawWave, hatch, lookOf, markBeats, titleOf } from "./trace.js";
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
  const channelsChanged = whenChanged();
  element.classList.add("sweep");

  function paintSoon() {
    if (frameAsked) return;
    frameAsked = true;
    requestAnimationFrame(() => {
      frameAsked = false;
      const test = feed?.test;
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
    const channels = shown.test?.setting.feed.channels ?? [];
    feed = shown;
    channelsChanged([shown.path, channels, shown.test?.setting.session_id], () => {
      source?.close();
      source = new WaveFeed(shown.path, paintSoon);
      fill(element);
      lanes = placesOfLanes(channels, all).map((places) => lane(element, places, paintSoon));
      element.hidden = lanes.length === 0;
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
  let chosen = 0;
  function showNext() {
    chosen = (chosen + 1) % places.length;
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
    const wave = source.waves[places[chosen]];
    if (!wave || !chart.width) return;
    const { stopped, words } = stateOf(wave, source, test, lost);
    const head = stopped || !words ? wave.head : Math.max(...source.waves.map((each) => each.head));
    if (stopped) {
      chart.begin({ from: 0, to: 1 }, { from: 0, to: 1 }, MARGINS);
      hatch(chart, chart.xRange);
    } else paintSweep(chart, wave, test, head, Boolean(words));
    setText(title, titleOf(wave.channel) + (places.length > 1 ? " ▸" : ""));
    title.style.color = `var(--${lookOf(wave.channel).ink})`;
    setText(status, words);
    status.classList.toggle("stopped", stopped);
  };
}

/** Why a wave is not moving, if it is not. @param {LiveWave} wave @param {WaveFeed} source @param {Test} test @param {boolean} lost */
function stateOf(wave, source, { state: { playback, ended, clock_s } }, lost) {
  const stopped = (/** @type {string} */ words) => ({ stopped: true, words });
  const quiet = (Date.now() - wave.came) / 1000;
  if (lost) return stopped("No connection");
  if (ended) return stopped("The test has ended");
  if (playback && (source.still || !playback.playing)) {
    if (!wave.runs.length || (!playback.playing && quiet > STOPPED_S && wave.head < clock_s - STOPPED_S)) return stopped("No samples here");
    return { stopped: false, words: playback.playing ? "Stills: 5× or slower sweeps" : "Paused" };
  }
  if (quiet > STOPPED_S) return stopped(playback ? "No samples here" : `NO SIGNAL: no samples for ${Math.floor(quiet)} s`);
  const last = wave.runs.at(-1)?.end ?? Number.NEGATIVE_INFINITY;
  if (!Number.isFinite(wave.head)) return stopped("Waiting for samples");
  return wave.head - last > STOPPED_S ? stopped("NO SIGNAL: the samples have no values") : { stopped: false, words: "" };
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
    drawWave(chart, wave, time, lookOf(wave.channel).ink);
    if (chart.canvas.parentElement?.matches(":first-child")) markBeats(chart, beats, time);
  }
}
