// A form for any part of the file, made from the schema.

import { button, element, menu, typedValue } from "./dom.js";
import { setAt } from "./removing.js";
import { blank, childOf, formOf, formsOf, isObject, takesNumber, typeOf, wordFor } from "./schema.js";
import { change, emit, state, valueAt } from "./store.js";
import { changeUnits } from "./units.js";

// Keys that have been asked for, but have no value yet.
const opened = new Set();
const spelt = (key) => String(key).replaceAll("_", " ");
const isCompound = (form) => ["array", "object"].includes(form.type);

function put(path, value, gesture) {
  if (path[0] === "units") {
    const trial = structuredClone({ units: state.data.units });
    setAt(trial, path, value);
    if (["length", "force"].some((kind) => trial.units?.[kind] !== state.data.units?.[kind]))
      return changeUnits(trial.units ?? {});
  }
  change((data) => {
    setAt(data, path, value);
    emit("typed", { data, path });
  }, gesture);
}

// The strokes in the table of a load are in degrees if its drive is a pin.
function strokeUnit(path) {
  const drive = String(valueAt(state.data, [...path.slice(0, 3), "drive"]));
  const turns = state.data.joints.some((joint) => String(joint.id) === drive && joint.type === "pin");
  return turns ? "deg" : state.pose?.units?.length;
}

function unitOf(form, path) {
  const named = (_, kind) => (kind === "stroke" ? strokeUnit(path) : state.pose?.units?.[kind]) ?? "";
  const unit = form["x-unit"]?.replace(/\{(\w+)\}/g, named);
  const raised = unit?.replace("^2", "²").replace("^3", "³").replace("^4", "⁴");
  return raised && element("span", { class: "unit" }, raised.replace("deg", "°").replace("*", "·"));
}

function scalar(path, form, { optional, hint }) {
  const value = valueAt(state.data, path);
  const common = {
    "aria-label": spelt(path.slice(path.length > 2 ? 2 : -1).join(" ")),
    "data-path": JSON.stringify(path),
  };
  if ("const" in form) return element("span", {}, form.const === false ? "none" : String(form.const));
  if (form.type === "boolean") {
    const onchange = (event) => put(path, event.target.checked || undefined);
    return element("input", { type: "checkbox", checked: /^(true|yes|1)$/i.test(value), onchange, ...common });
  }
  if (form.enum) {
    const choices = [...new Set([value ?? form.default ?? "", ...form.enum])];
    return menu(
      choices.map((word) => [word, word]),
      value,
      (word) => put(path, word || undefined),
      common,
    );
  }
  let gesture;
  const onfocus = () => {
    gesture = { fromForm: true };
  };
  const oninput = ({ target }) => {
    const typed = takesNumber(form) ? typedValue(target.value) : target.value;
    put(path, optional && typed === "" ? undefined : typed, gesture);
  };
  const list = form["x-names"] && `names-of-${form["x-names"]}`;
  const width = String(value ?? "").length > 5 ? "long" : null;
  return element("input", {
    value,
    list,
    class: width,
    placeholder: hint,
    autocomplete: "off",
    onfocus,
    oninput,
    ...common,
  });
}

// Another form for the value, with whatever keys the two share.
function reformed(value, form) {
  if (!isObject(value) || form.type !== "object") return blank(form);
  const kept = Object.entries(value).filter(([key]) => key !== "type" && childOf(form, key));
  const type = typeOf(form)?.const;
  return { ...blank(form), ...(type && { type }), ...Object.fromEntries(kept) };
}

export function formMenu(path, schema, attributes = { class: "form", title: "Another way to give this" }) {
  const [forms, value] = [formsOf(schema), valueAt(state.data, path)];
  const choices = forms.map((form, index) => [String(index), wordFor(form)]);
  const choose = (index) => put(path, reformed(value, forms[index]));
  return forms.length > 1 && menu(choices, String(forms.indexOf(formOf(schema, value))), choose, attributes);
}

function removal(path) {
  const remove = () => {
    opened.delete(JSON.stringify(path));
    put(path, undefined);
    emit("selection");
  };
  return button("×", remove, { class: "remove", title: `Remove ${spelt(path.at(-1))}` });
}

export function field(path, schema, label, optional) {
  const value = valueAt(state.data, path);
  const form = formOf(schema, value);
  const title = schema.description ?? form.description;
  const key = element("span", { class: "key", title }, spelt(label));
  const row = (...values) =>
    element(
      "div",
      { class: "row" },
      key,
      element("span", { class: "values" }, values),
      formMenu(path, schema),
      optional && removal(path),
    );
  if (!isCompound(form))
    return row(
      scalar(path, form, { optional: optional && !Number.isInteger(path.at(-1)), hint: schema.default }),
      unitOf(form, path),
    );
  if (form.type === "object") return [row(), element("div", { class: "group nested" }, fields(path, form))];
  const items = Array.isArray(value) ? value.map((_, index) => [[...path, index], childOf(form, index) ?? {}]) : [];
  const plain = items.map(
    ([own, item]) => formsOf(item).length === 1 && !isCompound(formsOf(item)[0]) && [own, formsOf(item)[0]],
  );
  if (form.maxItems === 2 && items.length === 2 && plain.every(Boolean)) {
    if (plain.every(([, item]) => item.title))
      return row(...plain.flatMap(([own, item]) => [scalar(own, item, { hint: item.title }), unitOf(item, path)]));
    return row(
      plain.map(([own, item]) => scalar(own, item, {})),
      unitOf(plain[0][1], path),
    );
  }
  const more = () => put([...path, items.length], blank(formOf(form.items, value.at(-1))));
  const rows = items.map(([own, item], index) => field(own, item, index + 1, !form.maxItems));
  const adding = !form.maxItems && element("div", { class: "chips" }, button("+ one more", more, { class: "add" }));
  const list = element("div", { class: "group nested" }, rows, adding);
  return items.length > 3
    ? [row(), element("details", {}, element("summary", {}, `${items.length} items`), list)]
    : [row(), list];
}

function addKey(path, schema) {
  const form = formOf(schema, schema.default ?? undefined);
  if (isCompound(form) || form.type === "boolean") put(path, blank(form));
  else opened.add(JSON.stringify(path));
  emit("selection");
  emit("focus", path);
}

// A row for each key that is there or is needed, and a button for each of the others.
export function fields(path, form, hidden = []) {
  const value = valueAt(state.data, path) ?? {};
  const keys = Object.entries(form.properties).filter(([key]) => !hidden.includes(key));
  const needed = (key) => form.required?.includes(key);
  const shown = ([key]) => Object.hasOwn(value, key) || needed(key) || opened.has(JSON.stringify([...path, key]));
  const chips = keys
    .filter((entry) => !shown(entry))
    .map(([key, schema]) =>
      button(`+ ${spelt(key)}`, () => addKey([...path, key], schema), { class: "add", title: schema.description }),
    );
  return [
    keys.filter(shown).map(([key, schema]) => field([...path, key], schema, key, !needed(key))),
    chips.length > 0 && element("div", { class: "chips" }, chips),
  ];
}
