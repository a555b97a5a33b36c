// Moves a point, with the points that ride on its bars.

import { attempt, sayPlaced } from "./actions.js";
import { isPlain, linksAt } from "./building.js";
import { showPassing } from "./overlay.js";
import {
  between,
  distance,
  drawnPlace,
  finely,
  isDrawnPose,
  minus,
  onEdge,
  onGrid,
  partAlong,
  pointNear,
  snaps,
} from "./picking.js";
import { mergePoints } from "./removing.js";
import { change, partOf, state } from "./store.js";
import { currentView, gridStep } from "./viewport.js";

const barsAt = (name) =>
  linksAt(state.data, name)
    .map((link) => partOf(state.data, "links", link).outline)
    .filter((outline) => outline?.length === 2 && outline.every((end) => !Array.isArray(end) && drawnPlace(end)))
    .map((outline) => outline.map(String));

const gapTo = ([start, end], place) => distance(between(start, end, partAlong(start, end, place)), place);

function ridersOf(name) {
  return Object.entries(state.data.points).flatMap(([rider, place]) => {
    const carries = (ends) =>
      ends.includes(name) && !ends.includes(rider) && gapTo(ends.map(drawnPlace), place) < gridStep() / 20;
    const ends = isPlain(place) && barsAt(rider).find(carries);
    return ends ? [{ rider, ends, part: partAlong(...ends.map(drawnPlace), place) }] : [];
  });
}

// Returns a function that puts the point somewhere, or null if it may not be moved.
export function mover(name, gesture) {
  if (!isPlain(state.data.points[name])) {
    sayPlaced(name);
    return null;
  }
  const riders = ridersOf(name);
  return (place) =>
    change((data) => {
      data.points[name] = place;
      for (const { rider, ends, part } of riders) {
        data.points[rider] = finely(between(...ends.map((end) => (end === name ? place : drawnPlace(end))), part));
      }
    }, gesture);
}

export function dragPoint(name, grabbed) {
  const gesture = {};
  const move = mover(name, gesture);
  if (!move) return null;
  const start = drawnPlace(name);
  // In another pose, the point goes with its link's turn.
  const [cos, sin] = isDrawnPose() ? [1, 0] : state.pose.points[name].turn;
  const own = linksAt(state.data, name);
  const strangers = Object.keys(state.data.points).filter(
    (other) => other !== name && isDrawnPose() && !linksAt(state.data, other).some((link) => own.includes(link)),
  );
  const bars = barsAt(name).filter((ends) => !ends.includes(name));
  let onto;
  return {
    move(place, event) {
      const [dx, dy] = minus(place, grabbed);
      const wanted = [start[0] + cos * dx + sin * dy, start[1] - sin * dx + cos * dy];
      onto = snaps(event) ? pointNear(wanted, strangers) : undefined;
      const bar =
        snaps(event) &&
        bars.map((ends) => ends.map(drawnPlace)).find((ends) => gapTo(ends, wanted) * currentView().scale < 7);
      move(
        onto ? drawnPlace(onto) : bar ? onEdge({ start: bar[0], end: bar[1] }, wanted, event) : onGrid(wanted, event),
      );
      if (onto) showPassing({ spot: drawnPlace(onto) });
      else showPassing({});
    },
    end() {
      if (onto) attempt((data) => mergePoints(data, name, onto), gesture);
    },
  };
}
