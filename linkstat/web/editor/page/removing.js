// Renames, merges and removes parts, and keeps all that names them right.

import { groundOf, linksAt, pin } from "./building.js";
import { leaves, mentions, takesNumber } from "./schema.js";
import { ask } from "./server.js";
import { idsOf, isListed, partOf, valueAt } from "./store.js";

export function setAt(data, path, value) {
  const [holder, key] = [valueAt(data, path.slice(0, -1)), path.at(-1)];
  if (value !== undefined) holder[key] = value;
  else if (Array.isArray(holder)) holder.splice(key, 1);
  else delete holder[key];
}

const formulas = (data) =>
  [...leaves(data)].filter(([, value, form]) => takesNumber(form) && typeof value === "string" && /^\s*=/.test(value));

// The formulas that use a part, each with its text after a renaming; or the reason why they cannot be read.
export async function usesOf(data, { kind, id }, name = id) {
  if (kind !== "parameters") return new Map();
  const texts = formulas(data).map(([, formula]) => formula);
  const answer = await ask("uses", { formulas: texts, parameters: idsOf(data, kind), old: id, new: name });
  return answer.error ?? new Map(answer.uses);
}

// Each of these returns what to select, or the reason why it cannot be done.
export function rename(data, { kind, id }, name, uses) {
  if (typeof uses === "string") return uses;
  if (!name || name === "__proto__") return "It needs a name.";
  if (idsOf(data, kind).includes(name)) return `The name "${name}" is taken; choose another.`;
  for (const path of mentions(data, kind, id)) setAt(data, path, name);
  for (const [path, formula] of formulas(data)) if (uses.has(formula)) setAt(data, path, uses.get(formula));
  if (isListed(kind)) partOf(data, kind, id).id = name;
  else
    data[kind] = Object.fromEntries(Object.entries(data[kind]).map(([key, value]) => [key === id ? name : key, value]));
  return { kind, id: name };
}

// A point that is dropped on another becomes that one, and their links get a pin.
export function mergePoints(data, dropped, kept) {
  const [own, others] = [linksAt(data, dropped), linksAt(data, kept)];
  for (const path of mentions(data, "points", dropped)) setAt(data, path, kept);
  delete data.points[dropped];
  if (own.length && others.length) pin(data, kept, others[0], own[0]);
  return { kind: "points", id: kept };
}

// Links that shared a pin with one that has gone stay on that pin.
function pinAgain(data, pins) {
  for (const at of new Set(pins.map((joint) => String(joint.at)))) {
    const ends = pins.filter((joint) => String(joint.at) === at).flatMap((joint) => [joint.source, joint.target]);
    const [first, ...others] = idsOf(data, "links").filter((link) => ends.map(String).includes(link));
    for (const other of others) pin(data, at, first, other);
  }
}

function removeMention(data, path, places) {
  const [kind, index, key] = path;
  const part = data[kind][index];
  if (kind === "points") data.points[index] = places[index]?.drawn ?? [0, 0];
  else if (kind === "gravity") delete data.gravity;
  else if (kind === "clear") {
    data.clear.splice(index, 1);
    if (!data.clear.length) delete data.clear;
  } else if (key === "drive") {
    delete part.drive[path[3]];
    if (path[3] === "follows") delete part.drive.ratio;
  } else if (
    kind !== "links" ||
    (key === "outline" && part.outline.length <= 2 && String(part.id) !== groundOf(data))
  ) {
    removePart(data, kind, String(part.id), places);
  } else if (key === "axis") {
    delete part.axis;
  } else if (key === "centre") {
    for (const name of ["centre", "mass", "inertia"]) delete part[name];
  } else {
    setAt(data, path.slice(0, key === "parts" && part.parts[path[3]].length > 1 ? 5 : 4), undefined);
    if (!part[key].length) delete part[key];
  }
}

function removePart(data, kind, id, places) {
  const joins = (joint) => joint.type === "pin" && [joint.source, joint.target].map(String).includes(id);
  const pins = kind === "links" ? data.joints.filter(joins) : [];
  if (isListed(kind)) data[kind].splice(idsOf(data, kind).indexOf(id), 1);
  else delete data[kind][id];
  for (let [path] = mentions(data, kind, id); path; [path] = mentions(data, kind, id))
    removeMention(data, path, places);
  pinAgain(data, pins);
}

// `places` are the points' coordinates, for those that were placed from one that goes.
export function remove(data, { kind, id }, places, uses) {
  if (typeof uses === "string") return uses;
  if (kind === "links" && id === groundOf(data)) return "The ground stays: every mechanism needs one.";
  const [user] = uses.keys();
  if (user) return `The formula "${user}" uses it; change that first.`;
  const named = () =>
    new Set([...leaves(data)].filter((leaf) => leaf[2]["x-names"] === "points").map((leaf) => String(leaf[1])));
  const before = named();
  removePart(data, kind, id, places);
  const after = named();
  for (const point of before) if (!after.has(point)) delete data.points[point];
  return null;
}
