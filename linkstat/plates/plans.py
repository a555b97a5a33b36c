"""One force plan (Kräfteplan) in its panel."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from linkstat.closure import Polygon
from linkstat.plane import cross, dot, unit
from linkstat.plates.paper.canvas import SMALL, Canvas, round_up
from linkstat.plates.paper.charts import Series, draw_chart
from linkstat.plates.paper.lettering import LEADING, wrapped
from linkstat.plates.paper.scene import BARS, DASHED, FORCES, GREY, INK, WHITE, Box, Style, View
from linkstat.steps import Arrow, Step, head_to_tail
from linkstat.words import amount

_SIDESTEP = 2.2
# Beside the plan's largest force, this part of it is rounding error and has no direction to draw.
_ZERO = 1e-9
# Sines of angles. Below the first, two arrows would cover each other; below the second, the eye takes them as parallel.
_COVERING, _PARALLEL = 0.045, 0.02
# In mm. An arrow that passes the plan's middle closer than this has no outer side.
_THROUGH_MIDDLE = 0.3
# Sides are sorted by their angle from just off the vertical, where rounding error cannot send a weight to the far end.
_SORTING_TURN, _ANGLE_DECIMALS = 0.01 + 1j, 6


def polygon_step(polygon: Polygon, role: str = "known") -> Step:
    """Taken in the order of their directions, the sides never cross."""
    arrows = [
        Arrow(side.id, side.label, start=0j, vector=complex(*side.vector), role=role, moment=side.moment)
        for side in polygon.forces
    ]
    arrows.sort(key=lambda arrow: round(cmath.phase(arrow.vector * _SORTING_TURN), _ANGLE_DECIMALS))
    return Step("closing", "", list(polygon.links), arrows=head_to_tail(arrows))


def corners_of(step: Step) -> list[complex]:
    ends = [end for arrow in step.arrows for end in (arrow.start, arrow.start + arrow.vector)]
    if step.pole is not None:
        ends.append(step.pole)
    return ends or [0j]


def _overlaps(start: complex, end: complex, other: tuple[complex, complex], sidestep: float) -> bool:
    """Whether two arrows would lie on one another."""
    along = unit(other[1] - other[0])
    reaches = sorted(dot(along, point - other[0]) for point in (start, end))
    shared = min(reaches[1], abs(other[1] - other[0])) - max(reaches[0], 0)
    if (
        shared < 0.5 * min(abs(end - start), abs(other[1] - other[0]), 4)
        or abs(cross(along, unit(end - start))) > _COVERING
    ):
        return False
    return min(abs(cross(along, point - other[0])) for point in (start, end)) < 0.6 * sidestep


@dataclass
class Plans:
    """Draws force plans in one unit. Forces and moments below `noise` count as zero."""

    canvas: Canvas
    colours: Mapping[str, str]
    unit: str
    moment_unit: str = ""
    noise: tuple[float, float] = (0.0, 0.0)
    # Tension or compression, by the id of a bar.
    senses: Mapping[str, str] = field(default_factory=dict)

    def shown(self, step: Step) -> list[Arrow]:
        floor = max(self.noise[0], _ZERO * max((abs(arrow.vector) for arrow in step.arrows), default=0))
        return [arrow for arrow in step.arrows if abs(arrow.vector) > floor]

    def _values(self, step: Step) -> str:
        """What the plan yields. A zero force and a couple cannot be drawn, so they are always stated."""
        shown, parts = self.shown(step), []
        resulting = "found" if any(arrow.role == "found" for arrow in step.arrows) else "auxiliary"
        for arrow in step.arrows:
            couple = abs(arrow.moment) > self.noise[1]
            if arrow.label and (arrow.role == resulting if arrow in shown else not couple):
                size = amount(abs(arrow.vector), self.unit) if arrow in shown else "0"
                parts.append(f"{arrow.label.removeprefix('−')} = {size}")
            if couple:
                parts.append(
                    f"moment of {arrow.label} = {amount(arrow.moment, self.moment_unit)}".replace("= -", "= −")
                )
        return ",  ".join(part.replace(" ", "\xa0") for part in parts)

    def room(self, box: Box, lines: int = 2) -> Box:
        return box.inset(7.5, 10.5 + lines * SMALL * LEADING, 7.5, 10)

    def draw(self, box: Box, step: Step, letter: str, title: str) -> None:
        canvas = self.canvas
        with canvas.panel(box.shrunk(1), FORCES):
            canvas.heading(box, letter, title)
            if step.trials:
                self._trials(box, step)
                return
            values = self._values(step)
            lines = len(wrapped(values, box.width - 3, SMALL, 4))
            canvas.paragraph(box.low + 1.5 + 1j * (1.6 + lines * SMALL * LEADING), values, box.width - 3, lines)
            if not self.shown(step):
                canvas.text(box.middle, "no force to draw", SMALL, GREY, align=0.5)
                return
            room, bounds = self.room(box, lines), Box.around(corners_of(step))
            view = View(room, bounds.middle, 10 / round_up(10 / room.scale_for(bounds)))
            canvas.scale_bar(
                box.low + 1.5 + 1j * (2.4 + lines * SMALL * LEADING), view.scale, self.unit, 10 / view.scale
            )
            self.arrows(view, step)
            self.rays(view, step)

    def arrows(self, view: View, step: Step) -> None:
        """An arrow of the role "bar" has no head, since it acts on both of its nodes."""
        arrows, placed = self.shown(step), list[tuple[complex, complex]]()
        middle = view(sum(arrow.start + arrow.vector / 2 for arrow in arrows) / len(arrows))
        # Where all are parallel, each gets room for its label beside it, and always on the same side.
        across = 1j * unit(arrows[0].vector) * (1 if (1j * arrows[0].vector * (1 - 0.3j)).real > 0 else -1)
        parallel = all(abs(dot(across, unit(arrow.vector))) < _PARALLEL for arrow in arrows)
        sidestep = min(10, view.box.width / 4) if parallel else _SIDESTEP
        for arrow in arrows:
            start, end = view(arrow.start), view(arrow.start + arrow.vector)
            side = 1j * unit(arrow.vector)
            lean = dot(side, (start + end) / 2 - (middle if step.pole is None else view(step.pole)))
            if abs(lean) <= _THROUGH_MIDDLE:
                lean = (side * (1 - 0.3j)).real  # to the right, or else upwards
            side *= 1 if lean > 0 else -1
            shifts = (sidestep * count * side for count in (0, 1, -1, 2, -2, 3))
            free = (s for s in shifts if not any(_overlaps(start + s, end + s, other, sidestep) for other in placed))
            shift = 0j if arrow.role == "bar" else next(free, 0j)
            if shift:
                self.canvas.lines([[start, start + shift], [end, end + shift]], Style(GREY, 0.1))
            placed.append((start + shift, end + shift))
            colour, width = BARS.get(self.senses.get(arrow.id, ""), (self.colours.get(arrow.id, INK), 0.42))
            style = Style(colour, 0.28, DASHED) if arrow.role == "auxiliary" else Style(colour, min(width, 0.7))
            if arrow.role == "bar":
                self.canvas.line(placed[-1], style, arrow.id)
            else:
                self.canvas.arrow(*placed[-1], style, arrow.id, arrow.label)
            anchors = [start + shift + part * (end - start) for part in (0.5, 0.38, 0.62, 0.25, 0.75)]
            if parallel:
                towards = 6 * (unit(shift) if shift else -side)
            elif shift:
                towards = 2 * unit(shift)
            else:
                towards = side
            self.canvas.label(anchors, arrow.label, colour, towards=towards, force=arrow.id)

    def rays(self, view: View, step: Step, name: str = "O") -> None:
        if step.pole is None:
            return
        pole = view(step.pole)
        for string in step.strings:
            end = view(string.ray_end)
            self.canvas.line([pole, end], Style(GREY, 0.16))
            self.canvas.label([pole + p * (end - pole) for p in (0.55, 0.4, 0.7)], f"{string.name}′", GREY, size=SMALL)
        self.canvas.circle(pole, 0.5, Style(GREY, 0.2, fill=WHITE))
        self.canvas.label([pole], name, GREY, size=SMALL)

    def _trials(self, box: Box, step: Step) -> None:
        values, errors = zip(*sorted(step.trials), strict=True)
        marks: Sequence[tuple[complex, str]] = [
            (complex(*trial), name) for trial, name in zip(step.trials, ("trial 1", "trial 2", "closes"), strict=True)
        ]
        draw_chart(
            self.canvas,
            box.inset(1.5, 1.5, 2, 6),
            [Series("", values, errors)],
            x_title="value assumed",
            y_title="closing error",
            marks=marks,
        )
