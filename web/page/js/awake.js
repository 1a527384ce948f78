/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let lock;

/** Keeps the screen on while wanted. Browsers allow it on localhost and over HTTPS. @param {boolean} wanted */
export function keepAwake(wanted) {
  // The browser lets the lock go whenever the tab is hidden.
  if (wanted && !document.hidden) {
    lock ??= navigator.wakeLock?.request("screen").catch(() => undefined);
  } else {
    lock?.then((held) => held?.release());
    lock = undefined;
  }
}

document.addEventListener("visibilitychange", () => keepAwake(false));
