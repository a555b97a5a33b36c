// The view of the paper: pan, zoom and the grid. A place is [x, y] in the file's units, and a pixel [right, down].

import { byId } from "./dom.js";
import { showPicture } from "./markup.js";
import { emit } from "./store.js";

const stage = byId("stage");
let size = [stage.clientWidth, stage.clientHeight];
// {middle, scale} in pixels to the unit. Without one, the server fits the machine.
let view = null;
let picture = null;

export const currentView = () => view;
export const stageSize = () => size;

export const pixelOf = ([x, y]) => [
  size[0] / 2 + (x - view.middle[0]) * view.scale,
  size[1] / 2 - (y - view.middle[1]) * view.scale,
];

export function placeOf(event) {
  const { left, top } = stage.getBoundingClientRect();
  const [right, down] = [event.clientX - left - size[0] / 2, event.clientY - top - size[1] / 2];
  return [view.middle[0] + right / view.scale, view.middle[1] - down / view.scale];
}

export function gridStep() {
  const least = 9 / view.scale;
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((step) => step * decade >= least);
}

// Lays a picture on the paper, with its top left corner at `place`.
export function layDown(node, place, unitsAPixel) {
  const [left, top] = pixelOf(place);
  node.style.transform = `translate(${left}px, ${top}px) scale(${unitsAPixel * view.scale})`;
}

let gridShown = "";

function arrange() {
  const [step, [left, top]] = [5 * gridStep() * view.scale, pixelOf([0, 0])];
  const grid = `background-size: ${step}px ${step}px; background-position: ${left % step}px ${top % step}px`;
  if (grid !== gridShown) byId("grid").style.cssText = grid;
  gridShown = grid;
  if (!picture) return;
  const [{ middle, scale }, [width, height]] = [picture.view, picture.size];
  Object.assign(byId("layout").style, { width: `${width}px`, height: `${height}px` });
  layDown(byId("layout"), [middle[0] - width / 2 / scale, middle[1] + height / 2 / scale], 1 / scale);
}

let fitting = true;
// An answer that was already on its way may fit another design, or other units.
let askedSinceFit = false;

export function askedView() {
  askedSinceFit = true;
  return fitting ? null : view;
}

export function setView(next) {
  [view, fitting] = [next, false];
  arrange();
  emit("view");
}

export function fit() {
  fitting = true;
  askedSinceFit = false;
  emit("setting");
}

export function showLayout(answer, asked) {
  byId("layout").classList.toggle("old", !answer.layout);
  if (!answer.layout) return;
  showPicture(byId("layout"), answer.layout);
  picture = answer;
  if (fitting && askedSinceFit && !asked.view) {
    [view, fitting] = [answer.view, false];
    emit("fitted");
  }
  if (view) arrange();
}

export const pan = ([dx, dy]) => setView({ ...view, middle: [view.middle[0] - dx, view.middle[1] - dy] });

export function zoom(factor, about = view.middle) {
  const scale = Math.min(Math.max(view.scale * factor, 1e-5), 1e6);
  setView({
    scale,
    middle: view.middle.map((part, axis) => about[axis] + ((part - about[axis]) * view.scale) / scale),
  });
}

new ResizeObserver(() => {
  size = [stage.clientWidth, stage.clientHeight];
  if (view && !fitting) setView(view);
}).observe(stage);
