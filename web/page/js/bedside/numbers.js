/** @import {Test} from "../feed.js" */
/** @import {Precursor} from "../types.js" */
import { byId, el, fill, setText, whenChanged } from "../dom.js";
import { clock, fixed, NO_VALUE, PHASES } from "../words.js";

/** The rate is the mean over so many beats, as on a bedside monitor; the pressure is the newest beat's. */
const RATE_BEATS = 4;

/** @param {Test} test */
export function heartRate({ beats: { rr_ms }, marks }) {
  let [total, n] = [0, 0];
  for (let i = rr_ms.length - 1; n < RATE_BEATS && rr_ms[i] > 0; i--) {
    [total, n] = [total + rr_ms[i], n + 1];
    if (marks.gaps.has(i)) break;
  }
  return n ? (60000 * n) / total : null;
}

/** @param {Test} test */
export function drawNumbers(test) {
  const [rr, sbp, dbp] = [test.beats.rr_ms, test.beats.sbp_mmhg, test.beats.dbp_mmhg].map((values) => values.at(-1) || null);
  setText(byId("rate"), fixed(heartRate(test)));
  setText(byId("sbp"), fixed(sbp));
  setText(byId("dbp"), sbp && dbp ? `/${fixed(dbp)}` : "");
  const old = test.stale && Number.isFinite(test.age) && (test.state.ended ? "last value" : `${clock(test.age)} old`);
  setText(byId("rate-note"), old || (rr ? `RR ${fixed(rr)} ms` : ""));
  setText(byId("pressure-note"), sbp ? old || "" : rr ? "no reading" : "");
  drawRisk(test);
  drawPhase(test);
  drawPrecursors(test);
}

/** @param {Test} test */
function drawRisk({ state: { risk } }) {
  // A score, which a percent sign would pass off as a probability.
  setText(byId("risk"), risk.value === null ? NO_VALUE : fixed(100 * risk.value));
  byId("risk-fill").style.width = `${100 * (risk.value ?? 0)}%`;
  byId("risk-threshold").style.left = `${100 * risk.threshold}%`;
  setText(byId("risk-reasons"), (risk.reasons ?? []).slice(0, 2).join("\n"));
}

/** The protocol's next step: its marker, its words, and the seconds until it is due. @param {Test} test */
export function nextStep({ state: { phase, clock_s }, setting: { steps } }) {
  const { kind, words, minutes } = {
    supine: { kind: "tilt_up", words: "Tilt up", minutes: steps.supine_min },
    tilt: steps.nitroglycerine_min
      ? { kind: "nitroglycerine", words: "Nitroglycerine", minutes: steps.tilt_min }
      : { kind: "tilt_down", words: "Tilt down", minutes: steps.tilt_min },
    nitroglycerine: { kind: "tilt_down", words: "Tilt down", minutes: steps.nitroglycerine_min },
    recovery: { kind: "", words: "End", minutes: steps.recovery_min },
  }[phase.name];
  return { kind, words, seconds: 60 * minutes - Math.floor(Math.max(0, clock_s - phase.start_s)) };
}

/** @param {Test} test */
function drawPhase(test) {
  const { phase, clock_s, ended } = test.state;
  const { words, seconds } = nextStep(test);
  setText(byId("phase-name"), PHASES[phase.name] + (phase.episode > 1 ? ` ${phase.episode}` : ""));
  setText(byId("phase-time"), clock(clock_s - phase.start_s));
  setText(byId("phase-next"), ended ? "Test ended" : seconds > 0 ? `${words} in ${clock(seconds)}` : `${words} is due`);
  byId("phase-next").classList.toggle("due", !ended && seconds <= 0);
}

/** @type {Record<string, string>} */
const VERDICTS = { vasovagal: "as in vasovagal", healthy: "as in healthy", unclear: "cannot tell", none: "no usable pressure" };
const precursorsChanged = whenChanged();

/** @param {Test} test */
function drawPrecursors({ setting: { precursors } }) {
  precursorsChanged(precursors, () =>
    fill(
      byId("precursors"),
      el(
        "h2",
        {},
        el("span", {}, "Smallest pressure changes"),
        el("span", { title: "How far the RR and pressure curves mirror each other, from −1 to 1" }, "mirror"),
      ),
      ...["H", "T1"].map((name) =>
        precursorRow(
          name,
          precursors?.findLast((each) => each.window === name),
        ),
      ),
    ),
  );
}

/** @param {string} name @param {Precursor | undefined} precursor */
function precursorRow(name, precursor) {
  const { verdict = "", value = null, low, high, mirror, message = "" } = precursor ?? {};
  const label = el("b", {}, name);
  label.style.color = `var(--window-${name})`;
  return el(
    "p",
    { title: message },
    label,
    el(
      ["vasovagal", "healthy"].includes(verdict) ? "b" : "span",
      { className: precursor ? "" : "muted" },
      VERDICTS[verdict] ?? "needs a whole window",
    ),
    el("span", {}, value === null ? "" : `${fixed(value, 2)} (${fixed(low, 2)}–${fixed(high, 2)})`),
    el("span", {}, fixed(mirror, 2)),
  );
}
