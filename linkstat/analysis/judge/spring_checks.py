"""The check that a spring keeps to the lengths that its limits allow, and that its curve covers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from linkstat.analysis.judge.checks import ROUNDING, Check, Kind, PoseCheck, Usage
from linkstat.analysis.judge.working import Step, given, ratio
from linkstat.analysis.springs import covered_lengths, linear_springs
from linkstat.model.linkage import Linkage
from linkstat.model.springs import Spring
from linkstat.numeric.forces.run import Poses
from linkstat.plane import XY, Value

# An excess is a force. For a length, any force would do that stands well above the rounding of the others.
_NEWTONS = 1e6
_CURES = {
    "limits": "move its ends, or take another spring",
    "curve": 'its "curve" ends there; add rows to it, or move its ends',
}


class _AtLeast(Usage):
    """Its limit is the least that is allowed."""

    @property
    def utilisation(self) -> np.ndarray:
        return Usage(self.limit, self.value).utilisation


@dataclass(frozen=True, eq=False, kw_only=True)
class SpringLength(PoseCheck):
    of_pose_alone: ClassVar[bool] = True

    limit: float
    # What sets the limit: the spring's "limits" or its "curve".
    set_by: str

    def usage(self, poses: Poses) -> Usage:
        linkage = poses.run.linkage
        spring = linkage.springs[self.part]
        assert isinstance(spring, Spring)
        length = np.broadcast_to(spring.length(linkage.site, poses.frames), poses.stroke.shape)
        return _AtLeast(length, self.limit) if self.is_floor else Usage(length, self.limit)

    def working(self, poses: Poses) -> list[Step]:
        length = given("length of the spring", "L", self.usage(poses).value, self.unit)
        if self.is_floor:
            least = given(f"the least, by its {self.set_by}", "L_min", self.limit, self.unit)
            return [length, least, ratio(least, length)]
        most = given(f"the most, by its {self.set_by}", "L_max", self.limit, self.unit)
        return [length, most, ratio(length, most)]

    def excess(self, poses: Poses) -> Value:
        return (self.usage(poses).utilisation - 1 - ROUNDING) * _NEWTONS / poses.run.linkage.units.newtons


def _between(linkage: Linkage, key: str, lengths: XY, set_by: str) -> Iterator[Check]:
    for limit, is_floor in zip(lengths, (True, False), strict=True):
        if limit < math.inf and (limit > 0 or not is_floor):
            yield SpringLength(
                table="loads",
                part=key,
                by=Kind.LENGTH,
                unit=linkage.units.length,
                cure=_CURES[set_by],
                set_by=set_by,
                limit=limit,
                is_floor=is_floor,
            )


def spring_checks(linkage: Linkage) -> Iterator[Check]:
    for key, spring in linear_springs(linkage, None).items():
        least, most = spring.limits.length if spring.limits else (0.0, math.inf)
        yield from _between(linkage, key, (least, most), "limits")
        # An end of the curve matters only where the limits let the spring pass it.
        shortest, longest = covered_lengths(spring)
        ends = (shortest if shortest > least else 0.0, longest if longest < most else math.inf)
        yield from _between(linkage, key, ends, "curve")
