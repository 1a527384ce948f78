import { el, field, select } from "../dom.js";
import { numberInput } from "./calibration.js";
import { channelWords } from "./importchannels.js";

/** @param {string[]} values */
const asThey = (...values) => Object.fromEntries(values.map((value) => [value, value]));

/** The keys of a config's [input], each with its title and its choices or kind. @type {Record<string, [string, ("text" | "number" | Record<string, string>)]>} */
const SETTINGS = {
  time_column: ["Time column", "text"],
  rr_column: ["RR column", "text"],
  sbp_column: ["Systolic column", "text"],
  dbp_column: ["Diastolic column", "text"],
  map_column: ["Mean pressure column", "text"],
  marker_column: ["Marker column", "text"],
  time_unit: ["Time unit", asThey("s", "ms", "us", "ns", "min", "h")],
  rr_unit: ["RR unit", asThey("ms", "s", "us", "bpm")],
  pressure_unit: ["Pressure unit", asThey("mmHg", "kPa")],
  time_at: ["Time marks", asThey("end", "start", "arrival")],
  rr_sample_rate: ["RR sample rate", "number"],
  rows: ["Rows", asThey("beats", "held")],
  beat_flags: ["Beat flags", asThey("as-written", "reversed", "none")],
  part: ["Sheet or copy", "number"],
  separator: ["Separator", asThey("comma", "semicolon", "tab", "space")],
  encoding: ["Encoding", "text"],
};

/** @param {string} key */
const flagOf = (key) => `--${key.replaceAll("_", "-")}`;

/** Names the controls where a message names the command's flags. @param {string} text */
export const inPageWords = (text) =>
  Object.entries(SETTINGS).reduce(
    (words, [key, [title]]) => words.replace(new RegExp(`${flagOf(key)}(?![\\w-])|input\\.${key}\\b`, "g"), `“${title}”`),
    channelWords(text).replace("and this file with --markers", "and this file with it, under a name that starts the same"),
  );

/**
 * Lets the user say how a table is laid out.
 * @param {Record<string, string | number>} first
 * @param {string} trouble what is wrong with the reading: the settings that it names are shown, and the rest folded away
 */
export function layoutChoices(first, trouble) {
  const controls = Object.entries(SETTINGS).map(([key, [title, kind]]) => {
    const value = String(first[key] ?? "");
    const control =
      typeof kind === "object"
        ? select({ "": "Automatic", ...kind }, value)
        : (kind === "number" ? numberInput : textInput)(key, { value, placeholder: "Automatic" });
    control.name = key;
    return { key, kind, control, element: field(title, control), urged: value !== "" || trouble.includes(flagOf(key)) };
  });
  /** @param {boolean} urged */
  const grid = (urged) => el("div", { className: "settings" }, ...controls.filter((it) => it.urged === urged).map((it) => it.element));
  const rest = el("details", {}, el("summary", {}, "Columns, units and layout"), grid(false));
  return {
    element: el("div", { className: "stack" }, controls.some(({ urged }) => urged) && grid(true), rest),
    read: () =>
      Object.fromEntries(
        controls
          .filter(({ control }) => control.value.trim())
          .map(({ key, kind, control }) => [key, kind === "number" ? Number(control.value) : control.value.trim()]),
      ),
  };
}

/** @param {string} name @param {Partial<HTMLInputElement>} [more] */
const textInput = (name, more) => el("input", { name, autocomplete: "off", ...more });
