// Going to another design: "Start from…", Open, and taking up work where it was left.

import { button, byId, dialog, element, fill, toast } from "./dom.js";
import { draftOf, drafts, dropDraft, keepAsLast, lastAfter, lastInTab, newKey } from "./drafts.js";
import { currentFile, enter, mayLeave } from "./files.js";
import { ask } from "./server.js";
import { on, replaceData } from "./store.js";

const EMPTY_PAGE = "(empty)";
const KEPT = "Your unsaved work is kept under Open.";
let empty;

// Without a name, the first save asks for one, and so replaces no file.
async function unnamed(key, example) {
  const { data, error } = example ? await ask("example", { name: example }) : { data: empty };
  return { data, error, key, example, name: null, version: null };
}

// A draft whose file cannot be opened from here comes back without a name.
async function fileFor({ key, name, example }) {
  const opened = name ? await ask("open", { name }) : await unnamed(key, example);
  if (!opened.error && opened.key === key) return opened;
  return draftOf(key) && unnamed(key);
}

async function goTo(opened) {
  if (opened.error) return toast(opened.error);
  const left = currentFile();
  if (!(await mayLeave())) return;
  enter(opened);
  if (left.key !== opened.key && draftOf(left.key)) toast(KEPT);
  byId("tools").children[Object.keys(currentFile().data.points).length || draftOf(opened.key) ? 0 : 1].click();
}

function draftRow(draft, choose) {
  const title = draft.name ?? draft.data.name ?? "New mechanism";
  const when = draft.time && new Date(draft.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const count = draft.data.links.length;
  const about = [`${count} ${count === 1 ? "link" : "links"}`, when].filter(Boolean).join(", ");
  const discard = async () => {
    const text = element("p", {}, `The unsaved work on ${title} cannot be brought back afterwards.`);
    if (!(await dialog("Discard this draft?", text, ["Discard it"]).closed)) return;
    dropDraft(draft.key);
    row.remove();
  };
  const row = element(
    "li",
    { class: "draft" },
    element("span", { class: "gap" }, title, element("small", {}, about)),
    button("Recover", () => choose(() => fileFor(draft))),
    button("Discard", discard),
  );
  return row;
}

export async function offerOpen() {
  const { names = [], error } = await ask("list");
  const choose = async (find) => {
    const opened = (await find()) ?? { error: "This draft has been saved or discarded in another tab." };
    if (opened.error) return fill(alarm, opened.error);
    node.close();
    await goTo(opened);
  };
  const fileRow = (name) => element("li", {}, button(name, () => choose(() => ask("open", { name }))));
  const section = (title, rows, none) => [
    element("h3", {}, title),
    rows.length ? element("ul", { class: "choices" }, rows) : element("p", {}, none),
  ];
  const others = drafts().filter((draft) => draft.key !== currentFile().key);
  const alarm = element("p", { class: "alarm", role: "alert" }, error);
  const { node } = dialog("Open", [
    alarm,
    section(
      "Unsaved work in this browser",
      others.map((draft) => draftRow(draft, choose)),
      "There is none on other designs.",
    ),
    section("Files in the editor's folder", names.map(fileRow), "No .json file was found."),
  ]);
}

function offerExamples(examples) {
  const choices = [["", "Start from…"], [EMPTY_PAGE, "an empty page"], ...examples.map((name) => [name, name])];
  fill(
    byId("examples"),
    choices.map(([value, text]) => element("option", { value }, text)),
  );
  byId("examples").addEventListener("change", async ({ target }) => {
    const example = target.value === EMPTY_PAGE ? null : target.value;
    target.value = "";
    byId("stage").focus();
    await goTo(await unnamed(newKey(), example));
  });
}

// A reload stays with its design. A restart goes back to the last one, unless the command asks for something definite.
export async function startOpening(started) {
  empty = started.empty;
  const reloaded = lastInTab();
  const previous = lastAfter(started.key);
  const last = reloaded ?? (started.name || started.parameters ? null : previous);
  const resumed = last && last.key !== started.key && (await fileFor(last));
  on("opened renamed", () => keepAsLast(started.key, currentFile()));
  enter(resumed || started);
  if (!reloaded && started.parameters) {
    const { data } = draftOf(started.key) ?? started;
    if (data === started.data) replaceData({ ...data, parameters: started.parameters });
    else toast("Your unsaved work is back, without the values of --set. Undo goes to the saved state.");
  } else if (!reloaded && !draftOf(currentFile().key)) {
    if (drafts().length) toast("There is unsaved work on another design.", { text: "Show it", run: offerOpen });
    else if (resumed?.name) toast(`${resumed.name} was open last. "Start from…" has an empty page.`);
  }
  offerExamples(started.examples);
  byId("open").addEventListener("click", offerOpen);
}
