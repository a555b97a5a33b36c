"""The check that a mechanism, let go, stays against an end of its range."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.ranges import Ranges
from linkstat.analysis.judge.virtual_work import usage_of_stop, working_of_stop
from linkstat.analysis.judge.working import Step
from linkstat.analysis.noise import NOISE
from linkstat.analysis.sweep import range_of
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value

# A stroke within this part of the travel of an end is at that end.
_AT_END = 1e-7


@dataclass(frozen=True, eq=False, kw_only=True)
class Stays(PoseCheck):
    """The loads that would move it off its stop, against those that press it there. It applies in that pose alone."""

    limit_follows_loads: ClassVar[bool] = True

    stroke: float
    # The way from the range into the stop: +1 at its upper end, and −1 at its lower.
    sense: int
    travel: float

    def _pressing(self, poses: Poses) -> Value:
        is_at_end = abs(poses.stroke_of(self.part) - self.stroke) <= _AT_END * self.travel
        is_let_go = is_at_end & poses.is_static
        return np.where(is_let_go, -self.sense * poses.combined_at(self.part), np.nan)

    def _away(self, poses: Poses) -> Opening:
        linkage = poses.run.linkage
        away = -self.sense / linkage.drives.opening(self.part)
        ratios = {key: away * ratio for key, ratio in linkage.drives.coupled(self.part).items()}
        return poses.run.assembly.driven(ratios)

    def _scale(self, poses: Poses) -> Value:
        return poses.largest * poses.run.linkage.lever(self.part)

    def usage(self, poses: Poses) -> Usage:
        return usage_of_stop(poses, self._away(poses), self._pressing(poses), self._scale(poses))

    def working(self, poses: Poses) -> list[Step]:
        return working_of_stop(poses, self._away(poses), self._pressing(poses), self._scale(poses), self.unit)

    def excess(self, poses: Poses) -> Value:
        return -self._pressing(poses) / poses.run.linkage.lever(self.part) - NOISE * poses.largest


def stay_checks(linkage: Linkage, ranges: Ranges) -> Iterator[Check]:
    for key, drive in linkage.drives.items():
        if drive.stays is None:
            continue
        ends, (leader, ratio) = range_of(linkage, key), linkage.drives.leader(key)
        if ends is None or ends[0] == ends[1]:
            yield Unmade(part=key, by=Kind.STAYS, needs='give the drive a "range"')
            continue
        travel, searched = abs(ends[1] - ends[0]), [ratio * end for end in ranges[leader]]
        for name, end, other in (("start", *ends), ("end", *ends[::-1])):
            if drive.stays not in (name, "both"):
                continue
            if min(abs(end - each) for each in searched) > _AT_END * travel:
                yield Unmade(part=key, by=Kind.STAYS, needs=f"ask over the whole range of {key}, up to its {name}")
                continue
            yield Stays(
                part=key,
                by=Kind.STAYS,
                unit=linkage.drives.effort_unit(key),
                assumes=("no help from friction or a latch in staying there",),
                cure="change the spring or its mounting, or add a latch",
                stroke=end,
                sense=1 if end > other else -1,
                travel=travel,
            )
