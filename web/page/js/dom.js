/** @typedef {Node | string | boolean | null | undefined} Child */

/**
 * Builds an element. Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {Child[]} children
 */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
}

/** Fills an element anew, and leaves the keyboard on the control that it was on. @param {Element} element @param {Child[]} children */
export function refill(element, ...children) {
  const focused = document.activeElement;
  if (!focused || !element.contains(focused)) return fill(element, ...children);
  const nameOf = (/** @type {Element} */ control) =>
    `${control.closest("tr")?.cells[0].textContent} ${control.ariaLabel ?? control.textContent}`;
  const name = nameOf(focused);
  const namesakes = () => [...element.querySelectorAll(focused.tagName)].filter((control) => nameOf(control) === name);
  const before = namesakes();
  fill(element, ...children);
  const after = namesakes();
  // Where a namesake has come or gone, the same place may be another test's.
  const heir = after.length === before.length && after[before.indexOf(focused)];
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Leaves unchanged text alone, so that a screen reader does not repeat it. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Child | Child[]} label @param {() => unknown} onclick @param {string} [className] */
export const button = (label, onclick, className = "") => el("button", { type: "button", className, onclick }, ...[label].flat());

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) => el("label", { className: "field" }, el("span", {}, label), control);

/** @param {Child[]} children */
export const row = (...children) => el("div", { className: "row" }, ...children);

/** @param {string} text @param {string} [className] */
export const line = (text, className = "") => el("p", { className }, text);

/** @param {string} title @param {Child[]} children */
export const card = (title, ...children) => el("section", { className: "panel card stack" }, el("h3", {}, title), ...children);

/** @param {Record<string, string>} choices labels by value @param {string} chosen @param {string} [name] for a screen reader */
export function select(choices, chosen, name) {
  const options = Object.entries(choices).map(([value, label]) => el("option", { value, selected: value === chosen }, label));
  return el("select", name ? { ariaLabel: name } : {}, ...options);
}

/**
 * Fills a group with buttons of which one is pressed.
 * @template {string} Value
 * @param {HTMLElement} group
 * @param {Record<Value, string>} choices
 * @param {NoInfer<Value>} first
 * @param {(value: Value) => void} onchoose
 * @returns {(value: string) => void} shows another value as chosen
 */
export function segments(group, choices, first, onchoose) {
  const values = /** @type {Value[]} */ (Object.keys(choices));
  const buttons = values.map((value) =>
    button(choices[value], () => {
      show(value);
      onchoose(value);
    }),
  );
  /** @param {string} chosen */
  function show(chosen) {
    for (const [i, each] of buttons.entries()) each.ariaPressed = String(values[i] === chosen);
  }
  show(first);
  fill(group, ...buttons);
  return show;
}

/** @param {Child[]} head @param {Child[][]} rows each led by its heading @param {string} name @param {string} [className] */
export function table(head, rows, name, className = "") {
  const body = rows.map(([first, ...rest]) => el("tr", {}, el("th", { scope: "row" }, first), ...rest.map((cell) => el("td", {}, cell))));
  const heading = el("thead", {}, el("tr", {}, ...head.map((cell) => el("th", { scope: "col" }, cell))));
  return el(
    "div",
    { className: "scrolls", tabIndex: 0, role: "group", ariaLabel: name },
    el("table", { className }, heading, el("tbody", {}, ...body)),
  );
}

/** @param {string} text */
export const unseen = (text) => el("span", { className: "unseen" }, text);

/**
 * Gives a function that runs its work only when what it depends on has changed.
 * @returns {(dependencies: unknown, work: () => void) => void}
 */
export function whenChanged() {
  /** @type {string | undefined} */
  let last;
  return (dependencies, work) => {
    const now = JSON.stringify([dependencies]);
    if (now === last) return;
    last = now;
    work();
  };
}
