// Saving, unsaved work, and a file that changes on disk.

import { button, byId, dialog, element, fill, prompt, toast } from "./dom.js";
import { ask } from "./server.js";
import { canRedo, canUndo, emit, on, onPause, redo, replaceData, same, state, undo } from "./store.js";
import { fit } from "./viewport.js";

const WATCH_EVERY = 2000;
// The file as it was opened or saved: its `data`, `name`, `version`, and the `key` of its unsaved work.
let file;
let connected = true;
let changedOnDisk = false;
let kept = true;
let saving = false;

const isUnsaved = () => !same(state.data, file.data);
const draftKey = () => `linkstat ${file.key}`;

function keepDraft() {
  try {
    if (isUnsaved()) localStorage.setItem(draftKey(), JSON.stringify({ data: state.data, version: file.version }));
    else localStorage.removeItem(draftKey());
    kept = true;
  } catch {
    kept = false;
  }
}

function draft() {
  try {
    return JSON.parse(localStorage.getItem(draftKey()));
  } catch {
    return null;
  }
}

function download() {
  const href = URL.createObjectURL(new Blob([JSON.stringify(state.data, null, 2)], { type: "application/json" }));
  element("a", { href, download: file.name ?? "mechanism.json" }).click();
}

function showFile() {
  const name = `${file.name ?? "New mechanism"}${isUnsaved() ? " • unsaved" : ""}`;
  if (name !== byId("file-name").textContent) document.title = `${name} – linkstat`;
  byId("file-name").textContent = name;
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
  const lost = !connected && [
    `The server has stopped. ${kept ? "Your work is kept in this browser: start linkstat edit as before, and it is there. " : ""}`,
    button("Download it now", download),
  ];
  const changed = changedOnDisk && [`${file.name} has been changed on disk. `, button("Open that instead", reopen)];
  const words = lost || changed || (!kept && "This browser cannot keep unsaved work, so save before you leave.");
  byId("banner").hidden = !words;
  fill(byId("banner"), words);
}

function refresh() {
  keepDraft();
  showFile();
}

async function reopen() {
  const opened = await ask("start");
  if (opened.error) return toast(opened.error);
  [file, changedOnDisk] = [opened, false];
  replaceData(opened.data);
  refresh();
  toast(`${file.name} has been read again from disk. Undo brings back what was here.`);
}

async function watch() {
  if (!connected || saving || !file.name || document.hidden) return;
  const known = file;
  const { version, error } = await ask("version");
  if (error || saving || known !== file || changedOnDisk === (version !== file.version)) return;
  changedOnDisk = version !== file.version;
  if (changedOnDisk && version && !isUnsaved()) await reopen();
  showFile();
}

async function settleConflict(name) {
  const text = `${name} has been changed on disk since it was opened. If you replace it, that version is kept as a backup.`;
  const choice = await dialog("Changed on disk", element("p", {}, text), [
    "Save as…",
    "Replace it",
    "Open that instead",
  ]).closed;
  if (choice === "Replace it") await write(name, true);
  else if (choice) await (choice === "Save as…" ? saveAs() : reopen());
}

// Returns the reason if it fails.
async function write(name, anyway = false) {
  const { data } = state;
  saving = true;
  const saved = await ask("save", { data, name, version: file.version, anyway });
  saving = false;
  if (saved.error) return saved.error;
  if (saved.changed) return settleConflict(name);
  file = { ...file, data };
  keepDraft();
  if (saved.key !== file.key) emit("renamed", saved.key);
  [file, changedOnDisk] = [{ ...saved, data }, false];
  refresh();
  const unfinished = state.pose?.status === "unfinished" ? " It is unfinished, so only the editor opens it yet." : "";
  toast(`Saved ${saved.name}.${saved.backup ? ` The old text is kept in ${saved.backup}.` : ""}${unfinished}`);
}

export async function saveAs() {
  let [text, name] = ["A new file, in the folder in which the editor works.", ""];
  while (text) {
    name = await prompt("Save as", text, name || "mechanism.json", "Save");
    if (name === null) return;
    text = await write(/\.json$/i.test(name) ? name : `${name}.json`);
  }
}

export async function save() {
  const error = file.name ? await write(file.name) : await saveAs();
  if (error) dialog("Not saved", element("p", { class: "alarm" }, error), [], "Close");
}

function offerExamples({ examples, empty }) {
  const choices = [["", "Start from…"], ["(empty)", "an empty page"], ...examples.map((name) => [name, name])];
  fill(
    byId("examples"),
    choices.map(([value, text]) => element("option", { value }, text)),
  );
  byId("examples").addEventListener("change", async ({ target }) => {
    const name = target.value;
    target.value = "";
    byId("stage").focus();
    const { data, error } = name === "(empty)" ? { data: empty } : await ask("example", { name });
    if (error) return toast(error);
    const had = state.data.links.length > 1;
    replaceData(data);
    fit();
    if (had) toast("Undo brings back what was here.");
    byId("tools").children[data === empty ? 1 : 0].click();
  });
}

export function startFiles(opened) {
  file = opened;
  state.data = opened.data;
  const unsaved = draft();
  if (unsaved && !same(unsaved.data, opened.data)) {
    file = { ...opened, version: unsaved.version };
    replaceData(unsaved.data);
    toast("Your unsaved work is back. Undo goes to the saved state.");
  } else if (opened.parameters) replaceData({ ...opened.data, parameters: opened.parameters });
  offerExamples(opened);
  for (const [id, action] of Object.entries({ save, "save-as": saveAs, undo, redo }))
    byId(id).addEventListener("click", () => action());
  onPause("data", refresh);
  on("connection", (up) => {
    if (up === connected) return;
    connected = up;
    showFile();
  });
  addEventListener("beforeunload", (event) => !kept && isUnsaved() && event.preventDefault());
  setInterval(watch, WATCH_EVERY);
  refresh();
}
