// A photograph or drawing under the paper, to be traced. It never leaves the browser.

import { byId, prompt, toast } from "./dom.js";
import { takeTool } from "./drawing.js";
import { between, distance, minus } from "./picking.js";
import { on, state } from "./store.js";
import { currentView, layDown, setView, stageSize } from "./viewport.js";

const image = byId("traced");
// {blob, corner, scale, metres}: where its top left corner lies, the file's units to one of its pixels, and their size.
let photo = null;
let key;

const requested = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// Where the browser keeps nothing, the photograph is only lost on reload.
async function stored(use) {
  try {
    const opening = indexedDB.open("linkstat");
    opening.onupgradeneeded = () => opening.result.createObjectStore("photos");
    return await requested(use((await requested(opening)).transaction("photos", "readwrite").objectStore("photos")));
  } catch {
    return null;
  }
}

function place() {
  image.hidden = !(photo && currentView());
  byId("photo-controls").hidden = !photo;
  if (!image.hidden) layDown(image, photo.corner, photo.scale);
}

function keep(next) {
  photo = next;
  stored((photos) => (next ? photos.put(next, key) : photos.delete(key)));
  place();
}

async function askDistance([first, second]) {
  const unit = state.pose?.units?.length;
  let [text, length] = [`How far apart are these two points, in ${unit}?`, 0];
  while (!(length > 0 && length < 1e9)) {
    const typed = await prompt("Distance", text, "", "Set the scale");
    if (typed === null) return;
    // "1,000" could be one or a thousand.
    length = /,\d{3}$/.test(typed) ? 0 : Number(typed.replace(unit, "").replace(",", "."));
    text = `Type the distance in ${unit} as a plain number above zero, like 850 or 0.85.`;
  }
  // The first point stays where it is; on an empty page, it becomes the origin.
  const [factor, view] = [length / distance(first, second), currentView()];
  const shift = Object.keys(state.data.points).length ? [0, 0] : first;
  const scaled = (own) => minus(between(first, own, factor), shift);
  keep({ ...photo, corner: scaled(photo.corner), scale: photo.scale * factor });
  setView({ middle: scaled(view.middle), scale: view.scale / factor });
  toast("The scale is set. Now draw over the photograph; hold Alt to leave the grid.");
}

function askScale() {
  const hints = [
    "To set the scale, click a point on the photograph.",
    "Click a second point, whose distance from the first you know.",
  ];
  takeTool({ hints, finish: askDistance });
}

async function shows(blob) {
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(blob);
  return image.decode().then(
    () => true,
    () => false,
  );
}

async function trace(blob) {
  if (!blob || !currentView()) return;
  if (!(await shows(blob))) {
    if (photo) await shows(photo.blob);
    toast("The browser cannot show this file as a picture; use a JPEG, PNG or SVG.");
    return;
  }
  const [{ middle, scale }, [width, height]] = [currentView(), stageSize()];
  const own = (0.94 * Math.min(width / image.naturalWidth, height / image.naturalHeight)) / scale;
  keep({
    blob,
    scale: own,
    metres: state.pose?.metres,
    corner: [middle[0] - (own * image.naturalWidth) / 2, middle[1] + (own * image.naturalHeight) / 2],
  });
  askScale();
}

// The photograph keeps its true size when the unit of length changes.
function followUnit() {
  const metres = state.pose?.metres;
  if (!photo || !metres || metres === photo.metres) return;
  const factor = (photo.metres ?? metres) / metres;
  keep({ ...photo, metres, corner: photo.corner.map((part) => part * factor), scale: photo.scale * factor });
}

async function showPhotoOf(fileKey) {
  key = fileKey;
  photo = null;
  place();
  const last = await stored((photos) => photos.get(fileKey));
  if (last && key === fileKey && (await shows(last.blob))) keep(last);
}

export async function startPhoto(fileKey) {
  on("opened", showPhotoOf);
  on("pose", followUnit);
  on("view fitted", place);
  on("renamed", (next) => {
    const own = photo;
    keep(null);
    key = next;
    keep(own);
  });
  byId("photo").addEventListener("click", () => byId("photo-file").click());
  byId("photo-file").addEventListener("change", ({ target }) => {
    trace(target.files[0]);
    target.value = "";
  });
  byId("rescale").addEventListener("click", askScale);
  byId("remove-photo").addEventListener("click", () => keep(null));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    trace(event.dataTransfer.files[0]);
  });
  await showPhotoOf(fileKey);
}
