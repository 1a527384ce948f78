/** @import {Marker, Session, Source} from "../types.js" */
import { call } from "../api.js";
import { attempt, closeSheet, sheet, toast } from "../dialogs.js";
import { button, el, field, line, select, table } from "../dom.js";
import { clock, count, MARKERS, reading } from "../words.js";
import { detailsFields } from "./details.js";

/** @typedef {{session_file: boolean, session: Session, source: Source, beats: number, end_s: number, markers: Marker[]}} Preview */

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
    line("Drop a recording here to import it: a device's export, all of its files together, or an exported session.", "muted"),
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

/** Shows how the files were read, and each marker's meaning, before anything is stored. */
async function preview(/** @type {File[]} */ files, /** @type {() => void} */ onimport) {
  if (!files.length) return;
  /** @type {[Preview, {protocol: string, protocols: {name: string, title: string}[]}]} */
  const [read, station] = await Promise.all([upload(files, { preview: true }), call("GET", "/station")]);
  const details = detailsFields();
  const protocol = select(Object.fromEntries(station.protocols.map(({ name, title }) => [name, title])), station.protocol);
  const kinds = read.markers.map(({ kind, label }) => select(MARKERS, kind, `Meaning of ${label}`));
  const mappings = read.markers.map(({ time_s, label }, i) => [clock(time_s), label, kinds[i]]);
  const store = () =>
    attempt(async () => {
      const choices = read.session_file ? {} : { ...details.read(), protocol: protocol.value, kinds: kinds.map((kind) => kind.value) };
      const session = await upload(files, choices);
      closeSheet();
      toast("Imported.", el("a", { className: "button", href: `#/review/sessions/${session.id}` }, "Review it"));
      onimport();
    });
  const own = read.session_file
    ? [line(`Session ${read.session.id} of ${read.session.subject || "an unnamed subject"} keeps its own details and settings.`)]
    : [
        mappings.length
          ? table(["Time", "Marked as", "Means"], mappings, "Markers")
          : line("It has no markers. Add them under Review, after the import.", "caution"),
        details.element,
        field("Protocol", protocol),
      ];
  sheet("Import", [
    el("strong", {}, `${count(read.beats, "beat")}, up to ${clock(read.end_s)}`),
    el("div", { className: "muted link" }, ...reading(read.source).map((text) => line(text))),
    ...own,
    el("div", { className: "row closing" }, button("Import", store, "primary")),
  ]);
}
