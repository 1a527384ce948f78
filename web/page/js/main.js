// Chooses the view, and keeps the running test's alarms seen and heard whichever it is.
/** @import {MarkerKind} from "./types.js" */
import { acknowledge, alarmBar, togglePause } from "./alarms.js";
import { call, learnServer, server } from "./api.js";
import { bedside } from "./bedside/bedside.js";
import { markingOf } from "./bedside/marking.js";
import { forgetTheme } from "./chart.js";
import { comparePage } from "./compare/compare.js";
import { closeSheet, dropToast, notice, toast, updateSheet } from "./dialogs.js";
import { button, byId, el, fill, line, setText, whenChanged } from "./dom.js";
import { Feed } from "./feed.js";
import { drawIdentity, drawOffers, drawSleep } from "./header.js";
import { EMERGENCY_KEYS, emergencyOf, isTyping, keyOf } from "./keys.js";
import { archivePage } from "./lab/archive.js";
import { startPage } from "./lab/start.js";
import { studyPage } from "./lab/study.js";
import { applyTheme, openMenu } from "./menu.js";
import { deliver, unsent } from "./outbox.js";
import { reviewPage } from "./review/review.js";
import { announce, outage, outageSounds, pulseToneOn, silenceOutage, togglePulseTone } from "./room.js";
import { soundBlocked, watchSound } from "./sound.js";
import { MARKERS } from "./words.js";

/** @typedef {{element: HTMLElement, update?: () => void, press?: (event: KeyboardEvent) => boolean}} Page */

applyTheme();
const view = bedside(redraw);
const drawLiveAlarm = alarmBar(byId("live-alarm"), "Running test: ", el("a", { className: "button", href: "#/" }, "Go to it"));

/** The server's own test. */
const main = new Feed("", (snapshot) => {
  if (snapshot) learnServer().then(redraw, redraw);
  if (!main.lost) deliver();
  announce(main, replay);
  redraw();
});
/** A stored test being replayed beside it. @type {Feed | undefined} */
let replay;
/** @type {{key: string, page?: Page}} */
let current = { key: "" };
const [patientChanged, continuedChanged] = [whenChanged(), whenChanged()];
let frameAsked = false;

function redraw() {
  if (frameAsked) return;
  frameAsked = true;
  requestAnimationFrame(() => {
    frameAsked = false;
    draw();
  });
}

/** Reads the address: which view, and where the routes of its test are. */
function route() {
  const ofSeveral = location.hash.match(/^#(\/studies\/\w+|\/compare(?:\/[\w-]+){2})$/);
  if (ofSeveral) return { name: "archive", path: ofSeveral[1] };
  const [, name = "", path = ""] = location.hash.match(/^#\/(review|archive)?\/?((?:sessions|replays)\/[\w-]+)?$/) ?? [];
  const started = ["live", "replay"].includes(main.test?.setting.mode ?? "");
  const hasTest = path !== "" || started;
  return { name: name === "archive" || (name && hasTest) ? name : hasTest ? "bedside" : "start", path: path && `/${path}` };
}

/** @param {string} name @param {string} path @returns {Page | undefined} */
function buildPage(name, path) {
  if (name === "bedside") return undefined;
  if (name === "review") return reviewPage(path, path.startsWith("/sessions") ? undefined : (replay ?? main));
  if (!server.may_operate) return { element: line("No test is running. This screen will show the next one.", "muted") };
  if (name !== "archive") return startPage(main);
  if (path.startsWith("/compare")) return comparePage(path.split("/").slice(2));
  return path.startsWith("/studies") ? studyPage(path) : archivePage();
}

/** @param {string} path */
function followReplay(path) {
  const wanted = path.startsWith("/replays") ? path : undefined;
  if (replay?.path === wanted) return;
  replay?.close();
  replay = undefined;
  if (!wanted) return;
  const feed = new Feed(wanted, () => {
    // The server may have closed it, or been restarted.
    if (feed.lost && !main.lost) call("GET", `${wanted}/live`).catch(() => feed === replay && leaveReplay());
    announce(main, replay);
    redraw();
  });
  replay = feed;
}

function leaveReplay() {
  location.hash = "#/archive";
  draw();
  toast("That replay has been closed.");
}

const OUTAGES = {
  lost: ["NO CONNECTION TO TILTWATCH", "Nothing here is live, and no patient alarm can sound. Reconnecting…"],
  interrupted: ["THE PATIENT IS NOT MONITORED", "tiltwatch is back, but has not gone on with the test."],
};

function drawOutage() {
  const cause = outage(main);
  byId("lost").hidden = !cause;
  if (!cause) return;
  const kept = unsent().map(({ marker }) => marker.label);
  setText(byId("lost-title"), OUTAGES[cause][0]);
  setText(byId("lost-words"), OUTAGES[cause][1] + (kept.length ? ` Kept to be saved: ${kept.join(", ")}.` : ""));
  byId("silence-lost").hidden = !outageSounds(main);
}

function draw() {
  drawOutage();
  byId("sound-blocked").hidden = !soundBlocked();
  if (!main.test || !server.version) return;

  const { name, path } = route();
  followReplay(path);
  const { session_id, subject, continued } = main.test.setting;
  patientChanged([session_id, main.test.state.ended, path], () => {
    closeSheet();
    dropToast();
  });
  continuedChanged(continued, () => {
    const words = `tiltwatch was restarted, and went on with the test of ${subject || "this patient"}. If another patient is on the table, end it.`;
    if (continued && main.test?.running) notice(words);
  });
  const key = [name, path, server.may_operate, name === "review" && !path && main.test.setting.session_id].join(" ");
  if (key !== current.key) {
    closeSheet();
    current = { key, page: buildPage(name, path) };
    fill(byId("page"), current.page?.element);
    byId("page").scrollTo(0, 0);
  }
  const shown = name === "archive" || path.startsWith("/sessions") ? undefined : (replay ?? main);
  byId("page").hidden = !current.page;
  byId("bedside").hidden = name !== "bedside" || !shown?.test;
  if (name === "bedside" && shown?.test) view.draw(shown, shown.test);
  current.page?.update?.();
  updateSheet();

  const elsewhere = main.test.running && (name !== "bedside" || Boolean(replay));
  byId("emergency").hidden = !elsewhere || !server.may_operate || !main.test.state.phase.upright || main.test.setting.mode !== "live";
  byId("live-alarm").hidden = main.lost || !elsewhere || !main.test.state.alarms.length;
  if (!byId("live-alarm").hidden) drawLiveAlarm(main, main.test);
  drawIdentity(shown);
  drawOffers(main.test);
  drawSleep(main.test);
  drawNavigation(name, path);
}

/** @param {string} name @param {string} path */
function drawNavigation(name, path) {
  byId("switch-view").hidden = name !== "bedside";
  byId("to-archive").hidden = !server.has_archive || !server.may_operate;
  byId("to-review").hidden = name === "start" || name === "archive";
  byId("to-review").setAttribute("href", `#/review${path}`);
  byId("to-main").textContent =
    main.test?.running && main.test.setting.mode === "live" && (path || name === "archive") ? "● Running test" : "Monitor";
  const here = {
    "to-main": !path && ["start", "bedside"].includes(name),
    "to-review": name === "review",
    "to-archive": name === "archive",
  };
  for (const [id, isHere] of Object.entries(here)) byId(id).ariaCurrent = isHere ? "page" : null;
}

/** A patient on the table comes before whatever else is on the screen. @param {MarkerKind} kind */
function markEmergency(kind) {
  const feed = main.test?.running ? main : (replay ?? main);
  if (feed.test) markingOf(feed, feed.test, redraw).press(kind);
}

/** Acts on a key, and reports whether it had a meaning. @param {KeyboardEvent} event */
function press(event) {
  const key = keyOf(event);
  const asking = document.querySelector("dialog:modal");
  const atBedside = !byId("bedside").hidden;
  if (event.ctrlKey || event.metaKey || event.altKey || (event.repeat && !key.startsWith("ARROW"))) return false;
  // On a replay's screen, the letters are the replay's.
  const emergency = EMERGENCY_KEYS[key] ?? (!isTyping(event) && (!atBedside || (asking && !replay)) && emergencyOf(key));
  const ownKey = key === " " && /** @type {HTMLElement} */ (event.target).matches("button, select, input");
  // The running test's alarm comes before a replay's.
  const alarmed = byId("live-alarm").hidden ? (replay ?? main) : main;
  if (emergency) markEmergency(emergency);
  else if (key === "ESCAPE" && !asking) closeSheet();
  else if (isTyping(event) || ownKey) return false;
  else if (key === "A" && outage(main)) byId("silence-lost").click();
  else if (key === "A" && server.may_operate) acknowledge(alarmed);
  else if (key === "P" && server.may_operate && alarmed.test?.running) togglePause(alarmed);
  else if (key === "B" && atBedside) {
    togglePulseTone();
    toast(`The pulse tone is ${pulseToneOn() ? "on" : "off"}.`);
  } else return !asking && (atBedside ? view.press(key) : Boolean(current.page?.press?.(event)));
  return true;
}

addEventListener("keydown", (event) => press(event) && event.preventDefault());
addEventListener("hashchange", redraw);
watchSound(redraw);
fill(
  byId("emergency"),
  ...Object.entries(EMERGENCY_KEYS).map(([key, kind]) => button([MARKERS[kind], el("kbd", {}, key)], () => markEmergency(kind))),
);
byId("silence-lost").onclick = () => {
  silenceOutage();
  announce(main, replay);
  redraw();
};
byId("open-menu").onclick = () =>
  openMenu(main, () => {
    forgetTheme();
    if (route().name === "review") current.key = "";
    redraw();
  });
