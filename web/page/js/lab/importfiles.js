import { call } from "../api.js";
import { groupBy } from "../groups.js";
import { day } from "../words.js";

/**
 * @typedef {{file: File, folder: string}} Chosen
 * @typedef {{title: string, folder: string, files: File[], code: string, date: string, dateIsNamed: boolean}} Recording
 */

/** So much of a file tells which recording it belongs to. A WFDB header is needed whole. */
const START_BYTES = 8192;
const HEADER_BYTES = 1 << 20;

/** @param {FileList | null} files @returns {Chosen[]} */
export const picked = (files) =>
  [...(files ?? [])].map((file) => ({ file, folder: file.webkitRelativePath.split("/").slice(0, -1).join("/") }));

/** It must be called during the drop, after which the items are gone. @param {DataTransfer | null} drop @returns {Promise<Chosen[]>} */
export async function dropped(drop) {
  const found = [...(drop?.items ?? [])].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesUnder(entry, "") : file ? [{ file, folder: "" }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** @param {FileSystemEntry} entry @param {string} folder @returns {Promise<Chosen[]>} */
async function filesUnder(entry, folder) {
  try {
    if (entry.isFile) return [{ folder, file: await new Promise((ok, fail) => /** @type {FileSystemFileEntry} */ (entry).file(ok, fail)) }];
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    const found = [];
    for (;;) {
      /** @type {FileSystemEntry[]} */
      const some = await new Promise((ok, fail) => reader.readEntries(ok, fail));
      if (!some.length) return (await Promise.all(found)).flat();
      found.push(...some.map((each) => filesUnder(each, within(folder, entry.name))));
    }
  } catch {
    return [{ folder, file: new File([], entry.name) }]; // it gets a row, as a file with nothing to read
  }
}

/** @param {string} folder @param {string} name */
export const within = (folder, name) => (folder ? `${folder}/${name}` : name);

/** @param {string} path @param {Iterable<File>} files @param {object} [choices] */
export function upload(path, files, choices = {}) {
  const form = new FormData();
  form.set("choices", JSON.stringify(choices));
  for (const file of files) form.append("file", file);
  return call("POST", path, form);
}

/** Gives nothing of a file that is locked or gone, which would fail the request for all. @param {File} file */
async function startOf(file) {
  const start = file.slice(0, /\.hea$/i.test(file.name) ? HEADER_BYTES : START_BYTES);
  return new File([await start.arrayBuffer().catch(() => "")], file.name);
}

/** Sorts files into recordings, in the order of their names. @param {Chosen[]} chosen @returns {Promise<Recording[]>} */
export async function recordingsIn(chosen) {
  const found = [];
  const shown = chosen.filter(({ folder }) => !/\/(\.|__MACOSX)/.test(folder));
  for (const [folder, inFolder] of groupBy(shown, ({ folder }) => folder)) {
    // A search window can give files of one name from several folders.
    for (const files of withoutNamesakes(inFolder.map(({ file }) => file))) {
      /** @type {{name: string, files: number[]}[]} */
      const sorted = await upload("/import/recordings", await Promise.all(files.map(startOf)));
      found.push(
        ...sorted.map((each) => ({ folder, name: each.name, files: each.files.map((i) => files[i]), alone: sorted.length === 1 })),
      );
    }
  }
  const uses = groupBy(found, ({ name }) => name);
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  found.sort((a, b) => compare(a.folder, b.folder) || compare(a.name, b.name));
  return found.map(({ folder, name, files, alone }) => {
    const parent = folder.split("/").at(-1) ?? "";
    // A device names its files by the time or not at all, and a lab may call each person's file the same.
    const saysLittle =
      !name.replace(DATE, "").replace(/^[\s_T]*\d\d[.-]?\d\d[.-]?\d\d$/, "") || uses.get(name)?.some((it) => it.folder !== folder);
    const code = saysLittle && parent ? (alone ? parent : `${parent} ${name}`.trim()) : name;
    const named = dateIn(name) || dateIn(parent);
    const date = named || day(Math.min(...files.map(({ lastModified }) => lastModified)));
    return {
      title: within(folder, files[0].name),
      folder,
      files,
      code: [...code].slice(0, 100).join(""),
      date,
      dateIsNamed: Boolean(named),
    };
  });
}

/** @param {File[]} files */
function withoutNamesakes(files) {
  const alike = [...groupBy(files, ({ name }) => name).values()];
  return Array.from({ length: Math.max(...alike.map(({ length }) => length)) }, (_, i) => alike.flatMap((each) => each[i] ?? []));
}

/** Only the year first is taken, since 03-05 may be either month. */
const DATE = /(?<!\d)(199\d|20\d\d)([-_.]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])(?!\d)/;

/** @param {string} name */
function dateIn(name) {
  const [, year, , month, dayOfMonth] = name.match(DATE) ?? [];
  const date = `${year}-${month}-${dayOfMonth}`;
  return year && day(`${date}T12:00`) === date && date <= day(Date.now()) ? date : "";
}
