// Draws a wave, for the sweep and for the strip.
/** @import {Chart, Range} from "../chart.js" */
/** @import {Channel, Wave} from "./runs.js" */

import { firstAt } from "../bedside/viewport.js";
import { rem } from "../chart.js";
import { setText } from "../dom.js";
import { Polyline } from "./polyline.js";
import { eachRun, gapsIn } from "./runs.js";

const KINDS = {
  ecg: { title: "ECG", unit: "mV", ink: "rate" },
  pressure: { title: "Pressure", unit: "mmHg", ink: "pressure" },
  pleth: { title: "Pleth", unit: "", ink: "accent" },
};

/** @param {Channel} channel */
export const lookOf = ({ kind, name, unit = "" }) => (kind ? KINDS[kind] : { title: name, unit, ink: "muted" });

/** @param {HTMLElement} title @param {Channel} channel @param {string} [ending] */
export function nameLane(title, channel, ending = "") {
  setText(title, titleOf(channel) + ending);
  title.style.color = `var(--${lookOf(channel).ink})`;
}

/** The kind, with the channel's own name where that says more. @param {Channel} channel */
function titleOf(channel) {
  const [{ title }, name] = [lookOf(channel), channel.name.slice(0, 20)];
  if (!name || name.toLowerCase() === title.toLowerCase()) return title;
  return name.toLowerCase().includes(title.toLowerCase()) ? name : `${title} ${name}`;
}

/** Draws a stretch, with its gaps hatched and never bridged. @param {Chart} chart @param {Wave} wave @param {Range} time */
export function drawWave(chart, wave, time, alpha = 1) {
  const pen = new Polyline(chart.pen);
  const rate = wave.channel.rate_hz;
  const perSample = (chart.x(time.from + 1) - chart.x(time.from)) / rate;
  const [zero, perUnit] = [chart.y(0), chart.y(1) - chart.y(0)];
  // Samples that share a pixel are drawn as their extremes, in order, so that no peak is lost.
  const together = Math.max(1, Math.floor(1 / perSample));
  chart.clipped(() => {
    for (const gap of gapsIn(wave, time)) hatch(chart, gap);
    chart.stroke(lookOf(wave.channel).ink, { width: Math.max(1.3, rem() / 10), alpha }, () => {
      let due = Number.NaN;
      eachRun(wave, time, ({ start, end: runEnd, values }, first, end) => {
        const left = chart.x(start);
        const lineTo = (/** @type {number} */ i) => pen.lineTo(left + i * perSample, zero + values[i] * perUnit);
        if (!(Math.abs(start - due) < 0.5 / rate)) pen.moveTo(left + first * perSample, zero + values[first] * perUnit);
        for (let i = first; i < end; i += together) {
          let [low, high] = [i, i];
          for (let j = i + 1; j < Math.min(end, i + together); j++) {
            if (values[j] < values[low]) low = j;
            if (values[j] > values[high]) high = j;
          }
          lineTo(Math.min(low, high));
          if (low !== high) lineTo(Math.max(low, high));
        }
        due = runEnd;
      });
      pen.finish();
    });
  });
}

/** Marks a stretch as having no samples. @param {Chart} chart @param {Range} time */
export function hatch(chart, { from, to }) {
  const { pen, box } = chart;
  const [left, right, height] = [chart.x(from), chart.x(to), box.bottom - box.top];
  const spacing = Math.round(0.7 * rem());
  pen.save();
  pen.beginPath();
  pen.rect(left, box.top, Math.max(2, right - left), height);
  pen.clip();
  chart.shade(from, to, "muted", 0.1);
  chart.stroke("muted", { alpha: 0.35 }, () => {
    for (let x = spacing * Math.floor((left - height) / spacing); x < right; x += spacing) {
      pen.moveTo(x, box.bottom);
      pen.lineTo(x + height, box.top);
    }
  });
  pen.restore();
}

/** Puts a wedge above each beat that was found. @param {Chart} chart @param {number[]} times rising @param {Range} time */
export function markBeats(chart, times, { from, to }) {
  const size = 0.22 * rem();
  chart.fill("ink", 0.8, () => {
    for (let i = firstAt(times.length, (each) => times[each], from); times[i] <= to; i++) {
      const x = chart.x(times[i]);
      chart.pen.moveTo(x - size, chart.box.top - 1.6 * size);
      chart.pen.lineTo(x + size, chart.box.top - 1.6 * size);
      chart.pen.lineTo(x, chart.box.top);
    }
  });
}

/** Says in the left margin what the lane's height stands for. @param {Chart} chart @param {Channel} channel */
export function drawScale(chart, channel) {
  const { box, yRange, pen } = chart;
  const height = yRange.to - yRange.from;
  if (channel.kind === "ecg") {
    const bar = height < 5 ? 1 : 10 ** Math.floor(Math.log10(height));
    const [middle, half] = [(box.top + box.bottom) / 2, ((box.bottom - box.top) * bar) / height / 2];
    chart.stroke("muted", { width: 2 }, () => {
      pen.moveTo(box.left - 5, middle - half);
      pen.lineTo(box.left - 5, middle + half);
    });
    chart.text(`${bar} mV`, box.left - 10, middle, "muted", { align: "right" });
  } else if (channel.kind !== "pleth") {
    for (const [value, baseline] of /** @type {const} */ ([
      [yRange.from, "bottom"],
      [yRange.to, "top"],
    ])) {
      chart.text(String(Number(value.toPrecision(4))), box.left - 5, chart.y(value), "muted", { align: "right", baseline });
    }
  }
}
