// Reads the file's JSON Schema: which forms a value may take, and where names stand.

let root;

export function useSchema(schema) {
  root = schema;
}

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export function formsOf(schema) {
  if (schema.$ref) return formsOf(root.$defs[schema.$ref.split("/").pop()]);
  const choices = schema.anyOf ?? schema.oneOf;
  return choices ? choices.flatMap(formsOf) : schema.type === "null" ? [] : [schema];
}

export const typeOf = (form) => form.properties?.type && formsOf(form.properties.type)[0];

// The word for one form among several.
export function wordFor(form) {
  if (form["x-branches"]) return "branches";
  if (form.type === "array") return form.maxItems === 2 ? "two values" : "list";
  if (form.type !== "object") return form.const === false ? "none" : form["x-names"] ? "a name" : "one value";
  return typeOf(form)?.const ?? form.title?.toLowerCase() ?? "placed from others";
}

// A pair that holds a figure is one corner, [x, y]. Digits in quotes name a point.
const isFigure = (item) => typeof item === "number" || (/^\s*[-+−.,=\d]/.test(item) && !/^\d+$/.test(item));
const isBranch = (item) =>
  Array.isArray(item) && (item.length !== 2 || item.some(Array.isArray) || !item.some(isFigure));
const hasBranches = (value) => Array.isArray(value) && value.some(isBranch);

function fit(form, value) {
  if (Array.isArray(value) !== (form.type === "array") || isObject(value) !== (form.type === "object")) return -1e6;
  if ("x-branches" in form) return form["x-branches"] === hasBranches(value) ? 1 : -1;
  if ("const" in form) return form.const === value ? 1 : -1;
  if (!isObject(value) || !form.properties) return 0;
  const typed = Boolean(value.type) && [typeOf(form)?.const, typeOf(form)?.enum].flat().includes(value.type);
  return 100 * typed - Object.keys(value).filter((key) => !Object.hasOwn(form.properties, key)).length;
}

export const formOf = (schema, value) =>
  formsOf(schema).reduce((best, form) => (fit(form, value) > fit(best, value) ? form : best));

export const childOf = (form, key) =>
  form.type === "array"
    ? (form.prefixItems?.[key] ?? form.items)
    : form.properties && Object.hasOwn(form.properties, key)
      ? form.properties[key]
      : form.additionalProperties;

export const fileSchema = () => root;
export const partSchema = (kind) => childOf(root.properties[kind], 0);

// The least that has this form.
export function blank(form) {
  if ("const" in form) return form.const;
  if (form.enum) return form.enum[0];
  if (form.type === "boolean") return true;
  const blankAt = (key) => blank(formsOf(childOf(form, key))[0]);
  if (form.type === "array") return Array.from({ length: form.minItems ?? 1 }, (_, index) => blankAt(index));
  return form.type === "object" ? Object.fromEntries((form.required ?? []).map((key) => [key, blankAt(key)])) : "";
}

// Yields [path, value, form] for every number and text in the file.
export function* leaves(value, schema = root, path = []) {
  const form = formOf(schema, value);
  if (typeof value !== "object" || value === null) {
    yield [path, value, form];
    return;
  }
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const own = childOf(form, key);
    if (own) yield* leaves(child, own, [...path, key]);
  }
}

export const takesNumber = (form) => [form.type].flat().includes("number");

// The paths at which this part is named. In a direction, a number is a number and not a point's name.
export const mentions = (data, kind, id) =>
  [...leaves(data)]
    .filter(([, value, form]) => form["x-names"] === kind && String(value) === id)
    .filter(([, value, form]) => typeof value === "string" || !takesNumber(form))
    .map(([path]) => path);
