// Asks for the pose after every change, and shows the answer.

import { button, byId, element, fill, showText } from "./dom.js";
import { showTables, showPicture } from "./markup.js";
import { follower } from "./server.js";
import { emit, on, same, select, setStrokes, state } from "./store.js";
import { askedView, showLayout, stageSize } from "./viewport.js";

const MOST_NOTES = 3;
const sizes = new Map();

// Measured when it changes, and not for every question: that would lay the page out again.
export function sizeOf(id) {
  if (!sizes.has(id)) {
    const measure = () => sizes.set(id, [byId(id).clientWidth, byId(id).clientHeight]);
    measure();
    new ResizeObserver(measure).observe(byId(id));
  }
  return sizes.get(id);
}

function question() {
  const { data, at, drive, moving } = state;
  const sheets = { view: askedView(), size: stageSize(), planSize: sizeOf("plan") };
  return { data, at, drive, moving, case: state.case, poles: byId("poles").checked, ...sheets };
}

function showNotes(notes) {
  const shown = notes
    .slice(0, MOST_NOTES)
    .map(({ text, kind, about }) => element("p", { class: kind }, text, about && button("Show", () => select(about))));
  fill(
    byId("notes"),
    shown,
    notes.length > MOST_NOTES &&
      element("p", { title: notes.map((note) => note.text).join("\n") }, `and ${notes.length - MOST_NOTES} more`),
  );
}

function showCases(cases = []) {
  const node = byId("case");
  const values = ["", ...cases];
  if (state.pose.cases && !cases.includes(state.case)) state.case = null;
  node.hidden = cases.length < 2;
  if (
    same(
      values,
      [...node.options].map((option) => option.value),
    )
  )
    return;
  fill(
    node,
    values.map((value) => element("option", { value, selected: value === state.case }, value || "All load cases")),
  );
}

function show(answer, asked) {
  state.pose = answer.error
    ? { notes: [{ text: answer.error, kind: "fault" }], at: {}, units: state.pose?.units }
    : answer;
  // A stroke that can no longer be reached is given up.
  if (asked.at === state.at && answer.at && !same(answer.at, asked.at)) setStrokes(answer.at);
  showLayout(answer, asked);
  showPicture(byId("plan"), answer.plan);
  showTables(byId("forces"), answer.forces);
  showText(byId("efforts"), answer.efforts);
  showText(byId("closure"), answer.closure);
  // An empty page is no fault.
  showNotes(asked.data.links.length > 1 || answer.error ? state.pose.notes : []);
  showCases(answer.cases);
  emit("pose", asked);
}

const pose = follower("pose", { patience: 400, build: question, show });
export const poseSettled = pose.settled;

export function startResults() {
  on("data setting view", pose.update);
  byId("poles").addEventListener("change", pose.update);
  byId("case").addEventListener("change", ({ target }) => {
    state.case = target.value || null;
    pose.update();
  });
  pose.update();
}
