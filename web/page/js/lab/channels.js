/** @import {Feed} from "../feed.js" */
import { card, el, field, fill, line, row, select, whenChanged } from "../dom.js";
import { sweep } from "../waves/sweep.js";
import { reading } from "../words.js";
import { calibration, numberInput } from "./calibration.js";

/**
 * @typedef {{channel: string, gain: number, offset: number, delay_s: number}} ChannelSetting
 * @typedef {{ecg: ChannelSetting, pressure: ChannelSetting}} WaveSettings
 */

const UNSET = { gain: 0, offset: 0, delay_s: 0 };
/** What the pressure channel is set to, where it arrives in volts. */
const PRESETS = {
  plain: { label: "None: it arrives in mmHg", ...UNSET },
  finger: { label: "Finometer, finger pressure", gain: 100, offset: 0, delay_s: 0 },
  brachial: { label: "Finometer, brachial pressure", gain: 100, offset: 0, delay_s: 1 },
};

/**
 * The start page's waves, with the settings of their channels.
 * @param {WaveSettings} first
 * @param {() => Promise<unknown>} recheck opens the source again with the settings as they stand
 */
export function channelsCard(first, recheck) {
  let checking = false;
  // What is shown must be what would be recorded.
  const changed = async () => {
    showPreset();
    if (checking) await recheck();
  };
  const ecg = channelFields("ecg", "ECG", "mV", first.ecg, changed);
  const pressure = channelFields("pressure", "Pressure", "mmHg", first.pressure, changed);
  const labels = Object.fromEntries(Object.entries(PRESETS).map(([key, { label }]) => [key, label]));
  const preset = select({ ...labels, own: "As set here" }, "own");
  preset.name = "preset";
  preset.onchange = () => {
    pressure.set(Object.values(PRESETS)[preset.selectedIndex] ?? {});
    changed();
  };
  function showPreset() {
    const { gain, offset, delay_s } = pressure.read();
    preset.value = Object.entries(PRESETS).find(([, p]) => p.gain === gain && p.offset === offset && p.delay_s === delay_s)?.[0] ?? "own";
  }
  showPreset();

  const waves = el("div");
  const sweeping = sweep(waves, { all: true });
  const faults = el("div", { role: "alert", id: "wave-faults" });
  const details = el("div", { className: "muted" });
  const [faultsChanged, detailsChanged] = [whenChanged(), whenChanged()];
  const element = card(
    "Waves",
    waves,
    faults,
    row(field("Preset for the pressure", preset), line("Value = gain × input + offset. The settings are kept with the test.", "muted")),
    el("div", { className: "columns" }, ecg.element, pressure.element),
    details,
  );
  element.classList.add("channels");
  const read = () => ({ ...first, ecg: ecg.read(), pressure: pressure.read() });

  /** @param {Feed} feed @param {boolean} wanted whether the chosen source always gives waves */
  function update(feed, wanted) {
    const test = feed.test;
    checking = test?.setting.mode === "check";
    // A setting that is left from another day is never out of sight.
    const anySet = [ecg, pressure].some((fields) => Object.values(fields.read()).some(Boolean));
    element.hidden &&= !(wanted || anySet || (checking && test?.setting.feed.channels?.length));
    sweeping.draw(feed);
    const words = checking && test ? test.state.alarms.filter(({ kind }) => kind === "faulty_samples").map((alarm) => alarm.words) : [];
    faultsChanged(words, () => fill(faults, ...words.map((text) => line(`⚠ ${text}`, "problem"))));
    const how = checking && test?.setting.feed.channels?.length ? reading(test.setting.feed) : [];
    detailsChanged(how, () => fill(details, ...how.map((text) => line(text))));
  }
  element.hidden = true;
  return { element, read, update };
}

/** @param {string} kind @param {string} title @param {string} unit @param {ChannelSetting} first @param {() => Promise<unknown>} changed */
function channelFields(kind, title, unit, first, changed) {
  const source = el("input", {
    name: `${kind}-channel`,
    value: first.channel,
    placeholder: "auto",
    autocomplete: "off",
    title: "A number, a name, or none",
  });
  const numbers = {
    gain: numberInput(`${kind}-gain`, { placeholder: "auto" }),
    offset: numberInput(`${kind}-offset`, { placeholder: "0" }),
    delay_s: numberInput(`${kind}-delay`, { placeholder: "0", min: "0", max: "2" }),
  };
  /** @param {Partial<ChannelSetting>} setting */
  function set(setting) {
    for (const key of /** @type {const} */ (["gain", "offset", "delay_s"])) {
      if (key in setting) numbers[key].value = String(setting[key] || "");
    }
  }
  const read = () => ({
    channel: source.value.trim(),
    gain: Number(numbers.gain.value),
    offset: Number(numbers.offset.value),
    delay_s: Number(numbers.delay_s.value),
  });
  set(first);
  const fields = row(
    field("Channel", source),
    field("Gain", numbers.gain),
    field(`Offset, ${unit}`, numbers.offset),
    field("Delay, s", numbers.delay_s),
  );
  fields.onchange = changed;
  const twoPoints = calibration(kind, unit, read, (setting) => {
    set(setting);
    return changed();
  });
  const element = el("fieldset", { className: "stack" }, el("legend", {}, title), fields, twoPoints);
  // Enter confirms a number here, and must not start the recording.
  element.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    event.target.blur();
  };
  return { element, read, set };
}
