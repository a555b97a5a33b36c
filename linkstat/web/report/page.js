// Swaps in pictures and tables that Python has drawn and escaped. Nothing is calculated here.
const byId = (id) => document.getElementById(id);
const { steps, poses, forces } = JSON.parse(byId("data").textContent);
const slider = byId("stroke");
const nearest = poses.reduce((best, pose, index) => (pose.distance < poses[best].distance ? index : best), 0);
let step = 0;

function show(view, stepShown) {
  byId("title").textContent = view.title;
  byId("text").textContent = view.text;
  byId("layout").innerHTML = view.layout;
  byId("plans").innerHTML = view.plans;
  byId("forces").innerHTML = view.forces ?? forces;
  byId("back").setAttribute("aria-disabled", stepShown === 0);
  byId("forward").setAttribute("aria-disabled", stepShown === steps.length - 1);
  [...byId("steps").children].forEach((item, index) => {
    if (index + 1 === stepShown) item.setAttribute("aria-current", "step");
    else item.removeAttribute("aria-current");
  });
}

function placeCursor(index, exact) {
  slider.value = index;
  slider.setAttribute("aria-valuetext", poses[index].title);
  byId("cursor").setAttribute("transform", `translate(${poses[index].cursor} 0)`);
  byId("cursor").setAttribute("visibility", exact ? "visible" : "hidden");
}

function showStep(index) {
  step = Math.min(Math.max(index, 0), steps.length - 1);
  show(steps[step], step);
  if (poses.length) placeCursor(nearest, poses[nearest].distance < 1e-9);
}

function light(event) {
  const force = event.target.closest?.("[data-force]")?.dataset.force;
  for (const element of document.querySelectorAll("[data-force]")) {
    element.classList.toggle("lit", element.dataset.force === force);
  }
}

slider.max = poses.length - 1;
slider.addEventListener("input", () => {
  step = 0;
  show(poses[slider.value], null);
  placeCursor(Number(slider.value), true);
});
byId("back").addEventListener("click", () => showStep(step - 1));
byId("forward").addEventListener("click", () => showStep(step + 1));
byId("show-poles").addEventListener("change", (event) => document.body.classList.toggle("with-poles", event.target.checked));
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (move && event.target !== slider && !(event.altKey || event.ctrlKey || event.metaKey)) showStep(step + move);
});
for (const kind of ["pointerover", "focusin"]) document.addEventListener(kind, light);

byId("stepping").hidden = steps.length < 2;
byId("sliding").hidden = !poses.length;
byId("asking").hidden = !byId("poles").querySelector("svg");
byId("controls").hidden = false;
showStep(0);
