/** @import {Chosen} from "./importfiles.js" */
/** @import {Settings} from "./importrow.js" */
import { call } from "../api.js";
import { attempt } from "../dialogs.js";
import { button, el, field, fill, line, row, select, setText } from "../dom.js";
import { count } from "../words.js";
import { recordingsIn, within } from "./importfiles.js";
import { COLUMNS, ImportRow } from "./importrow.js";
import { selected } from "./selection.js";

/** The list of recordings being imported. Each is read and stored by a request of its own, so a bad one stops no other. */
export class ImportBatch {
  /** Runs when the archive has changed. */
  onimport = () => {};
  /** @type {ImportRow[]} */
  #rows = [];
  /** The server takes one upload at a time. @type {{row?: ImportRow, verb: string, work: () => Promise<unknown>}[]} */
  #queue = [];
  #done = 0;
  /** @type {Set<ImportRow>} */
  #stale = new Set();
  #protocol = select({}, "");
  #status = el("p", { role: "status" });
  #progress = el("progress", { ariaLabel: "Progress of the import" });
  #table = el("table", { className: "imports" }, el("thead", {}, el("tr", {}, ...COLUMNS.map((name) => el("th", { scope: "col" }, name)))));
  #store = button("Import", () => this.#storeTicked(), "primary");
  #stop = button("Stop", () => this.#halt());
  #resume = button("Read the rest", () => this.#read(this.#unread));
  #select = button("Select the imported", () => this.#selectStored());
  #close = button("Close", () => this.#clear());
  element = el(
    "section",
    { className: "panel card stack import", ariaLabel: "Import", hidden: true, tabIndex: -1 },
    el("div", { className: "row heading" }, el("h3", {}, "Import"), field("Protocol", this.#protocol)),
    el(
      "div",
      { className: "row import-bar" },
      this.#store,
      this.#stop,
      this.#resume,
      this.#select,
      this.#status,
      this.#progress,
      this.#close,
    ),
    line(
      "Codes and dates come from the files: correct them, and leave no patient's name. A row in doubt is imported only if you tick it.",
      "muted",
    ),
    el("div", { className: "scrolls" }, this.#table),
  );

  constructor() {
    this.#protocol.onchange = () => this.#read(this.#rows);
    addEventListener("beforeunload", (event) => this.#queue.length && event.preventDefault());
  }

  /** @param {Promise<Chosen[]> | Chosen[]} chosen */
  add(chosen) {
    this.#enqueue("Looking through the files", undefined, async () => {
      if (!this.#protocol.value) await this.#learnProtocols();
      const recordings = await recordingsIn(await chosen);
      if (!recordings.length) throw new Error("There is no file to import in that.");
      const batch = { changed: (/** @type {ImportRow} */ row) => this.#show([row, ...this.#stale]), reread: this.#reread.bind(this) };
      const rows = recordings.map((recording) => new ImportRow(recording, batch));
      this.#rows.push(...rows);
      this.#table.append(...rows.map(({ element }) => element));
      if (rows.length === 1) rows[0].expand(true);
      this.#read(rows);
    });
    this.element.focus();
  }

  async #learnProtocols() {
    /** @type {{protocol: string, protocols: {name: string, title: string}[]}} */
    const { protocol, protocols } = await call("GET", "/station");
    fill(this.#protocol, ...protocols.map(({ name, title }) => el("option", { value: name, selected: name === protocol }, title)));
  }

  get #unread() {
    return this.#rows.filter(({ pending }) => pending === STOPPED);
  }

  /** @param {ImportRow[]} rows */
  #read(rows) {
    for (const row of rows.filter(({ stored }) => !stored)) this.#enqueue("Reading", row, () => row.read(this.#protocol.value));
  }

  /** @param {ImportRow} row @param {Settings} settings @param {boolean} all */
  #reread(row, settings, all) {
    const rows = all ? this.#rows : [row];
    for (const each of rows) each.settings = settings;
    this.#read(rows);
    this.#show();
  }

  #storeTicked() {
    for (const row of this.#rows.filter(({ ticked }) => ticked)) this.#enqueue(STORING, row, () => row.store(this.#protocol.value));
    this.#show();
    this.element.focus();
  }

  #selectStored() {
    for (const { stored } of this.#rows) if (stored) selected.add(stored.id);
    this.#clear();
    this.onimport();
  }

  /** @param {string} verb @param {ImportRow | undefined} row @param {() => Promise<unknown>} work */
  #enqueue(verb, row, work) {
    if (row) row.pending = "Waiting…";
    if (this.#queue.push({ row, verb, work }) === 1) this.#work();
    else this.#showSoon(row);
  }

  async #work() {
    let stored = false;
    for (; this.#queue.length; this.#done++) {
      const { row, verb, work } = this.#queue[0];
      if (row) row.pending = `${verb}…`;
      if (this.#done) this.#showSoon(row);
      else this.#show();
      await attempt(work);
      this.#queue.shift();
      stored ||= verb === STORING;
      if (row && !this.#queue.some((next) => next.row === row)) row.pending = "";
      if (row?.trial.manifest) this.#applyManifests();
      this.#showSoon(row);
    }
    this.#done = 0;
    this.#applyManifests();
    this.#show();
    if (stored) this.onimport();
  }

  /** Lets the upload in hand finish, since it may be stored already. */
  #halt() {
    for (const { row, verb } of this.#queue.splice(1)) if (row) row.pending = verb === STORING ? "" : STOPPED;
    this.#show();
    this.element.focus();
  }

  #clear() {
    for (const { element } of this.#rows.splice(0)) element.remove();
    this.#show();
    document.getElementById("page")?.focus();
  }

  /** Finds the rows that repeat an earlier one, or one that is stored or in a manifest. */
  #compare() {
    const first = new Map();
    const rank = (/** @type {ImportRow} */ row) => (row.stored ? 0 : row.listed ? 1 : 2);
    for (const row of [...this.#rows].sort((a, b) => rank(a) - rank(b))) {
      const fingerprint = row.trial.read?.fingerprint;
      row.twin = first.get(fingerprint);
      if (fingerprint && !row.twin) first.set(fingerprint, row);
    }
  }

  /** A study's manifest among the files gives the others their markers and labels. */
  #applyManifests() {
    /** @param {string} path */
    const plain = (path) =>
      path
        .normalize()
        .toLowerCase()
        .replace(/(^|\/)\.\//g, "$1")
        .replace(/\/$/, "");
    const paths = this.#rows.map(({ recording: { folder, files } }) =>
      [folder, ...files.map(({ name }) => within(folder, name))].map(plain),
    );
    for (const list of this.#rows) {
      if (!list.trial.manifest) continue;
      const found = list.trial.manifest.filter((listed) => {
        const whole = plain(within(list.recording.folder, listed.file));
        const exact = this.#rows.filter((_, i) => paths[i].includes(whole));
        // Files that were chosen one by one have lost their folders.
        const [row, rival] = exact.length ? exact : this.#rows.filter((_, i) => paths[i].includes(whole.split("/").at(-1) ?? "?"));
        if (row && !rival && !row.listed && !row.stored) row.list(listed);
        return row && !rival;
      });
      list.listing = `A list of ${count(list.trial.manifest.length, "test")}. It gives markers and labels to ${found.length} of the recordings here.`;
    }
  }

  /** Laying out a long table costs more than reading a file, so it is not done for each. @param {ImportRow} [row] */
  #showSoon(row) {
    if (!row) return this.#show();
    if (!this.#stale.size) setTimeout(() => this.#show([...this.#stale]), 200 + 2 * this.#rows.length);
    this.#stale.add(row);
  }

  /** @param {ImportRow[]} rows those that may have changed */
  #show(rows = this.#rows) {
    this.#compare();
    this.#stale.clear();
    for (const row of rows) row.show();
    const [job, total] = [this.#queue[0], this.#done + this.#queue.length];
    const ticked = this.#rows.filter(({ ticked }) => ticked).length;
    this.element.hidden = !job && !this.#rows.length;
    this.element.classList.toggle("single", this.#rows.length === 1);
    Object.assign(this.#progress, { hidden: !job, max: total || 1, value: this.#done });
    Object.assign(this.#store, { disabled: Boolean(job) || !ticked, textContent: `Import ${count(ticked, "recording")}` });
    this.#store.hidden = !ticked && Boolean(job || this.#rows.some(({ stored }) => stored));
    this.#protocol.disabled = this.#close.disabled = Boolean(job);
    this.#table.inert = job?.verb === STORING;
    this.#stop.hidden = !job;
    this.#resume.hidden = Boolean(job) || !this.#unread.length;
    this.#select.hidden = Boolean(job) || !this.#rows.some(({ stored }) => stored);
    setText(this.#status, job ? `${job.verb}…${job.row ? ` ${count(this.#queue.length, "recording")} to go` : ""}` : this.#tally());
  }

  #tally() {
    const rest = this.#rows.filter(({ stored, trial }) => !stored && !trial.manifest);
    const counts = {
      imported: this.#rows.filter(({ stored }) => stored).length,
      ready: rest.filter(({ ticked, refusal }) => ticked && !refusal).length,
      "NOT imported": rest.filter(({ ticked, refusal }) => ticked && refusal).length,
      "in doubt or a repeat": rest.filter((row) => row.storable && !row.ticked && row.doubts.length).length,
      "not ticked": rest.filter((row) => row.storable && !row.ticked && !row.doubts.length).length,
      "not read yet": rest.filter(({ pending }) => pending).length,
      "with a fault": rest.filter(({ storable, pending }) => !storable && !pending).length,
    };
    return Object.entries(counts)
      .flatMap(([state, n]) => (n ? `${n} ${state}` : []))
      .join(", ");
  }
}

const STORING = "Importing";
const STOPPED = "Not read yet.";
