"""The checks of a cylinder with one piston: its pressure, and its rod."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from linkstat.analysis.judge.buckling import buckling_check
from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.elements.cylinder import Piston, usual_rod
from linkstat.model.drives import Cylinder
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import amount


@dataclass(frozen=True, eq=False, kw_only=True)
class Pressure(PoseCheck):
    """While the cylinder pushes (`sense` +1) or pulls."""

    sense: int
    # The force of all its pistons for each bar, in the file's unit.
    force_a_bar: float
    # NaN if the file does not say.
    at_hand: float

    def usage(self, poses: Poses) -> Usage:
        return Usage(self.sense * poses.efforts[self.part] / self.force_a_bar, self.at_hand)

    def excess(self, poses: Poses) -> Value:
        return self.sense * poses.efforts[self.part] - self.at_hand * self.force_a_bar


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
            force_a_bar=keys.count * float(piston.capacity(1.0, sense)) / linkage.units.newtons,
            at_hand=keys.pressure or math.nan,
        )
    yield buckling_check(linkage, drive, piston.rod, keys, usual)
