// Check, capacity, optimise, the plate and the report: a dialog each.

import { byId, dialog, element, menu } from "./dom.js";
import { showMarkup } from "./markup.js";
import { setParameter } from "./parameters.js";
import { ask } from "./server.js";
import { change, emit, idsOf, state } from "./store.js";

const paragraph = (text, kind) => text && element("p", { class: kind }, text);

function links(name) {
  const [href, kind] = [`files/${name}`, name.split(".").pop().toUpperCase()];
  const download = element("a", { class: "button", href, download: name }, `Download ${kind}`);
  return kind === "HTML"
    ? [element("a", { class: "button primary", href, target: "_blank", rel: "noopener" }, "Open the report"), download]
    : download;
}

// Returns the answer, and the action that was chosen on it.
async function answered(question, title, more = {}, actions = []) {
  emit("stop");
  const waiting = dialog(title, element("progress"));
  waiting.closed.then((how) => how || ask("cancel"));
  const { data, at, drive } = state;
  const answer = await ask(question, { data, at, drive, case: state.case, ...more });
  if (!waiting.node.open) return [];
  waiting.node.close("answered");
  const content = [
    paragraph(answer.error, "alarm"),
    paragraph(answer.message, answer.failed ? "alarm" : undefined),
    answer.warnings?.map((text) => paragraph(`Warning: ${text}.`, "alarm")),
    answer.markup && showMarkup(element("div"), answer.markup),
  ];
  const { node, closed } = dialog(title, content, answer.error ? [] : actions, "Close");
  node.classList.toggle("wide", Boolean(answer.markup));
  node.querySelector(".actions").append(element("span", { class: "gap" }), ...(answer.files ?? []).flatMap(links));
  return [answer, await closed];
}

async function capacity() {
  const weights = state.data.links
    .filter((link) => link.mass && !link.ground)
    .map(({ id }) => [String(id), `the weight of link ${id}`]);
  const choices = [...idsOf(state.data, "loads").map((id) => [id, id]), ...weights];
  let load = choices[0]?.[0];
  const choice = menu(
    choices,
    load,
    (chosen) => {
      load = chosen;
    },
    { "aria-label": "load" },
  );
  if (choices.length > 1 && !(await dialog("Capacity", [paragraph("Which load is to grow?"), choice], ["Find"]).closed))
    return;
  await answered("capacity", "Capacity", { load });
}

async function optimise() {
  if (state.pose?.parameters && !state.pose.parameters.some((parameter) => parameter.range)) {
    const text =
      "Optimise varies the parameters that have a range, and there are none yet. Click a point that may move, such as the actuator's foot, and press “Let it vary”.";
    dialog("Optimise", paragraph(text), [], "Close");
    return;
  }
  const [answer, apply] = await answered("optimise", "Optimise", {}, ["Use these values"]);
  if (!apply) return;
  change((data) => {
    for (const [id, value] of Object.entries(answer.values)) setParameter(data, id, value);
  });
}

export function startQuestions() {
  const buttons = {
    check: () => answered("check", "Check"),
    capacity,
    optimise,
    plate: () => answered("plate", "Plate"),
    report: () => answered("report", "Report"),
  };
  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
}
