/** @import {Test} from "../feed.js" */
/** @import {Precursor} from "../types.js" */
import { byId, el, fill, whenChanged } from "../dom.js";
import { fixed } from "../words.js";

/** @type {Record<string, string>} */
const VERDICTS = { vasovagal: "as in vasovagal", healthy: "as in healthy", unclear: "cannot tell", none: "no usable systolic" };
const changed = whenChanged();

/** @param {Test} test */
export function drawPrecursors({ setting: { precursors } }) {
  changed(precursors, () => {
    const mirror = el("span", {
      title: "Whether the RR curve is the mirror image of the pressure curve, as in the papers' healthy subjects",
    });
    if (precursors?.some((each) => each.mirror !== null)) mirror.append("RR curve is");
    const rows = ["H", "T1"].map((name) =>
      precursorRow(
        name,
        precursors?.findLast((each) => each.window === name),
      ),
    );
    fill(byId("precursors"), el("h2", {}, el("span", {}, "Smallest pressure changes"), mirror), ...rows);
  });
}

/** @param {number | null | undefined} mirror from −1 for equal curves to 1 for mirror images */
const likeness = (mirror) => (mirror == null ? "" : mirror > 0.5 ? "opposite" : mirror < -0.5 ? "alike" : "unrelated");

/** @param {string} name @param {Precursor | undefined} precursor */
function precursorRow(name, precursor) {
  const { verdict = "", value = null, low, high, mirror, message = "" } = precursor ?? {};
  const label = el("b", {}, name);
  label.style.color = `var(--window-${name})`;
  return el(
    "p",
    { title: message },
    label,
    el(
      ["vasovagal", "healthy"].includes(verdict) ? "b" : "span",
      { className: precursor ? "" : "muted" },
      VERDICTS[verdict] ?? "needs a whole window",
    ),
    el("span", {}, value === null ? "" : `${fixed(value, 2)} (${fixed(low, 2)}–${fixed(high, 2)})`),
    el("span", { title: `${fixed(mirror, 2)}, where 1 is a mirror image and −1 the same curve` }, likeness(mirror)),
  );
}
