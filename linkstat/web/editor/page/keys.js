// The keyboard.

import { removeSelection } from "./actions.js";
import { byId } from "./dom.js";
import { mover } from "./dragging.js";
import { cancel, finish, isDrawing, startTyping, takeTool } from "./drawing.js";
import { save, saveAs } from "./files.js";
import { focusKey } from "./inspector.js";
import { offerOpen } from "./opening.js";
import { drawnPlace, finely } from "./picking.js";
import { redo, select, state, undo } from "./store.js";
import { togglePlay } from "./strokes.js";
import { TOOLS } from "./tools.js";
import { fit, gridStep, zoom } from "./viewport.js";

function nudge(right, up) {
  if (state.selection?.kind !== "points") return;
  const move = mover(state.selection.id, state.selection);
  move?.(finely([right, up].map((steps, axis) => drawnPlace(state.selection.id)[axis] + steps * gridStep())));
}

const WITH_CONTROL = { z: undo, Z: redo, y: redo, o: offerOpen, s: save, S: saveAs };
const ALONE = {
  Delete: removeSelection,
  Backspace: removeSelection,
  F2: () => focusKey("id"),
  Enter: finish,
  Escape: () => (isDrawing() ? cancel() : select(null)),
  " ": togglePlay,
  0: fit,
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  ArrowLeft: () => nudge(-1, 0),
  ArrowRight: () => nudge(1, 0),
  ArrowUp: () => nudge(0, 1),
  ArrowDown: () => nudge(0, -1),
  ...Object.fromEntries(Object.values(TOOLS).map((tool) => [tool.key, () => takeTool(tool)])),
};

function actionFor({ key, target, ctrlKey, metaKey, shiftKey, altKey }) {
  const inText = target.matches("input:not([type]), select");
  if (ctrlKey || metaKey) {
    if (inText && key.toLowerCase() === "s") target.blur(); // a name counts once its field is left
    return WITH_CONTROL[shiftKey ? key.toUpperCase() : key.toLowerCase()];
  }
  if (inText) {
    const leaves = key === "Escape" || (key === "Enter" && !target.form);
    return leaves && (target.form ? cancel : () => byId("stage").focus());
  }
  if (altKey || (target.matches("button, input") && /^( |Enter|Arrow)/.test(key))) return null;
  if (/^[\d.=]$/.test(key) && startTyping()) return null;
  return ALONE[key.length === 1 ? key.toLowerCase() : key];
}

export function startKeys() {
  document.addEventListener("keydown", (event) => {
    const action = event.key && !document.querySelector("dialog") && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
