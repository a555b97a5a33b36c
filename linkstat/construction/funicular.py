"""The funicular polygon (Seileck), and the resultant of known forces."""

import cmath
from collections.abc import Sequence
from itertools import accumulate

from linkstat.construction.forces import NEGLIGIBLE, Force, Names, moment_about, shift_for, significant, total
from linkstat.geometry import Line, meet, meet_anywhere
from linkstat.plane import cross, unit
from linkstat.steps import Step, String, head_to_tail
from linkstat.words import listed, symbol

_POLE_BEARINGS = [cmath.rect(1, 0.07 + turn * cmath.tau / 24) for turn in range(24)]
# The sine that is taken for a ray parallel to its line, which puts their crossing far off.
_ALMOST_PARALLEL = 1e-9
# Forces that differ by less than this part of the largest are one, but for rounding.
_SAME_FORCE = 1e-12
# Points on the board that are nearer than this differ in their last digits only.
_SAME_POINT = 1e-14


def _sprawl(start: complex, rays: Sequence[complex], lines: Sequence[Line | None]) -> float:
    """A rough sketch of the strings: how far their knots stray from the points where the forces act."""
    knot, farthest = start, 0.0
    for ray, line in zip(rays, lines, strict=False):
        if line:
            knot += (
                ray
                * cross(line.through - knot, line.direction)
                / (cross(ray, line.direction) or _ALMOST_PARALLEL * abs(ray))
            )
            farthest = max(farthest, abs(knot - line.through))
    return farthest


def _choose_pole(forces: Sequence[Force], corners: list[complex], start: complex, last_line: Line | None) -> complex:
    """Beside the force polygon, where the strings cross their lines squarely, and stay near the machine."""
    middle = sum(corners) / len(corners)
    reach = max(1.7 * max(abs(corner - middle) for corner in corners), 2 * sum(abs(force.moment) for force in forces))
    crossings = [(corner, unit(force.vector)) for corner, force in zip(corners, forces, strict=False) if force.vector]
    crossings += [
        (corner, unit(force.vector)) for corner, force in zip(corners[1:], forces, strict=True) if force.vector
    ]
    if last_line:
        crossings.append((corners[-1], last_line.direction))

    lines = [*(force.line for force in forces), last_line]

    def merit(pole: complex) -> float:
        sines = [abs(cross(unit(corner - pole), direction)) for corner, direction in crossings]
        if last_line is None and corners[-1]:  # the first and last strings must cross as well
            sines.append(abs(cross(unit(corners[0] - pole), unit(corners[-1] - pole))))
        sprawl = _sprawl(start, [corner - pole for corner in corners], lines)
        return round(min(sines, default=1.0) / (1 + 3 * min(sprawl, 1)), 6)

    return max((middle + reach * bearing for bearing in _POLE_BEARINGS), key=merit)


class Funicular:
    """Strings from `start` across the forces' lines, each parallel to its pole ray. A couple shifts the string."""

    def __init__(self, forces: Sequence[Force], start: complex, last_line: Line | None = None) -> None:
        corners = [0j, *accumulate(force.vector for force in forces)]
        self.pole = _choose_pole(forces, corners, start, last_line)
        self.first = self.last = Line(start, unit(-self.pole))
        self._sides: list[tuple[complex, complex, complex]] = []
        self._corner = 0j
        for force, corner in zip(forces, corners[1:], strict=True):
            knot, couple = self.last.foot(force.at), force.moment
            if abs(force.vector) > NEGLIGIBLE * force.size:
                line, couple = (force.line, 0.0) if force.line else (Line(force.at, unit(force.vector)), couple)
                knot = meet_anywhere(self.last, line)
            self.end_at(knot)
            self._corner = corner
            self.last = Line(knot + shift_for(couple, corner - self.pole), unit(corner - self.pole))

    def end_at(self, knot: complex) -> None:
        self._sides.append((self.last.through, knot, self._corner))

    def close(self, start: complex, end: complex, ray_end: complex) -> None:
        self._sides.append((start, end, ray_end))

    def strings(self, names: Names) -> list[String]:
        sides = [side for side in self._sides if side[2] != self.pole]
        return [String(name, *side) for name, side in zip(names.strings(len(sides)), sides, strict=True)]


def _known_already(forces: Sequence[Force], found: Sequence[Force]) -> Force | None:
    """A force that an earlier step has found, and that has the size and the line of their sum."""
    vector, moment, noise = total(forces), moment_about(forces, 0j), _SAME_FORCE * max(force.size for force in forces)
    for other, sign in ((other, sign) for other in found for sign in (1, -1) if other.line):
        same = abs(vector - sign * other.vector) + abs(moment - sign * other.moment_about(0j)) <= noise
        if same and other.id not in [force.id for force in forces]:
            label = f"−{other.label}" if sign < 0 else other.label
            return other._replace(label=label, vector=vector, moment=sign * other.moment)
    return None


def resultant(
    known: Sequence[Force], names: Names, body: str, found: Sequence[Force] = ()
) -> tuple[Force, list[Step]] | None:
    """One force on the board that stands for all the known ones, if there is one."""
    forces = significant(known)
    if len(forces) == 1:
        return (forces[0], []) if forces[0].line else None
    vector = total(forces)
    if not forces or abs(vector) < 0.02 * max(force.size for force in forces):
        return None
    lines, funicular = [force.line for force in forces], None
    point = meet(lines[0], lines[1]) if len(lines) == 2 and lines[0] and lines[1] else None
    if point is None and all(abs(force.at - forces[0].at) < _SAME_POINT and not force.moment for force in forces):
        point = forces[0].at
    labels = listed(force.label for force in forces)
    if point is None and (same := _known_already(forces, found)):
        text = (
            f"On {body}, {labels} add up to {same.label}, as the earlier polygons show. So their resultant has its "
            f"line."
        )
        return same, [Step("resultant", text, lines=same.drawn())]
    if point is None:
        funicular = Funicular(forces, forces[0].at)
        point = meet(funicular.first, funicular.last)
    if point is None:
        return None
    name, where = names.fresh("R"), names.fresh("T")
    joined = Force(name, symbol(name), point, vector)
    step = Step(
        "resultant",
        f"On {body}, {labels} add up to the resultant {joined.label}. ",
        points={where: point},
        lines=[line for force in (*forces, joined) for line in force.drawn()],
        arrows=[*head_to_tail(force.arrow() for force in forces), joined.arrow("auxiliary")],
    )
    if funicular:
        funicular.end_at(point)
        first, *others = funicular.strings(names)
        step.pole, step.strings = funicular.pole, [first._replace(start=point), *others]
        step.text += (
            f"Draw the {listed((each.name for each in step.strings), 'string')} parallel to the rays from a pole O. "
        )
    meeting = "the first and last" if funicular else "their lines"
    step.text += f"{joined.label} passes through {symbol(where)}, where {meeting} meet."
    return joined, [step]
