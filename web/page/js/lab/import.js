/** @import {Marker, Session, Source} from "../types.js" */
/** @import {Channel} from "../waves/runs.js" */
/** @import {FileWaves} from "./importchannels.js" */
import { call } from "../api.js";
import { attempt, closeSheet, messageOf, sheet, toast } from "../dialogs.js";
import { button, el, field, fill, line, select, table } from "../dom.js";
import { clock, count, MARKERS, reading } from "../words.js";
import { detailsFields } from "./details.js";
import { channelChoices, inPageWords } from "./importchannels.js";

/**
 * @typedef {{session_file: boolean, session: Session, source: Source, beats: number, end_s: number, markers: Marker[]}} Preview
 * @typedef {{read?: Preview, problem?: string, channels?: Channel[], waves?: FileWaves}} Trial a reading, or why there is none
 */

/**
 * Builds the place to drop or choose files. A drop anywhere on the page counts.
 * @param {HTMLElement} page
 * @param {() => void} onimport
 */
export function importZone(page, onimport) {
  const picker = el("input", { type: "file", multiple: true, hidden: true });
  const zone = el(
    "div",
    { className: "row drop" },
    line(
      "Drop a recording here to import it: a device's export or a file of waves, with all of its files together, or an exported session.",
      "muted",
    ),
    button("Choose files", () => picker.click()),
    picker,
  );
  picker.onchange = () => {
    const files = [...(picker.files ?? [])];
    picker.value = "";
    attempt(() => preview(files, onimport));
  };
  page.ondragover = page.ondragleave = (event) => {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
  };
  page.ondrop = (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const dropped = [...(event.dataTransfer?.items ?? [])].map((item) => filesOf(item.webkitGetAsEntry(), item.getAsFile()));
    attempt(async () => preview((await Promise.all(dropped)).flat(), onimport));
  };
  return zone;
}

/** Some devices export a folder. @param {FileSystemEntry | null} entry @param {File | null} file @returns {Promise<File[]>} */
async function filesOf(entry, file) {
  if (!entry?.isDirectory) return file ? [file] : [];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return Promise.all(files);
    for (const each of /** @type {FileSystemFileEntry[]} */ (some.filter(({ isFile }) => isFile))) {
      files.push(/** @type {Promise<File>} */ (new Promise((resolve, reject) => each.file(resolve, reject))));
    }
  }
}

/** @param {File[]} files @param {object} choices */
function upload(files, choices) {
  const form = new FormData();
  form.set("choices", JSON.stringify(choices));
  for (const file of files) form.append("file", file);
  return call("POST", "/import", form);
}

/** A refusal that another choice of channels may settle is no failure. @param {File[]} files @param {object} [waves] @returns {Promise<Trial>} */
async function tryReading(files, waves) {
  try {
    const read = await upload(files, { preview: true, waves });
    return { read, channels: read.source.channels, waves: read.waves };
  } catch (error) {
    const answer = /** @type {{cause?: Trial}} */ (error).cause;
    if (!answer?.channels && !waves) throw error;
    return { ...answer, problem: messageOf(error) };
  }
}

/** Shows how the files were read, and each marker's meaning, before anything is stored. */
async function preview(/** @type {File[]} */ files, /** @type {() => void} */ onimport) {
  if (!files.length) return;
  const waiting = line("Reading… A long recording of waves can take a minute.", "muted");
  sheet("Import", [waiting]);
  /** @type {[Trial, {protocol: string, protocols: {name: string, title: string}[]}]} */
  const [first, station] = await Promise.all([tryReading(files), call("GET", "/station")]).catch((error) => {
    if (waiting.isConnected) closeSheet();
    throw error;
  });
  if (!waiting.isConnected) return;
  const details = detailsFields();
  const protocol = select(Object.fromEntries(station.protocols.map(({ name, title }) => [name, title])), station.protocol);
  const session = first.read?.session_file && first.read.session;
  const channels = first.channels && first.waves && channelChoices(first.channels, first.waves);
  const account = el("div", { className: "stack", role: "status" });
  const markers = el("div");
  /** @type {HTMLSelectElement[]} */
  let kinds = [];
  const store = busyButton("Import", async () => {
    const choices = { ...details.read(), protocol: protocol.value, kinds: kinds.map((kind) => kind.value), waves: channels?.read() };
    const stored = await upload(files, session ? {} : choices);
    if (account.isConnected) closeSheet();
    toast("Imported.", el("a", { className: "button", href: `#/review/sessions/${stored.id}` }, "Review it"));
    onimport();
  });
  const reread = busyButton("Read with these channels", async () => {
    const chosen = JSON.stringify(channels?.read());
    const trial = await tryReading(files, JSON.parse(chosen));
    if (chosen === JSON.stringify(channels?.read())) show(trial);
  });
  /** Only what has been seen can be stored. @param {boolean} seen */
  const offer = (seen) => {
    store.hidden = !seen;
    reread.hidden = seen;
  };
  /** @param {Trial} trial */
  function show({ read, problem }) {
    fill(account, ...(read ? accountOf(read) : [line(inPageWords(problem ?? ""), "problem")]));
    offer(Boolean(read));
    if (!read || (markers.firstChild && kinds.length === read.markers.length)) return;
    kinds = read.markers.map(({ kind, label }) => select(MARKERS, kind, `Meaning of ${label}`));
    const mappings = read.markers.map(({ time_s, label }, i) => [clock(time_s), label, kinds[i]]);
    const none = line("It has no markers. Add them under Review, after the import.", "caution");
    fill(markers, mappings.length ? table(["Time", "Marked as", "Means"], mappings, "Markers") : none);
  }
  show(first);
  if (channels) channels.element.oninput = () => offer(false);
  const own = session
    ? [line(`Session ${session.id} of ${session.subject || "an unnamed subject"} keeps its own details and settings.`)]
    : [channels?.element, markers, details.element, field("Protocol", protocol)];
  sheet("Import", [account, ...own, el("div", { className: "row closing" }, reread, store)]);
}

/** @param {Preview} read */
function accountOf({ beats, end_s, source }) {
  const channels = (source.channels && source.columns) ?? [];
  const [format, ...rest] = reading(source.channels ? { ...source, columns: [], notes: [] } : source);
  return [
    el("strong", {}, `${count(beats, "beat")}, up to ${clock(end_s)}`),
    el("div", { className: "muted link" }, ...[format, ...channels, ...rest].map((text) => line(text))),
    ...((source.channels && source.notes) ?? []).map((text) => line(inPageWords(text), "caution")),
  ];
}

/** A button that cannot be pressed again while its work is under way. @param {string} label @param {() => Promise<unknown>} work */
function busyButton(label, work) {
  const pressed = async () => {
    Object.assign(element, { disabled: true, textContent: "Reading…" });
    await attempt(work);
    Object.assign(element, { disabled: false, textContent: label });
  };
  const element = button(label, pressed, "primary");
  return element;
}
