// Chooses between the research view and the clinical one.
/** @import {Test} from "../feed.js" */

/** The stretch that the clinical view shows large. */
export const CLOSE_UP_S = 120;

/** A phone has no room for research panels. */
const chosen = () =>
  localStorage.getItem("view") ?? (matchMedia("(max-width: 600px), (max-height: 450px)").matches ? "clinical" : "research");

/** What has called for the close-up so far, and how much of that the operator has turned down. */
export class Layout {
  clinical = chosen() === "clinical";
  #called = Number.NEGATIVE_INFINITY;
  #calledLast = Number.NEGATIVE_INFINITY;
  #declined = Number.NEGATIVE_INFINITY;

  /** A warning or a faint brings the close-up, which stays until they have scrolled out of it. @param {Test} test */
  follow({ patientAlarms, state: { next, phase, clock_s, ended } }) {
    if (clock_s < this.#calledLast - 1) this.#calledLast = this.#declined = Number.NEGATIVE_INFINITY; // a replay went back
    const calls = patientAlarms.map(({ time_s }) => time_s);
    if (next.syncope_s !== undefined && (phase.upright || clock_s - next.syncope_s < CLOSE_UP_S / 2)) calls.push(next.syncope_s);
    if (calls.length) [this.#called, this.#calledLast] = [Math.max(...calls), clock_s];
    const urgent = !ended && clock_s - this.#calledLast < CLOSE_UP_S && this.#called > this.#declined;
    this.clinical = urgent || chosen() === "clinical";
  }

  /** @param {boolean} clinical */
  choose(clinical) {
    localStorage.setItem("view", clinical ? "clinical" : "research");
    this.#declined = this.#called;
  }
}
