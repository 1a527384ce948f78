/** @import {Feed} from "../feed.js" */
/** @import {BeatWindow, Result} from "../types.js" */
import { alertList } from "../alertlist.js";
import { API, call, server } from "../api.js";
import { nextPatient } from "../bedside/actions.js";
import { standing } from "../bedside/windows.js";
import { curvePanels, DRAWN, referenceKey } from "../curves.js";
import { attempt, closeSheet, messageOf, sheet, toast } from "../dialogs.js";
import { button, card, el, fill, line, refill, row, select, setText, whenChanged } from "../dom.js";
import { openReplay } from "../lab/archive.js";
import { detailsFields } from "../lab/details.js";
import { MarkerDesk, markerEditor } from "../markers.js";
import { waveStrip } from "../waves/strip.js";
import { count, resolution, startOf } from "../words.js";
import { clinicalCard } from "./clinical.js";
import { beatEditor } from "./editor.js";
import { finishCard } from "./finish.js";
import { outcomeCard } from "./outcome.js";
import { variabilityPlots } from "./plots.js";
import { suggestions } from "./suggestions.js";
import { asymmetryTable, lengthsTable, variabilityTable } from "./tables.js";
import { traces } from "./traces.js";
import { waveGuide } from "./waves.js";

/**
 * The page with everything computed from one test. While the test runs, it follows the windows as they complete.
 * @param {string} path where the test's routes are
 * @param {Feed | undefined} feed is undefined for a test that is only in the archive
 */
export function reviewPage(path, feed) {
  /** @type {Result | undefined} */
  let result;
  const heading = el("div", { className: "row heading" });
  const summary = line("Computing…", "muted");
  const [outcome, finish] = [outcomeCard(), finishCard(path, load)];
  const [pauses, upright] = ["pauses", "upright"].map((key) => clinicalCard(key, showPause));
  const desk = new MarkerDesk(path, load);
  const markers = markerEditor(desk);
  const view = traces(server.may_operate ? desk : undefined, (selection) => {
    editor.selected(selection);
    // A click on the waves must not move them under the pointer.
    if (selection && selection.from === selection.to && result?.source.channels) waves.reveal(selection.from);
  });
  const offer = suggestions(desk, view.focus);
  const waves = waveStrip(path, server.may_operate ? (time) => editor.point(time) : undefined);
  const editor = beatEditor(path, view, load, waves.showCursor);
  const curves = el("div", { className: "curves", id: "review-curves" });
  const drawCurves = curvePanels(curves);
  const bandsKey = line("", "reference-key");
  const episodes = select({}, "", "Tilt");
  const bandsOf = select(Object.fromEntries(Object.keys(DRAWN).map((name) => [name, `Reference for ${name}`])), "T1", "Reference window");
  const plots = variabilityPlots();
  const [asymmetry, variability, alerts] = [1, 2, 3].map(() => el("div", { className: "stack" }));
  episodes.onchange = bandsOf.onchange = showWindows;

  let requests = 0;
  async function load() {
    const request = ++requests;
    try {
      const answer = await call("GET", `${path}${feed ? "/live" : ""}?review`);
      if (request !== requests) return;
      result = answer;
      show(answer);
    } catch (error) {
      setText(summary, messageOf(error));
    }
  }

  /** @param {Result} result */
  function show(result) {
    const { session, source } = result;
    refill(heading, el("h2", {}, session?.subject || session?.id || feed?.test?.setting.name), ...actions(path, feed, result, load));
    const facts = [source.simulated && "SIMULATED", feed?.test?.running && "So far", session && startOf(session)];
    facts.push(session?.age != null && `age ${session.age}`, count(result.beats, "beat"), `${result.protocol} protocol`);
    setText(summary, [...facts, `artefacts: ${result.artefacts}`, resolution(source), session?.notes].filter(Boolean).join(" · "));
    editor.show(result);
    view.show(result);
    for (const each of [offer, outcome, pauses, upright, finish]) each.show(result);
    if (source.channels) waves.show(waveGuide(result));
    markers.show(result.markers, result.start_s);
    const tilts = result.windows.at(-1)?.episode ?? 1;
    if (episodes.length !== tilts)
      fill(episodes, ...Array.from({ length: tilts }, (_, i) => el("option", { value: `${i + 1}` }, `Tilt ${i + 1} of ${tilts}`)));
    episodes.hidden = tilts < 2;
    bandsOf.hidden = !server.reference;
    // Nobody was alerted during an imported test, and its markers may have been added since.
    const raised = session?.source === "import" ? undefined : result.alerts_as_raised;
    fill(alerts, alertList(raised ?? result.alerts, result.start_s, undefined));
    showWindows();
  }

  function showWindows() {
    if (!result) return;
    const episode = Number(episodes.value);
    const named = result.windows.filter((window) => window.episode === episode && window.name !== "rolling" && window.beats > 0);
    // Without markers, the newest beats are all there is.
    const windows = named.length ? named : result.windows.slice(-1);
    drawCurves({ windows, advisories: [], referenceWindow: bandsOf.value, blank: "No window has enough usable beats" });
    setText(bandsKey, referenceKey(bandsOf.value));
    const phases = result.variability.phases.filter((phase) => phase.episode === episode);
    refill(
      asymmetry,
      card(
        "Asymmetry by window",
        ...asymmetryTable(result.table, episode, windows, quality),
        ...result.precursors.slice(0, episodes.length > 1 ? 0 : 2).map(({ message }) => line(message)),
      ),
    );
    const { table } = result;
    // The longest part of the page waits a frame, so that a correction shows at once.
    afterNextFrame(() => {
      refill(
        variability,
        card("Variability by window", ...variabilityTable(table, episode, windows)),
        card(...lengthsTable(table, episode)),
      );
      plots.show(windows, phases);
    });
  }

  /** Selects the beat that ends a pause, whose interval it is. @param {import("../chart.js").Range} pause */
  function showPause({ from, to }) {
    view.reveal((from + to) / 2, to - from < 20 ? 30 : 300);
    view.select({ from: to, to });
    view.focus();
  }

  /** A rejected window says why, and leads to its beats. @param {BeatWindow} window */
  function quality(window) {
    const reasons = /** @type {const} */ (["rr", "sbp"])
      .filter((signal) => window[signal].status === "rejected")
      .map((signal) => `${signal.toUpperCase()} rejected: ${window[signal].artefacts} of ${window.beats} values are bad or missing`);
    if (!reasons.length) return standing(window);
    const visit = () => editor.visit({ from: window.start_s ?? 0, to: window.end_s ?? 0 });
    const why = `${reasons.join("; ")}, over the limit of ${result?.trace.reject_percent}%. `;
    return el("span", { className: "caution" }, why, server.may_operate && button(`Show the beats of ${window.name}`, visit));
  }

  const changed = whenChanged();
  if (!feed) load();
  const element = el(
    "div",
    { className: "stack" },
    heading,
    summary,
    card("Rate and pressure", server.may_operate && offer.element, view.element, server.may_operate && editor.element),
    waves.element,
    pauses.element,
    el(
      "div",
      { className: "columns deciding" },
      el("div", { className: "stack" }, outcome.element, upright.element),
      server.may_operate && finish.element,
    ),
    server.may_operate && card("Markers", markers.element),
    el("div", { className: "row heading" }, el("h3", {}, "Asymmetry"), bandsOf, episodes),
    curves,
    bandsKey,
    asymmetry,
    plots.element,
    variability,
    card("Alerts", alerts),
  );
  function update() {
    const test = feed?.test;
    if (test) changed([test.windows.map(({ status }) => status), test.markers, test.alerts.length, test.state.ended], load);
  }
  return { element, update, press: server.may_operate ? editor.press : undefined };
}

/** @param {() => void} work */
const afterNextFrame = (work) => requestAnimationFrame(() => requestAnimationFrame(work));

/** @param {string} path @param {Feed | undefined} feed @param {Result} result @param {() => void} reload */
function actions(path, feed, { session }, reload) {
  const link = (/** @type {string} */ file, /** @type {string} */ words) =>
    el(
      "a",
      { className: "button", href: `${API}${path}/${file}`, ...(file.endsWith("html") ? { target: "_blank" } : { download: "" }) },
      words,
    );
  const stored = session && server.has_archive && server.may_operate ? session : undefined;
  const live = feed?.test?.setting.mode === "live";
  function editDetails() {
    const details = detailsFields(stored);
    const save = async () => {
      if (!(await attempt(() => call("PUT", `/sessions/${stored?.id}/details`, details.read())))) return;
      closeSheet();
      toast("Saved.");
      reload();
    };
    sheet("Subject", [details.element, row(button("Save", save, "primary"))]);
  }
  return [
    stored && button("Edit subject", editDetails),
    link("report.pdf", "Report (PDF)"),
    link("report.html", "Report (HTML)"),
    link("beats.csv", "Beats (CSV)"),
    stored && (live || !feed) && button("Replay", () => openReplay({ session: stored.id })),
    path.startsWith("/replays") && el("a", { className: "button primary", href: `#${path}` }, "Back to the replay"),
    stored && live && feed?.test?.state.ended && button("Next patient", nextPatient, "primary"),
  ];
}
