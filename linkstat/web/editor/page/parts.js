// The list of all parts, with a way to add any kind that the schema knows.

import { add, freshId, groundOf, pointAt } from "./building.js";
import { button, byId, element, fill, menu } from "./dom.js";
import { onGrid } from "./picking.js";
import { blank, formsOf, partSchema, typeOf, wordFor } from "./schema.js";
import { change, idsOf, on, same, select, state } from "./store.js";
import { currentView } from "./viewport.js";

export const SINGULAR = { points: "Point", links: "Link", joints: "Joint", loads: "Load", parameters: "Parameter" };

export const chip = (part, text = part.id) =>
  button(text, () => select(part), { "aria-pressed": String(same(part, state.selection)) });

function addPart(data, kind, form) {
  if (kind === "points") return { kind, id: pointAt(data, { place: onGrid(currentView().middle, {}) }) };
  if (kind === "links") return add(data, kind, "", {});
  if (kind === "parameters") {
    const id = freshId(data, kind, "a");
    data.parameters = { ...data.parameters, [id]: { value: 100, range: [0, 200] } };
    return { kind, id };
  }
  const [type, last] = [typeOf(form).const, idsOf(data, "links").at(-1)];
  const links = Object.entries({ source: groundOf(data), target: last, link: last }).filter(
    ([key]) => key in form.properties,
  );
  const { id: _, ...keys } = { ...(type && { type }), ...blank(form), ...Object.fromEntries(links) };
  return add(data, kind, kind === "joints" ? "J" : "Q", keys);
}

function group(kind) {
  const forms = ["joints", "loads"].includes(kind) ? formsOf(partSchema(kind)) : null;
  const name = `Add a ${SINGULAR[kind].toLowerCase()}`;
  const adding = (index) => change((data) => addPart(data, kind, forms?.[index]));
  const control = forms
    ? menu([["", "+"], ...forms.map((form, index) => [String(index), wordFor(form)])], "", adding, {
        class: "add",
        "aria-label": name,
      })
    : button("+", adding, { class: "add", "aria-label": name });
  const chips = idsOf(state.data, kind).map((id) => chip({ kind, id }));
  const names = element(
    "datalist",
    { id: `names-of-${kind}` },
    idsOf(state.data, kind).map((value) => element("option", { value })),
  );
  return [
    element("h3", {}, `${SINGULAR[kind]}s`),
    element("div", { class: "chips", "data-kind": kind }, chips, control),
    names,
  ];
}

export function startParts() {
  let shown;
  const show = () => {
    const now = [Object.keys(SINGULAR).map((kind) => idsOf(state.data, kind)), state.selection];
    if (!same(now, shown)) fill(byId("parts"), Object.keys(SINGULAR).map(group));
    shown = now;
  };
  on("data selection", show);
  show();
}
