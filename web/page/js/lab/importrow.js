/** @import {Marker, MarkerKind, Session, Source} from "../types.js" */
/** @import {Channel} from "../waves/runs.js" */
/** @import {FileWaves} from "./importchannels.js" */
/** @import {Recording} from "./importfiles.js" */
import { NoAnswer } from "../api.js";
import { messageOf } from "../dialogs.js";
import { button, el, field, fill, line, row } from "../dom.js";
import { clock, count, day, reading, startOf } from "../words.js";
import { detailsInputs } from "./details.js";
import { channelChoices } from "./importchannels.js";
import { upload } from "./importfiles.js";
import { inPageWords, layoutChoices } from "./importlayout.js";
import { markerChoices } from "./importmarkers.js";

/**
 * @typedef {{session_file: boolean, session: Session, source: Source, beats: number, end_s: number, markers: Marker[],
 *   fingerprint: string, twin: Session | null, waves?: FileWaves}} Preview
 * @typedef {{file: string, group: string, times: Partial<Record<MarkerKind, number>>, notes?: string[], fault?: string}} Listed
 * @typedef {{read?: Preview, problem?: string, channels?: Channel[], waves?: FileWaves, manifest?: Listed[]}} Trial a reading, or why there is none
 * @typedef {{input?: Record<string, string | number>, waves?: object}} Settings
 * @typedef {object} Batch what a row asks of the list that it is in
 * @property {(row: ImportRow) => void} changed
 * @property {(row: ImportRow, settings: Settings, all: boolean) => void} reread
 */

export const COLUMNS = ["Recording", "Subject code", "Date", "Markers", "Reading", "Details"];

/** One recording on its way into the archive. */
export class ImportRow {
  /** @type {Trial} */
  trial = {};
  /** @type {Settings} */
  settings = {};
  /** What is being done with it, or why it must be read again. */
  pending = "Waiting…";
  /** @type {Session | undefined} */
  stored;
  /** An earlier row with the same beats. @type {ImportRow | undefined} */
  twin;
  /** Its row of a manifest. @type {Listed | undefined} */
  listed;
  /** What became of the tests that it lists, if it is a manifest. */
  listing = "";
  /** The user's tick, where there is one. @type {boolean | undefined} */
  #wanted;
  /** Why the server did not store it. */
  refusal = "";
  #inputs = detailsInputs();
  #markers = markerChoices();
  #date = el("input", { type: "date", name: "date", min: "1970-01-01", max: day(Date.now()) });
  #dateSource = line("", "muted");
  #label = el("input", { name: "label", maxLength: 100, autocomplete: "off" });
  #tick = el("input", { type: "checkbox" });
  #cells = { markers: el("td"), state: el("td") };
  #toggle = button("Details", () => this.expand(this.#more.hidden === true));
  #more = el("tr", { className: "more", hidden: true });
  #batch;

  /** @param {Recording} recording @param {Batch} batch */
  constructor(recording, batch) {
    const { title, files, code, date, dateIsNamed } = recording;
    this.recording = recording;
    this.#batch = batch;
    Object.assign(this.#inputs.subject, { value: code, ariaLabel: `Subject code of ${title}` });
    Object.assign(this.#date, { value: date, ariaLabel: `Date of ${title}` });
    Object.assign(this.#toggle, { ariaLabel: `Details of ${title}`, ariaExpanded: "false" });
    this.#dateSource.textContent = dateIsNamed ? "from the name" : "when last saved";
    this.#date.oninput = () => this.#dateSource.remove();
    this.#tick.oninput = () => {
      this.#wanted = this.#tick.checked;
    };
    const name = el(
      "span",
      {},
      title,
      files.length > 1 && el("span", { className: "muted" }, ` and ${count(files.length - 1, "more file")}`),
    );
    const summary = el(
      "tr",
      {},
      el("th", { scope: "row" }, el("label", { className: "tick" }, this.#tick, name)),
      el("td", {}, this.#inputs.subject),
      el("td", {}, this.#date, this.#dateSource),
      this.#cells.markers,
      this.#cells.state,
      el("td", {}, this.#toggle),
    );
    this.element = el("tbody", { oninput: () => batch.changed(this) }, summary, this.#more);
  }

  /** What stands in the way of storing it as it is. */
  get #fault() {
    const { read, problem } = this.trial;
    if (!read || read.session_file) return problem ?? "";
    const badDate = !this.#date.validity.valid && "Complete the date, with none in the future, or clear it.";
    return badDate || this.#markers.fault(read.end_s);
  }

  /** What the user must have seen before it is stored. */
  get doubts() {
    const { read } = this.trial;
    const { twin, source } = read ?? {};
    const repeat = twin
      ? `Already in the archive, as ${twin.subject || twin.id} of ${startOf(twin)}.`
      : this.twin && `The same recording as ${this.twin.recording.title}.`;
    const failed = (source?.checks ?? []).filter(({ passed }) => !passed).map(({ text }) => text);
    return [repeat, ...failed, this.listed?.fault && `In the list of tests, ${this.listed.fault}.`].filter(
      (text) => typeof text === "string",
    );
  }

  /** Only what has been seen can be stored. */
  get storable() {
    return Boolean(this.trial.read) && !this.stored && !this.pending && !this.#fault;
  }

  get ticked() {
    return this.storable && (this.#wanted ?? !this.doubts.length);
  }

  /** @param {Listed} listed */
  list(listed) {
    this.listed = listed;
    this.#label.value ||= listed.group;
    if (!listed.fault) this.#markers.suggest(listed.times);
  }

  /** @param {string} protocol */
  async read(protocol) {
    try {
      /** @type {Preview} */
      const read = await this.#send({ preview: true, protocol, ...this.settings });
      this.trial = { read, channels: read.source.channels, waves: read.waves };
      this.#markers.show(read.markers);
      if (read.session_file) this.#inputs.subject.value = read.session.subject;
      if (read.session_file) this.#date.value = day(read.session.started);
    } catch (error) {
      this.trial = { .../** @type {{cause?: Trial}} */ (error).cause, problem: this.#wordsFor(error) };
      this.trial.channels ??= this.#channels?.channels;
      this.trial.waves ??= this.#channels?.waves;
    }
    this.#channels = this.trial;
    this.refusal = "";
    if (!this.#more.hidden) this.#fillDetails();
  }

  /** The last channels seen, which a refused choice must not take away. @type {Trial | undefined} */
  #channels;

  /** @param {string} protocol */
  async store(protocol) {
    const { read } = this.trial;
    const own = {
      ...this.#inputs.read(),
      ...this.#markers.read(),
      ...this.settings,
      date: this.#date.value,
      label: this.#label.value,
      protocol,
    };
    try {
      this.stored = await this.#send({ ...(read?.session_file ? {} : own), once: !read?.twin && !this.twin });
      this.refusal = "";
      this.expand(false);
    } catch (error) {
      this.refusal = this.#wordsFor(error);
    }
  }

  /** The row names the file already. @param {unknown} error */
  #wordsFor(error) {
    const [words, name] = [messageOf(error), `${this.recording.files[0].name}: `];
    const rest = words.toLowerCase().startsWith(name.toLowerCase()) ? words.slice(name.length) : words;
    return rest.charAt(0).toUpperCase() + rest.slice(1);
  }

  /** @param {object} choices */
  async #send(choices) {
    const { files } = this.recording;
    try {
      return await upload("/import", files, choices);
    } catch (error) {
      // A browser tells a file that it cannot read from a lost server only when asked for the file alone.
      const unread = () =>
        Promise.reject(new Error("It is locked, or has changed since it was chosen: close it elsewhere and choose it again."));
      if (error instanceof NoAnswer) await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer().catch(unread)));
      throw error;
    }
  }

  show() {
    const { read, manifest } = this.trial;
    const fixed = Boolean(this.stored || read?.session_file);
    Object.assign(this.#tick, { checked: this.ticked, disabled: !this.storable });
    for (const input of [this.#inputs.subject, this.#date]) Object.assign(input, { disabled: fixed, hidden: !read });
    this.#dateSource.hidden = fixed || !read;
    this.#toggle.hidden = Boolean(this.stored || manifest || !(read || this.trial.problem));
    fill(this.#cells.markers, ...(read ? this.#markers.summary() : []));
    if (!this.#cells.state.querySelector("a")) fill(this.#cells.state, ...this.#state());
  }

  #state() {
    const { read, manifest } = this.trial;
    const href = `#/review/sessions/${this.stored?.id}`;
    if (this.stored) return [row(el("span", { className: "good" }, "Imported"), el("a", { href }, "Review it"))];
    if (this.pending) return [line(this.pending, "muted")];
    if (manifest) return [line(this.listing)];
    const label = this.#label.value.trim();
    const skipped = read?.source.skipped_rows ?? 0;
    const notes = (read?.source.notes ?? []).filter((note) => !this.doubts.includes(note));
    const facts = read && [
      read.source.simulated && "SIMULATED",
      `${count(read.beats, "beat")}, up to ${clock(read.end_s)}`,
      label && `label “${label}”`,
    ];
    return [
      facts && line(facts.filter(Boolean).join(", ")),
      ...[this.#fault, this.refusal].filter(Boolean).map((text) => line(inPageWords(text), "problem")),
      ...[...this.doubts, ...(this.listed?.notes ?? []).map((note) => `In the list of tests, ${note}.`)].map((text) =>
        line(inPageWords(text), "caution"),
      ),
      ...notes.map((text) => line(inPageWords(text), "caution remark")),
      skipped > 0 && line(`${count(skipped, "line")} skipped: see Details.`, "caution remark"),
    ];
  }

  /** @param {boolean} open */
  expand(open) {
    this.#toggle.ariaExpanded = String(open);
    this.#more.hidden = !open;
    if (open) this.#fillDetails();
  }

  #fillDetails() {
    const { read } = this.trial;
    const { age, notes } = this.#inputs;
    const focused = this.#more.contains(document.activeElement);
    const account = el("div", { className: "stack" }, read && accountOf(read.source), !read?.session_file && this.#settingsForm());
    const own = read?.session_file
      ? [line("A session file keeps its own details, markers and settings.")]
      : [this.#markers.element, row(field("Age in years", age), field("Label", this.#label)), field("Notes", notes)];
    const columns = el("div", { className: "columns", tabIndex: -1 }, account, read && el("div", { className: "stack" }, ...own));
    fill(this.#more, el("td", { colSpan: COLUMNS.length }, columns));
    if (focused) columns.focus();
  }

  #settingsForm() {
    const { read, problem, channels, waves } = this.trial;
    const chooser = channels && waves && channelChoices(channels, { ...waves, ...this.settings.waves });
    const layout = layoutChoices(this.settings.input ?? {}, [problem, ...(read?.source.notes ?? [])].join(" "));
    /** @param {boolean} all */
    const reread = (all) => () => this.#batch.reread(this, { input: layout.read(), waves: chooser?.read() }, all);
    const buttons = row(button("Read with these settings", reread(false)), button("Read all with them", reread(true), "for-all"));
    const oninput = () => {
      this.pending ||= "The settings were changed: read it with them.";
    };
    return el("div", { className: "stack", oninput }, chooser?.element, layout.element, buttons);
  }
}

/** Says how a file was read, and what each check of the reading found. @param {Source} source */
function accountOf(source) {
  const { columns = [], checks = [], problems = [] } = source;
  const [format, ...rest] = reading({ ...source, columns: [], notes: [], problems: [] });
  return el(
    "div",
    { className: "account" },
    ...[format, ...columns, ...rest].map((text) => line(text, "muted")),
    ...checks.map(({ passed, text }) => line(`${passed ? "OK" : "Doubt"}: ${inPageWords(text)}`, passed ? "" : "caution")),
    ...problems.map((text) => line(inPageWords(text), "caution")),
  );
}
