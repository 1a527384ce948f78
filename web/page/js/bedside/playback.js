/** @import {Feed, Test} from "../feed.js" */

import { call, server } from "../api.js";
import { attempt } from "../dialogs.js";
import { byId, el, fill, setText, whenChanged } from "../dom.js";
import { alertTerm } from "../terms.js";
import { MARKERS, PRIORITY_SIGNS } from "../words.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 100];

/** Wires the replay controls to one test. @param {Feed} feed */
export function playbackBar(feed) {
  const play = byId("play");
  const scrub = /** @type {HTMLInputElement} */ (byId("scrub"));
  const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  const jump = /** @type {HTMLSelectElement} */ (byId("jump"));
  const control = (/** @type {object} */ change) => attempt(() => call("PATCH", `${feed.path}/playback`, change));

  /** While one seek is under way, only the newest wish is kept. @type {number | undefined} */
  let wanted;
  let seeking = false;
  let dragging = false;
  /** @param {number} time */
  async function seek(time) {
    wanted = time;
    if (seeking) return;
    for (seeking = true; wanted !== undefined; ) {
      const time_s = wanted;
      wanted = undefined;
      await control({ time_s });
    }
    seeking = false;
  }

  const toggle = () => control({ playing: !feed.test?.state.playback?.playing });
  play.onclick = toggle;
  speed.onchange = () => control({ speed: Number(speed.value) });
  scrub.oninput = () => seek(scrub.valueAsNumber);
  scrub.onpointerdown =
    scrub.onpointerup =
    scrub.onpointercancel =
      (event) => {
        dragging = event.type === "pointerdown";
      };
  jump.onchange = () => {
    if (jump.value) seek(Number(jump.value));
    jump.value = "";
  };
  byId("close-replay").onclick = () => {
    location.hash = "#/archive";
    attempt(() => call("DELETE", feed.path));
  };

  const [speedChanged, outlineChanged, playingChanged] = [whenChanged(), whenChanged(), whenChanged()];
  return {
    toggle,
    /** @param {number} seconds */
    skip: (seconds) => seek((wanted ?? feed.test?.state.clock_s ?? 0) + seconds),
    /** @param {Test} test */
    draw(test) {
      const [{ playback, clock_s, looks, ended }, { outline, rehearsal }] = [test.state, test.setting];
      byId("playback").hidden = !playback || !server.may_operate;
      if (!playback || !outline) return;
      byId("close-replay").hidden = !feed.path;
      setText(byId("close-replay"), rehearsal ? "Leave practice" : "Close replay");
      // A rehearsal has no future to jump to.
      const rehearsing = Boolean(rehearsal) && !ended && !outline.markers;
      scrub.hidden = jump.hidden = byId("position").hidden = rehearsing;
      byId("looks").hidden = !rehearsing;
      byId("looks").className = looks ? "caution" : "muted";
      setText(byId("looks"), looks ?? "The patient answers your markers. Waits are speeded up.");
      playingChanged(playback.playing, () => fill(play, playback.playing ? "Pause" : "Play", el("kbd", {}, "Space")));
      speedChanged(playback.speed, () => {
        const speeds = [...new Set([...SPEEDS, playback.speed])].sort((a, b) => a - b);
        fill(speed, ...speeds.map((each) => el("option", { value: String(each), selected: each === playback.speed }, `${each}×`)));
      });
      outlineChanged([outline.start_s, outline.end_s], () => {
        Object.assign(scrub, { min: outline.start_s, max: outline.end_s });
        const places = [
          ...(outline.markers ?? []).map(({ time_s, kind, label }) => ({ time_s, words: label || MARKERS[kind] })),
          ...(outline.alerts ?? []).map(({ time_s, kind, priority }) => ({
            time_s,
            words: `${PRIORITY_SIGNS[priority]} ${alertTerm(kind).label}`,
          })),
        ].sort((a, b) => a.time_s - b.time_s);
        const options = places.map(({ time_s, words }) =>
          el("option", { value: String(time_s) }, `${test.clock(time_s)} ${words.slice(0, 60)}`),
        );
        fill(jump, el("option", { value: "" }, "Jump to…"), ...options);
      });
      if (!dragging && !seeking) scrub.valueAsNumber = clock_s;
      setText(byId("position"), `${test.clock(clock_s)} / ${test.clock(outline.end_s)}`);
    },
  };
}
