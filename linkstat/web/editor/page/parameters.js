// A slider for each parameter.

import { button, byId, element, fill } from "./dom.js";
import { stepped } from "./picking.js";
import { isObject } from "./schema.js";
import { change, on, same, select, setMoving, state } from "./store.js";

export function setParameter(data, id, value) {
  if (isObject(data.parameters[id])) data.parameters[id].value = value;
  else data.parameters[id] = value;
}

function slider({ id, unit, formula }) {
  let gesture = null;
  const oninput = ({ target }) => {
    const value = stepped(target.valueAsNumber, Number(target.step));
    gesture ??= {};
    setMoving(true);
    change((data) => setParameter(data, id, unit ? `${value} ${unit}` : value), gesture);
  };
  const onchange = () => {
    gesture = null;
    setMoving(false);
  };
  const title = formula ? "A formula gives it; click its name to change that." : null;
  return element(
    "div",
    { class: "parameter", title },
    button(id, () => select({ kind: "parameters", id })),
    element("output"),
    element("input", { type: "range", "aria-label": `parameter ${id}`, disabled: formula, oninput, onchange }),
  );
}

// Without a range of its own, a slider reaches from zero to twice the value.
function place(node, { value, text, unit, range }) {
  node.querySelector("output").textContent = `${text} ${unit}`;
  const input = node.querySelector("input");
  if (state.moving && input.matches(":focus")) return;
  const [low, high] = range ?? (value ? [Math.min(0, 2 * value), Math.max(0, 2 * value)] : [-100, 100]);
  const step = 10 ** Math.floor(Math.log10((high - low) / 100));
  Object.assign(input, { step, min: stepped(Math.ceil(low / step) * step, step), max: high, value });
}

export function startParameters() {
  const panel = byId("parameters");
  let shown;
  on("pose", () => {
    const parameters = state.pose.parameters ?? [];
    const now = parameters.map(({ id, unit, formula }) => [id, unit, formula]);
    if (!same(now, shown))
      fill(panel, parameters.length > 0 && element("h2", {}, "Parameters"), parameters.map(slider));
    shown = now;
    for (const [index, own] of parameters.entries()) place(panel.children[index + 1], own);
  });
}
