/** @import {Feed, Test} from "../feed.js" */
/** @import {Marker, MarkerKind} from "../types.js" */
import { call, server } from "../api.js";
import { attempt, closeSheet, confirmed, sheet, toast } from "../dialogs.js";
import { button, byId, el, field, fill, row } from "../dom.js";
import { MarkerDesk, markerEditor } from "../markers.js";
import { clock, MARKERS } from "../words.js";
import { nextStep } from "./numbers.js";

/** @type {Record<MarkerKind, string>} */
export const MARKER_KEYS = { tilt_up: "T", nitroglycerine: "N", tilt_down: "D", symptom: "S", syncope: "F", note: "M" };
const SYMPTOMS = ["Dizziness", "Nausea", "Sweating", "Pallor", "Blurred vision", "Palpitations"];
const BACKDATE_S = 10;

/**
 * Builds the operator's buttons for one test.
 * @param {Feed} feed
 * @param {() => void} redraw
 */
export function actionBar(feed, redraw) {
  const desk = new MarkerDesk(feed.path, redraw);

  /** @param {MarkerKind} kind */
  const place = (kind) =>
    attempt(async () => {
      // A second Tilt up or Tilt down moves no window, and the operator should know.
      const repeated = kind === (feed.test?.state.phase.upright ? "tilt_up" : "tilt_down");
      const marker = await desk.place({ kind });
      if (kind === "note") askForWords(marker);
      else announce(marker, repeated ? `, but the patient was ${kind === "tilt_up" ? "already" : "not"} upright` : "");
    });

  /** @param {Marker} marker @param {Partial<Marker>} fields */
  const amend = (marker, fields) => attempt(async () => announce(await desk.change(marker, fields), ""));

  /** The server answers only once a live marker is on disk. @param {Marker} marker @param {string} caveat */
  function announce(marker, caveat) {
    const kept = feed.test?.setting.mode === "live" ? "saved" : "in this replay only";
    const unnamed = marker.kind === "symptom" && marker.label === MARKERS.symptom;
    toast(
      `${marker.label} at ${clock(marker.time_s)}, ${kept}${caveat}`,
      ...(unnamed ? SYMPTOMS : []).map((label) => button(label, () => amend(marker, { label }))),
      button(`${BACKDATE_S} s earlier`, () => amend(marker, { time_s: Math.max(0, marker.time_s - BACKDATE_S) })),
      button("Undo", () => desk.undo()),
    );
  }

  /** The note has its time already, so typing can take as long as it needs. @param {Marker} marker */
  function askForWords(marker) {
    const words = el("input", { maxLength: 500, autofocus: true });
    const form = el("form", {}, row(field("What happened", words), el("button", { className: "primary" }, "Save")));
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (await amend(marker, { label: words.value })) closeSheet();
    };
    sheet(`Note at ${clock(marker.time_s)}`, [form]);
  }

  function editMarkers() {
    const editor = markerEditor(desk);
    sheet("Markers", [editor.element], () => editor.show(feed.test?.markers ?? []));
  }

  async function endTest() {
    if (!(await confirmed("End this test?", "Recording and alarms stop, and the test cannot be continued.", "End test"))) return;
    if (await attempt(() => call("POST", "/station/end"))) location.hash = "#/review";
  }

  const kinds = /** @type {MarkerKind[]} */ (Object.keys(MARKERS));
  const markerButtons = kinds.map((kind) => button([MARKERS[kind], el("kbd", {}, MARKER_KEYS[kind])], () => place(kind), "marker"));
  const undo = button(["Undo", el("kbd", {}, "U")], () => desk.undo());
  const end = button("End test", endTest, "danger");
  const next = button("Next patient", nextPatient, "primary");
  const element = byId("actions");
  fill(element, ...markerButtons, undo, button("Markers…", editMarkers), end, next);

  return {
    /** U works before its button has been drawn as enabled. @type {Record<string, {click: () => unknown}>} */
    keys: { ...Object.fromEntries(kinds.map((kind, i) => [MARKER_KEYS[kind], markerButtons[i]])), U: { click: () => desk.undo() } },
    /** @param {Test} test */
    draw(test) {
      const live = test.setting.mode === "live";
      const due = nextStep(test).kind;
      element.hidden = !server.may_operate;
      for (const [i, each] of markerButtons.entries()) {
        each.disabled = !server.may_operate || !test.running;
        each.classList.toggle("next", kinds[i] === due);
      }
      undo.disabled = !desk.canUndo;
      end.hidden = !live || test.state.ended;
      next.hidden = !live || !test.state.ended;
    },
  };
}

export async function nextPatient() {
  if (await attempt(() => call("POST", "/station/clear"))) location.hash = "#/";
}
