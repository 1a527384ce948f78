/**
 * @typedef {"high" | "medium" | "low" | "lost"} Pattern
 * @typedef {"due" | "marked" | "look" | "pulse"} Cue
 */

const burst = [0, 0.2, 0.4, 0.8, 1];

/** Harmonics carry across a room. A cue has none, so that it is never taken for an alarm. */
const [HARSH, PURE] = [[1, 0.6, 0.4, 0.3], [1.6]];

/** Pulse times and pitches after bedside habit: ten pulses for high, three for medium. */
const SOUNDS = {
  high: {
    starts: [...burst, ...burst.map((t) => t + 1.7)],
    pitches: [523, 659, 784, 784, 1047],
    length: 0.14,
    every: 6,
    gain: 0.9,
    timbre: HARSH,
  },
  medium: { starts: [0, 0.35, 0.7], pitches: [523, 659, 784], length: 0.2, every: 12, gain: 0.6, timbre: HARSH },
  low: { starts: [0], pitches: [523], length: 0.25, every: 0, gain: 0.3, timbre: HARSH },
  lost: { starts: [0, 0.45, 0.9, 1.35], pitches: [988, 494], length: 0.35, every: 5, gain: 0.8, timbre: HARSH },
  due: { starts: [0, 0.5], pitches: [1319, 1047], length: 0.45, every: 0, gain: 0.5, timbre: PURE },
  marked: { starts: [0, 0.08], pitches: [1175, 1568], length: 0.07, every: 0, gain: 0.5, timbre: PURE },
  look: { starts: [0, 0.2], pitches: [440, 330], length: 0.17, every: 0, gain: 0.7, timbre: PURE },
  pulse: { starts: [0], pitches: [660], length: 0.07, every: 0, gain: 0.25, timbre: PURE },
};

// Otherwise an iPad's silent switch silences the alarms.
const session = /** @type {{audioSession?: {type: string}}} */ (navigator).audioSession;
if (session) session.type = "playback";

const audio = new AudioContext();

/** @type {{pattern: Pattern, cause: string, node: AudioBufferSourceNode} | undefined} */
let sounding;

/** Browsers play nothing until the page has been clicked or typed in, and a call or a locked screen interrupts. */
export const soundBlocked = () => audio.state !== "running";

/** @param {() => void} onchange */
export function watchSound(onchange) {
  audio.onstatechange = onchange;
  const resume = () => soundBlocked() && audio.resume().catch(onchange);
  for (const chance of ["pointerup", "click", "keydown", "visibilitychange"]) document.addEventListener(chance, resume, { capture: true });
}

/**
 * Sounds a pattern until told otherwise. It loops in the audio thread, so a hidden tab sounds too.
 * @param {Pattern | undefined} pattern
 * @param {string} [cause] a new cause starts the pattern again at once
 */
export function sound(pattern, cause = "") {
  if (sounding?.pattern === pattern && sounding?.cause === cause) return;
  sounding?.node.stop();
  sounding = pattern && { pattern, cause, node: play(pattern, SOUNDS[pattern].every > 0) };
}

/** Plays once, now or never. @param {Cue} name @param {number} [cents] above its own pitch */
export function cue(name, cents = 0) {
  if (!soundBlocked()) play(name, false, cents);
}

export function testTone() {
  play("medium", false);
}

/** @type {Map<Pattern | Cue, AudioBuffer>} */
const buffers = new Map();

/** @param {Pattern | Cue} name @param {boolean} loop @param {number} [detune] */
function play(name, loop, detune = 0) {
  const buffer = buffers.get(name) ?? synthesise(SOUNDS[name]);
  buffers.set(name, buffer);
  const node = new AudioBufferSourceNode(audio, { buffer, loop, detune });
  node.connect(audio.destination);
  node.start();
  return node;
}

/** @param {(typeof SOUNDS)["high"]} shape */
function synthesise({ starts, pitches, length, every, gain, timbre }) {
  const rate = audio.sampleRate;
  const buffer = audio.createBuffer(1, rate * Math.max(every, 1), rate);
  const samples = buffer.getChannelData(0);
  for (const [n, start] of starts.entries()) {
    const first = Math.round(start * rate);
    for (let i = 0; i < length * rate; i++) {
      const t = i / rate;
      const angle = 2 * Math.PI * pitches[n % pitches.length] * t;
      const tone = timbre.reduce((sum, share, k) => sum + share * Math.sin((k + 1) * angle), 0);
      // Soft edges keep a pulse from clicking.
      samples[first + i] = (gain * tone * Math.min(1, t / 0.02, (length - t) / 0.03)) / 2;
    }
  }
  return buffer;
}
