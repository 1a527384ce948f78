/** @import {Feed, Test} from "../feed.js" */
/** @import {MarkerKind} from "../types.js" */
/** @import {markingOf} from "./marking.js" */
import { call, server } from "../api.js";
import { attempt, confirmed, sheet } from "../dialogs.js";
import { button, byId, el, fill } from "../dom.js";
import { MARKER_KEYS } from "../keys.js";
import { markerEditor } from "../markers.js";
import { MARKERS } from "../words.js";

/**
 * Builds the operator's buttons for one test.
 * @param {Feed} feed
 * @param {ReturnType<typeof markingOf>} marking
 */
export function actionBar(feed, marking) {
  const { desk } = marking;

  function editMarkers() {
    const editor = markerEditor(desk);
    sheet("Markers", [editor.element], () => feed.test && editor.show(feed.test.markers, feed.test.setting.start_s));
  }

  async function endTest() {
    if (!(await confirmed("End this test?", "Recording and alarms stop, and the test cannot be continued.", "End test"))) return;
    if (await attempt(() => call("POST", `${feed.path || "/station"}/end`))) location.hash = `#/review${feed.path}`;
  }

  const kinds = /** @type {MarkerKind[]} */ (Object.keys(MARKERS));
  const markerButtons = kinds.map((kind) => button([MARKERS[kind], el("kbd", {}, MARKER_KEYS[kind])], () => marking.press(kind), "marker"));
  const undo = button(["Undo", el("kbd", {}, "U")], () => desk.undo());
  const end = button("End test", endTest, "danger");
  const next = button("Next patient", nextPatient, "primary");
  const element = byId("actions");
  fill(element, ...markerButtons, undo, button("Markers…", editMarkers), end, next);

  /** @param {Test} test */
  return (test) => {
    const { state, setting } = test;
    const live = setting.mode === "live";
    element.hidden = !server.may_operate;
    for (const [i, each] of markerButtons.entries()) {
      const isNext = test.running && kinds[i] === (state.phase.upright && test.patientAlarms.length ? "tilt_down" : state.next.marker);
      each.disabled = !server.may_operate || !test.running;
      each.classList.toggle("next", isNext);
      each.classList.toggle("primary", kinds[i] === state.next.marker && test.stepIsDue);
    }
    undo.disabled = !desk.canUndo;
    end.hidden = !(live || setting.rehearsal) || state.ended;
    next.hidden = !live || !state.ended;
  };
}

export async function nextPatient() {
  if (await attempt(() => call("POST", "/station/clear"))) location.hash = "#/";
}
