/** @import {Feed} from "./feed.js" */
import { API, server } from "./api.js";
import { attempt, sheet } from "./dialogs.js";
import { button, el, line, row, segments, setText } from "./dom.js";
import { EMERGENCY_KEYS, MARKER_KEYS } from "./keys.js";
import { pacingAction, togglePacing } from "./pacing.js";
import { pulseToneOn, togglePulseTone } from "./room.js";
import { testTone } from "./sound.js";
import { MARKERS } from "./words.js";

const OTHER_KEYS = {
  U: "Undo",
  A: "Acknowledge",
  P: "Pause sound",
  V: "Clinical or research view",
  B: "Pulse tone",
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
  const emergencyKeys = Object.entries(EMERGENCY_KEYS).map(([key, kind]) => [key, `${MARKERS[kind]}, even while typing`]);
  const keys = [...markerKeys, ...emergencyKeys, ...Object.entries(OTHER_KEYS)];
  const pulse = button("", togglePulseTone);
  const content = [
    row(
      themes,
      button("Test tone", testTone),
      pulse,
      button("Full screen", () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen())),
      server.may_operate && button("Other screens", showLinks),
    ),
    row(el("a", { className: "button", href: "breathing.html", target: "breathing" }, "Open the patient's breathing guide"), pace),
    el("h3", {}, "Keys"),
    row(...keys.map(([key, meaning]) => el("span", {}, el("kbd", {}, key), ` ${meaning}\u2003`))),
    el("h3", {}, "Reading the screen"),
    line("On the traces, a red stretch is a pause, a grey one a gap in the recording, and × a beat that the curves leave out."),
    line("In the research view the wheel zooms, a drag pans and a double click shows the whole test."),
    line(
      "Each curve is a share: above 0.5 one direction of change prevails, below it the other. The band is the 95% range of chance, and a dashed curve is provisional.",
    ),
    line(`tiltwatch ${server.version}`, "muted"),
  ];
  sheet("Menu", content, () => {
    setText(pulse, pulseToneOn() ? "Turn the pulse tone off" : "Turn the pulse tone on");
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
