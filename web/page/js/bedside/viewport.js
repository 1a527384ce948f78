/** @import {Chart, Range} from "../chart.js" */
/** @import {Test} from "../feed.js" */

const NARROWEST_S = 20;

/** The scale grows in steps, so that the picture holds still between them. @param {Test} test @returns {Range} */
export function wholeTest({ state, setting: { start_s: from } }) {
  const elapsed = Math.max(0, state.clock_s - from);
  const step = 60 * Math.max(1, 2 ** Math.floor(Math.log2(elapsed / 400)));
  return { from, to: from + Math.max(300, step * Math.ceil((elapsed + 10) / step)) };
}

/** The stretch of time that the traces show. */
export class Viewport {
  /** Seconds in view, or the whole test. @type {number | undefined} */
  span;
  /** The right edge, or the newest beat. @type {number | undefined} */
  end;
  /** The time under the pointer. @type {number | undefined} */
  pointer;
  /** @type {Range} */
  #whole = { from: 0, to: 1 };

  /** @param {() => void} onchange */
  constructor(onchange) {
    this.onchange = onchange;
  }

  /** @param {Test} test @returns {Range} */
  range(test) {
    this.#whole = wholeTest(test);
    if (this.span === undefined) return this.#whole;
    const to = Math.max(this.#whole.from + this.span, this.end ?? test.state.clock_s + this.span / 40);
    return { from: to - this.span, to };
  }

  /** @param {number | undefined} span @param {number} [end] */
  show(span, end) {
    const whole = span === undefined || (end !== undefined && span >= this.#whole.to - this.#whole.from);
    this.span = whole ? undefined : Math.max(span, NARROWEST_S);
    this.end = whole || end === undefined || end >= this.#whole.to ? undefined : end;
    this.onchange();
  }

  /** Closes in on a moment. @param {number} time */
  around(time) {
    this.show(180, time + 60);
  }

  /** Lets the wheel zoom and a drag pan. @param {Chart} chart */
  steerWith(chart) {
    const { canvas } = chart;
    canvas.onwheel = (event) => {
      event.preventDefault();
      const { from, to } = chart.xRange;
      const factor = Math.max(1.002 ** event.deltaY, NARROWEST_S / (to - from));
      const pivot = chart.valueAt(event.offsetX);
      this.show((to - from) * factor, pivot + (to - pivot) * factor);
    };
    /** @type {{x: number, range: Range} | undefined} */
    let grip;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      grip = { x: event.offsetX, range: chart.xRange };
    };
    canvas.onlostpointercapture = () => {
      grip = undefined;
    };
    canvas.onpointermove = (event) => {
      this.pointer = chart.valueAt(event.offsetX);
      if (grip && this.span) this.show(this.span, grip.range.to - (this.pointer - chart.valueAt(grip.x)));
      else this.onchange();
    };
    canvas.onpointerleave = () => {
      this.pointer = undefined;
      this.onchange();
    };
    canvas.ondblclick = () => this.show(undefined);
  }
}

/** The number of the first item at or after a time. @param {number} length @param {(i: number) => number} timeOf @param {number} time */
export function firstAt(length, timeOf, time) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(middle) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
