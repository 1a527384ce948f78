/** @import {Range} from "../chart.js" */
/** @import {Channel, SentRun, Wave} from "./runs.js" */
/** @import {Scale} from "./scale.js" */
import { call } from "../api.js";
import { Chart, rem, ticks } from "../chart.js";
import { messageOf } from "../dialogs.js";
import { button, el, fill, line, row, segments, setText, whenChanged } from "../dom.js";
import { clock } from "../words.js";
import { addRun, gapsIn, peakNear } from "./runs.js";
import { scaleOf } from "./scale.js";
import { drawScale, drawWave, lookOf, markBeats, nameLane } from "./trace.js";

/**
 * @typedef {{end_s: number, channels: Channel[], runs: SentRun[], beats_s: number[]}} Stretch
 * @typedef {{label: string} & Range} Place is something to jump to
 * @typedef {{start_s: number, places: Place[], beats: number[], markers: {time_s: number, label: string}[]}} Guide
 */

const SPANS = { 5: "5 s", 10: "10 s", 30: "30 s", 60: "60 s" };
const MARGINS = { left: 3.2, right: 0.6, top: 0.5, bottom: 0.25 };
/** The room of the first lane for intervals, and of the last for the time axis, in rem. */
const [HEAD, FOOT] = [1.5, 1.25];

/**
 * Builds a strip of a test's waves that can be moved through it, with the beats that were found.
 * It stays hidden for a test without waves.
 * @param {string} path where the test's routes are
 * @param {(time: number) => void} [onpoint] gets a click on an ECG, moved to the peak nearby
 */
export function waveStrip(path, onpoint) {
  /** @type {number | undefined} */
  let cursor;
  /** @type {Guide} */
  let guide = { start_s: 0, places: [], beats: [], markers: [] };
  let usualSpan = innerWidth < 600 ? 5 : 10;
  let [from, span, end] = [Number.NaN, usualSpan, Number.POSITIVE_INFINITY];
  /** What has come, which may not be what is wanted yet. @type {{time: Range, waves: Wave[], beats: number[]} | undefined} */
  let held;
  /** @type {{chart: Chart, scale?: Scale}[]} */
  let lanes = [];
  const frames = el("div", { className: "wave-lanes" });
  const [places, spans] = [row(), el("fieldset", { className: "segments", ariaLabel: "Seconds shown" })];
  const slider = el("input", { type: "range", step: "1", ariaLabel: "Time in the test", oninput: () => move(slider.valueAsNumber) });
  const problem = line("", "problem");
  const showSpan = segments(spans, /** @type {Record<string, string>} */ (SPANS), String(span), (chosen) => {
    usualSpan = Number(chosen);
    move(from + (span - usualSpan) / 2, usualSpan);
  });
  const element = el(
    "section",
    { className: "panel card stack wave-strip", hidden: true },
    el("div", { className: "row heading" }, el("h3", {}, "Waves"), places, spans),
    frames,
    row(
      button("Earlier", () => move(from - 0.8 * span)),
      slider,
      button("Later", () => move(from + 0.8 * span)),
    ),
    problem,
    line("A wedge marks each beat that was found, with its interval in ms. Hatching is time without samples.", "muted"),
  );

  /** @param {number} start @param {number} [seconds] */
  function move(start, seconds = span) {
    [from, span] = [Math.max(guide.start_s, Math.min(start, end - seconds)), seconds];
    showSpan(String(span));
    draw();
    fetchWanted();
  }

  /** Shows all of a place where that can be done, and else its start. @param {Range} place */
  function jump({ from: start, to }) {
    const needed = Math.max(usualSpan, to - start + 2);
    const seconds =
      Object.keys(SPANS)
        .map(Number)
        .find((each) => each >= needed) ?? 60;
    move(start - Math.max(2, seconds - (to - start)) / 2, seconds);
  }

  // While one request is under way, only the newest wish is kept.
  let [fetching, wanted] = [false, false];
  async function fetchWanted() {
    wanted = true;
    if (fetching) return;
    for (fetching = true; wanted; ) {
      wanted = false;
      const spare = Math.min(span, (60 - span) / 2);
      const time = { from: Math.round(from - spare), to: Math.round(from - spare) + span + Math.floor(2 * spare) };
      try {
        take(time, await call("GET", `${path}/waves?from_s=${time.from}&to_s=${time.to}`));
        setText(problem, "");
      } catch (error) {
        element.hidden = false;
        setText(problem, messageOf(error));
      }
    }
    fetching = false;
  }

  /** @param {Range} time @param {Stretch} stretch */
  function take(time, { end_s, channels, runs, beats_s }) {
    /** @type {Wave[]} */
    const all = channels.map((channel) => ({ channel, runs: [] }));
    for (const sent of runs) addRun(all[sent.channel], sent);
    const order = ["ecg", "pressure", "pleth"];
    held = { time, waves: order.flatMap((kind) => all.filter(({ channel }) => channel.kind === kind)), beats: beats_s };
    element.hidden = held.waves.length === 0;
    end = end_s;
    Object.assign(slider, { min: guide.start_s, max: Math.ceil(end - span) });
    if (lanes.length !== held.waves.length) {
      fill(frames);
      lanes = held.waves.map(({ channel }) => ({ chart: laneChart(channel) }));
    }
    draw();
  }

  /** @param {Channel} channel */
  function laneChart(channel) {
    const title = el("span", { className: "wave-title" });
    const frame = el("div", { className: "lane" });
    const chart = new Chart(frame, `${lookOf(channel).title}, with the beats that were found`, draw);
    nameLane(title, channel);
    frame.append(title);
    frames.append(frame);
    /** @type {number | undefined} */
    let gripped;
    let pressedAt = 0;
    chart.canvas.onpointerdown = (event) => {
      chart.canvas.setPointerCapture(event.pointerId);
      [gripped, pressedAt] = [chart.valueAt(event.offsetX), event.clientX];
    };
    chart.canvas.onclick = (event) => {
      const wave = held?.waves[lanes.findIndex((lane) => lane.chart === chart)];
      if (wave?.channel.kind === "ecg" && Math.abs(event.clientX - pressedAt) < 4) onpoint?.(peakNear(wave, chart.valueAt(event.offsetX)));
    };
    chart.canvas.onlostpointercapture = () => {
      gripped = undefined;
    };
    chart.canvas.onpointermove = (event) => gripped !== undefined && move(from + gripped - chart.valueAt(event.offsetX));
    return chart;
  }

  function draw() {
    if (!held) return;
    slider.valueAsNumber = from;
    slider.ariaValueText = clock(from - guide.start_s);
    const time = { from, to: from + span };
    // What has not come yet stays blank: it is no gap.
    const known = { from: Math.max(from, held.time.from), to: Math.min(time.to, held.time.to) };
    const beating = held.beats.filter((beat) => from <= beat && beat <= time.to).length >= 3;
    for (const [i, lane] of lanes.entries()) {
      const [{ chart }, wave, last] = [lane, held.waves[i], i === lanes.length - 1];
      if (!chart.width) return;
      lane.scale = scaleOf(wave, time, lane.scale, beating);
      chart.begin(time, lane.scale ?? { from: 0, to: 1 }, {
        ...MARGINS,
        top: i ? MARGINS.top : HEAD,
        bottom: last ? FOOT : MARGINS.bottom,
      });
      drawSeconds(chart, guide.start_s, last);
      if (lane.scale) drawScale(chart, wave.channel);
      if (known.from < known.to) drawWave(chart, wave, known);
      drawMarkers(chart, guide.markers, last);
      const beats = guide.beats.filter((beat) => from - span <= beat && beat <= time.to + span);
      if (i === 0) drawIntervals(chart, beats, gapsIn(wave, held.time));
      if (cursor !== undefined) chart.clipped(() => chart.vertical(cursor ?? 0, "accent", { width: 2 }));
    }
  }

  const placesChanged = whenChanged();
  /** Call with each new result. The first time, it goes to the first place. @param {Guide} next */
  function show(next) {
    guide = next;
    placesChanged(guide.places, () => fill(places, ...guide.places.map((place) => button(place.label, () => jump(place)))));
    if (Number.isNaN(from)) jump(guide.places[0] ?? { from: guide.start_s, to: guide.start_s });
    else fetchWanted();
  }
  return {
    element,
    show,
    /** Moves only if the time is out of sight. @param {number} time */
    reveal: (time) => (from <= time && time <= from + span) || jump({ from: time, to: time }),
    /** @param {number | undefined} time */
    showCursor(time) {
      cursor = time;
      draw();
    },
  };
}

/** @param {Chart} chart @param {number} zero @param {boolean} labelled */
function drawSeconds(chart, zero, labelled) {
  const { from, to } = chart.xRange;
  const seconds = ticks({ from: from - zero, to: to - zero }, (chart.box.right - chart.box.left) / (3.5 * rem()), [1, 2, 5, 10, 15]);
  chart.xAxis(
    seconds.map((time) => time + zero),
    (time) => (labelled ? clock(Math.round(time - zero)) : ""),
  );
}

/** @param {Chart} chart @param {Guide["markers"]} markers @param {boolean} labelled */
function drawMarkers(chart, markers, labelled) {
  chart.clipped(() => {
    for (const { time_s, label } of markers.filter(({ time_s }) => chart.xRange.from <= time_s && time_s <= chart.xRange.to)) {
      chart.vertical(time_s, "ink", { dash: [3, 3] });
      if (labelled) chart.text(label, chart.x(time_s) + 4, chart.box.top, "ink", { baseline: "top", bold: true, backed: true });
    }
  });
}

/** The time across a gap is no interval. @param {Chart} chart @param {number[]} beats @param {Range[]} gaps */
function drawIntervals(chart, beats, gaps) {
  markBeats(chart, beats, chart.xRange);
  for (let i = 1; i < beats.length; i++) {
    if (gaps.some(({ from, to }) => from < beats[i] && to > beats[i - 1])) continue;
    const [left, right] = [Math.max(chart.box.left, chart.x(beats[i - 1])), Math.min(chart.box.right, chart.x(beats[i]))];
    const words = String(Math.round(1000 * (beats[i] - beats[i - 1])));
    if (right - left > chart.widthOf(words) + rem() / 2) chart.text(words, (left + right) / 2, 0.7 * rem(), "muted", { align: "center" });
  }
}
