"""The sheet of a hydraulic or pneumatic cylinder."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkstat.analysis.capacity.bounds import piston_of
from linkstat.analysis.capacity.search import Largest
from linkstat.analysis.envelope import Envelope
from linkstat.analysis.size.drive import DriveSizing
from linkstat.elements.cylinder import Piston, smallest_piston
from linkstat.model.drives import Cylinder
from linkstat.numeric.run import Poses
from linkstat.plane import Value


class CylinderSizing(DriveSizing):
    def __init__(self, envelope: Envelope, drive: str, keys: Cylinder) -> None:
        super().__init__(envelope, drive)
        self.keys = keys

    @cached_property
    def smallest(self) -> Piston | None:
        """The smallest standard one that serves at the pressure at hand."""
        push, pull = (extreme.value / self.keys.count for extreme in self.extremes)
        rod, pressure = self.keys.rod and self.keys.rod * self.millimetres, self.keys.pressure
        return smallest_piston(push, pull, pressure, rod, self.linkage.units.in_inches) if pressure else None

    @property
    def piston(self) -> Piston | None:
        return piston_of(self.linkage, self.keys) or self.smallest

    def write(self) -> None:
        out, keys, piston = self.out, self.keys, self.piston
        self.efforts()
        if self.ranged and self.drive not in self.linkage.drives.sliders:
            cure = "move its ends, or take a telescopic cylinder"
            out.at_most(
                "the travel fits inside the closed cylinder",
                self.travel,
                out.calculation["closed_length_mm"],
                "mm",
                cure,
            )
        out.section("Cylinder")
        if keys.count > 1:
            out.row("count", "cylinders side by side", keys.count)
            out.note(f"The effort is that of all {keys.count} cylinders; each takes an equal share.")
        if keys.pressure:
            out.row("pressure", "pressure at hand", keys.pressure, "bar")
            out.row("smallest_bore", "smallest standard bore", self.smallest and self.smallest.bore, "mm")
            out.rule(
                "a standard bore is large enough", self.smallest is not None, "raise the pressure, or share the load"
            )
        if piston is None:
            out.skipped("pressure and buckling", 'give the cylinder a "bore", or a "pressure" that serves')
            return
        out.row("bore", "bore", piston.bore, "mm")
        out.row("rod", "rod" if keys.rod else "rod, a usual one for this bore", piston.rod, "mm")
        pressures = [
            out.row(f"{way}_pressure", f"pressure to {way}", piston.pressure(sign * extreme.value / keys.count), "bar")
            for way, sign, extreme in zip(("push", "pull"), (1, -1), self.extremes, strict=True)
        ]
        if keys.pressure:
            out.at_most("pressure needed", max(pressures), keys.pressure, "bar", "take a larger bore")
        else:
            out.skipped("pressure needed", 'give the "pressure" at hand')
        self.buckling(self.drive, piston.rod, keys)
        out.note("The pressures leave out the friction of the seals, and any back pressure.")

        def pressure(*both: Poses) -> Value:
            return np.maximum(*(piston.pressure(self.force(poses) / keys.count) for poses in both))

        self.table(("pressure", "pressure", pressure, "bar"))

    def largest_load(self, largest: Largest, total: float, unchecked: Sequence[str]) -> None:
        """`total` is the sum of the forces that grow, in newtons."""
        if largest.bound is None:
            return
        out = self.out
        out.section("Largest load")
        out.row("load_factor", "the loads may grow by a factor of", largest.factor)
        out.row("largest_load", "largest load through the whole stroke", total * largest.factor if total else None, "N")
        out.row("limited_by", "limited by", largest.bound.by)
        out.row("limited_at", "  of joint", largest.bound.joint)
        out.row("limited_with", "  with", self.envelope.in_words(largest.at))
        if not largest.factor:
            out.note(f"No size of the loads passes every check in every pose. In the way: {largest.bound.in_words}.")
        for each in unchecked:
            out.note(f"The largest load has not been checked for {each}.")
