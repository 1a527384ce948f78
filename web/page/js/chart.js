/**
 * The canvas layer that every view draws with.
 *
 * @typedef {{from: number, to: number, log?: boolean}} Range
 * @typedef {{left: number, right: number, top: number, bottom: number}} Margins in rem
 * @typedef {{width?: number, dash?: number[], alpha?: number}} Stroke
 * @typedef {{align?: CanvasTextAlign, baseline?: CanvasTextBaseline, bold?: boolean, backed?: boolean}} Lettering
 */

import { el } from "./dom.js";

/** Reading a style forces a layout, so the theme is read once and kept. @type {Map<string, string>} */
const theme = new Map();

/** Call when the theme or the window's size changes. */
export const forgetTheme = () => theme.clear();

/** @param {string} property */
function styleOf(property) {
  if (!theme.has(property)) theme.set(property, getComputedStyle(document.documentElement).getPropertyValue(property).trim());
  return theme.get(property) ?? "";
}

/** @param {string} name a colour of the theme, such as "muted" */
export const colour = (name) => styleOf(`--${name}`) || styleOf("--muted");

export const rem = () => Number.parseFloat(styleOf("font-size"));

/**
 * Gives round values within a range, no more than so many.
 * @param {Range} range @param {number} most @param {number[]} [steps] to choose from, rising
 */
export function ticks({ from, to }, most, steps) {
  const least = (to - from) / Math.max(1, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = (steps ?? []).concat([1, 2, 5, 10].map((m) => m * power)).find((s) => s >= least) ?? least;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

export class Chart {
  width = 0;
  height = 0;
  /** The plot area, in CSS pixels. */
  box = { left: 0, right: 0, top: 0, bottom: 0 };
  /** @type {Range} */
  xRange = { from: 0, to: 1 };
  /** @type {Range} */
  yRange = { from: 0, to: 1 };

  /**
   * @param {HTMLElement} frame the element that the chart fills
   * @param {string} description for a screen reader
   * @param {() => void} redraw is called whenever its size changes
   */
  constructor(frame, description, redraw) {
    const canvas = el("canvas", { role: "img", ariaLabel: description });
    frame.append(canvas);
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    new ResizeObserver(([{ contentRect }]) => {
      // A fraction of a pixel would blur the whole canvas.
      [this.width, this.height] = [Math.floor(contentRect.width), Math.floor(contentRect.height)];
      Object.assign(canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
      forgetTheme();
      if (this.width > 0) redraw();
    }).observe(frame);
  }

  /** Clears the canvas and sets the scales. @param {Range} x @param {Range} y @param {Margins} margins */
  begin(x, y, margins) {
    const [width, height] = [Math.round(this.width * devicePixelRatio), Math.round(this.height * devicePixelRatio)];
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.lineJoin = "round";
    [this.xRange, this.yRange] = [x, y];
    const unit = rem();
    this.box = {
      left: margins.left * unit,
      right: this.width - margins.right * unit,
      top: margins.top * unit,
      bottom: this.height - margins.bottom * unit,
    };
  }

  /** @param {number} value */
  x(value) {
    return this.box.left + share(this.xRange, value) * (this.box.right - this.box.left);
  }

  /** @param {number} value */
  y(value) {
    return this.box.bottom - share(this.yRange, value) * (this.box.bottom - this.box.top);
  }

  /** The value at a pixel, on a linear axis. @param {number} x */
  valueAt(x) {
    return this.xRange.from + ((x - this.box.left) / (this.box.right - this.box.left)) * (this.xRange.to - this.xRange.from);
  }

  /** Keeps what draw paints inside the plot area. @param {() => void} draw */
  clipped(draw) {
    const { left, right, top, bottom } = this.box;
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(left, top - 1, right - left, bottom - top + 2);
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  /** Strokes the path that trace lays, in pixels. @param {string} ink @param {Stroke} stroke @param {() => void} trace */
  stroke(ink, { width = 1, dash = [], alpha = 1 }, trace) {
    Object.assign(this.pen, { strokeStyle: colour(ink), lineWidth: width, globalAlpha: alpha });
    this.pen.setLineDash(dash);
    this.pen.beginPath();
    trace();
    this.pen.stroke();
    this.pen.globalAlpha = 1;
  }

  /** Fills the path that trace lays, in pixels. @param {string} ink @param {number} alpha @param {() => void} trace */
  fill(ink, alpha, trace) {
    Object.assign(this.pen, { fillStyle: colour(ink), globalAlpha: alpha });
    this.pen.beginPath();
    trace();
    this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} ink @param {Stroke} [stroke] */
  line(xs, ys, ink, stroke = {}) {
    this.stroke(ink, stroke, () => this.#through(xs, ys));
  }

  /** @param {number[]} xs @param {number[]} low @param {number[]} high @param {string} ink @param {number} alpha */
  band(xs, low, high, ink, alpha) {
    this.fill(ink, alpha, () => this.#through([...xs, ...xs.toReversed()], [...low, ...high.toReversed()]));
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} ink @param {number} alpha */
  dots(xs, ys, ink, alpha) {
    this.fill(ink, alpha, () => {
      for (const [i, x] of xs.entries()) this.pen.roundRect(this.x(x) - 2, this.y(ys[i]) - 2, 4, 4, 2);
    });
  }

  /** Shades the full height between two values. @param {number} from @param {number} to @param {string} ink @param {number} alpha */
  shade(from, to, ink, alpha) {
    this.fill(ink, alpha, () =>
      this.pen.rect(this.x(from), this.box.top, Math.max(1, this.x(to) - this.x(from)), this.box.bottom - this.box.top),
    );
  }

  /** @param {number} value @param {string} ink @param {Stroke} [stroke] */
  vertical(value, ink, stroke) {
    this.line([value, value], [this.yRange.from, this.yRange.to], ink, stroke);
  }

  /** @param {number} value @param {string} ink @param {Stroke} [stroke] */
  horizontal(value, ink, stroke) {
    this.line([this.xRange.from, this.xRange.to], [value, value], ink, stroke);
  }

  /** Writes at a pixel. @param {string} text @param {number} x @param {number} y @param {string} ink @param {Lettering} [how] */
  text(text, x, y, ink, { align = "left", baseline = "middle", bold = false, backed = false } = {}) {
    this.#useFont(bold);
    Object.assign(this.pen, {
      textAlign: align,
      textBaseline: baseline,
      fillStyle: colour(ink),
      strokeStyle: colour("panel"),
      lineWidth: 3,
    });
    this.pen.setLineDash([]);
    if (backed) this.pen.strokeText(text, x, y);
    this.pen.fillText(text, x, y);
  }

  /** @param {string} text @param {boolean} [bold] */
  widthOf(text, bold = false) {
    this.#useFont(bold);
    return this.pen.measureText(text).width;
  }

  /** Says in the middle why there is nothing to draw. @param {string} text */
  notice(text) {
    const { left, right, top, bottom } = this.box;
    const cut = this.widthOf(text) > right - left ? text.indexOf(" ", text.length / 2 - 2) : -1;
    const lines = cut < 0 ? [text] : [text.slice(0, cut), text.slice(cut + 1)];
    for (const [i, line] of lines.entries()) {
      const y = (top + bottom) / 2 + (i - (lines.length - 1) / 2) * 0.9 * rem();
      this.text(line, (left + right) / 2, y, "muted", { align: "center", backed: true });
    }
  }

  /** @param {number[]} values @param {(value: number) => string} [label] */
  yAxis(values, label = String) {
    for (const value of values) {
      this.horizontal(value, "grid");
      const y = Math.min(Math.max(this.y(value), 0.45 * rem()), this.height - 0.45 * rem());
      this.text(label(value), this.box.left - 5, y, "muted", { align: "right" });
    }
  }

  /** @param {number[]} values @param {(value: number) => string} [label] */
  xAxis(values, label = String) {
    for (const value of values) {
      this.vertical(value, "grid");
      const half = this.widthOf(label(value)) / 2;
      this.text(label(value), Math.min(this.x(value), this.width - half - 2), this.box.bottom + 4, "muted", {
        align: "center",
        baseline: "top",
      });
    }
  }

  /** @param {boolean} bold */
  #useFont(bold) {
    this.pen.font = `${bold ? 700 : 400} ${(bold ? 0.87 : 0.8) * rem()}px ${styleOf("font-family")}`;
  }

  /** @param {number[]} xs @param {number[]} ys */
  #through(xs, ys) {
    for (const [i, x] of xs.entries()) this.pen.lineTo(this.x(x), this.y(ys[i]));
  }
}

/** @param {Range} range @param {number} value */
function share({ from, to, log }, value) {
  return log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}
