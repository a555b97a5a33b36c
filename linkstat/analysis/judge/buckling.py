"""Buckling: the load that a member bears, and the check of a piston rod or a spindle."""

from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.elements.spindle import BUCKLING_ASSUMES, BUCKLING_SAFETY, buckling_load, buckling_stress
from linkstat.model.constraints import Distance
from linkstat.model.drives import Cylinder, Screw
from linkstat.model.linkage import Linkage
from linkstat.model.steel import Member
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

# In mm. A ram may be drawn shorter than nothing only in a pose that cannot be reached.
_SHORTEST_STRUT = 1e-9


def critical_load(member: Member, length: Value) -> Value:
    """In N, of all its pieces, without safety. Each buckles alone about its weaker axis, over `length` in mm."""
    stress = buckling_stress(length / member.gyration, member.yield_stress, member.elasticity)
    return stress * member.area


@dataclass(frozen=True, eq=False, kw_only=True)
class Buckling(PoseCheck):
    """Of a piston rod or a spindle's core, `count` of them side by side. Its sizes are in mm."""

    diameter: float
    length: float
    count: int
    # Whether the length changes with the stroke.
    extends: bool

    def usage(self, poses: Poses) -> Usage:
        linkage = poses.run.linkage
        growth = linkage.millimetres * poses.stroke_of(self.part) if self.extends else 0.0
        critical = self.count * buckling_load(self.diameter, np.maximum(self.length + growth, _SHORTEST_STRUT))
        effort = poses.efforts[self.part]
        # Where statics cannot share the effort between coupled drives, each is taken to bear it all.
        pressing = np.where(np.isnan(effort), poses.combined_at(self.part), effort)
        if self.part in linkage.drives.sliders:  # it is not known which end takes the thrust
            pressing = abs(pressing)
        return Usage(pressing, critical / BUCKLING_SAFETY / linkage.units.newtons)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return value - limit


def buckling_check(
    linkage: Linkage, drive: str, diameter: float | None, keys: Screw | Cylinder, assumes: tuple[str, ...] = ()
) -> Check:
    own, is_screw = linkage.parts[drive][-1], isinstance(keys, Screw)
    length = keys.length or (own.length if isinstance(own, Distance) else None)
    if diameter is None or length is None:
        lacking = "length" if diameter else "core_diameter" if is_screw else "bore"
        needs = f'give the "{"screw" if is_screw else "cylinder"}" of {drive} its "{lacking}"'
        return Unmade(part=drive, by=Kind.BUCKLING, needs=needs)
    return Buckling(
        part=drive,
        by=Kind.BUCKLING,
        unit=linkage.units.force,
        assumes=(*assumes, BUCKLING_ASSUMES),
        cure=f"take a thicker or shorter {'spindle' if is_screw else 'rod'}",
        diameter=diameter,
        length=length * linkage.millimetres,
        count=keys.count,
        extends=not is_screw or keys.length is None,
    )
