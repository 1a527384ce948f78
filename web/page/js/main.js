// Chooses the view, and keeps the running test's alarms seen and heard whichever it is.
import { acknowledge, alarmBar, audible, showing, togglePause } from "./alarms.js";
import { call, learnServer, server } from "./api.js";
import { keepAwake } from "./awake.js";
import { bedside } from "./bedside/bedside.js";
import { forgetTheme } from "./chart.js";
import { closeSheet, toast, updateSheet } from "./dialogs.js";
import { byId, el, fill, line } from "./dom.js";
import { Feed } from "./feed.js";
import { drawIdentity, drawOffers } from "./header.js";
import { archivePage } from "./lab/archive.js";
import { startPage } from "./lab/start.js";
import { applyTheme, openMenu } from "./menu.js";
import { reviewPage } from "./review/review.js";
import { sound, soundBlocked, watchSound } from "./sound.js";

/** @typedef {{element: HTMLElement, update?: () => void}} Page */

applyTheme();
const view = bedside(redraw);
const drawLiveAlarm = alarmBar(byId("live-alarm"), "Running test: ", el("a", { className: "button", href: "#/" }, "Go to it"));

/** The server's own test. */
const main = new Feed("", (snapshot) => {
  if (snapshot) learnServer().then(redraw, redraw);
  if (!main.lost) lossSilenced = false;
  // Not left to the next frame, which a hidden tab never gets.
  announce();
  redraw();
});
/** A stored test being replayed beside it. @type {Feed | undefined} */
let replay;
/** @type {{key: string, page?: Page}} */
let current = { key: "" };
let lossSilenced = false;
let frameAsked = false;

function announce() {
  const { test, lost } = main;
  const alert = test && !lost ? audible(test) : undefined;
  if (lost) sound(test?.running && !lossSilenced ? "lost" : undefined);
  else sound(alert?.priority, `${alert?.kind} ${alert?.time_s}`);
  document.title = lost ? "NO CONNECTION · tiltwatch" : alert && alert.priority !== "low" ? "ALARM · tiltwatch" : "tiltwatch";
  keepAwake(Boolean(test?.running));
}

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
  return name === "archive" ? archivePage() : startPage(main);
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
    redraw();
  });
  replay = feed;
}

function leaveReplay() {
  toast("That replay has been closed.");
  location.hash = "#/archive";
}

function draw() {
  byId("lost").hidden = !main.lost;
  byId("silence-lost").hidden = lossSilenced || !main.test?.running;
  byId("sound-blocked").hidden = !soundBlocked();
  if (!main.test || !server.version) return;

  const { name, path } = route();
  followReplay(path);
  const key = [name, path, server.may_operate, name === "review" && !path && main.test.setting.session_id].join(" ");
  if (key !== current.key) {
    closeSheet();
    current = { key, page: buildPage(name, path) };
    fill(byId("page"), current.page?.element);
  }
  const shown = name === "archive" || path.startsWith("/sessions") ? undefined : (replay ?? main);
  byId("page").hidden = !current.page;
  byId("bedside").hidden = name !== "bedside" || !shown?.test;
  if (name === "bedside" && shown?.test) view.draw(shown, shown.test);
  current.page?.update?.();
  updateSheet();

  byId("live-alarm").hidden = main.lost || !main.test.running || (name === "bedside" && !replay) || !showing(main.test).length;
  if (!byId("live-alarm").hidden) drawLiveAlarm(main, main.test);
  drawIdentity(shown);
  drawOffers(main.test);
  drawNavigation(name, path);
}

/** @param {string} name @param {string} path */
function drawNavigation(name, path) {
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

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const key = event.key?.toUpperCase();
  if (document.querySelector("dialog:modal")) return;
  if (key === "ESCAPE") return closeSheet();
  const typing = target.matches("input:not([type=range], [type=checkbox]), textarea, dialog select, .page select");
  const ownKey = key === " " && target.matches("button, select, input");
  if (typing || ownKey || event.ctrlKey || event.metaKey || event.altKey || (event.repeat && !key.startsWith("ARROW"))) return;
  // The running test's alarm comes before a replay's.
  const alarmed = byId("live-alarm").hidden ? (replay ?? main) : main;
  if (key === "A" && main.lost) byId("silence-lost").click();
  else if (key === "A" && server.may_operate) acknowledge(alarmed);
  else if (key === "P" && server.may_operate && alarmed.test?.running) togglePause(alarmed);
  else if (byId("bedside").hidden || !view.press(key)) return;
  event.preventDefault();
}

addEventListener("keydown", onKey);
addEventListener("hashchange", redraw);
watchSound(redraw);
byId("silence-lost").onclick = () => {
  lossSilenced = true;
  announce();
  redraw();
};
byId("open-menu").onclick = () =>
  openMenu(main, () => {
    forgetTheme();
    if (route().name === "review") current.key = "";
    redraw();
  });
