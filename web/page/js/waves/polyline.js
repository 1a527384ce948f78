/** A point is left out where the line passes within so many pixels of it. */
const TOLERANCE = 0.3;

/** Lays a path from left to right with few corners, since stroking them is most of the cost of a sweep. */
export class Polyline {
  /** The last corner, and the newest point. */
  #corner = { x: 0, y: 0 };
  #end = { x: 0, y: 0 };
  /** The slopes from the corner that pass near every point since. */
  #least = Number.NEGATIVE_INFINITY;
  #most = Number.POSITIVE_INFINITY;

  /** @param {Pick<CanvasPath, "moveTo" | "lineTo">} pen */
  constructor(pen) {
    this.pen = pen;
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    this.finish();
    this.pen.moveTo(x, y);
    [this.#corner, this.#end] = [
      { x, y },
      { x, y },
    ];
  }

  /** @param {number} x @param {number} y */
  lineTo(x, y) {
    if (x <= this.#end.x) return;
    const slope = (y - this.#corner.y) / (x - this.#corner.x);
    if (slope < this.#least || slope > this.#most) this.finish();
    const [across, down] = [x - this.#corner.x, y - this.#corner.y];
    this.#least = Math.max(this.#least, (down - TOLERANCE) / across);
    this.#most = Math.min(this.#most, (down + TOLERANCE) / across);
    this.#end = { x, y };
  }

  /** Draws up to the newest point. */
  finish() {
    if (this.#end.x > this.#corner.x) this.pen.lineTo(this.#end.x, this.#end.y);
    [this.#corner, this.#least, this.#most] = [this.#end, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  }
}
