/** @import {Feed} from "./feed.js" */
import { API, server } from "./api.js";
import { MARKER_KEYS } from "./bedside/actions.js";
import { attempt, sheet } from "./dialogs.js";
import { button, el, line, row, segments, setText } from "./dom.js";
import { pacingAction, togglePacing } from "./pacing.js";
import { testTone } from "./sound.js";
import { MARKERS } from "./words.js";

const OTHER_KEYS = {
  U: "Undo",
  A: "Acknowledge",
  P: "Pause sound",
  L: "List alerts",
  Space: "Play or pause a replay",
  "← →": "Skip 10 s",
  Esc: "Close",
};

/** @param {string} [theme] the one to keep from now on */
export function applyTheme(theme) {
  if (theme) localStorage.setItem("theme", theme);
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "dark";
}

/** @param {Feed} main @param {() => void} onthemechange */
export function openMenu(main, onthemechange) {
  const themes = el("fieldset", { className: "segments", ariaLabel: "Theme" });
  segments(themes, { dark: "Dark", light: "Light" }, document.documentElement.dataset.theme === "light" ? "light" : "dark", (theme) => {
    applyTheme(theme);
    onthemechange();
  });
  const pace = button("", () => attempt(async () => main.test && togglePacing(main.test)));
  const markerKeys = Object.entries(MARKER_KEYS).map(([kind, key]) => [key, MARKERS[/** @type {keyof typeof MARKERS} */ (kind)]]);
  const content = [
    row(
      themes,
      button("Test tone", testTone),
      button("Full screen", () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen())),
      server.may_operate && button("Other screens", showLinks),
    ),
    row(el("a", { className: "button", href: "breathing.html", target: "breathing" }, "Open the patient's breathing guide"), pace),
    el("h3", {}, "Keys"),
    row(...[...markerKeys, ...Object.entries(OTHER_KEYS)].map(([key, meaning]) => el("span", {}, el("kbd", {}, key), ` ${meaning}\u2003`))),
    el("h3", {}, "Reading the screen"),
    line("On the traces, × is an artefact and a grey stretch a gap. The wheel zooms, a drag pans and a double click shows the whole test."),
    line(
      "Each curve is a share: above 0.5 one direction of change prevails, below it the other. The band is the 95% range of chance, and a dashed curve is provisional.",
    ),
    !navigator.wakeLock &&
      line("This browser cannot keep the screen awake here. Start tiltwatch with --tls, or turn off the screen's time-out.", "caution"),
    line(`tiltwatch ${server.version}`, "muted"),
  ];
  sheet("Menu", content, () => {
    pace.hidden = !server.may_operate || !main.test?.running;
    if (main.test) setText(pace, pacingAction(main.test));
  });
}

function showLinks() {
  if (!server.links) {
    sheet("Other screens", [
      line("Only this PC can see tiltwatch now. To let a tablet join, start it with --listen :8765 --tls, then open this again."),
    ]);
    return;
  }
  const links = server.links;
  const code = el("img");
  const address = line("", "link");
  const choice = el("fieldset", { className: "segments", ariaLabel: "What the screen may do" });
  const show = (/** @type {string} */ role) => {
    Object.assign(code, { src: `${API}/links/${role}`, alt: `QR code of the link to ${role}` });
    setText(address, links[role]);
  };
  segments(choice, { view: "View only", operate: "Operate" }, "view", show);
  show("view");
  sheet("Other screens", [choice, code, address]);
}
