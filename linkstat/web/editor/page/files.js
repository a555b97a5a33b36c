// Saving, unsaved work, and a file that changes on disk.

import { button, byId, dialog, element, fill, prompt, toast } from "./dom.js";
import { draftOf, dropDraft, keepDraft, newKey } from "./drafts.js";
import { ask } from "./server.js";
import { beginWith, canRedo, canUndo, emit, on, onPause, redo, replaceData, same, state, undo } from "./store.js";
import { fit } from "./viewport.js";

const WATCH_EVERY = 2000;
// The file as it was opened or saved: its `data`, `name`, `version`, and the `key` of its unsaved work.
let file;
let connected = true;
let changedOnDisk = false;
let kept = true;
let saving = false;

const isUnsaved = () => !same(state.data, file.data);
export const currentFile = () => file;

function keepWork() {
  kept = isUnsaved() ? keepDraft(file, state.data) : dropDraft(file.key);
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
    `The server has stopped. ${kept ? "Your work is kept in this browser: start linkstat edit as before, and it is there, or under Open. " : ""}`,
    button("Download it now", download),
  ];
  const changed = changedOnDisk && [`${file.name} has been changed on disk. `, button("Open that instead", reopen)];
  const words = lost || changed || (!kept && "This browser cannot keep unsaved work, so save before you leave.");
  byId("banner").hidden = !words;
  fill(byId("banner"), words);
}

function refresh() {
  keepWork();
  showFile();
}

// Asks only if the browser cannot keep the unsaved work.
export async function mayLeave() {
  keepWork();
  if (kept || !isUnsaved()) return true;
  const text = "This browser cannot keep your unsaved work, so it would be lost.";
  const choice = await dialog("Unsaved work", element("p", {}, text), ["Save", "Discard it"]).closed;
  if (choice === "Save") await save();
  return choice === "Discard it" || !isUnsaved();
}

// Undo starts afresh, or it would bring one design under the name of another.
export function enter(opened) {
  const draft = draftOf(opened.key);
  const hasDraft = draft && !same(draft.data, opened.data);
  file = hasDraft && opened.name ? { ...opened, version: draft.version } : opened;
  changedOnDisk = false;
  beginWith(opened.data, hasDraft ? draft.data : opened.data);
  refresh();
  fit();
  emit("opened", file.key);
  if (hasDraft) toast("Your unsaved work is back.");
}

async function reopen() {
  const known = file;
  const opened = await ask("open", { name: file.name });
  if (known !== file) return;
  if (opened.error) return toast(opened.error);
  if (isUnsaved()) keepDraft({ key: newKey() }, state.data);
  [file, changedOnDisk] = [opened, false];
  replaceData(opened.data);
  refresh();
  toast(`${file.name} has been read again from disk. Undo brings back what was here.`);
}

async function watch() {
  if (!connected || saving || !file.name || document.hidden) return;
  const known = file;
  const { version, error } = await ask("version", { name: file.name });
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
  if (choice === "Replace it") return write(name, true);
  if (choice) await (choice === "Save as…" ? saveAs() : reopen());
}

// The draft of an earlier file of this name must not give way to the new file.
function setAside(key) {
  const draft = draftOf(key);
  if (draft) keepDraft({ key: newKey() }, draft.data);
}

// Returns the reason if it fails.
async function write(name, anyway = false) {
  const { data } = state;
  const known = file;
  saving = true;
  const saved = await ask("save", { data, name, version: file.version, anyway, new: name !== file.name });
  saving = false;
  if (saved.error) return saved.error;
  if (known !== file) return toast(saved.changed ? `${name} has changed on disk, and was not saved.` : `Saved ${name}.`);
  if (saved.changed) return settleConflict(name);
  dropDraft(known.key);
  if (saved.key !== known.key) setAside(saved.key);
  [file, changedOnDisk] = [{ ...saved, data }, false];
  if (saved.key !== known.key) emit("renamed", saved.key);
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
  if (error && (await dialog("Not saved", element("p", { class: "alarm" }, error), ["Save as…"], "Close").closed))
    await saveAs();
}

export function startFiles() {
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
