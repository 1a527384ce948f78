// The patient's screen: a breathing guide, and nothing of their vital signs or alarms.
import { learnServer, server } from "./api.js";
import { keepAwake } from "./awake.js";
import { messageOf } from "./dialogs.js";
import { byId, setText } from "./dom.js";
import { Feed } from "./feed.js";
import { pacedSince, pacingAction, togglePacing } from "./pacing.js";

const SMALLEST = 0.35;
const withSound = /** @type {HTMLInputElement} */ (byId("with-sound"));

/** When this screen began to pace, on its own clock. @type {number | undefined} */
let began;
/** @type {{audio: AudioContext, tone: OscillatorNode, volume: GainNode} | undefined} */
let voice;

const feed = new Feed("", async (snapshot) => {
  if (snapshot) await learnServer();
  const { test } = feed;
  if (!test) return;
  began = pacedSince(test) === undefined ? undefined : (began ?? performance.now());
  byId("pace").hidden = !server.may_operate || !test.running;
  setText(byId("pace"), pacingAction(test));
  setText(byId("problem"), test.running ? "" : "The guide can start once a test is running.");
  keepAwake(test.running);
});

byId("pace").onclick = () => feed.test && togglePacing(feed.test).catch((error) => setText(byId("problem"), messageOf(error)));
byId("full-screen").onclick = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
withSound.onchange = () => {
  if (voice) return;
  const audio = new AudioContext();
  voice = { audio, tone: new OscillatorNode(audio, { frequency: 196 }), volume: new GainNode(audio, { gain: 0 }) };
  voice.tone.connect(voice.volume).connect(audio.destination);
  voice.tone.start();
};

/** How full the lungs should be, from 0 to 1, and which way they are going. */
function breath() {
  if (began === undefined || !feed.test) return undefined;
  const { rate_hz, out_per_in } = feed.test.setting.breathing;
  const cycle = (((performance.now() - began) / 1000) * rate_hz) % 1;
  const inShare = 1 / (1 + out_per_in);
  const inward = cycle < inShare;
  const progress = inward ? cycle / inShare : (cycle - inShare) / (1 - inShare);
  return { inward, progress, full: (1 - (inward ? 1 : -1) * Math.cos(Math.PI * progress)) / 2 };
}

function paint() {
  const now = breath();
  byId("breath").style.scale = String(SMALLEST + (1 - SMALLEST) * (now?.full ?? 0));
  setText(byId("cue"), now ? (now.inward ? "Breathe in" : "Breathe out") : "Breathe as you like");
  requestAnimationFrame(paint);
}
paint();

// A tone that rises and falls with the breath. A tab that sounds keeps its timers, even when hidden.
setInterval(() => {
  if (!voice) return;
  const now = withSound.checked ? breath() : undefined;
  voice.tone.frequency.setTargetAtTime(196 * 1.5 ** (now?.full ?? 0), voice.audio.currentTime, 0.04);
  voice.volume.gain.setTargetAtTime(now ? 0.15 * Math.sin(Math.PI * now.progress) : 0, voice.audio.currentTime, 0.04);
}, 40);
