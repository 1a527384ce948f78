/** @import {Feed, Test} from "../feed.js" */
import { alarmBar } from "../alarms.js";
import { alertList } from "../alertlist.js";
import { curvePanels, DRAWN, referenceKey } from "../curves.js";
import { closeSheet, sheet } from "../dialogs.js";
import { button, byId, el, fill, setText, whenChanged } from "../dom.js";
import { actionBar } from "./actions.js";
import { drawNumbers } from "./numbers.js";
import { playbackBar } from "./playback.js";
import { timeline } from "./timeline.js";
import { drawWindows, presentWindows } from "./windows.js";

/**
 * Builds the bedside view, which shows a live test and a replay alike.
 * @param {() => void} redraw asks for the next frame
 */
export function bedside(redraw) {
  const lanes = timeline(redraw);
  const drawCurves = curvePanels(byId("curves"));
  const listButton = button("Alerts", listAlerts);
  const drawAlarm = alarmBar(byId("alarm"), "", listButton);

  /** @type {{feed: Feed, identity: string, actions: ReturnType<typeof actionBar>, playback: ReturnType<typeof playbackBar>} | undefined} */
  let bound;

  function listAlerts() {
    const list = el("div");
    const changed = whenChanged();
    const locate = (/** @type {number} */ time) => {
      lanes.viewport.around(time);
      closeSheet();
    };
    const alerts = () => bound?.feed.test?.alerts ?? [];
    sheet("Alerts of this test", [list], () => changed(alerts(), () => fill(list, alertList(alerts(), locate))));
  }

  /** @param {Feed} feed @param {Test} test */
  function draw(feed, test) {
    // Undo must never reach into another patient's test.
    const identity = `${test.setting.session_id} ${test.setting.name}`;
    if (bound?.feed !== feed || bound.identity !== identity) {
      bound = { feed, identity, actions: actionBar(feed, redraw), playback: playbackBar(feed) };
      lanes.viewport.show(undefined);
    }
    // Canvases come first: lettering on one makes the browser work out the styles of all that has changed so far.
    const referenceWindow = comparableWindow(test);
    lanes.draw(test);
    drawCurves({ windows: presentWindows(test), advisories: test.alerts.filter((alert) => alert.ended_s === undefined), referenceWindow });
    byId("bedside").classList.toggle("stale", feed.lost || test.stale);
    byId("bedside").classList.toggle("disconnected", feed.lost);
    drawAlarm(feed, test);
    setText(listButton, `Alerts (${test.alerts.length})`);
    drawNumbers(test);
    drawWindows(test);
    setText(byId("reference-key"), referenceKey(referenceWindow));
    bound.actions.draw(test);
    bound.playback.draw(test);
  }

  /** Acts on a key, and reports whether it had a meaning. @param {string} key */
  function press(key) {
    const replaying = bound && !byId("playback").hidden;
    if (key in (bound?.actions.keys ?? {})) bound?.actions.keys[key].click();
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
