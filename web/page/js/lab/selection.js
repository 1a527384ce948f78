/** @import {Session} from "../types.js" */
import { call, server } from "../api.js";
import { attempt, toast } from "../dialogs.js";
import { button, el, field, fill, line, refill, row, select, setText } from "../dom.js";
import { groupBy } from "../groups.js";
import { count } from "../words.js";

/** The IDs of the ticked tests. It outlives the page, so that a look at one test loses no choice. @type {Set<string>} */
export const selected = new Set();

/** @type {Record<string, {name: string, lacking: string, of: (session: Session) => string | undefined}>} */
const GROUPINGS = {
  // A suggested outcome comes from the same beats as the measures, so it is no ground for a group.
  outcome: { name: "Confirmed outcome", lacking: "no confirmed outcome", of: (session) => session.confirmed },
  label: { name: "Label", lacking: "no label", of: (session) => session.label },
};

/** Spellings that differ only in case or in Unicode form are one group. @param {Session[]} sessions @param {string} by */
function groupsOf(sessions, by) {
  const { of } = GROUPINGS[by];
  const alike = groupBy(sessions.filter(of).toReversed(), (session) => of(session)?.normalize().toLowerCase());
  return new Map([...alike.values()].map((members) => [of(members[0]) ?? "", members.map(({ id }) => id)]));
}

/**
 * Builds what can be done with the ticked tests.
 * @param {() => void} reload
 */
export function selectionBar(reload) {
  /** @type {Session[]} */
  let ticked = [];
  const title = el("h3");
  const label = el("input", { name: "label", maxLength: 100, autocomplete: "off" });
  const grouping = select(Object.fromEntries(Object.entries(GROUPINGS).map(([key, { name }]) => [key, name])), "outcome");
  const control = select({}, "");
  const preview = line("", "muted");
  const run = button("Run the study", start, "primary");
  const more = row();
  grouping.onchange = showGroups;

  async function setLabel() {
    const text = label.value.trim();
    if (await attempt(() => call("PUT", "/labels", { label: text, sessions: ticked.map(({ id }) => id) })))
      toast(`${count(ticked.length, "test")} now ${text ? `labelled “${text}”` : "without a label"}.`);
    grouping.value = "label";
    reload();
  }

  function showGroups() {
    const groups = groupsOf(ticked, grouping.value);
    const chosen = control.value;
    const options = [...groups.keys()].map((name) => el("option", { value: name, selected: name === chosen }, name));
    fill(control, el("option", { value: "" }, "Automatic"), ...options);
    const sizes = [...groups].map(([name, ids]) => `${name} ${ids.length}`);
    const rest = ticked.length - [...groups.values()].flat().length;
    const left = rest ? `${count(rest, "test")} with ${GROUPINGS[grouping.value].lacking} will be left out.` : "";
    setText(preview, `${sizes.length ? `Groups: ${sizes.join(", ")}. ` : ""}${left}`);
    run.disabled = !groups.size;
  }

  function start() {
    const groups = Object.fromEntries(groupsOf(ticked, grouping.value));
    const grouped = new Set(Object.values(groups).flat());
    const ungrouped = ticked.map(({ id }) => id).filter((id) => !grouped.has(id));
    attempt(async () => {
      location.hash = `#/studies/${(await call("POST", "/studies", { groups, ungrouped, control: control.value })).id}`;
    });
  }

  const element = el(
    "section",
    { className: "panel card stack selection", ariaLabel: "Selected tests" },
    el("div", { className: "row heading" }, title, more),
    row(field("Label", label), button("Set label", setLabel), field("Group by", grouping), field("Control", control), run),
    preview,
  );
  label.addEventListener("keydown", (event) => event.key === "Enter" && setLabel());
  return {
    element,
    /** @param {Session[]} sessions every stored test */
    show(sessions) {
      ticked = sessions.filter(({ id }) => selected.has(id));
      element.hidden = !ticked.length;
      setText(title, `${count(ticked.length, "test")} selected`);
      const clear = () => {
        selected.clear();
        reload();
      };
      // The list has the newest first, and A is the earlier test.
      const pair = ticked.length === 2 && `#/compare/${ticked[1].id}/${ticked[0].id}`;
      refill(more, pair && el("a", { className: "button", href: pair }, "Compare the two"), button("Select none", clear));
      showGroups();
    },
  };
}

/** Says which bands are in use, and leads to the newest study. */
export function studiesLine() {
  const element = row();
  async function show() {
    const [newest] = await call("GET", "/studies");
    const groups = server.reference?.groups.map(({ name }) => name).join(", ");
    const remove = () =>
      attempt(async () => {
        await call("DELETE", "/reference");
        server.reference = null;
        await show();
      });
    fill(
      element,
      line(groups ? `Reference bands in use: ${groups}.` : "Tick tests to label them, to compare two, or to run a study.", "muted"),
      groups && button("Remove the bands", remove),
      newest && el("a", { className: "button", href: `#/studies/${newest.id}` }, "The last study"),
    );
  }
  attempt(show);
  return element;
}
