"""The checks of a drive: pressure, buckling, its rating, whether its travel fits, and whether its thread locks."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.checks import Check, FixedCheck, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.ranges import Ranges, file_range, moving_drives
from linkstat.analysis.judge.threads import spindles
from linkstat.elements.cylinder import Piston, usual_rod
from linkstat.elements.spindle import BUCKLING_ASSUMES, BUCKLING_SAFETY, FRICTION, buckling_load
from linkstat.model.constraints import Distance
from linkstat.model.drives import Cylinder, Screw
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import amount

NEEDS_RANGE = 'give the drive a "range"'
# In mm. A ram may be drawn shorter than nothing only in a pose that cannot be reached.
_SHORTEST_STRUT = 1e-9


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


@dataclass(frozen=True, eq=False, kw_only=True)
class DriveRating(PoseCheck):
    # NaN if the file does not say.
    rating: float

    def usage(self, poses: Poses) -> Usage:
        return Usage(abs(poses.efforts[self.part]), self.rating)

    def excess(self, poses: Poses) -> Value:
        return (abs(poses.efforts[self.part]) - self.rating) / poses.run.linkage.lever(self.part)


@dataclass(frozen=True, eq=False, kw_only=True)
class InsideCylinder(FixedCheck):
    """A piston cannot travel further than its cylinder is long."""


def piston_of(linkage: Linkage, keys: Cylinder) -> Piston | None:
    if keys.bore is None:
        return None
    bore = keys.bore * linkage.millimetres
    return Piston(bore, keys.rod * linkage.millimetres if keys.rod else usual_rod(bore, linkage.units.in_inches))


def _buckling(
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


def _cylinder_checks(linkage: Linkage, drive: str, keys: Cylinder, chosen: Piston | None) -> Iterator[Check]:
    piston = piston_of(linkage, keys) or chosen
    if piston is None:
        yield Unmade(part=drive, by=Kind.PRESSURE, needs='give its "cylinder" a "bore" and a "pressure"')
        yield _buckling(linkage, drive, keys.rod and keys.rod * linkage.millimetres, keys)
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
    yield _buckling(linkage, drive, piston.rod, keys, usual)


def extents(linkage: Linkage, drive: str, ranges: Ranges) -> dict[str, float]:
    """A drive's `travel` over these ranges; and for one between two ends, its `closed_length` and `open_length`."""
    leader, ratio = linkage.drives.leader(drive)
    low, high = sorted(ratio * end for end in ranges[leader])
    own, found = linkage.parts[drive][-1], {"travel": high - low}
    if isinstance(own, Distance):
        found |= {"closed_length": own.length + low, "open_length": own.length + high}
    return found


def _fit_checks(linkage: Linkage, drive: str, ranges: Ranges) -> Iterator[Check]:
    leader = linkage.drives.leader(drive)[0]
    if leader not in moving_drives(ranges):  # a drive that is held for this question must fit all the same
        ranges = {leader: file_range(linkage, leader) or ranges[leader]}
    keys, sizes, unit = linkage.drives[drive], extents(linkage, drive, ranges), linkage.drives.stroke_unit(drive)
    limits = {name: allowed for name in sizes if (allowed := getattr(keys.limits, name, None))}
    if limits and not sizes["travel"]:
        yield Unmade(part=drive, by=Kind.FIT, needs=NEEDS_RANGE)
        return
    for name, (least, most) in limits.items():
        for limit, is_floor in ((most, False), (least, True)):
            if limit > 0 or not is_floor:
                yield FixedCheck(
                    part=drive,
                    by=Kind.FIT,
                    unit=unit,
                    cure="move its ends; see `optimise`",
                    what=name.replace("_", " "),
                    value=sizes[name],
                    limit=limit,
                    is_floor=is_floor,
                )
    if keys.cylinder and sizes["travel"] and "closed_length" in sizes:
        yield InsideCylinder(
            part=drive,
            by=Kind.FIT,
            unit=unit,
            cure="it does not fit inside the closed cylinder; move its ends, or take a telescopic cylinder",
            what="travel",
            value=sizes["travel"],
            limit=sizes["closed_length"],
        )


def _screw_checks(linkage: Linkage, drive: str, keys: Screw) -> Iterator[Check]:
    spindle = spindles(linkage, drive)[drive]
    usual = f'a friction of {FRICTION} in the thread; give the screw its "friction"'
    yield FixedCheck(
        part=drive,
        by=Kind.LOCKS,
        unit="°",
        assumes=(usual,) if keys.friction is None else (),
        cure="it needs a brake, or a finer lead",
        what="lead angle",
        value=math.degrees(spindle.lead_angle),
        limit=math.degrees(spindle.friction_angle),
    )
    yield _buckling(linkage, drive, spindle.thread.core_diameter, keys)


def drive_checks(linkage: Linkage, ranges: Ranges, chosen: Mapping[str, Piston]) -> Iterator[Check]:
    """`chosen` are the pistons of cylinders that name no bore."""
    for key, drive in linkage.drives.items():
        if drive.cylinder:
            yield from _cylinder_checks(linkage, key, drive.cylinder, chosen.get(key))
        elif screw := linkage.drives.screw(key):
            yield from _screw_checks(linkage, key, screw)
        yield from _fit_checks(linkage, key, ranges)
        if drive.rating or not (drive.cylinder or linkage.joints[key].rating):
            yield DriveRating(
                part=key,
                by=Kind.RATING,
                unit=linkage.drives.effort_unit(key),
                cure="take a stronger one",
                needs="" if drive.rating else 'give its drive a "rating"',
                rating=drive.rating or math.nan,
            )
