/** @import {Test} from "../feed.js" */
/** @import {Levels} from "./supine.js" */
import { Chart } from "../chart.js";
import { curvePanels } from "../curves.js";
import { byId } from "../dom.js";
import { drawLane } from "./lane.js";
import { CLOSE_UP_S } from "./layout.js";
import { diastolicTrace, heartTrace, meanTrace, pressureTrace } from "./traces.js";
import { wholeTest } from "./viewport.js";
import { presentWindows, whyNoCurve } from "./windows.js";

/**
 * Builds the charts of the clinical view. They take no zoom and no drag, so they always show the present.
 * @param {() => void} redraw
 * @returns {(test: Test, supine: Levels) => void}
 */
export function clinicalCharts(redraw) {
  const pressure = new Chart(byId("close-pressure"), "Each recorded pressure over the last two minutes", redraw);
  const rate = new Chart(byId("close-rate"), "Heart rate over the last two minutes", redraw);
  const strip = new Chart(byId("strip"), "Heart rate and pressure over the whole test: systolic, or mean where there is no other", redraw);
  const drawCurves = curvePanels(byId("rolling"), true);

  return (test, supine) => {
    if (!pressure.width) return;
    const to = Math.max(test.state.clock_s + 3, test.setting.start_s + CLOSE_UP_S);
    const time = { from: to - CLOSE_UP_S, to };
    const [chief, heart] = [pressureTrace(test), heartTrace(test, "rate")];
    const pressures = [
      { ...chief, level: test.meanOnly ? supine.map : supine.sbp },
      { ...diastolicTrace(test), level: supine.dbp },
    ];
    if (test.setting.feed.map_step_mmhg && !test.meanOnly) pressures.push({ ...meanTrace(test), level: supine.map });
    const title = test.meanOnly ? "Mean pressure, mmHg" : "Pressure, mmHg";
    drawLane(pressure, test, time, pressures, { title, large: true, namesMarkers: true });
    drawLane(rate, test, time, [{ ...heart, level: supine.rate }], { large: true, namesPauses: true, timed: true });
    if (strip.width) {
      drawLane(strip, test, wholeTest(test), [chief, heart], {
        title: "Whole test",
        namesMarkers: true,
        namesPauses: true,
        timed: true,
      });
      if (test.meanOnly)
        strip.text("mean", strip.box.left + 4, strip.box.top + 2, chief.ink, { baseline: "top", bold: true, backed: true });
      strip.clipped(() => strip.shade(time.from, time.to, "ink", 0.1));
    }
    const windows = presentWindows(test).filter((window) => window.name === "rolling");
    drawCurves({ windows, advisories: [], referenceWindow: "", blank: whyNoCurve(test) });
  };
}
