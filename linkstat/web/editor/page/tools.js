// The drawing tools. Each has a hint for every click that it takes, and builds its part from the spots clicked.

import { add, addBetween, addLink, fixPoint, groundOf, movingLinkOf, pointAt } from "./building.js";
import { degreesTo, stepped } from "./picking.js";
import { partOf } from "./store.js";

const ON_A_LINK = "Click on a link that moves.";
const END = "a point, a place on a link, or empty paper for the ground";
const usualForce = (data) => ({ kn: 1, kip: 1, n: 1000 })[String(data.units?.force ?? "N").toLowerCase()] ?? 100;

function direction([start, end]) {
  return start.point && end.point ? [start.point, end.point] : stepped(degreesTo(start.place, end.place), 0.001);
}

function guide(data, spots, type, target) {
  const source = (spots[1].point ? null : spots[1].link) ?? groundOf(data);
  const keys = { type, source: source === target ? groundOf(data) : source, target };
  return add(data, "joints", type === "slot" ? "C" : "S", {
    ...keys,
    at: pointAt(data, spots[0]),
    direction: direction(spots),
  });
}

function slider(data, [start, end]) {
  const onBody = !start.point && movingLinkOf(data, start);
  if (onBody) return guide(data, [start, end], "slider", onBody);
  const block = addLink(data, [{ ...start, link: null }]);
  const [point] = partOf(data, "links", block.id).outline;
  return guide(data, [{ ...start, point }, start.point ? end : { ...end, point: null }], "slider", block.id);
}

function drive(data, [spot]) {
  const here = data.joints.filter((joint) => ["pin", "slider"].includes(joint.type) && String(joint.at) === spot.point);
  const joint = here.find((own) => String(own.source) === groundOf(data)) ?? here[0];
  if (!joint) return "Click a pin or a slider.";
  if (joint.drive) return `${joint.id} is driven already.`;
  joint.drive = {};
  return { kind: "joints", id: String(joint.id) };
}

function onMovingLink(build) {
  return (data, spots) => (movingLinkOf(data, spots[0]) ? build(data, spots, movingLinkOf(data, spots[0])) : ON_A_LINK);
}

const between = (word, kind, stem, keys) => ({
  hints: [`Click one end of the ${word}: ${END}.`, `Click its other end: ${END}.`],
  build: (data, spots) => addBetween(data, spots, kind, stem, keys(data)),
});

// `stays` in hand after use; `aims` with its last click; `focus` is the key to type next; `open` takes any number of clicks.
export const TOOLS = {
  Select: { key: "v", icon: "M7 4v15l4-4 3 6 2.5-1-3-6H19z" },
  Link: {
    key: "l",
    icon: "M7 17 17 7M3 19a2 2 0 1 0 4 0 2 2 0 1 0-4 0M17 5a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    hints: [
      "Click where a link begins. Links that share a point get a pin.",
      "Click where it ends; or type its length, Tab, its angle, and Enter.",
    ],
    build: addLink,
    stays: true,
    typed: true,
  },
  Body: {
    key: "b",
    icon: "M4 19 11 5l10 12z",
    hints: [
      "Click the corners of a rigid body.",
      "Click the next corner. To finish, click the first one again, or press Enter.",
    ],
    build: addLink,
    open: true,
  },
  Ground: {
    key: "g",
    icon: "M12 8 7 16h10zM4 16h16M7 16l-2 4M12 16l-2 4M17 16l-2 4M10 6a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    hints: ["Click the point that is hinged to the ground."],
    build: (data, [spot]) => fixPoint(data, spot),
    stays: true,
  },
  Slider: {
    key: "s",
    icon: "M2 16h20M7 8h10v8H7zM7 16l-2 4M13 16l-2 4M19 16l-2 4",
    hints: [
      "Click a point to pin a sliding block to it, or click on a link to let that link slide.",
      "Click along the guide: on the link that carries it, or on empty paper for the ground.",
    ],
    build: slider,
    aims: true,
  },
  Slot: {
    key: "o",
    icon: "M6 8h12a4 4 0 0 1 0 8H6a4 4 0 0 1 0-8M10 12a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    hints: [
      "Click the point that runs in the slot, or on a roller.",
      "Click along the slot: on the link that carries it, or on empty paper for the ground.",
    ],
    build: onMovingLink((data, spots, link) => guide(data, spots, "slot", link)),
    aims: true,
  },
  Rod: { key: "r", icon: "M5 19 19 5M4 19h2M18 5h2", ...between("rod", "joints", "R", () => ({ type: "rod" })) },
  Actuator: {
    key: "a",
    icon: "m3 18 9-9 3 3-9 9zM13.5 10.5 21 3",
    ...between("actuator", "joints", "P", () => ({ type: "actuator" })),
  },
  Drive: {
    key: "d",
    icon: "M19 13a7 7 0 1 0-12 5M4 18h3v-3M11 13h2",
    hints: ["Click the pin that a motor or a hand turns, or the slider that is pushed."],
    build: drive,
  },
  Spring: {
    key: "p",
    icon: "M2 12h3l2-5 3 10 4-10 3 10 2-5h3",
    ...between("spring", "loads", "F", (data) => ({ type: "spring", tension: usualForce(data) / 10 })),
    focus: "tension",
    after: "Type its tension. For a gas spring, which pushes, that is negative.",
  },
  Force: {
    key: "f",
    icon: "M12 3v17M7 14l5 6 5-6",
    hints: ["Click where the force acts on a link.", "Click in the direction in which it points."],
    build: onMovingLink((data, spots, link) => {
      const keys = { magnitude: usualForce(data), direction: direction(spots) };
      return add(data, "loads", "Q", { link, at: pointAt(data, spots[0]), ...keys });
    }),
    aims: true,
    focus: "magnitude",
    after: 'Type its size: a number, or with a unit, like "2 kN" or "80 kg".',
  },
  Weight: {
    key: "w",
    icon: "M7 9h10l3 11H4zM10 6.5a2 2 0 1 0 4 0 2 2 0 1 0-4 0",
    hints: ["Click a link at its centre of gravity."],
    build: onMovingLink((data, [spot], link) => {
      const own = partOf(data, "links", link);
      Object.assign(own, { mass: own.mass ?? 10, centre: pointAt(data, spot) });
      return { kind: "links", id: link };
    }),
    focus: "mass",
    after: 'Type its mass in kg, or with a unit, like "55 lb".',
  },
};

// What an unfinished mechanism needs next: the tool, and the words.
export function nextStep(data, pose) {
  const grounded = (joint) => [joint.source, joint.target].map(String).includes(groundOf(data));
  if (data.links.length < 2) return ["Link", "Draw a link, or start from a bundled machine."];
  if (!data.joints.some(grounded)) return ["Ground", "Next, choose Ground and click the point that is hinged."];
  if (!data.loads?.length && !data.links.some((link) => link.mass))
    return ["Weight", "Next, load it with a Weight or a Force."];
  if (pose?.status === "no-equilibrium") return ["Actuator", "Next, hold it with an Actuator, a Rod or a Drive."];
  return [];
}
