"""A solution's layout; and its construction in panels, a force plan for each step, on as many sheets as they need."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from linkstat.analysis.solve.solution import Solution
from linkstat.plane import dot, unit
from linkstat.plates import captions
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.dimensions import draw_dimensions
from linkstat.plates.layout.lines import draw_construction, marks_of
from linkstat.plates.layout.machine import Machine, colours_of, fitted
from linkstat.plates.layout.marks import draw_faults, draw_friction_circle, idle_moment, rough_pins
from linkstat.plates.layout.outer import draw_friction_angles, draw_outer_forces
from linkstat.plates.layout.pen import PICKED
from linkstat.plates.legibility import MOST_ARROWS, check_legible
from linkstat.plates.paper.border import A4, ARRANGEMENTS, Arrangement, rule_off, titled
from linkstat.plates.paper.canvas import NORMAL, SMALL, Canvas
from linkstat.plates.paper.scene import BARS, Box, Sheet, View
from linkstat.plates.plans import Plans, polygon_step
from linkstat.steps import Step, StepLine
from linkstat.words import amount, lettered

PLANS_A_SHEET = 6
_FREE_TO_MOVE = "#f6b8b0"
CONTROL = "Control: all outer forces"
# A larger machine is shown only around the links that a sheet is about.
_WHOLE_UP_TO = 24
# Beside the largest force, this part of it is the solver's rounding error.
_NOISE = 1e-10


class Panel(NamedTuple):
    """A force plan, with the steps whose lines belong to it. With `pin`, it is that pin's friction circle."""

    title: str
    plan: Step
    steps: list[Step]
    pin: str = ""


def _bars(solution: Solution) -> dict[str, str]:
    """The sense of each bar of a truss whose bars are links."""
    if not (truss := solution.cremona):
        return {}
    pushes = {
        edge.id: captions.tidied(solution, dot(unit(truss.nodes[edge.target] - truss.nodes[edge.source]), edge.vector))
        for edge, _, _ in truss.forces
        if edge.id in solution.linkage.links and {edge.source, edge.target} <= truss.nodes.keys()
    }
    return {key: "compression" if push > 0 else "tension" for key, push in pushes.items() if push}


class Plate:
    def __init__(self, solution: Solution, bodies: Bodies | None = None) -> None:
        self.solution, self.linkage = solution, solution.linkage
        check_legible(self.linkage)
        self.bodies, self.colours = bodies or Bodies(self.linkage), colours_of(self.linkage)
        self.frames, self._ropes = solution.pose.frames, self.linkage.ropes
        self.senses = {
            key: each.sense
            for key, each in solution.joints.items()
            if each.sense and self.linkage.joints[key].type == "rod"
        }
        self.bars = _bars(solution)
        self.colours |= {key: BARS[sense][0] for key, sense in self.senses.items()}
        self.dimensions = False
        self.extremes = self.bodies.extremes(self.frames)
        firsts = {key: parts[0] for key, parts in self.linkage.parts.items() if key not in self.linkage.ropes}
        self._rods = {
            key: [c.place_on(link, self.frames) for link in (c.source, c.target)] for key, c in firsts.items()
        }

    def plans(self, canvas: Canvas) -> Plans:
        noise, units = _NOISE * self.solution.largest, self.linkage.units
        return Plans(
            canvas,
            self.colours,
            unit=units.force,
            moment_unit=units.moment,
            noise=(noise, noise * self.linkage.size),
            senses=self.bars | self.senses,
        )

    def lines_of_action(self) -> Step:
        """Where no construction gives them: each joint's line, moved aside by its moment."""
        step = Step("closing", "")
        for key, joint in self.solution.joints.items():
            size = joint.magnitude or 0
            if joint.force and captions.tidied(self.solution, size) and key not in self._ropes:
                along = complex(*joint.force) / size
                through = complex(*joint.at) - 1j * along * idle_moment(self.solution, key) / size
                step.lines.append(StepLine(self.linkage.notation.whole_symbol(key), through, along, force=key))
        return step

    def machine(self, canvas: Canvas, view: View, picked: Sequence[str] = (), solved: bool = True) -> Machine:
        solution, moving = self.solution, list(self.solution.motion)
        joints, drives = solution.joints.items(), solution.drives.items()
        forces = {
            key: complex(*j.force) for key, j in joints if j.force and captions.tidied(solution, j.magnitude or 0)
        }
        efforts = {
            key: captions.tidied(solution, each.effort, moment=True) for key, each in drives if each.effort is not None
        }
        return Machine(
            canvas,
            view,
            self.bodies,
            self.frames,
            picked=moving or picked,
            pick=_FREE_TO_MOVE if moving else PICKED,
            forces=forces,
            efforts=efforts if solved else {},
            senses=self.senses if solved else {},
            bars=self.bars if solved else {},
        )

    def layout(
        self, canvas: Canvas, box: Box, steps: Sequence[Step], picked: Sequence[str] = (), view: View | None = None
    ) -> View:
        shown = self.extremes
        if len(self.linkage.links) > _WHOLE_UP_TO and (links := [link for step in steps for link in step.links]):
            shown = self.bodies.extremes(self.frames, links)
        view, solution = view or fitted(box, shown, marks_of(steps)), self.solution
        cases = {step.case for step in steps} or {None}
        loads = [load for load in solution.loads if cases & {load.case, None}]
        # The whole forces would belie a picture of a part of each.
        whole = not any(step.partial for step in steps)
        machine = self.machine(canvas, view, picked, whole)
        machine.draw(loads)
        named = [load.id for load in loads]
        if whole and not picked:
            named += draw_outer_forces(canvas, view, solution, self.colours)
        draw_construction(canvas, view, steps, self.colours, named=named, rods=self._rods)
        draw_friction_angles(canvas, view, solution, self.colours)
        draw_faults(canvas, view, solution)
        if self.dimensions:
            draw_dimensions(machine)
        return view

    def polygon_panels(self) -> list[Panel]:
        """Each link's polygon that has a shape; last, if it is known, the whole machine's as a control."""
        polygons, lines = self.solution.polygons, [self.lines_of_action()]
        whole = polygons[-1] if polygons and polygons[-1].links == tuple(self.linkage.moving) else None
        shaped = [
            each
            for each in polygons
            if each is not whole and (len(each.forces) > 2 or any(s.moment for s in each.forces))
        ]
        panels = [
            Panel(captions.body_name(self.linkage, each.links), polygon_step(each, "found"), lines) for each in shaped
        ]
        if whole and len(whole.forces) <= 2 * MOST_ARROWS:
            panels.append(Panel(CONTROL, polygon_step(whole), lines))
        return panels

    def _panels(self) -> list[Panel]:
        panels, waiting = list[Panel](), list[Step]()
        for step in self.solution.steps:
            waiting.append(step)
            if len(step.arrows) > 2 or step.trials or any(arrow.moment for arrow in step.arrows):
                panels.append(Panel(captions.step_title(self.linkage, step), step, waiting))
                waiting = []
            elif panels and panels[-1].plan.case == step.case and step.finds:
                panels[-1].steps.extend(waiting)
                waiting = []
        if panels:
            panels[-1].steps.extend(waiting)
            return panels + [each._replace(steps=[]) for each in self.polygon_panels() if each.title == CONTROL]
        lines, nothing = [self.lines_of_action()], Step("closing", "")
        circles = [
            Panel(f"Friction circle of {self.linkage.notation.symbol(pin)}", nothing, lines, pin)
            for pin in rough_pins(self.solution)
        ]
        return self.polygon_panels() + circles

    def _groups(self) -> list[list[Panel]]:
        """Each load case starts a sheet, and its plans are spread evenly."""
        runs = [list(run) for _, run in groupby(self._panels(), key=lambda panel: panel.plan.case)]
        groups = []
        for run in runs:
            count = math.ceil(len(run) / PLANS_A_SHEET)
            groups += [
                run[math.ceil(i * len(run) / count) : math.ceil((i + 1) * len(run) / count)] for i in range(count)
            ]
        return groups or [[]]

    def forces_in_words(self) -> str:
        units, parts = self.linkage.units, []
        if self.bars and (truss := self.solution.cremona):
            sizes = {edge.id: (edge.labels[1], abs(edge.vector)) for edge, _, _ in truss.forces}
            parts = [
                f"{name} = {amount(captions.tidied(self.solution, size), units.force)}" for name, size in sizes.values()
            ]
            return ",  ".join(part.replace(" ", "\xa0") for part in parts) + "."
        for key, joint in self.solution.joints.items():
            if joint.magnitude is None:
                continue
            size = amount(captions.tidied(self.solution, abs(joint.tension or joint.magnitude)), units.force)
            text = f"{self.linkage.notation.whole_symbol(key)} = {size}"
            if joint.sense:
                text += f" ({joint.sense})"
            parts.append(text.replace(" ", "\xa0"))
        sliders = " At a driven slider, ⊥ marks the guide's force, and Σ its sum with the effort."
        key = sliders if self.linkage.drives.sliders else ""
        return f"{',  '.join(parts)}.{key}" if parts else ""

    def start(
        self, size: tuple[float, float], subtitle: str, corner: str, footers: Sequence[str]
    ) -> tuple[Canvas, Box]:
        alarms = captions.alarms_of(self.solution.message, self.solution.warnings)
        return titled(size, self.linkage.name, subtitle, corner=corner, footers=footers, alarms=alarms)

    def _arrangement(self, groups: list[list[Panel]]) -> Arrangement:
        """The one that shows the machine largest, and most of its construction."""

        def merit(arrangement: Arrangement) -> float:
            total = 0.0
            for panels in groups:
                marks = marks_of(step for panel in panels for step in panel.steps)
                box = arrangement.divide(Box(0j, complex(*arrangement.size) - (20 + 42j)), len(panels))[0]
                view = fitted(box, self.extremes, marks)
                shown = sum(box.holds(view(mark)) for mark in marks) / len(marks) if marks else 1.0
                total += (len(panels) or 1) ** 2 * view.scale * (0.3 + shown**4)
            return total * arrangement.liking

        return max((each for each in ARRANGEMENTS if max(map(len, groups)) <= each.most), key=merit)

    def sheets(self, progress: Callable[[int, int], object] = lambda *_: None) -> list[Sheet]:
        groups, found, done = self._groups(), [], 0
        arrangement, footers = self._arrangement(groups), [self.forces_in_words(), captions.closure_of(self.solution)]
        for number, panels in enumerate(groups, 1):
            case = f"Load case {panels[0].plan.case} alone." if panels and panels[0].plan.case else ""
            subtitle = f"{captions.setting_of(self.solution)} {case or captions.efforts_of(self.solution)}"
            corner = f"sheet {number} of {len(groups)}" if len(groups) > 1 else ""
            # The whole forces do not belong under one load case.
            canvas, box = self.start(arrangement.size, subtitle, corner, footers[1:] if case else footers)
            layout, cells = arrangement.divide(box, len(panels))
            self.layout(canvas, layout, [step for panel in panels for step in panel.steps])
            for panel, cell in zip(panels, cells, strict=False):
                rule_off(canvas, cell)
                if panel.pin:
                    draw_friction_circle(
                        canvas, cell, self.solution, panel.pin, letter=lettered(done), title=panel.title
                    )
                else:
                    self.plans(canvas).draw(cell, panel.plan, lettered(done), panel.title)
                done += 1
            found.append(canvas.finish())
            progress(number, len(groups))
        return found

    def step_sheets(self, progress: Callable[[int, int], object] = lambda *_: None) -> list[Sheet]:
        """One page for each step of the construction."""
        steps, found = self.solution.steps, []
        for number, step in enumerate(steps, 1):
            case = f" Load case {step.case} alone." if step.case else ""
            canvas, box = self.start(
                A4, captions.setting_of(self.solution) + case, f"step {number} of {len(steps)}", []
            )
            self.step(canvas, box, step)
            found.append(canvas.finish())
            progress(number, len(steps))
        return found or self.sheets()

    def step(self, canvas: Canvas, box: Box, step: Step) -> None:
        words = box.inset(0, 0, 0, box.height - 25)
        canvas.text(words.top_left - 4j, captions.step_title(self.linkage, step), NORMAL + 0.5, bold=True)
        canvas.paragraph(
            words.top_left - 6j,
            step.text,
            width=words.width,
            most=4,
            size=NORMAL + 0.4 if len(step.text) < 450 else SMALL,
        )
        drawn = bool(step.arrows or step.trials)
        self.layout(canvas, box.inset(0, 26, 0.36 * box.width if drawn else 0, 0), [step], step.links)
        if drawn:
            cell = box.inset(0.64 * box.width, 26, 0, 0)
            rule_off(canvas, cell)
            self.plans(canvas).draw(cell, step, "", "Force plan" if step.arrows else "False position")
