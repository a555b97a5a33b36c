// Shows the server's pictures and tables. It escapes all text in them; nothing else is ever set as markup.

import { shape, showText } from "./dom.js";

const shownLines = new WeakMap();

export function showMarkup(node, markup) {
  node.innerHTML = markup ?? "";
  shownLines.delete(node);
  return node;
}

// A picture has one element to a line. Those that are unchanged stay, so that the browser draws only the others.
export function showPicture(node, markup) {
  if (!markup) return showMarkup(node, "");
  const [head, ...lines] = markup.split("\n").slice(0, -1);
  if (shownLines.get(node)?.head !== head) showMarkup(node, `${head}</svg>`);
  const picture = node.firstElementChild;
  const spare = new Map(shownLines.get(node)?.lines.map((line, index) => [line, picture.children[index]]));
  const kept = lines.map((line) => {
    const child = spare.get(line);
    spare.delete(line);
    return child;
  });
  const fresh = showMarkup(shape("svg"), lines.filter((_, index) => !kept[index]).join(""));
  const staying = new Set(kept);
  for (const child of [...picture.children]) if (!staying.has(child)) child.remove();
  let next = picture.firstElementChild;
  for (const child of kept) {
    if (child && child === next) next = next.nextElementSibling;
    else picture.insertBefore(child ?? fresh.firstElementChild, next);
  }
  shownLines.set(node, { head, lines });
}

// Where only the figures have changed, the cells stay.
export function showTables(node, markup) {
  const fresh = showMarkup(document.createElement("div"), markup);
  const frame = (own) =>
    [...own.querySelectorAll("caption, tr")].map((row) => `${row.dataset.force} ${row.children.length}`).join();
  if (frame(node) !== frame(fresh)) return node.replaceChildren(...fresh.children);
  const cells = node.querySelectorAll("caption, th, td");
  for (const [index, cell] of fresh.querySelectorAll("caption, th, td").entries())
    showText(cells[index], cell.textContent);
}
