/** @import {Child} from "./dom.js" */
import { button, byId, el, fill, line, row } from "./dom.js";

/** @type {{dialog: HTMLDialogElement, update?: () => void} | undefined} */
let openSheet;

/**
 * Opens a sheet in place of any other. It is not modal: alarms and marker keys go on working.
 * @param {string} title
 * @param {Child[]} content
 * @param {() => void} [update] keeps the content up to date with the test
 */
export function sheet(title, content, update) {
  closeSheet();
  const header = el("header", {}, el("h2", {}, title), button("Close", closeSheet));
  const dialog = el("dialog", { className: "sheet", ariaLabel: title }, el("div", { className: "stack" }, header, ...content));
  document.body.append(dialog);
  openSheet = { dialog, update };
  update?.();
  dialog.show();
}

export function closeSheet() {
  openSheet?.dialog.close();
  openSheet?.dialog.remove();
  openSheet = undefined;
}

export const updateSheet = () => openSheet?.update?.();

/**
 * Asks before something that cannot be undone. The safe answer has the focus.
 * @param {string} question @param {string} consequence @param {string} action
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, action) {
  const answers = row(
    button("Cancel", () => dialog.close()),
    button(action, () => dialog.close("yes"), "primary"),
  );
  const dialog = el(
    "dialog",
    { ariaLabel: question },
    el("div", { className: "stack" }, el("h2", {}, question), line(consequence), answers),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}

let toastTimer = 0;

/** Says that something was done, with what might be wanted next. @param {string} text @param {Child[]} actions */
export function toast(text, ...actions) {
  const content = row(el("strong", {}, text), ...actions);
  fill(byId("toast"), content);
  clearTimeout(toastTimer);
  const fade = () => {
    if (content.matches(":hover, :focus-within")) toastTimer = setTimeout(fade, 1000);
    else content.remove();
  };
  toastTimer = setTimeout(fade, actions.length ? 8000 : 3000);
}

/**
 * Runs an action. Its failure stays on the screen until it is dismissed.
 * @param {() => Promise<unknown>} action
 * @returns {Promise<boolean>} whether it succeeded
 */
export async function attempt(action) {
  try {
    await action();
    return true;
  } catch (error) {
    const content = row(
      el("strong", {}, messageOf(error)),
      button("Dismiss", () => content.remove()),
    );
    content.classList.add("problem");
    fill(byId("toast"), content);
    return false;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
