"""Hain's plate: the layout, and beside it one connected force plan and a control, at one scale."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkstat.analysis.force_plan import ForcePlan, connected_plan, has_auxiliaries
from linkstat.analysis.solve.faces import place_in_words
from linkstat.analysis.solve.solution import Solution
from linkstat.plane import unit
from linkstat.plates import captions
from linkstat.plates.layout.lines import marks_of
from linkstat.plates.layout.machine import fitted
from linkstat.plates.layout.marks import draw_friction_circle, rough_pins
from linkstat.plates.layout.outer import rough_guides, rubbing_parts
from linkstat.plates.paper.border import A4, rule_off
from linkstat.plates.paper.canvas import NORMAL, SMALL, Canvas, round_up
from linkstat.plates.paper.lettering import width_of
from linkstat.plates.paper.scene import FORCES, GREY, INK, LINES, Box, Sheet, Style, View
from linkstat.plates.plans import Plans, corners_of, polygon_step
from linkstat.plates.plate import CONTROL, Plate
from linkstat.steps import Arrow, Step, head_to_tail
from linkstat.words import amount, counted, lowered

# More forces than this cannot be read in one figure; a truss's lines are plainer.
_MOST_FORCES, _MOST_BARS = 45, 150
# The most steps, and the most plans beside the connected one, that one sheet can take.
_MOST_STEPS, _MOST_ASIDE = 14, 2
_PADDING, _DETAIL = 26 + 22j, 52 + 50j
# The parts of the room that the force plans may take; and what a sheet's margins, title and footers take, in mm.
_PLAN_PARTS, _SURROUND = (0.3, 0.38, 0.46, 0.54, 0.62), 20 + 45j
# The sheet, whether the plans stand beside the layout, and how well it is liked.
_SHAPES = ((A4, True, 1.0), (A4, False, 0.97), (A4[::-1], False, 0.85))
# Forces that differ by less than this part are one arrow, or one point, at any scale of a plan.
_SAME_FORCE = 1e-6
# An auxiliary force and its reaction cancel to this part: only rounding error is left.
_CANCELS = 1e-9
# The plan that sets a film's bounds lies on their edge. This part of their size keeps it inside.
_BOUNDS_SLACK = 1e-6


class Figure(NamedTuple):
    """One force plan: its arrows, the steps whose rays it shows, and its lettered points."""

    title: str
    plan: Step
    rays: Sequence[Step] = ()
    letters: Mapping[str, complex] = {}
    own_scale: bool = False

    @property
    def bounds(self) -> Box:
        return Box.around([*corners_of(self.plan), *(step.pole for step in self.rays if step.pole is not None)])

    def size(self, scale: float) -> complex:
        if self.own_scale:
            return _DETAIL
        size = (self.bounds.high - self.bounds.low) * scale + _PADDING
        return complex(max(size.real, width_of(self.title, SMALL + 0.2) + 8), size.imag)

    def draw(self, plans: Plans, box: Box, scale: float, middle: complex | None = None) -> None:
        canvas = plans.canvas
        if self.own_scale:
            plans.draw(box, self.plan, "", self.title)
            return
        with canvas.panel(box.shrunk(1), FORCES):
            canvas.heading(box, "", self.title)
            if not plans.shown(self.plan):
                canvas.text(box.middle, "no force to draw", SMALL, GREY, align=0.5)
                return
            view = View(box.inset(4, 6, 4, 7), self.bounds.middle if middle is None else middle, scale)
            canvas.scale_bar(box.low + 2 + 2j, scale, plans.unit, 10 / scale)
            plans.arrows(view, self.plan)
            for number, step in enumerate(self.rays, 1):
                pole_name = "O" + lowered(str(number)) if len(self.rays) > 1 else "O"
                plans.rays(view, step, pole_name)
            for name, point in self.letters.items():
                canvas.circle(view(point), 0.4, Style(None, 0, fill=INK))
                canvas.label([view(point)], name, GREY, size=SMALL)


def _arrows(plate: Plate, plan: ForcePlan) -> list[Arrow]:
    """Forces on one side share an arrow, as a bar's two do. An outer force is shown as it acts on the machine."""
    solution, ground = plate.solution, plate.linkage.ground
    arrows, parts = dict[frozenset[str], Arrow](), list[Arrow]()
    # Sides that two polygons share come first, so that they keep their place where others must step aside.
    for edge, start, end in sorted(plan.forces, key=lambda side: ground in (side[0].source, side[0].target)):
        known = arrows.get(frozenset((start, end)))
        turned = known.start != plan.points[start] if known else edge.target == ground
        bar = plan.nodes and ground not in (edge.source, edge.target)
        key = edge.id
        if plate.linkage.ropes and key not in solution.joints:
            key = key.rpartition("(")[0] or key
        if turned:
            origin, sign, label = plan.points[end], -1, edge.labels[0]
        else:
            origin, sign, label = plan.points[start], 1, edge.labels[1]
        arrow = Arrow(key, label, origin, sign * edge.vector, "bar" if bar else "found")
        if known and abs(known.vector - arrow.vector) <= _SAME_FORCE * abs(known.vector):
            arrow = known._replace(label=" = ".join(dict.fromkeys([*known.label.split(" = "), arrow.label])))
        arrows[frozenset((start, end))] = arrow
        if key in solution.joints:
            parts += head_to_tail(_parts(solution, key, sign), origin)
    return [*arrows.values(), *parts]


def _parts(solution: Solution, key: str, sign: int) -> list[Arrow]:
    """A guide's force as its normal force and its friction, and the effort of its drive."""
    linkage, rough = solution.linkage, key in rough_guides(solution)
    if key not in linkage.drives.sliders and not rough:
        return []
    name, (normal, friction) = linkage.notation.symbol(key), rubbing_parts(solution, key)
    parts = {f"N({name})": normal, f"μN({name})": friction} if rough else {f"{name}⊥": normal}
    parts[name] = complex(*solution.joints[key].force or (0, 0)) - normal - friction
    shown = {label: part for label, part in parts.items() if captions.tidied(solution, abs(part))}
    if len(shown) < 2:
        return []
    prefix = "−" if sign < 0 else ""
    return [Arrow(key, prefix + label, 0j, sign * part, "auxiliary") for label, part in shown.items()]


def main_figure(plate: Plate, plan: ForcePlan, steps: Sequence[Step] = ()) -> Figure:
    """With the auxiliary forces and pole rays of those steps that fit."""
    fitted_steps = [each for step in steps if has_auxiliaries(step) and (each := plan.fitted(step))]
    arrows = _arrows(plate, plan)
    for arrow in (arrow for step in fitted_steps for arrow in step.arrows):
        auxiliaries = (each for each in arrows if each.role == "auxiliary" and each.id not in plate.linkage.joints)
        opposites = (each for each in auxiliaries if abs(each.vector + arrow.vector) < _CANCELS * abs(arrow.vector))
        if twin := next(opposites, None):
            arrows[arrows.index(twin)] = twin._replace(label=f"{twin.label} = −{arrow.label}")
        else:
            arrows.append(arrow)
    letters, near = defaultdict[complex, list[str]](list), _SAME_FORCE * plate.solution.largest
    for name, point in plan.points.items():
        place = next((known for known in letters if abs(known - point) <= near), point)
        letters[place].append(name)
    return Figure(
        "Cremona's force plan" if plan.nodes else "Force plan",
        Step("closing", "", arrows=arrows),
        [step for step in fitted_steps if step.strings],
        {", ".join(names): point for point, names in letters.items()},
    )


def scale_for(figures: Sequence[Figure], box: Box) -> tuple[float, list[Box]]:
    """The largest round scale at which they all fit, in rows or in columns; and the box of each."""
    bounds = figures[0].bounds
    worth = round_up(
        10 / box.inset(0, 0, _PADDING.real, _PADDING.imag).scale_for(bounds) if bounds.width + bounds.height else 1
    )
    for _ in range(30):
        for flip in (False, True):
            if cells := _shelved([figure.size(10 / worth) for figure in figures], box, flip):
                return 10 / worth, cells
        worth = round_up(1.01 * worth)
    return 10 / worth, box.cells(len(figures), 1)


def _shelved(sizes: Sequence[complex], box: Box, flip: bool) -> list[Box]:
    """Row by row, or with `flip` column by column, stretched to fill the box. Empty if they do not fit."""

    def turned(size: complex) -> complex:
        return complex(size.imag, size.real) if flip else size

    room, rows = turned(box.high - box.low), list[list[complex]]()
    for size in map(turned, sizes):
        if not rows or sum(rows[-1]).real + size.real > room.real:
            rows.append([])
        rows[-1].append(size)
    heights = np.array([max(size.imag for size in row) for row in rows])
    if heights.sum() > room.imag or any(sum(row).real > room.real for row in rows):
        return []
    cells, tops = [], np.append(0, heights.cumsum()) * room.imag / heights.sum()
    for row, (top, bottom) in zip(rows, pairwise(tops), strict=True):
        lefts = np.append(0, np.cumsum(row).real) * room.real / sum(row).real
        for left, right in pairwise(lefts):
            corners = (turned(complex(left, top)), turned(complex(right, bottom)))
            cells.append(Box.around(box.top_left + corner.conjugate() for corner in corners))
    return cells


def _is_legible(plan: ForcePlan) -> bool:
    return len(plan.forces) <= (_MOST_BARS if plan.nodes else _MOST_FORCES)


def plan_of(solution: Solution) -> ForcePlan | None:
    """None if some force is unknown, or if there are too many to read."""
    most = 3 * _MOST_BARS if solution.linkage.spinning or solution.cremona else _MOST_FORCES
    if len(solution.joints) + len(solution.loads) > most:
        return None
    plan = solution.cremona or solution.force_plan
    return plan if plan and _is_legible(plan) else None


def moving_figure(plate: Plate, seed: int) -> Figure | None:
    """For one of many poses: the plain connected plan; or, where there is none, the last polygon that is known."""
    solution = plate.solution
    plan = solution.cremona or connected_plan(plate.linkage, solution.polygons, seed=seed)
    if plan and _is_legible(plan):
        return main_figure(plate, plan)
    return next((Figure(panel.title, panel.plan) for panel in reversed(plate.polygon_panels())), None)


def _encloses(outer: Box, inner: Box) -> bool:
    widened = outer.shrunk(-_BOUNDS_SLACK * abs(outer.high - outer.low))
    return all(widened.holds(corner) for corner in inner)


def draw_alone(canvas: Canvas, box: Box, plate: Plate, figure: Figure | None, bounds: Box | None = None) -> None:
    """At the scale of `bounds`, if it lies within them."""
    rule_off(canvas, box)
    if figure:
        if bounds is None or not _encloses(bounds, figure.bounds):
            bounds = figure.bounds
        scale = 10 / round_up(10 / box.inset(0, 0, _PADDING.real, _PADDING.imag).scale_for(bounds))
        figure.draw(plate.plans(canvas), box, scale, bounds.middle)


def draw_spaces(canvas: Canvas, view: View, plate: Plate, plan: ForcePlan) -> None:
    """Bow's letters in a truss's layout, and its bars' names."""
    beside, outer = defaultdict[str, list[tuple[complex, complex]]](list), dict[str, complex]()
    middle = sum(plan.nodes.values()) / len(plan.nodes)
    with canvas.panel(view.box, LINES):
        for edge, start, end in plan.forces:
            if not {edge.source, edge.target} <= plan.nodes.keys():
                outer |= dict.fromkeys((start, end), plan.nodes.get(edge.target, plan.nodes.get(edge.source, 0j)))
                continue
            first, second = view(plan.nodes[edge.source]), view(plan.nodes[edge.target])
            beside[start].append(((first + second) / 2, -1j * unit(second - first)))
            beside[end].append(((first + second) / 2, 1j * unit(second - first)))
            if edge.id in plate.linkage.joints and not edge.id.isdecimal():
                anchors = [first + part * (second - first) for part in (0.5, 0.35, 0.65)]
                canvas.label(anchors, edge.labels[1], plate.colours[edge.id], size=SMALL, force=edge.id)
        for name in plan.points:
            if name not in outer:
                at = sum(point for point, _ in beside[name]) / len(beside[name])
            elif beside[name]:
                point, way = beside[name][len(beside[name]) // 2]
                at = point + 8 * way
            else:
                at = view(outer[name]) + 9 * unit(outer[name] - middle)
            canvas.text(at - 1.1j, name, NORMAL + 0.3, GREY, bold=True, align=0.5)


def result_layout(canvas: Canvas, box: Box, plate: Plate, view: View | None = None) -> View:
    """Without the construction: the lines of action, or a truss's letters."""
    truss = plate.solution.cremona
    view = plate.layout(canvas, box, [] if truss else [plate.lines_of_action()], view=view)
    if truss:
        draw_spaces(canvas, view, plate, truss)
    return view


class Connected:
    def __init__(self, plate: Plate, plan: ForcePlan) -> None:
        self.plate, self.plan, self.solution = plate, plan, plate.solution
        steps = [step for step in self.solution.steps if not step.partial]
        self._complete = len(steps) == len(self.solution.steps) <= _MOST_STEPS or bool(plan.nodes)
        if plan.nodes:
            steps = [step for step in steps if step.strings]
        elif not self._complete:
            steps = []
        apart = [step for step in steps if has_auxiliaries(step) and (plan.nodes or not plan.fitted(step))]
        self._complete &= len(apart) <= _MOST_ASIDE
        self.steps = [step for step in steps if not any(step is each for each in apart[_MOST_ASIDE:])]
        # A truss's supports are found apart, since Cremona's plan is crowded as it is.
        main = main_figure(plate, plan, [] if plan.nodes else self.steps)
        aside = [
            Figure(captions.step_title(plate.linkage, step), step, rays=[step] if step.strings else [])
            for step in apart[:_MOST_ASIDE]
        ]
        controls = [] if plan.nodes and aside else self._controls(main)
        self.figures = [main]
        self.figures += [each._replace(own_scale=_is_dwarfed(each, main)) for each in (*aside, *controls)]
        if not plan.nodes and not self.steps:
            self.steps = [plate.lines_of_action()]

    def _controls(self, main: Figure) -> list[Figure]:
        """The polygon of a link that the construction did not use, or else of the whole machine; and any that is too
        small to read in the connected plan.
        """
        used = {link for step in self.solution.steps if len(step.links) == 1 for link in step.links}
        *own, whole = self.solution.polygons
        shaped = [
            each
            for each in own
            if sum(bool(captions.tidied(self.solution, abs(complex(*side.vector)))) for side in each.forces) > 2
        ]
        unused = [each for each in shaped if each.links[0] not in used and self.solution.steps and not self.plan.nodes]
        control = max(unused, key=lambda each: len(each.forces), default=whole)
        title = CONTROL if control is whole else f"Control: link {control.links[0]}"
        small = [
            Figure(f"Link {each.links[0]}, enlarged", polygon_step(each, "found"))
            for each in shaped
            if each is not control and not self.plan.nodes
        ]
        enlarged = [each for each in small if _is_dwarfed(each, main)][:_MOST_ASIDE]
        if len(self.plate.linkage.moving) > 1:
            return [Figure(title, polygon_step(control)), *enlarged]
        return enlarged

    def footers(self) -> list[str]:
        plate, plan, notation, units = self.plate, self.plan, self.plate.linkage.notation, self.plate.linkage.units
        between = "-" if len(plan.points) > 26 else ""  # past z, a point's name has two letters
        polygons = ",  ".join(f"{body}:\xa0{between.join(own)}" for body, own in plan.polygons.items() if len(own) > 2)
        notes = [f"The links' polygons: {polygons}."] if polygons and not plan.nodes and len(plan.polygons) > 1 else []
        if plan.repeated:
            notes.append(f"The link graph is not planar, so {counted(plan.repeated, 'force')} must be drawn twice.")
        if plate.senses or plate.bars:
            notes.append("Thin blue bars are in tension, and thick red ones in compression.")
        if not self._complete:
            notes.append(f"The construction has {len(self.solution.steps)} steps; --steps and --panels show them all.")
        if relief := captions.relief_of(self.solution):
            notes.append(relief)
        places = {key: place_in_words(self.solution, key) for key in self.solution.joints}
        moments = [
            f"{notation.moment_symbol(key)} = {amount(joint.moment or 0, units.moment)}".replace(" ", "\xa0")
            for key, joint in self.solution.joints.items()
            if captions.tidied(self.solution, joint.moment or 0, moment=True) and not places[key]
        ]
        forces = plate.forces_in_words() + (f" Moments: {',  '.join(moments)}." if moments else "")
        forces += "".join(f" {notation.whole_symbol(key)} acts {place}." for key, place in places.items() if place)
        return [text for text in (forces, " ".join(notes), captions.closure_of(self.solution)) if text]

    def _divided(self, box: Box, beside: bool, part: float) -> tuple[Box, Box]:
        if beside:
            return box.inset(0, 0, part * box.width + 1, 0), box.inset((1 - part) * box.width, 0, 0, 0)
        return box.inset(0, part * box.height + 1, 0, 0), box.inset(0, 0, 0, (1 - part) * box.height)

    def _merit(
        self, figures: Sequence[Figure], size: tuple[float, float], beside: bool, liking: float, part: float
    ) -> float:
        layout, room = self._divided(Box(0j, complex(*size) - _SURROUND), beside, part)
        marks, crowded = marks_of(self.steps), min(0.35 + len(figures[0].plan.arrows) / 35, 1.0)
        view = fitted(layout, self.plate.extremes, marks)
        shown = sum(layout.holds(view(mark)) for mark in marks) / len(marks) if marks else 1.0
        return float(liking * view.scale * (0.3 + shown**4) * scale_for(figures, room)[0] ** crowded)

    def _pins_and_figures(self) -> tuple[list[str], list[Figure]]:
        """The rough pins whose friction circles are drawn; and all figures, with an empty one for each of those."""
        pins = list(rough_pins(self.solution))[:_MOST_ASIDE]
        return pins, [*self.figures, *(Figure("", Step("closing", ""), own_scale=True) for _ in pins)]

    def sheet(self) -> Sheet:
        plate, solution, figures = self.plate, self.solution, self._pins_and_figures()[1]
        choices = [(*shape, part) for shape in _SHAPES for part in _PLAN_PARTS]
        size, beside, _, part = max(choices, key=lambda choice: self._merit(figures, *choice))
        canvas, box = plate.start(
            size, f"{captions.setting_of(solution)} {captions.efforts_of(solution)}", "", self.footers()
        )
        self._draw(canvas, box, beside, part)
        return canvas.finish()

    def draw_into(self, canvas: Canvas, box: Box) -> None:
        """Without a title or footers."""
        size, figures = box.high - box.low + _SURROUND, self._pins_and_figures()[1]
        choices = [((size.real, size.imag), beside, 1.0, part) for beside in (True, False) for part in _PLAN_PARTS]
        _, beside, _, part = max(choices, key=lambda choice: self._merit(figures, *choice))
        self._draw(canvas, box, beside, part)

    def _draw(self, canvas: Canvas, box: Box, beside: bool, part: float) -> None:
        plate, solution = self.plate, self.solution
        pins, figures = self._pins_and_figures()
        layout, room = self._divided(box, beside, part)
        view = plate.layout(canvas, layout, self.steps, view=fitted(layout, plate.extremes, marks_of(self.steps)))
        if self.plan.nodes:
            draw_spaces(canvas, view, plate, self.plan)
        scale, cells = scale_for(figures, room)
        for cell in cells:
            rule_off(canvas, cell)
        for each, cell in zip(self.figures, cells, strict=False):
            each.draw(plate.plans(canvas), cell, scale)
        for pin, cell in zip(pins, cells[len(self.figures) :], strict=True):
            draw_friction_circle(
                canvas, cell, solution, pin, letter="", title=f"Friction circle of {plate.linkage.notation.symbol(pin)}"
            )


def _span(figure: Figure) -> float:
    return abs(figure.bounds.high - figure.bounds.low)


def _is_dwarfed(figure: Figure, main: Figure) -> bool:
    """Whether it is too small to read at the main plan's scale."""
    return _span(figure) < _span(main) / 10


def plate_sheets(plate: Plate, progress: Callable[[int, int], object] = lambda *_: None) -> list[Sheet]:
    """In panels, where there is no connected plan that could be read."""
    plan = plan_of(plate.solution)
    return [Connected(plate, plan).sheet()] if plan else plate.sheets(progress)
