/** @import {Answers, Finding, Result, Term} from "../types.js" */
/** @import {Typed} from "./unsaved.js" */
import { call, server } from "../api.js";
import { attempt, confirmed, dropToast, toast } from "../dialogs.js";
import { button, card, el, field, fill, line, row, setText, whenChanged } from "../dom.js";
import { dateAndTime } from "../words.js";
import { keepTyped, readTyped } from "./unsaved.js";

/** @param {Term[]} terms */
const options = (terms) => terms.map(({ key, label }) => el("option", { value: key }, label));

/** No field has a maxLength, which would cut pasted text unseen. */
function newControls() {
  const input = (/** @type {string} */ name) => el("input", { name, autocomplete: "off" });
  return {
    class: el("select", { name: "class" }, ...options(server.catalogue.outcomes)),
    subtype: el("select", { name: "subtype" }),
    recognised: el("select", { name: "recognised" }),
    angle_deg: Object.assign(input("angle_deg"), { inputMode: "decimal" }),
    dose: input("dose"),
    text: el("textarea", { name: "conclusion", rows: 7 }),
    doctor: input("doctor"),
  };
}

/** @param {string} text as typed, with or without its unit */
function angleOf(text) {
  const degrees = text.replace("°", "").replace(",", ".").trim();
  if (!/^[\d.]*$/.test(degrees) || Number.isNaN(Number(degrees))) throw new Error(`The angle is “${text}”: give a number of degrees.`);
  return degrees ? Number(degrees) : null;
}

/** @param {Finding[]} earlier @param {Finding[]} findings */
const changesSince = (earlier, findings) =>
  findings.map((now) => ({ ...now, was: earlier.find(({ key }) => key === now.key)?.value ?? now.value })).filter((c) => c.was !== c.value);

/**
 * Builds the form in which a doctor finishes a stored test. Of a running test or a replay, only the class can be confirmed.
 * @param {string} path
 * @param {() => Promise<void>} reload
 */
export function finishCard(path, reload) {
  /** @type {Result | undefined} */
  let result;
  /** @type {Typed} */
  let typed = {};
  let [id, isKept] = ["", true];
  const controls = newControls();
  const names = /** @type {(keyof Answers)[]} */ (Object.keys(controls));
  const status = el("p", { id: "finish-status", role: "status" });
  const changes = el("div", { id: "finish-changes", className: "caution", role: "status" });
  const length = line("", "muted");
  const subtype = field("Type", controls.subtype);
  const save = button("Save and finish", () => attempt(finish), "primary");
  const confirm = button("Confirm outcome", () => attempt(() => setOutcome(controls.class.value)));
  const discard = button("Discard my changes", () => ask("Discard what you have not saved?", "Discard", () => remember(undefined)));
  const redraft = button("Begin the text again", () => ask("Replace the text with a new draft?", "Replace", beginAgain));
  const withdraw = button("Withdraw", () => attempt(takeBack));
  const details = el(
    "div",
    { className: "stack" },
    field("Did the patient recognise the symptoms?", controls.recognised),
    row(field("Angle as given, degrees", controls.angle_deg), field("Drug and dose as given", controls.dose)),
    field("Conclusion", controls.text),
    length,
    field("Doctor's name", controls.doctor),
  );
  const actions = row(save, confirm, redraft, discard, withdraw);
  const element = card("Finish the test", status, changes, row(field("Outcome", controls.class), subtype), details, actions);
  element.classList.add("finish");
  for (const name of names) controls[name].oninput = () => change({ [name]: controls[name].value });

  /** @param {Typed} answers */
  const change = (answers) => remember({ findings: result?.form?.draft.findings, ...typed, ...answers });
  const beginAgain = () => change({ text: result?.form?.draft.text, findings: result?.form?.draft.findings });

  /** @param {Typed | undefined} now */
  function remember(now) {
    typed = now ?? {};
    if (id) isKept = keepTyped(id, now);
    draw();
  }

  /** @param {string} question @param {string} action @param {() => void} act */
  async function ask(question, action, act) {
    if (!(await confirmed(question, "What you have typed there will be lost.", action))) return;
    act();
    controls.text.focus();
  }

  async function finish() {
    const sent = typed;
    const answers = Object.fromEntries(names.map((name) => [name, controls[name].value]));
    const body = { ...answers, angle_deg: angleOf(answers.angle_deg), findings: result?.form?.draft.findings };
    await call("PUT", `/sessions/${id}/conclusion`, body).finally(reload);
    // What was typed while it was on its way is still to be saved.
    if (typed === sent && result?.conclusion?.text === answers.text.trim()) remember(undefined);
    toast("Saved. The report now has the conclusion.");
  }

  /** @param {string} name a class, or nothing to withdraw it */
  async function setOutcome(name) {
    await call("PUT", `${path}/outcome`, { class: name });
    dropToast();
    await reload();
    const { class: _, findings, ...rest } = typed;
    remember(Object.keys(rest).length ? { findings, ...rest } : undefined);
  }

  async function takeBack() {
    const saved = result?.conclusion;
    if (saved) {
      const consequence = "The report will have no conclusion and no confirmed outcome. The text stays in this form, unsaved.";
      if (!(await confirmed("Withdraw the conclusion?", consequence, "Withdraw"))) return;
      change({ ...Object.fromEntries(names.map((name) => [name, controls[name].value])), findings: saved.findings });
      await call("DELETE", `/sessions/${id}/conclusion`).then(reload);
    } else await setOutcome("");
    controls.class.focus();
  }

  const [subtypesChanged, answersChanged, changesChanged] = [whenChanged(), whenChanged(), whenChanged()];
  function draw() {
    if (!result) return;
    const { form, conclusion, outcome } = result;
    const values = { ...form?.draft, ...conclusion, class: outcome.confirmed ?? conclusion?.class ?? outcome.class, ...typed };
    const subtypes = form?.subtypes[values.class] ?? [];
    subtypesChanged(subtypes, () => fill(controls.subtype, el("option", { value: "" }, "Choose…"), ...options(subtypes)));
    answersChanged(form?.recognitions, () => fill(controls.recognised, ...options(form?.recognitions ?? [])));
    if (!subtypes.some(({ key }) => key === values.subtype)) values.subtype = "";
    for (const name of names) {
      const value = String(values[name] ?? "");
      if (controls[name].value !== value) controls[name].value = value;
    }
    const [characters, most] = [[...controls.text.value.trim()].length, form?.most_characters ?? 0];
    setText(length, `${characters} of ${most} characters${characters > most ? ": too long to save, so shorten it" : ""}`);
    length.className = characters > most ? "problem" : "muted";
    subtype.hidden = !subtypes.length;
    details.hidden = save.hidden = !form;
    confirm.hidden = Boolean(conclusion);
    confirm.className = form ? "" : "primary";
    setText(confirm, form ? "Confirm outcome only" : "Confirm outcome");
    redraft.hidden = !form || values.text === form.draft.text;
    discard.hidden = !typed.findings;
    withdraw.hidden = !outcome.confirmed && !conclusion;
    drawStanding(result);
  }

  /** Says whether the words on screen are the doctor's yet, and whether the findings have moved under them. @param {Result} result */
  function drawStanding({ form, conclusion }) {
    const saved = conclusion && `Finished by ${conclusion.doctor}, ${dateAndTime(conclusion.saved)}.`;
    const kept = isKept ? "kept in this browser" : "will be lost on a reload";
    const unsaved = typed.findings && `Your changes are not saved, and not in the report: they ${isKept ? "are " : ""}${kept}.`;
    const draft = "The text is a draft made from the findings. It is not in the report until you save it.";
    const limited = "A conclusion can be written for a test in the archive, once it has ended.";
    setText(status, form ? [saved, unsaved].filter(Boolean).join(" ") || draft : limited);
    const stale = conclusion?.changed.length ? conclusion.changed : undefined;
    const moved = stale ?? (typed.text === undefined ? [] : changesSince(typed.findings ?? [], form?.draft.findings ?? []));
    const lead = stale
      ? "Out of date: the findings changed after this was saved, and the report says so. Check the class and the text, then save again."
      : "The findings have changed since you began. Check the text against them.";
    changes.hidden = !moved.length;
    const items = moved.map(({ label, was, value }) => el("li", {}, `${label}: was ${was}; now ${value}.`));
    changesChanged([lead, moved], () => fill(changes, el("strong", {}, lead), el("ul", {}, ...items)));
  }

  return {
    element,
    /** @param {Result} now */
    show(now) {
      result = now;
      const session = (now.form && now.session?.id) || "";
      if (session !== id) [id, typed] = [session, readTyped(session)];
      draw();
    },
  };
}
