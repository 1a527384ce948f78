/** @import {Child} from "./dom.js" */
import { button, byId, el, fill, line, row } from "./dom.js";

/** @type {{dialog: HTMLDialogElement, update?: () => void, onclose?: () => void} | undefined} */
let openSheet;

/**
 * Opens a sheet in place of any other. It is not modal: alarms and marker keys go on working.
 * @param {string} title
 * @param {Child[]} content
 * @param {() => void} [update] keeps the content up to date with the test
 * @param {() => void} [onclose] runs however it is closed
 */
export function sheet(title, content, update, onclose) {
  closeSheet();
  const header = el("header", {}, el("h2", {}, title), button("Close", closeSheet));
  const dialog = el("dialog", { className: "sheet", ariaLabel: title }, el("div", { className: "stack" }, header, ...content));
  document.body.append(dialog);
  openSheet = { dialog, update, onclose };
  update?.();
  dialog.show();
}

export function closeSheet() {
  const closing = openSheet;
  openSheet = undefined;
  closing?.dialog.close();
  closing?.dialog.remove();
  closing?.onclose?.();
}

/** Clears the screen for an emergency. An open question is answered with Cancel. */
export function closeDialogs() {
  closeSheet();
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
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
export const toast = (text, ...actions) => showToast(text, actions, "", actions.length ? 8000 : 3000);

/** A toast that asks for a second look, and stays long enough for one. @param {string} text @param {Child[]} actions */
export const notice = (text, ...actions) => showToast(text, actions, "notice", 20_000);

export const dropToast = () => fill(byId("toast"));

/** @param {string} text @param {Child[]} actions @param {string} look @param {number} ms */
function showToast(text, actions, look, ms) {
  const content = el("div", { className: `row ${look}` }, el("strong", {}, text), ...actions);
  fill(byId("toast"), content);
  clearTimeout(toastTimer);
  const fade = () => {
    if (content.matches(":hover, :focus-within")) toastTimer = setTimeout(fade, 1000);
    else content.remove();
  };
  toastTimer = setTimeout(fade, ms);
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
