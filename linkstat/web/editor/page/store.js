// The file's data, what is selected and shown, and undo.

export const state = {
  data: null,
  // {kind, id}: the kind is the file's key under which the part stands.
  selection: null,
  // Strokes by drive; the drive whose curve is shown; and the load case.
  at: {},
  drive: null,
  case: null,
  // The server's last answer, and whether something is being dragged or played.
  pose: null,
  moving: false,
};

const events = new EventTarget();
export const on = (names, listener) => {
  for (const name of names.split(" ")) events.addEventListener(name, (event) => listener(event.detail));
};
export const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

// While something moves, only now and then: the forces come first.
export function onPause(names, listener) {
  let timer = null;
  const run = (detail) => {
    clearTimeout(timer);
    timer = null;
    listener(detail);
  };
  on(names, (detail) => {
    if (!state.moving) return run(detail);
    clearTimeout(timer);
    timer = setTimeout(run, 300, detail);
  });
  on("setting", () => timer && !state.moving && run());
}

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
export const isListed = (kind) => !["points", "parameters"].includes(kind);
export const idsOf = (data, kind) =>
  isListed(kind) ? (data[kind] ?? []).map((part) => String(part.id)) : Object.keys(data[kind] ?? {});

export function pathOf(data, { kind, id }) {
  const index = idsOf(data, kind).indexOf(id);
  return index < 0 ? null : [kind, isListed(kind) ? index : id];
}

export const valueAt = (data, path) => path.reduce((value, key) => value?.[key], data);

export function partOf(data, kind, id) {
  const path = pathOf(data, { kind, id });
  return path && valueAt(data, path);
}

const MOST_STEPS = 500;
const past = [];
const future = [];
let lastGesture = null;

export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

function show(data, selection, gesture) {
  const rescaled = state.data && data.units?.length !== state.data.units?.length;
  if (rescaled) state.at = {}; // strokes are in the old unit
  state.data = data;
  state.selection = selection && pathOf(data, selection) ? selection : null;
  if (rescaled) emit("rescaled");
  emit("data", gesture);
}

// `edit` changes a copy of the data, and may return what to select. Changes of one `gesture` are undone together.
export function change(edit, gesture = null) {
  const data = structuredClone(state.data);
  const selection = edit(data);
  if (same(data, state.data)) return;
  if (!gesture || gesture !== lastGesture) past.push({ data: state.data, selection: state.selection });
  past.splice(0, past.length - MOST_STEPS);
  future.length = 0;
  lastGesture = gesture;
  show(data, selection?.kind ? selection : state.selection, gesture);
}

// Adds to the last change, without a step of its own.
export function amend(edit) {
  const data = structuredClone(state.data);
  edit(data);
  show(data, state.selection, null);
}

export function replaceData(data) {
  Object.assign(state, { at: {}, selection: null });
  change((own) => {
    for (const key of Object.keys(own)) delete own[key];
    Object.assign(own, structuredClone(data));
  });
}

// Another design. Undo leads from its `latest` state to the `saved` one, and no further.
export function beginWith(saved, latest) {
  past.length = 0;
  future.length = 0;
  lastGesture = null;
  if (!same(saved, latest)) past.push({ data: saved, selection: null });
  state.at = {};
  show(latest, null, null);
}

function travel(from, to) {
  if (!from.length) return;
  to.push({ data: state.data, selection: state.selection });
  const { data, selection } = from.pop();
  lastGesture = null;
  show(data, selection, null);
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

export function select(selection) {
  if (same(selection, state.selection)) return;
  state.selection = selection;
  emit("selection");
}

export function setMoving(moving) {
  if (moving === state.moving) return;
  state.moving = moving;
  if (!moving) emit("setting");
}

export function setStrokes(at) {
  if (same(at, state.at)) return;
  state.at = at;
  emit("setting");
}
