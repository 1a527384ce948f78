/** @import {Channel} from "../waves/runs.js" */
/** @import {ChannelSetting} from "./channels.js" */
import { el, field, line, select, table } from "../dom.js";
import { numberInput } from "./calibration.js";

const ROLES = { ecg: "ECG, mV", ecg2: "Second ECG, mV", pressure: "Pressure, mmHg", pleth: "Pulse wave" };

/** @typedef {Record<keyof typeof ROLES, ChannelSetting> & {rate_hz: number}} FileWaves */

/** @param {keyof typeof ROLES} role */
const titleOf = (role) => ROLES[role].split(",")[0];

/**
 * Lets the user say which channel of a file is what.
 * @param {Channel[]} channels
 * @param {FileWaves} first
 */
export function channelChoices(channels, first) {
  const roles = /** @type {(keyof typeof ROLES)[]} */ (Object.keys(ROLES));
  const controls = roles.map((role) => roleControls(role, channels, first[role]));
  const rate = numberInput("sample-rate", { value: String(first.rate_hz || ""), min: "50" });
  const element = el(
    "div",
    { className: "stack file-channels" },
    (first.rate_hz > 0 || channels.every(({ rate_hz }) => !rate_hz)) && field("Samples a second", rate),
    table(
      ["Wave", "Channel", "Gain", "Offset", "Delay, s"],
      controls.map(({ cells }, i) => [ROLES[roles[i]], ...cells]),
      "Channels",
    ),
    line("Value = gain × input + offset. Without a gain, the file's own unit is used.", "muted"),
  );
  const read = () => ({ rate_hz: Number(rate.value), ...Object.fromEntries(roles.map((role, i) => [role, controls[i].read()])) });
  return { element, read };
}

/** @param {keyof typeof ROLES} role @param {Channel[]} channels @param {ChannelSetting} first */
function roleControls(role, channels, first) {
  const title = titleOf(role);
  const source = select({ "": "Automatic", none: "None" }, first.channel, `${title}: channel`);
  source.name = `${role}-channel`;
  source.append(...channels.map(({ name }, i) => el("option", { value: String(i + 1) }, `${i + 1} ${name}`)));
  // The lab's settings may give a name.
  if (![...source.options].some(({ value }) => value === first.channel)) source.append(el("option", {}, first.channel));
  source.value = first.channel;
  /** @param {string} what @param {number} value @param {string} placeholder */
  const input = (what, value, placeholder) =>
    numberInput(`${role}-${what}`, { value: String(value || ""), placeholder, ariaLabel: `${title}: ${what}` });
  const numbers = [input("gain", first.gain, "auto"), input("offset", first.offset, "0"), input("delay", first.delay_s, "0")];
  const read = () => {
    const [gain, offset, delay_s] = numbers.map(({ value }) => Number(value));
    return { channel: source.value, gain, offset, delay_s };
  };
  return { cells: [source, ...numbers], read };
}

/** Names these controls where a message names the command's flags. @param {string} text */
export const channelWords = (text) =>
  text
    .replaceAll("--sample-rate", "“Samples a second”")
    .replace(/--(ecg2?|pressure|pleth)-(\w+)/g, (_, /** @type {keyof typeof ROLES} */ role, what) => `“${titleOf(role)}: ${what}”`);
