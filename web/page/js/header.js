/** @import {Feed, Test} from "./feed.js" */
import { call, server } from "./api.js";
import { screenMaySleep } from "./awake.js";
import { attempt, confirmed, sheet } from "./dialogs.js";
import { button, byId, el, fill, line, row, setText, whenChanged } from "./dom.js";
import { count, dateAndTime, reading, resolution } from "./words.js";

/** Says whose test is on the screen, and whether it is live. @param {Feed | undefined} feed */
export function drawIdentity(feed) {
  const test = feed?.test && ["live", "replay"].includes(feed.test.setting.mode) ? feed.test : undefined;
  byId("mode").hidden = byId("source").hidden = !test;
  byId("simulated").hidden = !test?.setting.feed.simulated;
  const { subject, name, mode, protocol } = test?.setting ?? {};
  setText(byId("who"), test ? [subject || (mode === "replay" ? name : "No subject code"), protocol].join(" · ") : "");
  if (!feed || !test) return;

  const [words, look] = modeOf(feed, test);
  setText(byId("mode"), words);
  byId("mode").className = `badge ${look}`;

  const source = test.setting.feed;
  const trouble = [source.link === "down" && "Link down", source.skipped_rows > 0 && count(source.skipped_rows, "bad line")].filter(
    Boolean,
  );
  setText(byId("source"), [...trouble, resolution(source) || name].join(" · "));
  byId("source").className = `quiet source ${trouble.length ? "caution" : "muted"}`;
  byId("source").onclick = () => describeSource(feed);
}

/** @param {Feed} feed @param {Test} test */
function modeOf(feed, test) {
  if (test.setting.rehearsal) return ["PRACTICE", "replay"];
  if (test.setting.mode === "replay") return ["REPLAY", "replay"];
  if (feed.lost) return ["OFFLINE", "muted"];
  if (test.state.ended) return ["ENDED", "muted"];
  if (test.stale) return [test.signalLost || !test.state.silent_s ? "NO SIGNAL" : "NO BEAT", "caution"];
  return [test.setting.feed.simulated ? "● RECORDING" : "● LIVE", "live"];
}

/** @param {Feed} feed */
function describeSource(feed) {
  const lines = el("div", { className: "stack link" });
  const changed = whenChanged();
  sheet("Source", [lines], () => {
    if (!feed.test) return;
    const { name, feed: source } = feed.test.setting;
    const link = source.link ? [`The link is ${source.link}: ${source.link_detail}`] : [];
    changed(source, () => fill(lines, ...[name, ...link, ...reading(source)].map((text) => line(text))));
  });
}

/** Sleep would silence every alarm, so it is said when it cannot be held off. @param {Test} test */
export function drawSleep({ setting: { sleep_fault, mode } }) {
  const screen =
    "This browser is not keeping the screen on. Touch the page. If this stays, start tiltwatch with --tls, or turn off the screen's time-out.";
  const pc = `tiltwatch cannot keep its PC awake (${sleep_fault}). Turn off sleep in the PC's power settings: asleep, it records nothing.`;
  const faults = [sleep_fault ? pc : "", mode === "live" && screenMaySleep() ? screen : ""].filter(Boolean);
  byId("may-sleep").hidden = !faults.length;
  setText(byId("may-sleep"), sleep_fault ? "PC may sleep" : "Screen may sleep");
  byId("may-sleep").onclick = () =>
    sheet(
      "Sleep would silence the alarms",
      faults.map((fault) => line(fault)),
    );
}

const offersChanged = whenChanged();

/** Offers to go on with each test that a restart interrupted. @param {Test} test */
export function drawOffers(test) {
  const offers = server.may_operate ? (test.setting.interrupted ?? []) : [];
  byId("interrupted").hidden = !offers.length;
  byId("interrupted").classList.toggle("first-choice", !test.running);
  offersChanged([offers, test.running], () => {
    const rows = offers.map(({ id, subject, beats, last_beat }) => {
      const merging = test.running ? " If this is the same patient, continuing keeps the beats recorded since." : "";
      const resume = () => attempt(() => call("POST", `/sessions/${id}/resume`));
      const end = async () =>
        (await confirmed("End the interrupted test?", "It stays in the archive as far as it was recorded.", "End it")) &&
        attempt(() => call("POST", `/sessions/${id}/end`));
      return row(
        line(
          `The test of ${subject || "an unnamed subject"} was interrupted at ${dateAndTime(last_beat)}, after ${count(beats, "beat")}.${merging}`,
        ),
        button("Continue that test", resume, "primary"),
        button("End it", end),
      );
    });
    fill(byId("interrupted"), ...rows);
    if (!test.running) byId("interrupted").querySelector("button")?.focus();
  });
}
