/** @import {Feed, Test} from "./feed.js" */
/** @import {Alarm} from "./types.js" */

import { call, server } from "./api.js";
import { attempt } from "./dialogs.js";
import { button, el, fill, setText } from "./dom.js";
import { alertTerm } from "./terms.js";
import { clock, PRIORITY_SIGNS } from "./words.js";

/** @param {Test} test */
const unheeded = (test) => test.state.alarms.filter((alarm) => !alarm.acknowledged);

/** The alarms that should be heard now, the gravest first. @param {Test} test */
export function audible(test) {
  return !test.running || test.state.sound_pause_s > 0 || test.state.playback?.playing === false ? [] : unheeded(test);
}

/** Names what this screen shows, so that an alert raised meanwhile is not silenced unseen. @param {Feed} feed */
export function acknowledge(feed) {
  const alerts = (feed.test ? unheeded(feed.test) : []).map(({ kind, time_s }) => ({ kind, time_s }));
  if (alerts.length) attempt(() => call("POST", `${feed.path}/acknowledge`, { alerts }));
}

/** @param {Feed} feed */
export const togglePause = (feed) => attempt(() => call("PUT", `${feed.path}/sound`, { paused: !feed.test?.state.sound_pause_s }));

/**
 * Builds an alarm bar.
 * @param {HTMLElement} bar
 * @param {string} prefix says whose alarm it is, where another test is on the screen
 * @param {HTMLElement} extra
 * @returns {(feed: Feed, test: Test) => void}
 */
export function alarmBar(bar, prefix, extra) {
  /** @type {Feed} */
  let shown;
  const [signal, also] = [el("strong", { role: "alert" }), el("small")];
  const message = el("p");
  const pauseLabel = el("span");
  const acknowledgeButton = button(["Acknowledge", el("kbd", {}, "A")], () => acknowledge(shown));
  const pauseButton = button([pauseLabel, el("kbd", {}, "P")], () => togglePause(shown));
  const buttons = el("div", { className: "answers" }, acknowledgeButton, pauseButton, extra);
  fill(bar, el("div", { className: "signal" }, signal, also), message, buttons);

  return (feed, test) => {
    shown = feed;
    const [first, ...others] = test.state.alarms;
    const pause = test.state.sound_pause_s;
    const quiet = quietWords(test);
    bar.dataset.priority = first?.priority ?? "none";
    bar.classList.toggle(
      "flashing",
      unheeded(test).some((alarm) => alarm === first || alarm.priority !== "low"),
    );
    bar.classList.toggle("uneasy", quiet.uneasy);
    setText(signal, first ? `${prefix}${PRIORITY_SIGNS[first.priority]} ${nameOf(first)}` : quiet.words);
    signal.title = first ? alertTerm(first.kind).help : "";
    setText(also, first ? alsoWords(first, others) : "");
    setText(message, first ? describe(first, test) : "");
    message.title = message.textContent;
    acknowledgeButton.hidden = !server.may_operate || !unheeded(test).length;
    pauseButton.hidden = !test.running || (!pause && (!server.may_operate || !audible(test).length || first.priority === "low"));
    pauseButton.disabled = !server.may_operate;
    pauseButton.classList.toggle("caution", pause > 0);
    setText(pauseLabel, pause > 0 ? `Sound paused ${clock(Math.ceil(pause))}` : "Pause sound");
  };
}

/** @param {Alarm} alarm */
const nameOf = ({ kind, over, unresolved }) => alertTerm(kind).label + (unresolved ? " at the end" : over ? ", over" : "");

/** @param {Alarm} first @param {Alarm[]} others */
function alsoWords(first, others) {
  const named = new Set([first.kind]);
  /** @param {string} lead @param {(alarm: Alarm) => boolean | undefined} belongs */
  function list(lead, belongs) {
    const names = others
      .filter((alarm) => belongs(alarm) && !named.has(alarm.kind) && named.add(alarm.kind))
      .map(({ kind }) => alertTerm(kind).label);
    return names.length ? `${lead}: ${names.join(", ")}` : "";
  }
  return [list("Also", ({ over, unresolved }) => !over || unresolved), list("Over", ({ over }) => over)].filter(Boolean).join(". ");
}

/** "No alarm" is said only where it could not mislead. @param {Test} test */
function quietWords({ state, setting, beats }) {
  if (state.ended) return { words: "The test has ended", uneasy: false };
  if (setting.feed.link === "down") return { words: `No link: ${setting.feed.link_detail}`, uneasy: true };
  if (state.silent_s) return { words: `No beat for ${Math.floor(state.silent_s)} s`, uneasy: true };
  if (state.phase.upright && state.next.syncope_s !== undefined) return { words: "Syncope is marked: lower the table", uneasy: true };
  return { words: beats.time_s.length ? "No alarm" : "Waiting for the first beat", uneasy: false };
}

/** An alarm that is over keeps its colour until it is acknowledged, but never hides a present one's words. */
function describe(/** @type {Alarm} */ alarm, /** @type {Test} */ test) {
  if (!alarm.over && (alarm.priority !== "low" || alarm.concern === "patient")) return alarm.words;
  const present = test.state.alarms.find(({ over, priority }) => !over && priority !== "low");
  return `${present ? `Now: ${present.words} ` : ""}At ${test.clock(alarm.time_s)}: ${alarm.words}`;
}
