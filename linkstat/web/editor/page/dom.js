// Elements, dialogs and passing messages. Text is only ever set as text.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const fill = (node, ...children) => node.replaceChildren(filled(new DocumentFragment(), {}, children));

export const button = (text, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, text);

export function menu(choices, chosen, choose, attributes = {}) {
  const options = choices.map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  return element("select", { onchange: (event) => choose(event.target.value), ...attributes }, options);
}

// Writing the same again would make the browser lay the page out again.
export function showText(node, text) {
  if (node.textContent === (text ?? "")) return;
  if (text && node.childNodes.length === 1) node.firstChild.data = text;
  else node.textContent = text ?? "";
}

let toastTimer;

export function hideToast() {
  byId("toast").hidden = true;
}

export function toast(text, action) {
  const node = byId("toast");
  const run = () => {
    hideToast();
    action.run();
  };
  fill(node, text, action && button(action.text, run));
  node.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(hideToast, action ? 9000 : 5000);
}

// Returns the dialog, and a promise of the action that closed it: "" for none. Enter takes the first action.
export function dialog(title, content, actions = [], close = "Cancel") {
  const buttons = actions.map((text, index) =>
    element("button", { value: text, class: index ? null : "primary" }, text),
  );
  const row = element("div", { class: "actions" }, buttons, element("button", { value: "" }, close));
  const form = element(
    "form",
    { method: "dialog" },
    element("h2", {}, title),
    element("div", { class: "content" }, content),
    row,
  );
  const node = element("dialog", { "aria-label": title }, form);
  const closed = new Promise((resolve) =>
    node.addEventListener("close", () => {
      node.remove();
      resolve(node.returnValue);
    }),
  );
  document.body.append(node);
  node.showModal();
  return { node, closed };
}

export async function prompt(title, text, value, action) {
  const input = element("input", { value, "aria-label": title });
  const { closed } = dialog(title, [element("p", {}, text), input], [action]);
  input.select();
  return (await closed) ? input.value.trim() : null;
}

// A plain number becomes one. Anything else, like "2 kN" or "=2*a", is for the server to read.
export const typedValue = (text) => (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?\s*$/i.test(text) ? Number(text) : text);
