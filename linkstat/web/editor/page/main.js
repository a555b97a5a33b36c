// Opens the file, and starts each part of the page.

import { startCurve } from "./curve.js";
import { byId } from "./dom.js";
import { startTools } from "./drawing.js";
import { currentFile, startFiles } from "./files.js";
import { startInspector } from "./inspector.js";
import { startKeys } from "./keys.js";
import { startOpening } from "./opening.js";
import { startParameters } from "./parameters.js";
import { startParts } from "./parts.js";
import { startPhoto } from "./photo.js";
import { startPointer } from "./pointer.js";
import { startQuestions } from "./questions.js";
import { startResults } from "./results.js";
import { useSchema } from "./schema.js";
import { ask } from "./server.js";
import { on } from "./store.js";
import { startStrokes } from "./strokes.js";
import { fit } from "./viewport.js";

const opened = await ask("start");
if (opened.error) {
  Object.assign(byId("banner"), { hidden: false, textContent: opened.error });
} else {
  useSchema(opened.schema);
  await startOpening(opened);
  startFiles();
  // The sliders choose the drive whose curve is shown, so they come before it.
  const parts = [startTools, startInspector, startParts, startParameters, startStrokes, startCurve, startResults];
  for (const start of [...parts, startPointer, startKeys, startQuestions]) start();
  byId("fit").addEventListener("click", fit);
  on("rescaled", fit);
  startPhoto(currentFile().key);
}
