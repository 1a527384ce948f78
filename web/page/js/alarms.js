/** @import {Feed, Test} from "./feed.js" */
/** @import {Alert} from "./types.js" */
import { call, server } from "./api.js";
import { attempt } from "./dialogs.js";
import { button, el, fill, setText } from "./dom.js";
import { alertName, clock, PRIORITY_SIGNS } from "./words.js";

const URGENCY = { high: 2, medium: 1, low: 0 };

/** @param {Alert} alert */
const unheeded = (alert) => alert.acknowledged_s === undefined;

/**
 * The alerts that are up, the most pressing first. A high one stays until it is acknowledged.
 * @param {Test} test
 */
export function showing(test) {
  const holds = (/** @type {Alert} */ a) => a.ended_s === undefined && !test.state.ended;
  // An advisory that has been read needs the bar no longer; it stays in the list.
  const up = test.alerts.filter((a) => (unheeded(a) ? holds(a) || a.priority === "high" : holds(a) && a.priority !== "low"));
  const rank = (/** @type {Alert} */ a) => 2 * URGENCY[a.priority] + (unheeded(a) ? 3 : 0);
  return up.sort((a, b) => rank(b) - rank(a) || Number(holds(b)) - Number(holds(a)) || b.time_s - a.time_s);
}

/** The alert that should be heard now, if any. @param {Test} test */
export function audible(test) {
  if (!test.running || test.state.sound_pause_s > 0 || test.state.playback?.playing === false) return undefined;
  return showing(test).find(unheeded);
}

/** Names what this screen shows, so that an alert raised meanwhile is not silenced unseen. @param {Feed} feed */
export function acknowledge(feed) {
  const alerts = (feed.test ? showing(feed.test) : []).filter(unheeded).map(({ kind, time_s }) => ({ kind, time_s }));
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
  fill(bar, el("div", { className: "signal" }, signal, also), message, acknowledgeButton, pauseButton, extra);

  return (feed, test) => {
    shown = feed;
    const [first, ...others] = showing(test);
    const pause = test.state.sound_pause_s;
    bar.dataset.priority = first?.priority ?? "none";
    bar.classList.toggle("flashing", Boolean(first && unheeded(first)));
    setText(signal, first ? `${prefix}${PRIORITY_SIGNS[first.priority]} ${alertName(first.kind)}` : quietWords(test));
    const otherKinds = [...new Set(others.map((other) => other.kind))].filter((kind) => kind !== first.kind);
    setText(also, otherKinds.length ? `Also: ${otherKinds.map(alertName).join(", ")}` : "");
    setText(message, first ? describe(first, test.state.clock_s) : "");
    message.title = message.textContent;
    acknowledgeButton.hidden = !server.may_operate || !first || !unheeded(first);
    pauseButton.hidden = !test.running || (!pause && (!server.may_operate || !audible(test) || first.priority === "low"));
    pauseButton.disabled = !server.may_operate;
    pauseButton.classList.toggle("caution", pause > 0);
    setText(pauseLabel, pause > 0 ? `Sound paused ${clock(Math.ceil(pause))}` : "Pause sound");
  };
}

/** @param {Test} test */
function quietWords(test) {
  if (test.state.ended) return "The test has ended";
  if (test.setting.feed.link === "down") return `No link: ${test.setting.feed.link_detail}`;
  return test.beats.time_s.length ? "No alarm" : "Waiting for the first beat";
}

/** After so long, the values in an alert's message are no longer the patient's present ones. */
const FRESH_S = 10;

/** @param {Alert} alert @param {number} now */
function describe(alert, now) {
  if (alert.ended_s !== undefined) return `At ${clock(alert.time_s)}, now over. ${alert.message}`;
  const when = now - alert.time_s > FRESH_S ? `At ${clock(alert.time_s)}${unheeded(alert) ? "" : ", acknowledged"}. ` : "";
  return when + alert.message;
}
