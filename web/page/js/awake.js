// Keeps a screen that shows a running test lit, and its tab from being frozen.

let wanted = false;
/** @type {WakeLockSentinel | undefined} */
let sentinel;
/** @type {"none" | "asking" | "held" | "refused"} */
let screenLock = "none";
/** Lets the Web Lock go. @type {((value?: unknown) => void) | undefined} */
let unlock;

/** Browsers allow both locks on localhost and over HTTPS. @param {boolean} now */
export function keepAwake(now) {
  wanted = now;
  if (wanted && !unlock) {
    const released = new Promise((resolve) => {
      unlock = resolve;
    });
    navigator.locks?.request("tiltwatch-running", { mode: "shared" }, () => released);
  } else if (!wanted) {
    unlock?.();
    unlock = undefined;
    sentinel?.release();
  }
  if (screenLock === "none") lockScreen();
}

export const screenMaySleep = () => wanted && screenLock === "refused";

async function lockScreen() {
  if (!wanted || document.hidden || screenLock === "asking" || screenLock === "held") return;
  screenLock = "asking";
  sentinel = await navigator.wakeLock?.request("screen").catch(() => undefined);
  screenLock = sentinel ? "held" : "refused";
  // The browser lets it go whenever the tab is hidden.
  sentinel?.addEventListener("release", () => {
    [sentinel, screenLock] = [undefined, "none"];
  });
}

// Safari refuses the lock except in answer to a touch.
for (const chance of ["pointerup", "click", "keydown", "visibilitychange"])
  document.addEventListener(chance, lockScreen, { capture: true });
