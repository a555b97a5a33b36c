// Adds parts to the file's data. A spot is where a click fell: {place, point, link}.

import { isObject } from "./schema.js";
import { idsOf, partOf } from "./store.js";

export const groundOf = (data) =>
  String(data.links.find((link) => /^(true|yes|1)$/i.test(link.ground))?.id ?? data.links[0]?.id);

export const isPlain = (point) => Array.isArray(point) && point.every((part) => typeof part === "number");

export function freshId(data, kind, stem = "") {
  const taken = new Set(
    (["joints", "loads"].includes(kind) ? ["joints", "loads"] : [kind]).flatMap((own) => idsOf(data, own)),
  );
  const nth = {
    points: (count) => "ABCDEFGHJKLMNOPQRSTUVWXYZ"[count % 25] + (Math.floor(count / 25) || ""),
    links: (count) => String(count + 1),
  };
  const name = (!stem && nth[kind]) || ((count) => stem + (count ? `${/\d$/.test(stem) ? "-" : ""}${count + 1}` : ""));
  let count = 0;
  while (taken.has(name(count))) count += 1;
  return name(count);
}

function* uses(data) {
  const listed = (value) => (Array.isArray(value) ? value : []);
  for (const link of data.links) {
    for (const corner of [...listed(link.outline), ...listed(link.parts).flat(), link.centre]) yield [link.id, corner];
    for (const corner of listed(link.axis).flat()) if (typeof corner === "string") yield [link.id, corner];
  }
  for (const part of [...data.joints, ...(data.loads ?? [])]) {
    const sides = [part.type === "face" ? part.target : part.source, part.target];
    for (const [side, end] of listed(part.ends ?? part.centres).entries())
      yield [sides[side], isObject(end) ? end.at : end];
    for (const sheave of listed(part.over)) yield [sheave?.link, sheave?.at];
    for (const point of [part.at, ...listed(part.along)]) yield [part.link ?? part.target, point];
    if (["pin", "fixed"].includes(part.type)) yield [part.source, part.at];
  }
}

// The links that carry a point, the ground first.
export function linksAt(data, point) {
  const own = [...uses(data)].filter(
    ([, name]) => name !== undefined && !Array.isArray(name) && String(name) === point,
  );
  const links = new Set(own.map(([link]) => String(link)));
  return [groundOf(data), ...idsOf(data, "links")].filter((link) => links.delete(link));
}

export function add(data, kind, stem, keys) {
  const id = freshId(data, kind, stem);
  data[kind] ??= [];
  data[kind].push({ id, ...keys });
  return { kind, id };
}

export function pointAt(data, spot) {
  if (spot.point) return spot.point;
  const name = freshId(data, "points");
  data.points[name] = spot.place;
  return name;
}

// The links that a click may mean: those of its point, or the one on which it fell.
export const linksOf = (data, spot) => (spot.point ? linksAt(data, spot.point) : spot.link ? [spot.link] : []);

export function pin(data, at, source, target) {
  const [first, second] = target === groundOf(data) ? [target, source] : [source, target];
  const stem = /^\d\d$/.test(first + second) ? `G${first}${second}` : "G";
  return add(data, "joints", stem, { type: "pin", source: first, target: second, at });
}

// A link through these spots, pinned to whatever is there already.
export function addLink(data, spots) {
  const neighbours = spots.map((spot) => linksOf(data, spot)[0]);
  const outline = [];
  for (const spot of spots) {
    outline.push(pointAt(data, spot.typed ? { place: { from: outline.at(-1), ...spot.typed } } : spot));
  }
  const made = add(data, "links", "", { outline });
  for (const [index, other] of neighbours.entries()) {
    if (other) pin(data, outline[index], other, made.id);
  }
  return made;
}

// A fixed point without a link is kept among the ground's parts, until a joint takes it up.
export function fixPoint(data, spot) {
  const [ground, [link]] = [groundOf(data), linksOf(data, spot)];
  if (link === ground && spot.point) return "This point is fixed already.";
  const at = pointAt(data, spot);
  if (link && link !== ground) return pin(data, at, ground, link);
  const own = partOf(data, "links", ground);
  own.parts = [...(own.parts ?? []), [at]];
  return { kind: "points", id: at };
}

export function takeUpFixedPoints(data) {
  const own = partOf(data, "links", groundOf(data));
  if (!Array.isArray(own?.parts)) return;
  const bare = { ...data, links: data.links.map((link) => ({ id: link.id, ground: link.ground })) };
  own.parts = own.parts.filter((part) => part.length !== 1 || !linksAt(bare, String(part[0])).includes(String(own.id)));
  if (!own.parts.length) delete own.parts;
}

// Between two links. An end on empty paper is on the ground.
export function addBetween(data, spots, kind, stem, keys) {
  const [first, second] = spots.map((spot) =>
    [...linksOf(data, spot), groundOf(data)].slice(0, linksOf(data, spot).length || 1),
  );
  const pair = first.flatMap((one) => second.map((other) => [one, other])).find(([one, other]) => one !== other);
  if (!pair) return "Its two ends must be on different links. An end on empty paper is on the ground.";
  const ends = spots.map((spot) => pointAt(data, spot));
  const [source, target] = pair[1] === groundOf(data) ? [1, 0] : [0, 1];
  const { type, ...more } = keys;
  return add(data, kind, stem, {
    type,
    source: pair[source],
    target: pair[target],
    ends: [ends[source], ends[target]],
    ...more,
  });
}

export const movingLinkOf = (data, spot) => linksOf(data, spot).findLast((link) => link !== groundOf(data));
