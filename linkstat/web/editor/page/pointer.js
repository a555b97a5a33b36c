// The mouse, pen or finger on the paper.

import { byId, hideToast } from "./dom.js";
import { dragPoint } from "./dragging.js";
import { click, clicksSoFar, hover, isDrawing } from "./drawing.js";
import { showPassing } from "./overlay.js";
import { drawnPlace, minus, onGrid, partNear } from "./picking.js";
import { poseSettled } from "./results.js";
import { emit, on, select, setMoving, state } from "./store.js";
import { currentView, pan, placeOf, zoom } from "./viewport.js";

const stage = byId("stage");
const DRAG_PIXELS = 4;
// The press that is going on: where it began, and what dragging does.
let press = null;
let clicks = Promise.resolve();
let zoomTimer;

// A click may fall on a part that was drawn a moment ago, so it waits for the picture.
function clickInTurn(event, wanted = () => true) {
  const place = placeOf(event);
  clicks = clicks.then(poseSettled).then(() => isDrawing() && wanted() && click(place, event));
}

function showWhere(place) {
  if (place)
    byId("where").textContent =
      `${place.map((part) => Number(part.toPrecision(6))).join(", ")} ${state.pose?.units?.length ?? ""}`;
}

function pressed(event) {
  if (!currentView() || event.target.closest("button, form") || !event.isPrimary) return;
  stage.focus();
  hideToast();
  stage.setPointerCapture(event.pointerId);
  const [place, draws] = [placeOf(event), event.button === 0 && isDrawing()];
  const part = event.button === 0 && !draws ? partNear(place) : null;
  const panning = () => ({ move: (now) => pan(minus(now, place)) });
  press = { event, draws, part, begin: part?.kind === "points" ? () => dragPoint(part.id, place) : panning };
  if (part) select(part);
  if (draws) clickInTurn(event);
}

function moved(event) {
  if (!currentView()) return;
  const place = placeOf(event);
  if (press && !press.dragged && Math.hypot(event.x - press.event.x, event.y - press.event.y) > DRAG_PIXELS) {
    press.dragged = true;
    if (!press.draws) emit("stop");
    press.drag = press.draws ? null : press.begin();
  }
  if (press?.drag) {
    setMoving(true);
    press.drag.move(place, event);
  } else if (isDrawing()) {
    stage.style.cursor = "crosshair";
    showWhere(hover(place, event));
  } else {
    const hovered = partNear(place);
    stage.style.cursor = hovered?.kind === "points" ? "move" : hovered ? "pointer" : "default";
    showPassing({ hovered });
    showWhere(onGrid(place, event));
  }
}

function released(event) {
  if (!press) return;
  press.drag?.end?.();
  if (press.drag) setMoving(false);
  // Press, drag and let go: that draws as two clicks do.
  const far = Math.hypot(event.x - press.event.x, event.y - press.event.y) > 4 * DRAG_PIXELS;
  if (press.draws && far && event.type === "pointerup") clickInTurn(event, clicksSoFar);
  if (!press.draws && !press.dragged && !press.part && event.button === 0) select(null);
  press = null;
}

function scrolled(event) {
  event.preventDefault();
  if (!currentView()) return;
  setMoving(true);
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.0015)), placeOf(event));
  clearTimeout(zoomTimer);
  zoomTimer = setTimeout(setMoving, 200, false);
}

export function startPointer() {
  on("pose", () => press?.drag?.end && showWhere(drawnPlace(press.part.id)));
  stage.addEventListener("pointerdown", pressed);
  // Or the paper would take the focus back from a field that a tool has just opened.
  stage.addEventListener("mousedown", (event) => press && event.preventDefault());
  stage.addEventListener("pointermove", moved);
  // Where there is such an event, a drag need not wait for the next frame.
  stage.addEventListener("pointerrawupdate", (event) => press?.drag?.end && press.drag.move(placeOf(event), event));
  stage.addEventListener("pointerup", released);
  stage.addEventListener("pointercancel", released);
  stage.addEventListener("pointerleave", () => showPassing({}));
  stage.addEventListener("wheel", scrolled, { passive: false });
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
}
