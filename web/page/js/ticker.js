// Runs as a worker: a hidden tab's own timers can be held back for a minute, and a worker's are not.
setInterval(() => postMessage(null), 200);
