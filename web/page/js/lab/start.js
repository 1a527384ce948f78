/** @import {Feed, Test} from "../feed.js" */
/** @import {WaveSettings} from "./channels.js" */
/** @import {Steps} from "../types.js" */
import { call } from "../api.js";
import { heartRate } from "../bedside/numbers.js";
import { attempt } from "../dialogs.js";
import { button, card, el, field, fill, line, row, segments, select, setText } from "../dom.js";
import { testTone } from "../sound.js";
import { count, fixed, pressures, reading } from "../words.js";
import { openReplay } from "./archive.js";
import { channelsCard } from "./channels.js";
import { detailsFields } from "./details.js";

/**
 * @typedef {"serial" | "tcp" | "follow" | "dataq"} SourceKind
 * @typedef {{source: {kind: SourceKind, address: string, baud: number}, protocol: string, ports: string[], waves: WaveSettings,
 *   protocols: {name: string, title: string, steps: Steps}[]}} Choices
 */

const ADDRESS_NAMES = {
  serial: "Port",
  tcp: "Host and port, as HOST:PORT",
  follow: "Export folder or file, on the monitor's PC",
  dataq: "Port of the converter",
};
const PATIENTS = {
  mixed: "Mixed faint",
  cardioinhibitory: "Faint with asystole",
  vasodepressor: "Vasodepressor faint",
  pots: "POTS",
  negative: "No faint",
};
const BAUDS = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600];

/** The page on which a test is set up and started. @param {Feed} main */
export function startPage(main) {
  const element = el("div");
  const verdict = el("strong", { role: "status" });
  const particulars = el("div", { className: "muted" });
  const check = el("div", { className: "check-result stack", id: "check-result" }, verdict, particulars);
  /** @type {ReturnType<typeof startForm> | undefined} */
  let form;
  attempt(async () => {
    form = startForm(await call("GET", "/station"), check);
    fill(element, form.element);
    update();
  });
  function update() {
    if (main.test) showCheck(main.test, main.lost, verdict, particulars);
    form?.update(main);
  }
  return { element, update };
}

/** @param {Choices} choices @param {HTMLElement} check */
function startForm(choices, check) {
  const source = sourceFields(choices);
  const protocol = select(Object.fromEntries(choices.protocols.map(({ name, title }) => [name, title])), choices.protocol);
  const plan = el("ul");
  const showPlan = () => fill(plan, ...planOf(choices.protocols[protocol.selectedIndex].steps).map((step) => el("li", {}, step)));
  protocol.onchange = showPlan;
  showPlan();
  const details = detailsFields();
  const patient = select(PATIENTS, "mixed", "Simulated patient");
  const begin = (/** @type {string} */ how, more = {}) =>
    attempt(() => call("POST", `/station/${how}`, { source: source.read(), protocol: protocol.value, waves: channels.read(), ...more }));
  const channels = channelsCard(choices.waves, () => begin("check"));

  const form = el(
    "form",
    { className: "stack" },
    el("h2", {}, "New test"),
    el(
      "div",
      { className: "columns" },
      card(
        "1. Source",
        source.element,
        button("Check that beats arrive", () => begin("check")),
        check,
      ),
      card("2. Protocol", field("Protocol", protocol), plan),
      card("3. Subject", details.element),
    ),
    channels.element,
    row(
      el("button", { className: "primary start-test" }, "Start recording"),
      button("Test the alarm sound", testTone),
      button("Practise on a simulated patient", () => openReplay({ patient: patient.value, protocol: protocol.value })),
      patient,
    ),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    begin("start", details.read());
  };
  return { element: form, update: (/** @type {Feed} */ feed) => channels.update(feed, source.read().kind === "dataq") };
}

/** @param {Choices} choices */
function sourceFields({ source, ports }) {
  let kind = source.kind;
  /** @type {Record<string, string>} */
  const addresses = { serial: ports[0] ?? "", dataq: ports[0] ?? "", [kind]: source.address || (ports[0] ?? "") };
  const address = el("input", { name: "address", required: true, autocomplete: "off", spellcheck: false });
  const addressField = field("", address);
  const bauds = [...new Set([...BAUDS, source.baud])].map((baud) => [baud, String(baud)]);
  const baud = select(Object.fromEntries(bauds), String(source.baud));
  const baudField = field("Baud", baud);
  const kinds = el("fieldset", { className: "segments", ariaLabel: "Kind of source" });
  function show() {
    address.value = addresses[kind] ?? "";
    address.setAttribute("list", kind === "serial" || kind === "dataq" ? "ports" : "");
    setText(addressField.children[0], ADDRESS_NAMES[kind]);
    baudField.hidden = kind !== "serial";
  }
  segments(kinds, { serial: "Serial", tcp: "Network", follow: "Export file", dataq: "DATAQ" }, kind, (chosen) => {
    addresses[kind] = address.value;
    kind = chosen;
    show();
  });
  show();
  const known = el("datalist", { id: "ports" }, ...ports.map((value) => el("option", { value })));
  return {
    element: el("div", { className: "stack" }, kinds, row(addressField, baudField), known),
    // Windows puts a copied path in quotes.
    read: () => ({ kind, address: address.value.trim().replace(/^"(.*)"$/, "$1"), baud: Number(baud.value) }),
  };
}

/** @param {Steps} steps */
const planOf = (steps) =>
  [
    `${steps.supine_min} min supine`,
    `${steps.tilt_min} min upright at ${steps.angle_deg}°`,
    steps.nitroglycerine_min ? `${steps.nitroglycerine_min} min after nitroglycerine, ${steps.dose}` : "",
    `${steps.recovery_min} min supine again`,
  ].filter(Boolean);

/** @param {Test} test @param {boolean} lost @param {HTMLElement} verdict @param {HTMLElement} particulars */
function showCheck(test, lost, verdict, particulars) {
  const { mode, feed } = test.setting;
  const beats = test.beats.time_s.length;
  const say = (/** @type {string} */ words, /** @type {string} */ className, /** @type {string[]} */ lines) => {
    setText(verdict, words);
    verdict.className = className;
    fill(particulars, ...lines.map((text) => line(text)));
  };
  if (mode !== "check" || lost) say("Not checked yet", "muted", ["A check records nothing."]);
  else if (feed.link === "down") say("No link", "problem", [feed.link_detail ?? ""]);
  else if (!beats && feed.channels?.length)
    say("Waiting for a beat in the waves…", "caution", ["If none comes, check the channels below."]);
  else if (!beats)
    say(
      "Waiting for a beat…",
      "caution",
      feed.skipped_rows ? ["Something arrives, but not beats. Check the baud rate.", ...(feed.problems ?? []).slice(-1)] : [],
    );
  else if (test.stale) say("Beats have stopped", "caution", [`${count(beats, "beat")} came, the last ${fixed(test.age)} s ago.`]);
  else {
    const values = `${fixed(heartRate(test))} bpm, ${pressures(test.beats, beats - 1)}, ${count(beats, "beat")} so far`;
    const arrive = feed.simulated ? "SIMULATED beats arrive" : "Beats arrive";
    const lines = feed.channels?.length ? [values] : [values, ...reading(feed).slice(0, 5)]; // waves have a card of their own
    const noPressure =
      feed.channels?.some(({ kind }) => kind === "pressure" || kind === "pleth") && !test.beats.sbp_mmhg.slice(-8).some(Boolean);
    if (test.state.alarms.some(({ kind }) => kind === "faulty_samples")) say(`${arrive}, but the samples are faulty`, "problem", lines);
    else if (test.state.alarms.some(({ kind, over }) => kind === "lead_lost" && !over))
      say(`${arrive}, but not from the ECG`, "caution", ["Check the electrodes, and the ECG's channel below.", ...lines]);
    else if (noPressure) say(`${arrive}, but no pressure`, "caution", ["Check the pressure's channel and gain below.", ...lines]);
    else say(`✓ ${arrive}`, "good", lines);
  }
}
