/** @import {Feed, Test} from "../feed.js" */
/** @import {MarkerKind} from "../types.js" */
import { alarmBar } from "../alarms.js";
import { alertList } from "../alertlist.js";
import { curvePanels, DRAWN, referenceKey } from "../curves.js";
import { closeSheet, sheet } from "../dialogs.js";
import { button, byId, el, fill, setText, whenChanged } from "../dom.js";
import { MARKER_KEYS } from "../keys.js";
import { sweep } from "../waves/sweep.js";
import { actionBar } from "./actions.js";
import { clinicalCharts } from "./clinical.js";
import { Layout } from "./layout.js";
import { markingOf } from "./marking.js";
import { drawNumbers } from "./numbers.js";
import { drawPhase } from "./phase.js";
import { playbackBar } from "./playback.js";
import { drawPrecursors } from "./precursors.js";
import { supineLevels } from "./supine.js";
import { timeline } from "./timeline.js";
import { drawWindows, presentWindows, whyNoCurve } from "./windows.js";

/**
 * Builds the bedside view, which shows a live test and a replay alike.
 * @param {() => void} redraw asks for the next frame
 */
export function bedside(redraw) {
  const lanes = timeline(redraw);
  const drawCurves = curvePanels(byId("curves"));
  const waves = sweep(byId("sweep"));
  /** @type {ReturnType<typeof clinicalCharts> | undefined} */
  let drawClinical;
  const listButton = button("Alerts", listAlerts, "list");
  const drawAlarm = alarmBar(byId("alarm"), "", listButton);

  /** @type {ReturnType<typeof bind> | undefined} */
  let bound;

  /** @param {Feed} feed @param {ReturnType<typeof markingOf>} marking */
  function bind(feed, marking) {
    lanes.viewport.show(undefined);
    return { feed, marking, layout: new Layout(), drawActions: actionBar(feed, marking), playback: playbackBar(feed) };
  }

  function switchView() {
    bound?.layout.choose(!bound.layout.clinical);
    redraw();
  }
  byId("switch-view").onclick = switchView;

  function listAlerts() {
    const list = el("div");
    const changed = whenChanged();
    const locate = (/** @type {number} */ time) => {
      if (bound?.layout.clinical) switchView();
      lanes.viewport.around(time);
      closeSheet();
    };
    sheet("Alerts of this test", [list], () => {
      const test = bound?.feed.test;
      if (test) changed(test.alerts, () => fill(list, alertList(test.alerts, test.setting.start_s, locate)));
    });
  }

  /** @param {Test} test */
  function drawResearch(test) {
    const referenceWindow = comparableWindow(test);
    const advisories = test.alerts.filter((alert) => alert.ended_s === undefined);
    lanes.draw(test);
    drawCurves({ windows: presentWindows(test), advisories, referenceWindow, blank: whyNoCurve(test) });
    drawPrecursors(test);
    drawWindows(test);
    setText(byId("reference-key"), referenceKey(referenceWindow));
  }

  /** @param {Feed} feed @param {Test} test */
  function draw(feed, test) {
    const marking = markingOf(feed, test, redraw);
    if (bound?.marking !== marking) bound = bind(feed, marking);
    const supine = supineLevels(test);
    bound.layout.follow(test);
    // Canvases come first: lettering on one makes the browser work out the styles of all that has changed so far.
    if (bound.layout.clinical) {
      drawClinical ??= clinicalCharts(redraw);
      drawClinical(test, supine);
    } else drawResearch(test);
    waves.draw(feed);
    byId("bedside").classList.toggle("clinical", bound.layout.clinical);
    byId("bedside").classList.toggle("stale", feed.lost || test.stale);
    byId("bedside").classList.toggle("disconnected", feed.lost);
    setText(byId("other-view"), bound.layout.clinical ? "Research" : "Clinical");
    drawAlarm(feed, test);
    setText(listButton, `Alerts (${test.alerts.length})`);
    drawNumbers(test, supine);
    drawPhase(test);
    bound.drawActions(test);
    bound.playback.draw(test);
  }

  /** Acts on a key, and reports whether it had a meaning. @param {string} key */
  function press(key) {
    const replaying = bound && !byId("playback").hidden;
    const kind = /** @type {MarkerKind[]} */ (Object.keys(MARKER_KEYS)).find((each) => MARKER_KEYS[each] === key);
    if (kind) bound?.marking.press(kind);
    else if (key === "U") bound?.marking.desk.undo();
    else if (key === "V") switchView();
    else if (key === "L") listAlerts();
    else if (key === " " && replaying) bound?.playback.toggle();
    else if (key === "ARROWLEFT" && replaying) bound?.playback.skip(-10);
    else if (key === "ARROWRIGHT" && replaying) bound?.playback.skip(10);
    else return false;
    return true;
  }
  return { draw, press };
}

/** The papers' window that the rolling one is most like just now. @param {Test} test */
function comparableWindow(test) {
  const { name, upright } = test.state.phase;
  if (name === "nitroglycerine") return "N";
  if (!upright) return name === "recovery" ? "h" : "H";
  const filling = presentWindows(test).find((window) => window.name in DRAWN && window.status === "filling");
  return filling?.name ?? "T3";
}
