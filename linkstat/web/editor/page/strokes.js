// A slider for each drive's stroke, with its range, and play.

import { button, byId, element, fill, typedValue } from "./dom.js";
import { isObject } from "./schema.js";
import { change, emit, on, partOf, same, setMoving, setStrokes, state } from "./store.js";

const SECONDS_A_STROKE = 3;
// By drive: its controls, and the part of its range that it can reach.
const rows = new Map();
let playing = null;

function goTo(id, stroke) {
  state.drive = id;
  setStrokes({ ...state.at, [id]: stroke });
}

function stop() {
  if (!playing) return;
  rows.get(playing.id)?.play.replaceChildren("Play");
  playing = null;
  setMoving(false);
}

function frame(own, now) {
  const row = rows.get(own.id);
  if (playing !== own || !row?.reached) return;
  const [low, high] = row.reached;
  let stroke =
    (state.at[own.id] ?? 0) +
    (own.sense * (high - low) * Math.min(now - (own.time ?? now), 100)) / 1000 / SECONDS_A_STROKE;
  if (row.unit === "°" && (high - low) % 360 === 0 && stroke > high) stroke -= high - low;
  else if (stroke > high || stroke < low) own.sense = stroke > high ? -1 : 1;
  own.time = now;
  setMoving(true);
  goTo(own.id, Math.min(Math.max(stroke, low), high));
  requestAnimationFrame((time) => frame(own, time));
}

export function togglePlay(id = state.drive) {
  const was = playing?.id;
  stop();
  if (was === id || !rows.get(id)?.reached) return;
  const own = { id, sense: 1 };
  playing = own;
  rows.get(id).play.replaceChildren("Pause");
  requestAnimationFrame((time) => frame(own, time));
}

function setRange(id) {
  const ends = rows.get(id).ends.map((input) => typedValue(input.value || input.placeholder));
  change((data) => {
    const joint = partOf(data, "joints", id);
    joint.drive = { ...joint.drive, range: ends };
  });
}

function makeRow({ id, unit }) {
  const oninput = ({ target }) => {
    stop();
    setMoving(true);
    goTo(id, Number(target.valueAsNumber.toPrecision(4)));
  };
  const choose = () => {
    if (state.drive === id) return;
    state.drive = id;
    emit("setting");
  };
  const row = {
    unit,
    play: button("Play", () => togglePlay(id), { class: "play", title: "Space" }),
    slider: element("input", {
      type: "range",
      step: "any",
      "aria-label": `stroke of ${id}`,
      oninput,
      onchange: () => setMoving(false),
    }),
    ends: ["from", "to"].map((word) =>
      element("input", {
        "aria-label": `${id} ${word}`,
        title: `The stroke goes ${word} here, counted from the drawn pose`,
        onchange: () => setRange(id),
      }),
    ),
    output: element("output"),
  };
  const drawn = button("As drawn", () => {
    stop();
    goTo(id, 0);
  });
  row.node = element(
    "div",
    { class: "stroke", onfocusin: choose },
    row.play,
    row.output,
    row.ends[0],
    row.slider,
    row.ends[1],
    drawn,
  );
  return [id, row];
}

function showRows() {
  const drives =
    state.pose.drives ??
    (state.pose.status === "unfinished"
      ? [...rows].filter(([id]) => partOf(state.data, "joints", id)).map(([id, { unit }]) => ({ id, unit }))
      : []);
  if (
    !same(
      drives,
      [...rows].map(([id, { unit }]) => ({ id, unit })),
    )
  ) {
    stop();
    rows.clear();
    for (const [id, row] of drives.map(makeRow)) rows.set(id, row);
    fill(
      byId("strokes"),
      [...rows.values()].map((row) => row.node),
    );
  }
  if (!rows.has(state.drive)) state.drive = drives[0]?.id ?? null;
  for (const [id, row] of rows) {
    const stroke = state.pose.at[id] ?? 0;
    row.output.textContent = `${id} = ${Number(stroke.toPrecision(4))}${row.unit === "°" ? "" : " "}${row.unit}`;
    if (!(state.moving && !playing && row.slider.matches(":focus"))) row.slider.value = state.at[id] ?? 0;
    row.play.disabled = !state.pose.drives;
  }
}

// A range that is suggested, or that a job gives, stands in grey.
function showRanges({ ranges = {}, drive, reached }) {
  for (const [id, row] of [...rows].filter(([own]) => ranges[own])) {
    row.reached = (id === drive && reached) || ranges[id].ends.toSorted((one, other) => one - other);
    Object.assign(row.slider, { min: row.reached[0], max: row.reached[1], value: state.at[id] ?? 0 });
    const given = partOf(state.data, "joints", id)?.drive?.range;
    for (const [index, input] of row.ends.entries()) {
      Object.assign(input, { placeholder: ranges[id].texts[index], disabled: isObject(given) });
      if (!input.matches(":focus")) input.value = Array.isArray(given) ? given[index] : "";
    }
  }
}

export function startStrokes() {
  on("pose", showRows);
  on("range", showRanges);
  on("stop", stop);
}
