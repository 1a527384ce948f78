/** @import {Test} from "../feed.js" */
import { byId, setText } from "../dom.js";
import { clock, MARKERS, PHASES } from "../words.js";

/** Shows the phase and what is due, or after a faint the one thing to do. @param {Test} test */
export function drawPhase({ state: { phase, clock_s, ended, next }, setting, stepIsDue }) {
  const sinceSyncope = next.syncope_s === undefined || ended ? undefined : clock_s - next.syncope_s;
  const lower = phase.upright && sinceSyncope !== undefined;
  const wait = Math.ceil(next.due_s - clock_s);
  byId("phase").classList.toggle("lower", lower);
  byId("phase-next").classList.toggle("due", !ended && !lower && wait <= 0);
  if (lower) return say("Lower the table", `${Math.floor(sinceSyncope)} s`, "Time since Syncope");

  const step = next.marker ? MARKERS[next.marker] : "End";
  const plan = [
    sinceSyncope !== undefined && `Syncope ${clock(sinceSyncope)} ago`,
    wait > 0 ? `${step} in ${clock(wait)}` : stepIsDue ? `${step} is due` : "Alarm: see the patient first",
  ];
  say(
    PHASES[phase.name] + (phase.episode > 1 ? ` ${phase.episode}` : ""),
    clock(clock_s - Math.max(phase.start_s, setting.start_s)),
    ended ? "Test ended" : plan.filter(Boolean).join(" · "),
  );
}

/** @param {string} name @param {string} time @param {string} next */
function say(name, time, next) {
  setText(byId("phase-name"), name);
  setText(byId("phase-time"), time);
  setText(byId("phase-next"), next);
}
