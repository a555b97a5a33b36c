// Changes that the keys, the buttons and the mouse share.

import { takeUpFixedPoints } from "./building.js";
import { toast } from "./dom.js";
import { remove, usesOf } from "./removing.js";
import { change, state } from "./store.js";

// `edit` returns what to select; or, as text, why it cannot be done. Returns whether it was done.
export function attempt(edit, gesture) {
  const trial = structuredClone(state.data);
  const outcome = edit(trial);
  if (typeof outcome === "string") {
    toast(outcome);
    return false;
  }
  change((data) => {
    for (const key of Object.keys(data)) if (!Object.hasOwn(trial, key)) delete data[key];
    Object.assign(data, trial);
    if (outcome?.kind) takeUpFixedPoints(data);
    return outcome;
  }, gesture);
  return true;
}

export async function removeSelection() {
  const { selection } = state;
  if (!selection) return;
  const uses = await usesOf(state.data, selection);
  if (state.selection === selection) attempt((data) => remove(data, selection, state.pose?.points ?? {}, uses));
}

export function setFree(point) {
  change((data) => {
    data.points[point] = state.pose.points[point].drawn.map((part) => Number(part.toPrecision(7)));
  });
}

export function sayPlaced(point) {
  const given = state.data.points[point];
  const formulas = [given].flat().filter((part) => typeof part === "string" && /^\s*=/.test(part));
  const text = formulas.length
    ? `${point} is placed by the formula ${formulas.join(" and ")}. Move its parameter's slider, or change it in the panel.`
    : `${point} is placed by what is typed in the panel. Change it there.`;
  toast(text, state.pose?.points?.[point] && { text: "Set it free", run: () => setFree(point) });
}
