// What the room hears. It follows each message and never a frame, which a hidden tab does not get.
/** @import {Feed, Test} from "./feed.js" */
import { audible } from "./alarms.js";
import { keepAwake } from "./awake.js";
import { whenChanged } from "./dom.js";
import { cue, sound } from "./sound.js";

/** The live test that this page saw last, until it ends or another has beats. @type {string | undefined} */
let watched;
let silenced = false;

/**
 * Says why nobody is watching the patient, if so: the server is lost, or is back without the test.
 * @param {Feed} main
 */
export function outage({ lost, test }) {
  if (lost) return "lost";
  return test?.setting.interrupted?.some(({ id }) => id === watched) ? "interrupted" : undefined;
}

/** @param {Feed} main */
export const outageSounds = (main) => !silenced && (main.lost ? Boolean(main.test?.running) : outage(main) !== undefined);

export function silenceOutage() {
  silenced = true;
}

/** @param {Feed} main @param {Feed | undefined} replay is heard only while no test is running */
export function announce(main, replay) {
  if (main.test?.setting.mode === "live" && main.test.beats.time_s.length)
    watched = main.test.running ? main.test.setting.session_id : undefined;
  silenced &&= outage(main) !== undefined;
  const { test, lost } = main.test?.running || !replay ? main : replay;
  const alarms = test && !lost ? audible(test) : [];
  if (outageSounds(main)) sound("lost");
  else sound(alarms[0]?.priority, String(Math.max(...alarms.filter((a) => a.priority === alarms[0].priority).map((a) => a.sounded_s))));
  const trouble = main.lost ? "NO CONNECTION · " : outage(main) || alarms.some(({ priority }) => priority !== "low") ? "ALARM · " : "";
  document.title = `${trouble}tiltwatch`;
  keepAwake(Boolean(test?.running || outage(main) === "interrupted"));
  if (test?.running && !lost) {
    chime(test);
    pulse(test);
  }
}

const dueChanged = whenChanged();

/** @param {Test} test */
function chime({ state: { next, phase }, beats, stepIsDue }) {
  const due = beats.time_s.length > 0 && stepIsDue && !(phase.upright && next.syncope_s !== undefined);
  dueChanged(due && next.marker, () => due && cue("due"));
}

export const pulseToneOn = () => localStorage.getItem("pulse-tone") === "on";

export const togglePulseTone = () => localStorage.setItem("pulse-tone", pulseToneOn() ? "off" : "on");

let beatsHeard = 0;

/** The pitch falls with the pressure, by an octave for 60 mmHg of the systolic or 45 of the mean. @param {Test} test */
function pulse({ beats: { sbp_mmhg, map_mmhg }, meanOnly, state: { playback } }) {
  const isNew = sbp_mmhg.length === beatsHeard + 1 && (playback?.speed ?? 1) === 1;
  beatsHeard = sbp_mmhg.length;
  if (!isNew || !pulseToneOn()) return;
  // A cuff that fails in a collapse must not bring the pitch back up.
  const [values, usual] = meanOnly ? [map_mmhg, 90] : [sbp_mmhg, 120];
  cue("pulse", 2400 * ((values.findLast(Boolean) ?? usual) / usual - 1));
}
