// The effort over the stroke, and its peak.

import { button, byId, element, fill } from "./dom.js";
import { showPicture } from "./markup.js";
import { sizeOf } from "./results.js";
import { follower } from "./server.js";
import { amend, emit, on, partOf, same, setStrokes, state } from "./store.js";

let shown = {};
let lastAsked = null;
// Actuators that were drawn here, which take the suggested range as their own.
const fresh = new Set();

const isSolved = () => state.pose?.drives?.some((drive) => drive.id === state.drive);

function moveCursor() {
  const [zero, rate] = shown.axis ?? [0, 0];
  byId("cursor")?.setAttribute("transform", `translate(${zero + rate * (state.at[state.drive] ?? 0)})`);
}

function display(answer) {
  shown = answer;
  const { peak, drive } = answer;
  const go = () => {
    emit("stop");
    setStrokes({ ...state.at, [drive]: peak.stroke });
  };
  fill(
    byId("peak"),
    peak && [
      `Peak of ${drive}: `,
      element("strong", {}, peak.size),
      peak.sense && ` (${peak.sense})`,
      button(`at ${peak.where}`, go, { title: "Go to this pose" }),
    ],
  );
  byId("peak-scope").textContent = peak?.scope ?? "";
  showPicture(byId("curve"), answer.curve);
  byId("stroke-notes").textContent =
    answer.error ??
    answer.notes?.filter((note) => !state.pose.notes.some((own) => own.text.slice(1) === note.slice(1))).join(" ") ??
    "";
  moveCursor();
  emit("range", answer);
}

function question() {
  const held = Object.fromEntries(Object.entries(state.at).filter(([id]) => id !== state.drive));
  const asked = { data: state.data, drive: state.drive, at: held, case: state.case, size: sizeOf("curve") };
  if (!isSolved() || same(asked, lastAsked)) return null;
  lastAsked = asked;
  return asked;
}

function show(answer, asked) {
  if (!isSolved() || asked !== lastAsked) return;
  display(answer);
  if (answer.suggested && answer.reached && asked.data === state.data && fresh.delete(answer.drive)) {
    amend((data) => {
      const joint = partOf(data, "joints", answer.drive);
      joint.drive = { ...joint.drive, range: answer.range };
    });
  }
}

export function startCurve() {
  const stroke = follower("stroke", { patience: 500, rest: 200, build: question, show });
  on("pose", () => {
    if (isSolved()) stroke.update();
    else {
      lastAsked = null;
      display({});
    }
    moveCursor();
  });
  on("built", () => {
    const { kind, id } = state.selection ?? {};
    if (kind === "joints" && ["actuator", "slider"].includes(partOf(state.data, kind, id).type)) fresh.add(id);
  });
}
