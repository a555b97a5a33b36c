"""The checks of a drive: those of its cylinder or spindle, its rating, and whether its travel fits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from linkstat.analysis.judge.buckling import buckling_check
from linkstat.analysis.judge.checks import Check, FixedCheck, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.cylinder_checks import cylinder_checks
from linkstat.analysis.judge.ranges import NEEDS_RANGE, Ranges, file_range, moving_drives
from linkstat.analysis.judge.stage_checks import stage_checks, stages_reach
from linkstat.analysis.judge.threads import spindles
from linkstat.analysis.judge.working import Step, given, ratio, worked
from linkstat.analysis.stages import telescope_of
from linkstat.elements.cylinder import Piston, Telescope
from linkstat.elements.spindle import FRICTION, Spindle
from linkstat.model.constraints import Distance
from linkstat.model.drives import Screw
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value


@dataclass(frozen=True, eq=False, kw_only=True)
class DriveRating(PoseCheck):
    terms = (("effort of the drive", "P"), ("its rating", "P_max"))

    # NaN if the file does not say.
    rating: float

    def usage(self, poses: Poses) -> Usage:
        return Usage(abs(poses.efforts[self.part]), self.rating)

    def excess(self, poses: Poses) -> Value:
        return (abs(poses.efforts[self.part]) - self.rating) / poses.run.linkage.lever(self.part)


@dataclass(frozen=True, eq=False, kw_only=True)
class InsideCylinder(FixedCheck):
    """A piston cannot travel further than its cylinder is long."""

    limit_in_words = "closed length, between the eyes"


@dataclass(frozen=True, eq=False, kw_only=True)
class ThreadLocks(FixedCheck):
    spindle: Spindle

    def working(self, poses: Poses | None = None) -> list[Step]:
        thread, friction = self.spindle.thread, self.spindle.friction
        lead = worked(
            "lead angle", "α = atan({P} / (π × {d2}))", self.value, "°", P=thread.lead, d2=thread.pitch_diameter
        )
        rough = worked("friction angle", "ρ = atan({μ} / cos({β} / 2))", self.limit, "°", μ=friction, β=thread.angle)
        return [
            given("lead", "P", thread.lead, "mm"),
            given("pitch diameter", "d2", thread.pitch_diameter, "mm"),
            given("angle between the flanks", "β", thread.angle, "°"),
            given("coefficient of friction", "μ", friction),
            lead,
            rough,
            ratio(lead, rough),
        ]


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
        strokes = (*ranges[leader], *(file_range(linkage, leader) or ()))
        ranges = {leader: (min(strokes), max(strokes))}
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
    if telescope := telescope_of(linkage, drive):
        yield from _stages_fit(linkage, drive, telescope, ranges)
    elif keys.cylinder and sizes["travel"] and "closed_length" in sizes:
        yield InsideCylinder(
            part=drive,
            by=Kind.FIT,
            unit=unit,
            cure="it does not fit inside the closed cylinder; move its ends, or take a telescopic cylinder",
            what="travel",
            value=sizes["travel"],
            limit=sizes["closed_length"],
        )


def _stages_fit(linkage: Linkage, drive: str, telescope: Telescope, ranges: Ranges) -> Iterator[Check]:
    if not telescope.ends:
        yield Unmade(part=drive, by=Kind.FIT, needs=NEEDS_RANGE)
        return
    yield from stages_reach(linkage, drive, telescope, ranges)
    if isinstance(own := linkage.parts[drive][-1], Distance):
        yield InsideCylinder(
            part=drive,
            by=Kind.FIT,
            unit=linkage.units.length,
            cure="it does not fit inside the closed cylinder; move its ends, or take more stages",
            what="longest stage",
            value=max(telescope.travels),
            limit=own.length + telescope.ends[0],
        )


def _screw_checks(linkage: Linkage, drive: str, keys: Screw) -> Iterator[Check]:
    spindle = spindles(linkage, drive)[drive]
    usual = f'a friction of {FRICTION} in the thread; give the screw its "friction"'
    yield ThreadLocks(
        spindle=spindle,
        part=drive,
        by=Kind.LOCKS,
        unit="°",
        assumes=(usual,) if keys.friction is None else (),
        cure="it needs a brake, or a finer lead",
        what="lead angle",
        value=math.degrees(spindle.lead_angle),
        limit=math.degrees(spindle.friction_angle),
    )
    yield buckling_check(linkage, drive, spindle.thread.core_diameter, keys)


def drive_checks(linkage: Linkage, ranges: Ranges, chosen: Mapping[str, Piston]) -> Iterator[Check]:
    """`chosen` are the pistons of cylinders that name no bore."""
    for key, drive in linkage.drives.items():
        if drive.cylinder and (telescope := telescope_of(linkage, key)):
            yield from stage_checks(linkage, key, drive.cylinder, telescope)
        elif drive.cylinder:
            yield from cylinder_checks(linkage, key, drive.cylinder, chosen.get(key))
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
