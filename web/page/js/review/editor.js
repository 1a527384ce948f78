/** @import {Range} from "../chart.js" */
/** @import {Correction, Result} from "../types.js" */
/** @import {traces} from "./traces.js" */
import { call } from "../api.js";
import { attempt, toast } from "../dialogs.js";
import { button, el, field, line, row, segments, setText } from "../dom.js";
import { isTyping, keyOf } from "../keys.js";
import { clock, count, fixed } from "../words.js";
import { correctionList, wordsOf } from "./corrections.js";
import { firstAt } from "./lanes.js";

/** Seconds of close-up in which single beats can be told apart. */
const FOR_BEATS = 120;

/**
 * Builds the controls that correct the selected beats, and name the selected stretch.
 * @param {string} path where the test's routes are
 * @param {ReturnType<typeof traces>} view
 * @param {() => Promise<unknown>} reload
 * @param {(time: number | undefined) => void} oncursor shows where on the ECG a beat would go
 */
export function beatEditor(path, view, reload, oncursor) {
  /** @type {Result} */
  let result;
  /** @type {Range | undefined} */
  let selection;
  let signal = "rr";
  /** Keys may come faster than answers, and each must act on what the one before has left. @type {Promise<unknown>} */
  let queue = Promise.resolve();
  /** @param {() => unknown} step */
  const inTurn = (step) => () => {
    queue = queue.then(() => attempt(async () => step()));
  };

  /** @param {Partial<Correction>} fields */
  async function correct(fields) {
    if (!selection) throw new Error("Select a beat or a stretch first: click or drag on the trace, or press W.");
    const made = await call("POST", `${path}/corrections`, { from_s: selection.from, to_s: selection.to, ...fields });
    await reload();
    toast(`${wordsOf(made, result.start_s)}.`);
  }

  /** @param {Correction | undefined} correction */
  async function undo(correction) {
    if (!correction) return toast("There is no correction to undo.");
    await call("DELETE", `${path}/corrections/${correction.id}`);
    await reload();
    toast(`Undone: ${wordsOf(correction, result.start_s)}.`);
  }

  /** Goes to the next value that the cleaning rejected and nobody has judged. @param {number} direction @param {number} [from] */
  function toDoubtful(direction, from = selection?.from ?? -direction * Number.POSITIVE_INFINITY) {
    const { trace } = result;
    const [rr, sbp] = [unjudged(trace.bad_rr, trace.judged_rr), unjudged(trace.bad_sbp, trace.judged_sbp)];
    const ahead = [...rr, ...sbp].filter((i) => direction * (trace.time_s[i] - from) > 0).sort((a, b) => direction * (a - b));
    if (!ahead.length) return toast(`No doubtful beat lies ${direction > 0 ? "after" : "before"} this one.`);
    const time = trace.time_s[ahead[0]];
    signal = rr.includes(ahead[0]) ? (sbp.includes(ahead[0]) ? "both" : "rr") : "sbp";
    view.reveal(time, FOR_BEATS);
    view.select({ from: time, to: time });
  }

  /** @param {number} beats @param {boolean} extend */
  function step(beats, extend) {
    const { from, to } = selection ?? { from: view.middle(), to: view.middle() };
    const { time_s } = result.trace;
    const time = time_s[Math.min(Math.max(firstAt(result.trace, extend || beats > 0 ? to : from) + beats, 0), time_s.length - 1)];
    view.reveal(time);
    view.select({ from: extend ? Math.min(from, time) : time, to: time });
  }

  const name = el("input", { name: "window", maxLength: 40, autocomplete: "off" });
  const nameWindow = async () => {
    await correct({ action: "window", name: name.value });
    name.value = "";
    view.focus();
  };
  const offset = el("input", { name: "offset", type: "number", value: "0", step: "4", oninput: () => oncursor(cursor()) });
  const cursor = () => selection && Math.round(1000 * selection.from + (offset.valueAsNumber || 0)) / 1000;
  /** @param {"add" | "move"} action */
  const edit = async (action) => {
    const at = cursor() ?? 0;
    await correct(action === "add" ? { action, from_s: at, to_s: at } : { action, to_s: at });
    view.select({ from: at, to: at });
  };

  /** None is a marker's key at the bedside. @type {Record<string, [string, () => void]>} */
  const keys = {
    Q: ["Previous doubtful", inTurn(() => toDoubtful(-1))],
    W: ["Next doubtful", inTurn(() => toDoubtful(1))],
    X: ["Exclude", inTurn(() => correct({ action: "exclude", signal }))],
    C: ["Accept", inTurn(() => correct({ action: "accept", signal }))],
    Z: ["Undo", inTurn(() => undo(result.corrections?.at(-1)))],
  };
  const [previous, next, ...verdicts] = Object.entries(keys).map(([key, [label, act]]) => button([label, el("kbd", {}, key)], act));
  const signals = el("fieldset", { className: "segments", ariaLabel: "Signal to correct" });
  const showSignal = segments(
    signals,
    /** @type {Record<string, string>} */ ({ rr: "RR", sbp: "Pressure", both: "Both" }),
    signal,
    (chosen) => {
      signal = chosen;
    },
  );
  const status = el("p", { role: "status", id: "selection" });
  const naming = el("form", { className: "row" }, field("Name of the stretch", name), el("button", {}, "Measure as a window"));
  naming.onsubmit = (event) => {
    event.preventDefault();
    inTurn(nameWindow)();
  };
  const onECG = row(
    button(
      "Remove this beat",
      inTurn(() => correct({ action: "remove" })),
    ),
    field("Cursor on the ECG, ms from this beat", offset),
    button(
      "Move it to the cursor",
      inTurn(() => edit("move")),
    ),
    button(
      "Add a beat at the cursor",
      inTurn(() => edit("add")),
    ),
  );
  const list = correctionList(
    (correction) => inTurn(() => undo(correction))(),
    ({ from_s, to_s }) => {
      view.reveal(from_s);
      view.select({ from: from_s, to: Math.max(from_s, to_s) });
      view.focus();
    },
  );
  const help = line(
    "A cross is a value that the indices do not use; a ring is one that you judged. Click a beat or drag out a stretch. " +
      "On the trace, ← and → step a beat, Shift extends the selection, and Page Up and Page Down take 30 beats.",
    "muted",
  );
  const element = el(
    "div",
    { className: "stack editor" },
    status,
    row(previous, next, signals, ...verdicts),
    naming,
    onECG,
    help,
    list.element,
  );

  return {
    element,
    /** Acts on a key, and reports whether it had a meaning. @param {KeyboardEvent} event */
    press(event) {
      if (isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || !result?.beats) return false;
      const onTrace = /** @type {HTMLElement} */ (event.target).matches(".trace");
      const beats = onTrace && { ArrowLeft: -1, ArrowRight: 1, PageUp: -30, PageDown: 30 }[event.key];
      const act = beats ? inTurn(() => step(beats, event.shiftKey)) : keys[keyOf(event)]?.[1];
      act?.();
      return Boolean(act);
    },
    /** Goes to the first doubtful beat of a stretch, or else to its start. @param {Range} range */
    visit({ from, to }) {
      toDoubtful(1, from - 0.001);
      if (!selection || selection.from < from || selection.from > to) {
        view.reveal(from);
        view.select({ from, to });
      }
      view.focus();
    },
    /** A click on the ECG chooses the beat, if none is near, and then the cursor. @param {number} time */
    point(time) {
      if (selection?.from !== selection?.to || Math.abs((selection?.from ?? Number.POSITIVE_INFINITY) - time) > 3)
        view.select({ from: time, to: time });
      offset.valueAsNumber = Math.round(1000 * (time - (selection?.from ?? time)));
      oncursor(cursor());
    },
    /** @param {Range | undefined} now */
    selected(now) {
      if (now?.from !== selection?.from) offset.value = "0";
      selection = now;
      const single = now !== undefined && now.from === now.to;
      naming.hidden = !now || single;
      onECG.hidden = !single || !result.source.channels?.some(({ kind }) => kind === "ecg");
      showSignal(signal);
      setText(status, describe(result, now));
      oncursor(single ? cursor() : undefined);
    },
    /** @param {Result} now */
    show(now) {
      result = now;
      element.hidden = !now.beats;
      list.show(now);
    },
  };
}

/** @param {number[]} bad @param {number[]} judged */
function unjudged(bad, judged) {
  const seen = new Set(judged);
  return bad.filter((i) => !seen.has(i));
}

/** @param {Result} result @param {Range | undefined} selection */
function describe({ trace, start_s }, selection) {
  const left = new Set([...unjudged(trace.bad_rr, trace.judged_rr), ...unjudged(trace.bad_sbp, trace.judged_sbp)]).size;
  const doubts = `${count(left, "doubtful beat")} not judged.`;
  if (!selection) return doubts;
  const [i, last] = [firstAt(trace, selection.from), firstAt(trace, selection.to)];
  if (last > i)
    return `${count(last - i + 1, "beat")} from ${clock(selection.from - start_s)} to ${clock(selection.to - start_s)}. ${doubts}`;
  /** @param {string} name @param {number} value @param {string} unit @param {"rr" | "sbp"} signal */
  function reading(name, value, unit, signal) {
    const [bad, judged] = [trace[`bad_${signal}`].includes(i), trace[`judged_${signal}`].includes(i)];
    const verdict = judged ? (bad ? " (excluded)" : " (accepted)") : bad ? " (not used for the indices)" : "";
    return value ? `${name} ${fixed(value)} ${unit}${verdict}` : `no ${name}`;
  }
  return `Beat at ${clock(selection.from - start_s)}: ${reading("RR", trace.rr_ms[i], "ms", "rr")}, ${reading("SBP", trace.sbp_mmhg[i], "mmHg", "sbp")}. ${doubts}`;
}
