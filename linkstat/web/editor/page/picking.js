// What lies under the pointer, and where a click snaps to.

import { groundOf, isPlain } from "./building.js";
import { byId } from "./dom.js";
import { state } from "./store.js";
import { currentView, gridStep } from "./viewport.js";

const POINT_PIXELS = 9;
const LINE_PIXELS = 7;

export const minus = (one, other) => [one[0] - other[0], one[1] - other[1]];
export const distance = (one, other) => Math.hypot(...minus(one, other));
export const between = (start, end, part) => start.map((own, axis) => own + part * (end[axis] - own));
export const degreesTo = (start, end) => (Math.atan2(end[1] - start[1], end[0] - start[0]) * 180) / Math.PI;
export const stepped = (value, step) => Number((Math.round(value / step) * step).toPrecision(12)) + 0;
export const finely = (place) => place.map((part) => stepped(part, 10 ** Math.floor(Math.log10(gridStep() / 1000))));
export const snaps = (event) => byId("snap").checked && !event.altKey;

// How far along start–end the nearest point lies, from 0 to 1.
export function partAlong(start, end, place) {
  const [way, offset] = [minus(end, start), minus(place, start)];
  return Math.min(Math.max((way[0] * offset[0] + way[1] * offset[1]) / (way[0] ** 2 + way[1] ** 2 || 1), 0), 1);
}

export const isDrawnPose = () => !Object.values(state.pose?.at ?? {}).some(Boolean);

export const drawnPlace = (name) =>
  isPlain(state.data.points[name]) ? state.data.points[name] : state.pose?.points?.[name]?.drawn;

export const shownPlace = (name) => (isDrawnPose() ? drawnPlace(name) : state.pose.points?.[name]?.at);

function nearest(things, gapOf, pixels) {
  let [best, least] = [undefined, pixels / currentView().scale];
  for (const thing of things) {
    const gap = gapOf(thing);
    if (gap < least) [best, least] = [thing, gap];
  }
  return best;
}

export const pointNear = (place, names = Object.keys(state.data.points)) =>
  nearest(names.filter(shownPlace), (name) => distance(shownPlace(name), place), POINT_PIXELS);

const edgesOf = (handle) =>
  handle.paths.flatMap((path) =>
    path.map((corner, index) => ({ handle, start: path[Math.max(index - 1, 0)], end: corner })),
  );

const edgeNear = (handles, place) =>
  nearest(
    handles.flatMap(edgesOf),
    ({ start, end }) => distance(between(start, end, partAlong(start, end, place)), place),
    LINE_PIXELS,
  );

function encloses(handle, [x, y]) {
  const crosses = ({ start, end }) =>
    start[1] > y !== end[1] > y && x < between(start, end, (y - start[1]) / (end[1] - start[1]))[0];
  return handle.filled && edgesOf(handle).filter(crosses).length % 2 === 1;
}

// Moving links come before the ground.
function linkNear(place) {
  const links = (state.pose?.handles ?? []).filter((handle) => handle.kind === "links");
  for (const isGround of [false, true]) {
    const own = links.filter((handle) => (handle.id === groundOf(state.data)) === isGround);
    const edge = edgeNear(own, place);
    const handle = edge?.handle ?? own.findLast((each) => encloses(each, place));
    if (handle) return { id: handle.id, edge };
  }
  return null;
}

export function partNear(place) {
  const point = pointNear(place);
  if (point !== undefined) return { kind: "points", id: point };
  const symbol = edgeNear(
    (state.pose?.handles ?? []).filter((handle) => handle.kind !== "links"),
    place,
  )?.handle;
  const link = !symbol && linkNear(place);
  return symbol ? { kind: symbol.kind, id: symbol.id } : link ? { kind: "links", id: link.id } : null;
}

export const onGrid = (place, event) => place.map((part) => stepped(part, gridStep() / (snaps(event) ? 1 : 20)));

// On the line, at a whole number of grid steps from its start.
export function onEdge({ start, end }, place, event) {
  const length = distance(start, end);
  const along = stepped(partAlong(start, end, place) * length, gridStep() / (snaps(event) ? 1 : 20));
  return finely(between(start, end, Math.min(along / length || 0, 1)));
}

export function spotAt(place, event) {
  const point = pointNear(place);
  if (point !== undefined) return { point, place: drawnPlace(point) };
  const link = linkNear(place);
  return { link: link?.id, place: link?.edge ? onEdge(link.edge, place, event) : onGrid(place, event) };
}
