import { button, el, line } from "../dom.js";
import { ImportBatch } from "./importbatch.js";
import { dropped, picked } from "./importfiles.js";

/** It outlives the page, so that a look at one test neither stops an import nor loses what was typed. @type {ImportBatch | undefined} */
let batch;

/**
 * Builds the place to drop or choose files, and the list of those being imported. A drop anywhere on the page counts.
 * @param {HTMLElement} page
 * @param {() => void} onimport
 */
export function importZone(page, onimport) {
  batch ??= new ImportBatch();
  batch.onimport = onimport;
  /** @param {string} words @param {boolean} webkitdirectory */
  function chooser(words, webkitdirectory) {
    const picker = el("input", { type: "file", multiple: true, hidden: true, webkitdirectory });
    picker.onchange = () => {
      const files = picked(picker.files);
      picker.value = "";
      if (files.length) batch?.add(files);
    };
    return [button(words, () => picker.click()), picker];
  }
  const zone = el(
    "div",
    { className: "row drop" },
    line("Drop recordings or a folder here to import them: devices' exports, files of waves or exported sessions.", "muted"),
    ...chooser("Choose files", false),
    ...chooser("Choose a folder", true),
  );
  page.ondragover = page.ondragleave = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
  };
  page.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.remove("over");
    batch?.add(dropped(event.dataTransfer));
  };
  return el("div", { className: "stack" }, zone, batch.element);
}
