/** @import {Test} from "../feed.js" */
/** @import {Levels} from "./supine.js" */
import { byId, setText } from "../dom.js";
import { clock, fixed, NO_VALUE } from "../words.js";

/** The rate is the mean over so many beats, as on a bedside monitor, or over fewer that fill this time. */
const [RATE_BEATS, RATE_MS] = [4, 5000];

/** A cuff that calibrates holds one pressure after another, and may read high in the middle of a collapse. */
const LEAST_PULSE_MMHG = 4;

/** @param {Test} test */
export function heartRate({ beats: { rr_ms }, marks }) {
  let [total, n] = [0, 0];
  for (let i = rr_ms.length - 1; n < RATE_BEATS && total < RATE_MS && rr_ms[i] > 0; i--) {
    [total, n] = [total + rr_ms[i], n + 1];
    if (marks.gaps.has(i)) break;
  }
  return n ? (60000 * n) / total : null;
}

/** @param {Test} test @param {Levels} supine */
export function drawNumbers(test, supine) {
  const [rr, rate, silent] = [test.beats.rr_ms.at(-1), fixed(heartRate(test)), test.state.silent_s];
  const old = test.stale && Number.isFinite(test.age) ? (test.state.ended ? "last value" : `${clock(test.age)} old`) : "";
  const fromPulse = test.setting.feed.interval === "pulse" || test.marks.from_pulse.has(test.beats.time_s.length - 1);
  setText(byId("rate"), silent ? "" : rate);
  setText(byId("rate-note"), silent ? `last ${rate} bpm` : old || (rr ? `${fromPulse ? "pulse" : "RR"} ${fixed(rr)} ms` : ""));
  setText(byId("rate-supine"), supine.rate && !silent ? `supine ${fixed(supine.rate)}` : "");
  drawPressure(test, supine, old);
  drawRisk(test);
  drawLimits(test);
  drawSilence(test);
}

/** A note has room for 120/80, or else for the mean. @param {Levels} pressures */
function written({ sbp, dbp, map }) {
  if (!sbp) return map ? `mean ${fixed(map)}` : "";
  return `${fixed(sbp)}${dbp ? `/${fixed(dbp)}` : ""}`;
}

/** @param {Test} test @param {Levels} supine @param {string} old says why the numbers are not the present ones */
function drawPressure({ beats, marks, meanOnly, state: { alarms, silent_s: silent } }, supine, old) {
  const [rr, sbp, dbp, map] = [beats.rr_ms, beats.sbp_mmhg, beats.dbp_mmhg, beats.map_mmhg].map((values) => values.at(-1) || undefined);
  const pulseless = sbp !== undefined && dbp !== undefined && sbp - dbp < LEAST_PULSE_MMHG;
  const [now, level] = [written({ sbp, dbp, map }), written(supine)];
  const missing = !silent && marks.calibrating.has(beats.time_s.length - 1) ? "cuff calibrating" : rr ? "no reading" : "";
  const limited = alarms.some(({ number }) => number === "map"); // on a phone, the limit takes half of the title's line
  setText(byId("pressure-title"), !meanOnly ? "Pressure" : limited ? "Mean" : "Mean pressure");
  setText(byId("sbp"), silent ? NO_VALUE : fixed(meanOnly ? map : sbp));
  setText(byId("dbp"), !silent && sbp && dbp ? `/${fixed(dbp)}` : "");
  setText(byId("map"), !silent && !meanOnly && map ? `(${fixed(map)})` : "");
  setText(byId("pressure-note"), !now ? missing : silent ? `last ${now}` : old || (pulseless ? "no pulse in the cuff" : ""));
  setText(byId("pressure-supine"), level && `supine ${level}`);
  byId("sbp-panel").classList.toggle("doubted", pulseless);
}

/** Counts the seconds without a beat, where the rate was. @param {Test} test */
function drawSilence({ state: { silent_s }, signalLost: technical }) {
  byId("rate-panel").dataset.silent = !silent_s ? "" : technical ? "link" : "heart";
  setText(byId("rate-title"), !silent_s ? "Heart rate" : technical ? "No signal for" : "No beat for");
  setText(byId("rate-unit"), silent_s ? "" : "bpm");
  const long = silent_s !== undefined && silent_s >= 1000;
  setText(byId("silence"), silent_s ? String(Math.floor(long ? silent_s / 60 : silent_s)) : "");
  setText(byId("silence-unit"), silent_s ? (long ? " min" : " s") : "");
}

/** A number that is beyond its limit flashes, acknowledged or not, and shows that limit. @param {Test} test */
function drawLimits({ state: { alarms, silent_s } }) {
  for (const panel of ["rate", "sbp", "risk"]) {
    const alarm = silent_s ? undefined : alarms.find(({ number }) => (number === "map" ? "sbp" : number) === panel);
    byId(`${panel}-panel`).dataset.alarm = alarm?.priority ?? "";
    setText(byId(`${panel}-limit`), `${alarm?.number === "map" ? "mean " : ""}${alarm?.limit ?? ""}`);
  }
}

/** @param {Test} test */
function drawRisk({ state: { risk, silent_s } }) {
  const value = silent_s ? null : risk.value;
  // A score, which a percent sign would pass off as a probability.
  setText(byId("risk"), value === null ? NO_VALUE : fixed(100 * value));
  byId("risk-fill").style.width = `${100 * (value ?? 0)}%`;
  byId("risk-caution").hidden = !risk.caution;
  byId("risk-caution").style.left = `${100 * (risk.caution ?? 0)}%`;
  byId("risk-threshold").style.left = `${100 * risk.threshold}%`;
  setText(byId("risk-reasons"), silent_s ? "No beats are arriving" : (risk.reasons ?? []).slice(0, 2).join("\n"));
}
