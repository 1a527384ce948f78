/** @import {ChannelSetting} from "./channels.js" */
import { call } from "../api.js";
import { button, el, field, row, setText } from "../dom.js";

/** A level may waver by this share of the step between the two. */
const STEADY = 0.05;
/** A link that has been opened again has a level after so long. A converter first measures its rate. */
const REOPEN_MS = 4000;

/** @param {string} name @param {Partial<HTMLInputElement>} [more] */
export const numberInput = (name, more) => el("input", { name, type: "number", step: "any", ...more });

/** @param {number} value */
const short = (value) => Number(value.toPrecision(6));

/**
 * Works out a channel's gain and offset from two known levels.
 * @param {string} kind @param {string} unit
 * @param {() => ChannelSetting} setting
 * @param {(setting: Partial<ChannelSetting>) => Promise<unknown>} change
 */
export function calibration(kind, unit, setting, change) {
  const status = el("p", { role: "status", className: "muted" }, "Make the monitor send a known, steady level, and read it. Then another.");
  /** @param {() => Promise<string>} work */
  const telling = (work) => async () => {
    const [words, className] = await work().then(
      (done) => [done, "muted"],
      (error) => [error.message, "problem"],
    );
    setText(status, words);
    status.className = className;
  };
  const [low, high] = ["Low", "High"].map((name) => {
    const id = `${kind}-${name.toLowerCase()}`;
    const point = { input: numberInput(`${id}-input`), value: numberInput(`${id}-value`), spread: 0 };
    point.input.oninput = () => {
      point.spread = 0;
    };
    const read = telling(async () => {
      if (!setting().gain) {
        setText(status, "Reading…");
        await change({ gain: 1 });
        await new Promise((done) => setTimeout(done, REOPEN_MS));
      }
      const { mean, spread } = await call("GET", `/station/levels/${kind}`);
      [point.input.value, point.spread] = [String(short(mean)), spread];
      return `The ${name.toLowerCase()} level reads ${short(mean)}.`;
    });
    const element = row(
      field(`${name} level, ${unit}`, point.value),
      field("Its input", point.input),
      button(`Read ${name.toLowerCase()}`, read),
    );
    return Object.assign(point, { element });
  });

  const apply = telling(async () => {
    const inputs = high.input.valueAsNumber - low.input.valueAsNumber;
    const values = high.value.valueAsNumber - low.value.valueAsNumber;
    if (Number.isNaN(inputs + values)) throw new Error("Give both levels, and read or type the input of each.");
    if (!inputs || !values) throw new Error("The two levels are the same: they must differ, and so must their inputs.");
    if (Math.max(low.spread, high.spread) > STEADY * Math.abs(inputs)) {
      throw new Error("A level was not steady when it was read: read it again while the wave is a flat line.");
    }
    const gain = short(values / inputs);
    const offset = short(low.value.valueAsNumber - gain * low.input.valueAsNumber);
    await change({ gain, offset });
    return `The gain is now ${gain}, and the offset ${offset} ${unit}. Compare the values with the monitor's own.`;
  });
  const steps = el("div", { className: "stack" }, low.element, high.element, row(button("Set gain and offset", apply)), status);
  return el("details", { id: `${kind}-calibration` }, el("summary", {}, "Calibrate with two levels"), steps);
}
