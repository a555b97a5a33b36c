// The side panel: the selected part, or else the file's own keys.

import { attempt, removeSelection, setFree } from "./actions.js";
import { freshId, isPlain, linksAt, pointAt } from "./building.js";
import { button, byId, element, fill } from "./dom.js";
import { field, fields, formMenu } from "./form.js";
import { chip, SINGULAR } from "./parts.js";
import { drawnPlace, finely } from "./picking.js";
import { rename, usesOf } from "./removing.js";
import { fileSchema, formOf, mentions, partSchema } from "./schema.js";
import { change, isListed, on, onPause, pathOf, state, valueAt } from "./store.js";
import { gridStep } from "./viewport.js";

const panel = byId("inspector");
const row = (label, ...values) =>
  element(
    "div",
    { class: "row" },
    element("span", { class: "key" }, label),
    element("span", { class: "values" }, values),
  );

function focusPath(path) {
  const start = JSON.stringify(path).slice(0, -1);
  const input = [...panel.querySelectorAll("[data-path]")].find((node) => node.dataset.path.startsWith(start));
  input?.focus();
  input?.select?.();
}

export function focusKey(key) {
  if (state.selection && key) focusPath([...pathOf(state.data, state.selection), key]);
}

// Gives the point's coordinates a parameter each, with a range for its slider and for Optimise.
function varyPoint(name) {
  change((data) => {
    const reach = 15 * gridStep();
    data.parameters ??= {};
    data.points[name] = data.points[name].map((value, axis) => {
      const key = freshId(
        data,
        "parameters",
        `${name.replace(/[^\p{L}\p{N}]/gu, "_").replace(/^\d/, "p$&")}_${"xy"[axis]}`,
      );
      data.parameters[key] = { value, range: finely([value - reach, value + reach]) };
      return `=${key}`;
    });
  });
}

function aboutPoint(name) {
  const parts = mentions(state.data, "points", name)
    .filter(([kind]) => ["joints", "loads"].includes(kind))
    .map(([kind, index]) => ({ kind, id: String(state.data[kind][index].id) }));
  const users = [...linksAt(state.data, name).map((id) => ({ kind: "links", id })), ...parts];
  const action = isPlain(state.data.points[name])
    ? button("Let it vary", () => varyPoint(name), {
        title: "Make parameters of its coordinates, for the sliders and for Optimise",
      })
    : drawnPlace(name) &&
      button("Set it free", () => setFree(name), { title: "Plain coordinates, which can be dragged" });
  return [
    element(
      "div",
      { class: "chips" },
      users.map((part) => chip(part, `${SINGULAR[part.kind]} ${part.id}`)),
    ),
    element("div", {}, action),
  ];
}

function aboutPart(selection) {
  const { kind, id } = selection;
  const [path, schema] = [pathOf(state.data, selection), partSchema(kind)];
  const onchange = async ({ target }) => {
    const name = target.value.trim();
    const uses = await usesOf(state.data, selection, name);
    if (name === id || !attempt((data) => rename(data, selection, name, uses))) target.value = id;
  };
  const types = isListed(kind) && formMenu(path, schema, { "aria-label": "type" });
  return [
    element(
      "div",
      { class: "row" },
      element("h2", { class: "gap" }, `${SINGULAR[kind]} ${id}`),
      button("Delete", removeSelection),
    ),
    row(
      "id",
      element("input", { value: id, "aria-label": "id", "data-path": JSON.stringify([...path, "id"]), onchange }),
    ),
    types && row("type", types),
    isListed(kind)
      ? fields(path, formOf(schema, valueAt(state.data, path)), ["id", "type"])
      : field(path, schema, kind === "points" ? "place" : "is", false),
    kind === "points" && aboutPoint(id),
  ];
}

function show(gesture) {
  if (gesture?.fromForm) return; // or the field would lose the cursor
  const lists = ["format", "parameters", "points", "links", "joints", "loads"];
  panel.querySelector(":focus")?.blur();
  fill(
    panel,
    state.selection ? aboutPart(state.selection) : [element("h2", {}, "Mechanism"), fields([], fileSchema(), lists)],
  );
}

// A mass needs a centre, and the middle of the link is a fair start.
function centreMass({ data, path: [kind, index, key] }) {
  const link = kind === "links" && key === "mass" && data.links[index];
  if (!link?.mass || link.centre !== undefined) return;
  const places = Object.keys(data.points)
    .filter((name) => linksAt(data, name).includes(String(link.id)))
    .map(drawnPlace)
    .filter(Boolean);
  const middle = [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis] / places.length, 0));
  link.centre = pointAt(data, { place: finely(middle) });
}

export function startInspector() {
  let unitsShown;
  onPause("data selection", show);
  on("pose", () => {
    const units = JSON.stringify(state.pose.units);
    if (units !== unitsShown && !panel.matches(":focus-within")) show();
    unitsShown = units;
  });
  on("built", focusKey);
  on("focus", focusPath);
  on("typed", centreMass);
  show();
}
