/** @import {Chart, Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */
/** @import {CurveName} from "../types.js" */
import { colour } from "../chart.js";
import { CURVES } from "../curves.js";
import { AXIS_REM, drawTimeAxis, LANE } from "./lane.js";
import { drawMarkerLines } from "./overlays.js";
import { firstAt } from "./viewport.js";
import { whyNoCurve } from "./windows.js";

const ROWS = 21;
/** A column stands for the seconds since the one before, but never for a gap or a pause. */
const COLUMN_REACH_S = 7;
/** The colours are full at 0.5 ± this. */
const FULL_AT = 0.3;

const strip = document.createElement("canvas");
/** What the strip was painted from. @type {unknown[]} */
let stripKey = [];

/** Draws time against q, one pixel column at a time. @param {Chart} chart @param {Test} test @param {Range} time @param {CurveName} curve */
export function drawHeat(chart, test, time, curve) {
  chart.begin(time, { from: -5, to: 5 }, { ...LANE, bottom: AXIS_REM });
  const { left, right, top, bottom } = chart.box;
  drawTimeAxis(chart, test);
  chart.text(CURVES[curve].right.replace("commonest", "common"), left - 5, top, "muted", { align: "right", baseline: "top" });
  chart.text(CURVES[curve].left, left - 5, bottom, "muted", { align: "right", baseline: "bottom" });

  const width = Math.max(1, Math.round(right - left));
  // A column comes only every few seconds. A corrected marker replaces the newest ones.
  const key = [test.heat.at(-1), test.heat.length, time.from, time.to, width, curve, colour("heat-even")];
  if (key.some((part, i) => part !== stripKey[i])) paintStrip(chart, test, curve, width);
  stripKey = key;
  chart.pen.drawImage(strip, left, top, right - left, bottom - top);
  chart.clipped(() => drawMarkerLines(chart, test));
  if (!test.heat.some((column) => column[curve])) chart.notice(`No asymmetry yet. ${whyNoCurve(test)}`);
}

/** @param {Chart} chart @param {Test} test @param {CurveName} curve @param {number} width */
function paintStrip(chart, test, curve, width) {
  const { heat, beats } = test;
  const image = new ImageData(width, ROWS);
  const pixels = new Uint32Array(image.data.buffer);
  const shades = palette();
  for (let x = 0; x < width; x++) {
    const at = chart.valueAt(chart.box.left + x + 0.5);
    const column = heat[firstAt(heat.length, (i) => heat[i].time_s, at)];
    const packed = column?.time_s - at <= COLUMN_REACH_S && column[curve];
    if (!packed || !test.joins(firstAt(beats.time_s.length, (i) => beats.time_s[i], at))) continue;
    const values = atob(packed);
    for (let row = 0; row < ROWS; row++) pixels[(ROWS - 1 - row) * width + x] = shades[values.charCodeAt(row)];
  }
  Object.assign(strip, { width, height: ROWS });
  strip.getContext("2d")?.putImageData(image, 0, 0);
}

/** One colour for each byte value, from 0 for a share of 0 to 250 for a share of 1. */
function palette() {
  const [low, even, high] = ["heat-low", "heat-even", "heat-high"].map((name) =>
    [1, 3, 5].map((at) => Number.parseInt(colour(name).slice(at, at + 2), 16)),
  );
  const colours = Array.from({ length: 251 }, (_, byte) => {
    const lean = Math.max(-1, Math.min(1, (byte / 250 - 0.5) / FULL_AT));
    return [...even.map((e, i) => e + Math.abs(lean) * ((lean < 0 ? low : high)[i] - e)), 255];
  });
  return new Uint32Array(Uint8ClampedArray.from(colours.flat()).buffer);
}
