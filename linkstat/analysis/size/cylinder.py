"""The sheet of a hydraulic or pneumatic cylinder."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linkstat.analysis.capacity.window import Edge, Window
from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.cylinder_checks import piston_of
from linkstat.analysis.judge.findings import Finding, worst_of
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import as_limit, situation_in_words
from linkstat.analysis.size.drive import DriveSizing, findings_on
from linkstat.analysis.size.sheet_checks import write_finding
from linkstat.elements.cylinder import Piston, smallest_piston
from linkstat.model.drives import Cylinder
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

LEFT_OUT = "The pressures leave out the friction of the seals, and any back pressure."


class CylinderSizing(DriveSizing):
    def __init__(self, situations: Situations, drive: str, keys: Cylinder) -> None:
        super().__init__(situations, drive)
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

    @property
    def is_rated(self) -> bool:
        """Whether enough is known for a largest load."""
        return bool(self.keys.pressure and self.piston)

    def supply(self) -> None:
        out, keys = self.out, self.keys
        out.section("Cylinder")
        if keys.count > 1:
            out.row("count", "cylinders side by side", keys.count)
            out.note(f"The effort is that of all {keys.count} cylinders; each takes an equal share.")
        if keys.pressure:
            out.row("pressure", "pressure at hand", keys.pressure, "bar")

    def write(self, findings: Sequence[Finding]) -> None:
        out, keys, piston = self.out, self.keys, self.piston
        self.efforts()
        self.supply()
        if keys.pressure:
            out.row("smallest_bore", "smallest standard bore", self.smallest and self.smallest.bore, "mm")
            out.rule(
                "a standard bore is large enough", self.smallest is not None, "raise the pressure, or share the load"
            )
        if piston is None:
            out.skipped("pressure and buckling", 'give the cylinder a "bore", or a "pressure" that serves')
            return
        out.row("bore", "bore", piston.bore, "mm")
        out.row("rod", "rod" if keys.rod else "rod, a usual one for this bore", piston.rod, "mm")
        for way, sign, extreme in zip(("push", "pull"), (1, -1), self.extremes, strict=True):
            out.row(f"{way}_pressure", f"pressure to {way}", piston.pressure(sign * extreme.value / keys.count), "bar")
        finding = worst_of(findings_on(self.drive, Kind.PRESSURE, findings))
        write_finding(out, self.situations, "pressure needed", finding)
        self.assumes(finding)
        self.buckling(self.drive, findings)
        out.note(LEFT_OUT)

        def pressure(*both: Poses) -> Value:
            return np.maximum(*(piston.pressure(self.force(poses) / keys.count) for poses in both))

        self.table(("pressure", "pressure", pressure, "bar"))

    def largest_load(self, window: Window, total: float, unchecked: Sequence[str]) -> None:
        """`total` is the sum of the forces that grow, in newtons."""
        out, (factor, check, situation) = self.out, window.most
        if check is None:
            return
        out.section("Largest load")
        out.row("load_factor", "the loads may grow by a factor of", factor)
        out.row("largest_load", "largest load through the whole stroke", total * factor if total else None, "N")
        out.row("limited_by", "limited by", check.by.value)
        out.row("limited_at", f"  of {check.table.removesuffix('s')}", check.part)
        out.row("limited_with", "  with", situation_in_words(self.situations, situation))
        if not factor:
            out.note(f"No size of the loads passes every check in every pose. In the way: {as_limit(check)}.")
        self._least_load(window.least)
        for each in unchecked:
            out.note(f"The largest load has not been checked for {each}.")

    def _least_load(self, least: Edge) -> None:
        if least.check:
            self.out.row("least_load_factor", "they must keep a factor of at least", least.factor)
            self.out.note(f"With less load, it fails: {as_limit(least.check)}.")
