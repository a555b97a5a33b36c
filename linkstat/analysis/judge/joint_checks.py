"""The checks of a joint: its rating, and that a contact pushes and a cable pulls."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import ClassVar

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Usage
from linkstat.analysis.judge.virtual_work import usage_of_stop, working_of_stop
from linkstat.analysis.judge.working import Step
from linkstat.analysis.noise import NOISE
from linkstat.model.joints import Push
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value


@dataclass(frozen=True, eq=False, kw_only=True)
class JointRating(PoseCheck):
    terms = (("force of the joint", "F"), ("its rating", "F_max"))

    rating: float

    def usage(self, poses: Poses) -> Usage:
        return Usage(poses.carried(self.part), self.rating)

    def excess(self, poses: Poses) -> Value:
        return poses.carried(self.part) - self.rating


@dataclass(frozen=True, eq=False, kw_only=True)
class OneSided(PoseCheck):
    """As for overturning, the loads that would open the joint are set against those that keep it shut."""

    limit_follows_loads: ClassVar[bool] = True

    push: Push

    def _pressing(self, poses: Poses) -> Value:
        return self.push.size(poses.along(self.part), poses.moments[self.part])

    def _away(self, poses: Poses) -> Opening:
        rates = dict(zip(poses.run.linkage.parts[self.part], self.push, strict=False))
        return lambda each: rates.get(each, 0.0)

    def usage(self, poses: Poses) -> Usage:
        return usage_of_stop(poses, self._away(poses), self._pressing(poses), poses.largest)

    def working(self, poses: Poses) -> list[Step]:
        return working_of_stop(poses, self._away(poses), self._pressing(poses), poses.largest, self.unit)

    def excess(self, poses: Poses) -> Value:
        return -self._pressing(poses) - NOISE * poses.largest


def joint_checks(linkage: Linkage, unfixed: Collection[str]) -> Iterator[Check]:
    """A one-sided joint among the `unfixed` is left to the checks of standing."""
    for key, joint in linkage.joints.items():
        if joint.rating:
            yield JointRating(
                part=key, by=Kind.RATING, unit=linkage.units.force, cure="take a stronger one", rating=joint.rating
            )
        if key in unfixed:
            continue
        for push in joint.pushes(linkage.places):
            pushes = joint.only_sense > 0
            yield OneSided(
                part=key,
                by=Kind.LIFTS if pushes else Kind.SLACK,
                unit=linkage.units.force,
                cure="add weight on that side, or hold it down" if pushes else "keep a load on it, or take a rod",
                push=push,
            )
