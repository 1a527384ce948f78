/** @import {Session} from "../types.js" */

import { API, call } from "../api.js";
import { attempt, confirmed, toast } from "../dialogs.js";
import { button, el, line, refill, row, table, unseen } from "../dom.js";
import { keepTyped } from "../review/unsaved.js";
import { outcomeTerm } from "../terms.js";
import { count, NO_VALUE, startOf } from "../words.js";
import { importZone } from "./import.js";
import { selected, selectionBar, studiesLine } from "./selection.js";

/** More rows than this are left to the search. */
const MOST_ROWS = 200;

/** @param {{session: string} | {patient: string, protocol: string}} what */
export const openReplay = (what) =>
  attempt(async () => {
    location.hash = `#/replays/${(await call("POST", "/replays", what)).id}`;
  });

/** The page that lists, searches, imports, exports and deletes stored tests. */
export function archivePage() {
  /** @type {Session[]} */
  let sessions = [];
  const list = el("div", { className: "panel card stack" });
  const search = el("input", {
    type: "search",
    placeholder: "Search",
    ariaLabel: "Search subject, date, outcome, label or notes",
    oninput: show,
  });
  const load = () =>
    attempt(async () => {
      sessions = await call("GET", "/sessions");
      show();
    });

  const selection = selectionBar(load);

  /** @param {Session[]} some @param {string} words @param {string} name for a screen reader */
  function tick(some, words, name) {
    const box = el("input", { type: "checkbox", ariaLabel: name, checked: some.every(({ id }) => selected.has(id)) });
    box.onchange = () => {
      for (const { id } of some) selected[box.checked ? "add" : "delete"](id);
      for (const [each, of] of ticks) each.checked = of.every(({ id }) => selected.has(id));
      selection.show(sessions);
    };
    ticks.set(box, some);
    return el("label", { className: "tick" }, box, words);
  }
  /** @type {Map<HTMLInputElement, Session[]>} */
  const ticks = new Map();

  function show() {
    ticks.clear();
    selection.show(sessions);
    const words = search.value.toLowerCase().split(/\s+/);
    const found = sessions.filter((session) => {
      const text = [session.id, startOf(session), session.subject, session.notes, session.label, session.protocol, outcomeOf(session)].join(
        " ",
      );
      return words.every((word) => text.toLowerCase().includes(word));
    });
    const rows = found
      .slice(0, MOST_ROWS)
      .map((session) => [
        tick([session], session.subject || session.id, `Select ${session.subject || session.id}`),
        ...sessionCells(session, load),
      ]);
    const none = sessions.length ? "No test matches the search." : "No test has been stored yet.";
    refill(
      list,
      rows.length
        ? table(
            [
              tick(found, "Subject", `Select all ${found.length} that are found`),
              "Started",
              "Age",
              "Protocol",
              "Beats",
              "Outcome",
              "Label",
              unseen("Actions"),
            ],
            rows,
            "Stored tests",
            "sessions",
          )
        : line(none, "muted"),
      found.length > MOST_ROWS && line(`The newest ${MOST_ROWS} of ${found.length} are shown. Search to find the others.`, "muted"),
    );
  }

  load();
  const backup = el("a", { className: "button", href: `${API}/backup`, download: "" }, "Back up everything");
  const heading = el("div", { className: "row heading" }, el("h2", {}, "Archive"), search, backup);
  const element = el("div", { className: "stack" }, heading);
  element.append(importZone(element, load), studiesLine(), selection.element, list);
  return { element };
}

/** @param {Session} session */
function outcomeOf({ confirmed, suggested, ended, simulated }) {
  const outcome = confirmed
    ? outcomeTerm(confirmed).label
    : ended
      ? `${outcomeTerm(suggested ?? "undetermined").label} (suggested)`
      : "Not ended";
  return simulated ? `${outcome}, SIMULATED` : outcome;
}

/** @param {Session} session @param {() => void} reload */
function sessionCells(session, reload) {
  const { id, subject, age, protocol, beats } = session;
  async function remove() {
    const consequence = `Its ${count(beats, "beat")}, markers and alerts from ${startOf(session)} will be gone for good.`;
    if (!(await confirmed(`Delete the test of ${subject || id}?`, consequence, "Delete"))) return;
    if (await attempt(() => call("DELETE", `/sessions/${id}`).then(() => keepTyped(id)))) toast("The test was deleted.");
    reload();
  }
  const actions = row(
    el("a", { className: "button", href: `#/review/sessions/${id}` }, "Review"),
    button("Replay", () => openReplay({ session: id })),
    el("a", { className: "button", href: `${API}/sessions/${id}/export`, download: "" }, "Export"),
    button("Delete", remove, "danger"),
  );
  return [startOf(session), String(age ?? NO_VALUE), protocol, String(beats), outcomeOf(session), session.label ?? "", actions];
}
