// What lies over the server's picture: the points' handles, the marks, and the part that is being drawn.

import { isPlain } from "./building.js";
import { byId, fill, shape } from "./dom.js";
import { shownPlace } from "./picking.js";
import { on, same, state } from "./store.js";
import { currentView, pixelOf } from "./viewport.js";

let passing = { hovered: null, preview: [], spot: null };

const line = (paths, kind) =>
  shape("path", { class: kind, d: paths.map((path) => `M${[path[0], ...path].map(pixelOf).join(" ")}`).join("") });

function dot(place, r, attributes) {
  const [cx, cy] = pixelOf(place);
  return shape("circle", { cx, cy, r, ...attributes });
}

function marked(part, kind) {
  if (!part) return null;
  if (part.kind !== "points") {
    const paths = (state.pose?.handles ?? []).filter((own) => own.kind === part.kind && own.id === part.id);
    return line(
      paths.flatMap((own) => own.paths),
      kind,
    );
  }
  const place = shownPlace(part.id);
  if (!place) return null;
  const [x, y] = pixelOf(place);
  return [dot(place, 5, { class: kind }), kind === "hovered" && shape("text", { x: x + 11, y: y - 11 }, part.id)];
}

function draw() {
  if (!currentView()) return;
  const points = Object.entries(state.data.points).filter(([name]) => shownPlace(name));
  fill(
    byId("overlay"),
    (state.pose?.notes ?? []).map((note) => marked(note.about, "faulty")),
    marked(state.selection, "selected"),
    marked(passing.hovered, "hovered"),
    points.map(([name, given]) =>
      dot(shownPlace(name), 3.2, { class: isPlain(given) ? "point" : "point placed", "data-point": name }),
    ),
    passing.preview.length > 0 && line([passing.preview], "preview"),
    passing.spot && dot(passing.spot, 6, { class: "spot" }),
  );
}

export function showPassing(marks) {
  const next = { hovered: null, preview: [], spot: null, ...marks };
  if (same(next, passing)) return;
  passing = next;
  draw();
}

// While a point is dragged, its handle keeps step with the picture.
on("data", () => state.moving || draw());
on("pose view selection", draw);
