// Other units for the same machine. The server converts, since it knows the unit of each key.

import { dialog, element, toast } from "./dom.js";
import { ask } from "./server.js";
import { emit, replaceData, state } from "./store.js";

export async function changeUnits(units) {
  const before = state.data;
  const { data, error } = await ask("convert", { data: before, units });
  if (state.data !== before) toast("The design changed meanwhile, so the units stay; choose them again.");
  else if (error) dialog("Units not changed", element("p", { class: "alarm" }, error), [], "Close");
  else {
    replaceData(data);
    toast("The figures have been converted. The machine is the same.");
  }
  emit("selection"); // so that the menu shows the units that hold
}
