"""The checks of a cylinder with one piston: its pressure, and its rod."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from linkstat.analysis.judge.buckling import buckling_check
from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.working import Step, given, in_millimetres, in_newtons, ratio, worked
from linkstat.elements.cylinder import Piston, usual_rod
from linkstat.model.drives import Cylinder
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import amount, shown

_BARS_IN_MEGAPASCAL = 10.0


def pressure_working(poses: Poses, drive: str, piston: Piston, count: int, sense: int, at_hand: float) -> list[Step]:
    """Of `count` such pistons side by side, which push (`sense` +1) or pull."""
    units = poses.run.linkage.units
    unit, area = units.pressure_unit, piston.area(sense)
    force = in_newtons("push" if sense > 0 else "pull", "F", sense * poses.efforts[drive], units)
    steps = [force, given("cylinders side by side", "n", count), in_millimetres("bore", "D", piston.bore, units)]
    if sense > 0:
        steps.append(worked("area of the piston", "A = π × {D}² / 4", area, "mm²", D=piston.bore))
    else:
        steps.append(in_millimetres("diameter of the rod", "d", piston.rod, units))
        steps.append(
            worked("area round the rod", "A = π × ({D}² − {d}²) / 4", area, "mm²", D=piston.bore, d=piston.rod)
        )
    factor = given(f"{unit} in 1 N/mm²", "k", shown(_BARS_IN_MEGAPASCAL, unit))
    pressure = factor.result * force.result / (count * area)
    needed = worked(
        "pressure needed",
        "p = {k} × {F} / ({n} × {A})",
        pressure,
        unit,
        k=factor.result,
        F=force.result,
        n=count,
        A=area,
    )
    most = given("pressure at hand", "p_max", at_hand, unit)
    return [*steps, factor, needed, most, ratio(needed, most)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Pressure(PoseCheck):
    """While the cylinder pushes (`sense` +1) or pulls."""

    sense: int
    piston: Piston
    count: int
    # The force of all its pistons for each bar, in the file's unit.
    force_a_bar: float
    # NaN if the file does not say.
    at_hand: float

    def usage(self, poses: Poses) -> Usage:
        return Usage(self.sense * poses.efforts[self.part] / self.force_a_bar, self.at_hand)

    def excess(self, poses: Poses) -> Value:
        return self.sense * poses.efforts[self.part] - self.at_hand * self.force_a_bar

    def working(self, poses: Poses) -> list[Step]:
        return pressure_working(poses, self.part, self.piston, count=self.count, sense=self.sense, at_hand=self.at_hand)


def piston_of(linkage: Linkage, keys: Cylinder) -> Piston | None:
    if keys.bore is None:
        return None
    bore = keys.bore * linkage.millimetres
    return Piston(bore, keys.rod * linkage.millimetres if keys.rod else usual_rod(bore, linkage.units.in_inches))


def cylinder_checks(linkage: Linkage, drive: str, keys: Cylinder, chosen: Piston | None) -> Iterator[Check]:
    piston = piston_of(linkage, keys) or chosen
    if piston is None:
        yield Unmade(part=drive, by=Kind.PRESSURE, needs='give its "cylinder" a "bore" and a "pressure"')
        yield buckling_check(linkage, drive, keys.rod and keys.rod * linkage.millimetres, keys)
        return
    rod = amount(piston.rod / linkage.millimetres, linkage.units.length)
    usual = () if keys.rod else (f'a rod of {rod}, which is usual for this bore; give the cylinder its "rod"',)
    for sense in (1, -1):
        yield Pressure(
            part=drive,
            by=Kind.PRESSURE,
            unit=linkage.units.pressure_unit,
            assumes=usual if sense < 0 else (),
            cure="take a larger bore",
            needs="" if keys.pressure else 'give its "cylinder" the "pressure" at hand',
            sense=sense,
            piston=piston,
            count=keys.count,
            force_a_bar=keys.count * float(piston.capacity(1.0, sense)) / linkage.units.newtons,
            at_hand=keys.pressure or math.nan,
        )
    yield buckling_check(linkage, drive, piston.rod, keys, usual)
