"""A hydraulic or pneumatic cylinder. Lengths in mm, forces in N, pressures in bar."""

import math
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from linkstat.plane import Value

# The preferred bores of ISO 3320, each with a usual rod.
RODS = {8: 4, 10: 4, 12: 6, 16: 8, 20: 10, 25: 14, 32: 18, 40: 22, 50: 28, 63: 36, 80: 45, 100: 56, 125: 70}
RODS |= {160: 90, 200: 110, 250: 140, 320: 180, 400: 220, 500: 280}


# The usual inch bores and rods, in mm.
INCH_RODS = {
    25.4 * bore: 25.4 * rod
    for bore, rod in zip(
        (0.75, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10, 12, 14),
        (0.25, 0.5, 1, 1.125, 1.375, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 5.5, 7),
        strict=True,
    )
}

# A stroke within this part of the whole travel from a change of stage is at that change, but for rounding.
_AT_CHANGE = 1e-8


class Piston(NamedTuple):
    bore: float
    rod: float

    def area(self, force: Value) -> Value:
        """The whole piston pushes, with a positive force; the ring round the rod pulls."""
        return math.pi / 4 * (self.bore**2 - np.where(force < 0, self.rod**2, 0))

    def pressure(self, force: Value) -> Value:
        return 10 * abs(force) / self.area(force)

    def capacity(self, pressure: float, sense: Value) -> Value:
        return pressure / 10 * self.area(sense)


class Telescope(NamedTuple):
    """A ram whose `pistons` go out one after the other, the largest first. Its strokes are in the file's unit."""

    pistons: tuple[Piston, ...]
    # The strokes at which it is closed, changes stage, and is fully out. Empty if they are not known.
    ends: tuple[float, ...]

    @property
    def travels(self) -> list[float]:
        return [last - first for first, last in pairwise(self.ends)]

    @property
    def pulls(self) -> bool:
        return all(piston.rod < piston.bore for piston in self.pistons)

    def area(self, force: Value, stroke: Value) -> Value:
        """Of the stage that moves. At a change, the smaller of the two; and the smallest if that is not known."""
        areas = [piston.area(force) for piston in self.pistons]
        if not self.ends:
            return reduce(np.minimum, areas)
        near = _AT_CHANGE * (self.ends[-1] - self.ends[0])
        spans = pairwise((-math.inf, *self.ends[1:-1], math.inf))
        moves = [(stroke >= first - near) & (stroke <= last + near) for first, last in spans]
        return reduce(np.minimum, (np.where(own, area, math.inf) for own, area in zip(moves, areas, strict=True)))


def usual_rod(bore: float, inches: bool) -> float:
    rods: Mapping[Any, float] = INCH_RODS if inches else RODS
    return next((rod for standard, rod in rods.items() if math.isclose(standard, bore)), 0.56 * bore)


def smallest_piston(push: float, pull: float, pressure: float, rod: float | None, inches: bool) -> Piston | None:
    rods: Mapping[Any, float] = INCH_RODS if inches else RODS
    pistons = (Piston(bore, rod or usual) for bore, usual in rods.items() if bore > (rod or 0))
    return next((each for each in pistons if max(each.pressure(push), each.pressure(-pull)) <= pressure), None)
