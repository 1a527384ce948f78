// The height of a wave. A flat line must stay flat, so no scale closes in on one.
/** @import {Range} from "../chart.js" */
/** @import {Wave} from "./runs.js" */
import { extremes } from "./runs.js";

/** @typedef {Range & {least: number}} Scale `least` is the smallest height that it may come to have */

/** The least that a lane's height stands for, and what its ends are multiples of. */
const UNITS = { ecg: { least: 1, step: 0.25 }, pressure: { least: 60, step: 20 } };
/** A wave without a unit takes its least height from the first beats. Until then it gets so small a share of its lane. */
const UNPROVEN_SHARE = 0.15;

/**
 * Gives the scale for a stretch. It keeps the height of the last unless the wave needs more, or may close in.
 * @param {Wave} wave @param {Range} time @param {Scale | undefined} last
 * @param {boolean} mayCloseIn only where the stretch is known to hold beats
 * @returns {Scale | undefined}
 */
export function scaleOf(wave, time, last, mayCloseIn) {
  const { kind } = wave.channel;
  const { from, to } = kind === "ecg" ? withoutJolts(wave, time) : extremes(wave, time);
  if (from > to) return last;
  const unit = kind === "ecg" || kind === "pressure" ? UNITS[kind] : undefined;
  const least = unit?.least ?? (last?.least || (mayCloseIn ? (to - from) / 2 : 0));
  const needed = Math.max(least, (to - from) / (least || last ? 1 : UNPROVEN_SHARE)) || 1;
  const held = last ? last.to - last.from : 0;
  const closesIn = mayCloseIn && needed < 0.55 * held;
  if (last && !closesIn && last.from <= from && to <= last.to) return last;
  const step = unit?.step ?? needed / 8;
  const [low, high] = [Math.floor(from / step), Math.ceil(to / step)];
  const steps = Math.max(high - low, Math.ceil(Math.max(needed, closesIn ? 0 : held) / step - 1e-6));
  const below = (steps - (high - low)) >> 1;
  const bottom = low - (kind === "pressure" ? Math.min(below, Math.max(0, low)) : below);
  return { from: bottom * step, to: (bottom + steps) * step, least };
}

/** An ECG's extremes, less a jolt that would flatten the beats around it. @param {Wave} wave @param {Range} time @returns {Range} */
function withoutJolts(wave, time) {
  const [PIECE_S, TALLEST_BEAT_MV] = [1.5, 3];
  const pieces = [];
  for (let to = time.to; to > time.from; to -= PIECE_S) pieces.push(extremes(wave, { from: Math.max(time.from, to - PIECE_S), to }));
  const heights = pieces.map(({ from, to }) => to - from).filter((height) => height >= 0);
  const usual = heights.sort((a, b) => a - b)[heights.length >> 1];
  const calm = pieces.filter(({ from, to }) => to - from <= Math.max(TALLEST_BEAT_MV, 3 * usual));
  return { from: Math.min(...calm.map(({ from }) => from)), to: Math.max(...calm.map(({ to }) => to)) };
}
