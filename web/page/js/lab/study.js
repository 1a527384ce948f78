import { API, call, learnServer } from "../api.js";
import { attempt, messageOf, toast } from "../dialogs.js";
import { button, card, el, field, fill, line, row, select, setText, table } from "../dom.js";
import { groupBy } from "../groups.js";
import { count } from "../words.js";

/**
 * @typedef {{title: string, window?: string, head?: string[], rows: string[][] | null, notes?: string[]}} StudyTable
 * @typedef {{id: string, subject: string, group: string, left_out?: string, notes?: string[]}} StudyTest
 * @typedef {{id: string, state: "running" | "done" | "failed", stage?: string, done: number, total: number, error?: string,
 *   tests?: StudyTest[], control?: string, protocol?: string, artefacts?: string, simulated?: boolean, tables?: StudyTable[],
 *   files?: string[]}} Study
 */

const POLL_MS = 300;

/** The page of one study: its progress, and then what it found. @param {string} path */
export function studyPage(path) {
  const progress = el("progress", { ariaLabel: "Progress of the study" });
  const stage = el("p", { role: "status" }, "Starting…");
  const cancel = button("Cancel", async () => {
    if (!(await attempt(() => call("DELETE", path)))) return;
    location.hash = "#/archive";
    toast("The study was cancelled.");
  });
  const element = el("div", { className: "stack" }, el("h2", {}, "Study"), card("Running", stage, row(progress, cancel)));

  async function follow() {
    try {
      /** @type {Study} */
      const study = await call("GET", path);
      if (study.state !== "running") return fill(element, ...results(study, path));
      setText(stage, study.total ? `Now ${study.stage}: ${study.done} of ${study.total}` : "Waiting for its turn");
      Object.assign(progress, { max: study.total || 1, value: study.done });
      if (element.isConnected) setTimeout(follow, POLL_MS);
    } catch (error) {
      fill(element, el("h2", {}, "Study"), line(messageOf(error), "caution"), row(back()));
    }
  }
  follow();
  return { element };
}

const back = () => el("a", { className: "button", href: "#/archive" }, "Back to the archive");

/** @param {Study} study @param {string} path */
function results({ state, error, tests = [], control, protocol, artefacts, simulated, tables = [], files = [] }, path) {
  if (state === "failed") return [el("h2", {}, "The study failed"), line(`${error}.`, "caution"), leftOut(tests), row(back())];
  const used = groupBy(
    tests.filter((test) => !test.left_out),
    (test) => test.group,
  );
  const sizes = [...used].map(([group, members]) => `${group} ${members.length}`).join(", ");
  const useAsReference = async () => {
    if (await attempt(() => call("POST", `${path}/reference`).then(learnServer))) toast("These groups are now the bands on every screen.");
  };
  const heading = el(
    "div",
    { className: "row heading" },
    el("h2", {}, simulated ? "Study, with SIMULATED tests" : "Study"),
    files.includes("reference.json") && button("Use as reference bands", useAsReference),
    el("a", { className: "button primary", href: `${API}${path}/results.zip`, download: "" }, "Download everything"),
  );
  const figures = files.filter((name) => name.endsWith(".svg"));
  return [
    heading,
    line(`${[...used.values()].flat().length} of ${count(tests.length, "test")} used: ${sizes}. The control is ${control}.`),
    line(`Every test is analysed under the ${protocol} protocol, with artefacts: ${artefacts}.`, "muted"),
    leftOut(tests),
    ...tables.filter((each) => !each.window).map((each) => card(each.title, ...tableOf(each))),
    ...figures.map((name) => el("img", { className: "figure", src: `${API}${path}/${name}`, alt: `The study's figure ${name}` })),
    byWindow(tables.filter((each) => each.window)),
  ];
}

/** @param {StudyTable} findings */
const tableOf = ({ title, head, rows, notes = [] }) => [
  rows && head && table(head, rows, title, "figures"),
  ...notes.map((note) => line(note, "muted")),
];

/** @param {StudyTable[]} tables */
function byWindow(tables) {
  if (!tables.length) return undefined;
  const shown = el("div", { className: "stack" });
  const choice = select(Object.fromEntries(tables.map(({ window = "" }, i) => [i, window])), "0");
  const show = () => fill(shown, ...tableOf(tables[Number(choice.value)]));
  choice.onchange = show;
  show();
  return card("Measures by group", row(field("Window", choice)), shown);
}

/** @param {StudyTest[]} tests */
function leftOut(tests) {
  const list = (/** @type {StudyTest[]} */ some, /** @type {string} */ name) => {
    const rows = some.map(({ id, subject, group, left_out, notes = [] }) => [
      el("a", { href: `#/review/sessions/${id}` }, subject || id),
      group,
      left_out ?? notes.join("; "),
    ]);
    return table(["Test", "Group", "Why"], rows, name);
  };
  const [out, noted] = [tests.filter((test) => test.left_out), tests.filter((test) => !test.left_out && test.notes)];
  return card(
    "Left out",
    out.length ? list(out, "Tests left out") : line("No test was left out as a whole. The next table counts the windows that were."),
    noted.length > 0 &&
      el("details", {}, el("summary", {}, `${count(noted.length, "test")} used with a note`), list(noted, "Tests with a note")),
  );
}
