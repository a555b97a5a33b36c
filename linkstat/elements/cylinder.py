"""A hydraulic or pneumatic cylinder. Lengths in mm, forces in N, pressures in bar."""

import math
from collections.abc import Mapping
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


def usual_rod(bore: float, inches: bool) -> float:
    rods: Mapping[Any, float] = INCH_RODS if inches else RODS
    return next((rod for standard, rod in rods.items() if math.isclose(standard, bore)), 0.56 * bore)


def smallest_piston(push: float, pull: float, pressure: float, rod: float | None, inches: bool) -> Piston | None:
    rods: Mapping[Any, float] = INCH_RODS if inches else RODS
    pistons = (Piston(bore, rod or usual) for bore, usual in rods.items() if bore > (rod or 0))
    return next((each for each in pistons if max(each.pressure(push), each.pressure(-pull)) <= pressure), None)
