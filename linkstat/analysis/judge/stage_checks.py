"""The checks of a telescopic ram: the pressure in the stage that moves, buckling, and whether the stages reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from linkstat.analysis.judge.buckling import buckling_check
from linkstat.analysis.judge.checks import Check, FixedCheck, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.cylinder_checks import pressure_working
from linkstat.analysis.judge.ranges import NEEDS_RANGE, Ranges, file_range
from linkstat.analysis.judge.working import Step, single
from linkstat.elements.cylinder import Telescope
from linkstat.model.drives import Cylinder
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import amount

# In N/mm².
_BAR = 0.1
# A pull below this part of the largest force is rounding.
_NO_PULL = 1e-9
# A stroke that passes an end by less than this part of the travel does so through rounding.
_AT_END = 1e-8
_ORDER = "that the ram is closed at the short end of its range, and that its largest stage goes out first"


@dataclass(frozen=True, eq=False, kw_only=True)
class StagePressure(PoseCheck):
    """While `count` rams push (`sense` +1) or pull."""

    sense: int
    telescope: Telescope
    count: int
    # NaN if the file does not say.
    at_hand: float

    def _force_a_bar(self, poses: Poses) -> Value:
        area = self.telescope.area(self.sense, poses.stroke_of(self.part))
        return self.count * area * _BAR / poses.run.linkage.units.newtons

    def usage(self, poses: Poses) -> Usage:
        return Usage(self.sense * poses.efforts[self.part] / self._force_a_bar(poses), self.at_hand)

    def excess(self, poses: Poses) -> Value:
        return self.sense * poses.efforts[self.part] - self.at_hand * self._force_a_bar(poses)

    def working(self, poses: Poses) -> list[Step]:
        area = single(self.telescope.area(self.sense, poses.stroke_of(self.part)))
        moving = min(self.telescope.pistons, key=lambda piston: abs(piston.area(self.sense) - area))
        return pressure_working(poses, self.part, moving, count=self.count, sense=self.sense, at_hand=self.at_hand)


@dataclass(frozen=True, eq=False, kw_only=True)
class PushesOnly(PoseCheck):
    """No pressure makes a single-acting ram pull."""

    # Its utilisation leaps from nothing to no bound, so only its excess can be followed.
    limit_follows_loads: ClassVar[bool] = True
    terms = (("pull", "F"), ("what a single-acting ram can pull", "F_max"))

    def usage(self, poses: Poses) -> Usage:
        return Usage(self.excess(poses), 0.0)

    def excess(self, poses: Poses) -> Value:
        return -poses.efforts[self.part] - _NO_PULL * poses.largest


@dataclass(frozen=True, eq=False, kw_only=True)
class StagesReach(FixedCheck):
    """The stages together must give the travel."""

    limit_in_words = "travel of all its stages"


def _buckling(linkage: Linkage, drive: str, keys: Cylinder) -> Check:
    """The tubes' walls are not known. A bar that is everywhere as thin as the last stage errs on the safe side."""
    rod = keys.rod or keys.all_stages[-1].rod
    if rod is None:
        needs = f'give the "cylinder" of {drive} its "rod": a solid bar that is no stiffer than any of its stages'
        return Unmade(part=drive, by=Kind.BUCKLING, needs=needs)
    bar = f"stages without play, each at least as stiff as a solid rod of {amount(rod, linkage.units.length)}"
    return buckling_check(linkage, drive, rod * linkage.millimetres, keys, (bar,))


def stage_checks(linkage: Linkage, drive: str, keys: Cylinder, telescope: Telescope) -> Iterator[Check]:
    needs = "" if telescope.ends else f"{NEEDS_RANGE}, which tells where each stage moves"
    for sense in (1, -1) if telescope.pulls else (1,):
        yield StagePressure(
            part=drive,
            by=Kind.PRESSURE,
            unit=linkage.units.pressure_unit,
            assumes=(_ORDER,),
            cure="take larger stages",
            needs=needs if keys.pressure else 'give its "cylinder" the "pressure" at hand',
            sense=sense,
            telescope=telescope,
            count=keys.count,
            at_hand=keys.pressure or math.nan,
        )
    if not telescope.pulls:
        yield PushesOnly(
            part=drive,
            by=Kind.PRESSURE,
            unit=linkage.units.force,
            cure='a telescopic ram cannot pull; keep the load on it, or give each of its stages a "rod"',
        )
    yield _buckling(linkage, drive, keys)


def stages_reach(linkage: Linkage, drive: str, telescope: Telescope, ranges: Ranges) -> Iterator[Check]:
    """Stages that share the file's range give it by that very fact, unless a question asks for more."""
    leader, ratio = linkage.drives.leader(drive)
    strokes = [ratio * end for end in (*ranges[leader], *(file_range(linkage, leader) or ()))]
    closed, out = telescope.ends[0], telescope.ends[-1]
    near, keys = _AT_END * (out - closed), linkage.drives[drive].cylinder
    # What is left over at the long end is of no use at the short one.
    needed = max(*strokes, out) - min(strokes) if min(strokes) < closed - near else max(strokes) - closed
    if (keys and keys.all_stages[0].travel) or needed > out - closed + near:
        yield StagesReach(
            part=drive,
            by=Kind.FIT,
            unit=linkage.units.length,
            cure='its "stages" cannot give so much; lengthen them, add one, or shorten the range',
            what="travel",
            value=needed,
            limit=out - closed,
        )
