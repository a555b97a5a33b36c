// The tool in hand, and the clicks that it has had so far.

import { attempt } from "./actions.js";
import { button, byId, fill, shape, showText, toast, typedValue } from "./dom.js";
import { showPassing } from "./overlay.js";
import { degreesTo, distance, snaps, spotAt, stepped } from "./picking.js";
import { emit, on, onPause, setStrokes, state } from "./store.js";
import { nextStep, TOOLS } from "./tools.js";
import { currentView } from "./viewport.js";

const SELECTING = "Drag a point, and the forces follow. Click a part to change it. Drag or scroll the paper.";
const typed = byId("typed");
let tool = TOOLS.Select;
let spots = [];
let hovering = null;

export const isDrawing = () => tool !== TOOLS.Select;
export const clicksSoFar = () => spots.length;

function showTool() {
  const [next, advice] = nextStep(state.data, state.pose);
  const own = tool.hints?.[Math.min(spots.length, tool.hints.length - 1)];
  const idle = tool.stays && !spots.length && TOOLS[next] !== tool;
  showText(byId("hint"), own ? `${own} ${(idle && advice) || ""}` : (advice ?? SELECTING));
  for (const node of byId("tools").children) {
    node.setAttribute("aria-pressed", TOOLS[node.textContent] === tool);
    node.classList.toggle("next", node.textContent === next);
  }
  typed.hidden = !(tool.typed && spots.length);
}

// One of TOOLS; or one with `hints`, and a `finish` that takes the places clicked.
export function takeTool(next = TOOLS.Select) {
  [tool, spots] = [next, []];
  typed.reset();
  byId("stage").focus();
  if (isDrawing()) {
    emit("stop");
    setStrokes({}); // parts are added in the drawn pose
  }
  showPassing({});
  showTool();
}

export const cancel = () => takeTool(spots.length ? tool : TOOLS.Select);

export function finish() {
  const [used, clicked] = [tool, spots];
  if (clicked.length < (used.hints?.length ?? 1)) return;
  const done = used.finish || attempt((data) => used.build(data, clicked));
  takeTool(done && !used.stays ? TOOLS.Select : used);
  used.finish?.(clicked.map((spot) => spot.place));
  if (done) emit("built", used.focus);
  if (done && used.after) toast(used.after);
}

function spotFor(place, event) {
  if (tool.finish) return { place };
  const spot = spotAt(place, event);
  if (!tool.aims || !spots.length || spot.point || spot.link) return spot;
  const [x, y] = spots[0].place;
  const turn = (stepped(degreesTo([x, y], place), snaps(event) ? 15 : 0.1) * Math.PI) / 180;
  const reach = distance([x, y], place);
  return { place: [x + reach * Math.cos(turn), y + reach * Math.sin(turn)] };
}

export function hover(place, event) {
  hovering = spotFor(place, event);
  const hovered = hovering.point
    ? { kind: "points", id: hovering.point }
    : hovering.link && { kind: "links", id: hovering.link };
  showPassing({ hovered, spot: hovering.place, preview: [...spots, hovering].map((spot) => spot.place) });
  if (!typed.hidden) {
    typed.elements.distance.placeholder = Number(distance(spots[0].place, hovering.place).toPrecision(4));
    typed.elements.angle.placeholder = stepped(degreesTo(spots[0].place, hovering.place), 0.1);
  }
  return hovering.place;
}

export function click(place, event) {
  const spot = spotFor(place, event);
  const again = spots.some(
    (own) =>
      distance(own.place, spot.place) * currentView().scale < 4 || distance(own.place, place) * currentView().scale < 8,
  );
  if (!again) spots.push(spot);
  if (tool.open ? again : spots.length === tool.hints.length) finish();
  showTool();
}

// A digit that is typed while a link is being drawn begins its length.
export function startTyping() {
  if (!typed.hidden) typed.elements.distance.focus();
  return !typed.hidden;
}

export function startTools() {
  const buttons = Object.entries(TOOLS).map(([name, own]) =>
    button([shape("svg", { viewBox: "0 0 24 24" }, shape("path", { d: own.icon })), name], () => takeTool(own), {
      title: `${name} (${own.key.toUpperCase()})`,
    }),
  );
  fill(byId("tools"), buttons);
  typed.addEventListener("submit", (event) => {
    event.preventDefault();
    const [length, direction] = ["distance", "angle"]
      .map((name) => typed.elements[name])
      .map((input) => typedValue(input.value || input.placeholder || "0"));
    spots.push({ typed: { length, direction } });
    finish();
  });
  on("data", () => {
    spots = spots.filter((spot) => !spot.point || Object.hasOwn(state.data.points, spot.point));
  });
  onPause("data pose", showTool);
  takeTool(state.data.links.length < 2 ? TOOLS.Link : TOOLS.Select);
}
