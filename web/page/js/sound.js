/** @typedef {"high" | "medium" | "low" | "lost"} Pattern */

const burst = [0, 0.2, 0.4, 0.8, 1];

/** Pulse times and pitches after bedside habit: ten pulses for high, three for medium. */
const PATTERNS = {
  high: { starts: [...burst, ...burst.map((t) => t + 1.7)], pitches: [523, 659, 784, 784, 1047], length: 0.14, every: 6, gain: 0.9 },
  medium: { starts: [0, 0.35, 0.7], pitches: [523, 659, 784], length: 0.2, every: 12, gain: 0.6 },
  low: { starts: [0], pitches: [523], length: 0.25, every: 0, gain: 0.3 },
  lost: { starts: [0, 0.45, 0.9, 1.35], pitches: [988, 494], length: 0.35, every: 5, gain: 0.8 },
};

const audio = new AudioContext();

/** @type {{pattern: Pattern, cause: string, node: AudioBufferSourceNode} | undefined} */
let sounding;

/** Browsers play nothing until the page has been clicked or typed in. */
export const soundBlocked = () => audio.state !== "running";

/** @param {() => void} onchange */
export function watchSound(onchange) {
  audio.onstatechange = onchange;
  for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => audio.resume(), { capture: true });
}

/**
 * Sounds a pattern until told otherwise. It loops in the audio thread, so a hidden tab sounds too.
 * @param {Pattern | undefined} pattern
 * @param {string} [cause] a new cause starts the pattern again at once
 */
export function sound(pattern, cause = "") {
  if (sounding?.pattern === pattern && sounding?.cause === cause) return;
  sounding?.node.stop();
  sounding = pattern && { pattern, cause, node: play(pattern, PATTERNS[pattern].every > 0) };
}

export function testTone() {
  play("medium", false);
}

/** @param {Pattern} pattern @param {boolean} loop */
function play(pattern, loop) {
  const { starts, pitches, length, every, gain } = PATTERNS[pattern];
  const rate = audio.sampleRate;
  const buffer = audio.createBuffer(1, rate * Math.max(every, 1), rate);
  const samples = buffer.getChannelData(0);
  for (const [n, start] of starts.entries()) {
    const first = Math.round(start * rate);
    for (let i = 0; i < length * rate; i++) {
      const t = i / rate;
      const angle = 2 * Math.PI * pitches[n % pitches.length] * t;
      // Harmonics carry across a room, and soft edges keep a pulse from clicking.
      const tone = Math.sin(angle) + 0.6 * Math.sin(2 * angle) + 0.4 * Math.sin(3 * angle) + 0.3 * Math.sin(4 * angle);
      samples[first + i] = (gain * tone * Math.min(1, t / 0.02, (length - t) / 0.03)) / 2;
    }
  }
  const node = new AudioBufferSourceNode(audio, { buffer, loop });
  node.connect(audio.destination);
  node.start();
  return node;
}
