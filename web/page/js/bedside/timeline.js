/** @import {Test} from "../feed.js" */
/** @import {CurveName} from "../types.js" */
import { Chart } from "../chart.js";
import { CURVES } from "../curves.js";
import { byId, segments, setText } from "../dom.js";
import { fixed, pressures } from "../words.js";
import { drawHeat } from "./heat.js";
import { drawLane, drawRisk } from "./lane.js";
import { heartTrace, pressureTrace } from "./traces.js";
import { firstAt, Viewport } from "./viewport.js";

const LANES = {
  "rate-lane": "Heart rate over the test, with markers and windows",
  "pressure-lane": "Pressure over the test: systolic, or mean where there is no other",
  "risk-lane": "Syncope risk and alerts over the test",
  "heat-lane": "Asymmetry over the test, by size of change",
};

/**
 * Builds the lanes that share the test's time axis, with their tools.
 * @param {() => void} redraw
 */
export function timeline(redraw) {
  const viewport = new Viewport(redraw);
  const lanes = Object.entries(LANES).map(([id, description]) => new Chart(byId(id), description, redraw));
  for (const lane of lanes) viewport.steerWith(lane);

  /** @type {{heat?: CurveName, heart: "rate" | "rr"}} */
  const chosen = { heart: "rate" };
  const choose = (/** @type {Partial<typeof chosen>} */ change) => {
    Object.assign(chosen, change);
    redraw();
  };
  const showHeat = segments(byId("heat-choice"), { mi_sbp: "Pressure MI", mi_rr: "RR MI", gpi: "GPI" }, "mi_sbp", (heat) =>
    choose({ heat }),
  );
  segments(byId("trace-choice"), { rate: "Rate", rr: "RR" }, chosen.heart, (heart) => choose({ heart }));
  const zooms = { all: "Whole test", "600s": "10 min", "120s": "2 min" };
  const showZoom = segments(byId("zoom-choice"), zooms, "all", (zoom) => viewport.show(Number.parseInt(zoom, 10) || undefined));

  /** @param {Test} test */
  function draw(test) {
    const [rate, pressure, risk, heat] = lanes;
    if (!rate.width) return;
    const time = viewport.range(test);
    drawLane(rate, test, time, [heartTrace(test, chosen.heart)], { research: true, namesMarkers: true, namesPauses: true });
    drawLane(pressure, test, time, [pressureTrace(test)], { research: true });
    drawRisk(risk, test, time);
    const curve = chosen.heat ?? (test.beats.time_s.length && !test.setting.feed.sbp_step_mmhg ? "mi_rr" : "mi_sbp");
    drawHeat(heat, test, time, curve);
    showHeat(curve);
    setText(byId("heat-low"), CURVES[curve].below);
    setText(byId("heat-high"), CURVES[curve].above);
    showZoom(viewport.end === undefined ? (viewport.span ? `${viewport.span}s` : "all") : "");
    const { pointer, end } = viewport;
    for (const lane of lanes) if (pointer !== undefined) lane.clipped(() => lane.vertical(pointer, "accent"));
    const lookingBack = end !== undefined && end < test.state.clock_s;
    byId("readout").className = `readout ${pointer === undefined ? "caution" : ""}`;
    setText(byId("readout"), pointer === undefined ? (lookingBack ? "Showing an earlier stretch" : "") : beatAt(test, pointer));
  }
  return { draw, viewport };
}

/** @param {Test} test @param {number} time */
function beatAt(test, time) {
  const { beats } = test;
  const i = firstAt(beats.time_s.length, (n) => beats.time_s[n], time);
  if (i === beats.time_s.length) return "";
  const unmeasured = !test.joins(i) && time < beats.time_s[i] - 1;
  if (unmeasured) return test.pauses.has(i) ? `Pause of ${fixed(beats.rr_ms[i] / 1000, 1)} s, until ${test.clock(beats.time_s[i])}` : "Gap";
  return `${test.clock(beats.time_s[i])} · RR ${fixed(beats.rr_ms[i] || null)} ms · ${pressures(beats, i)}`;
}
