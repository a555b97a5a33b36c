"""The checks of a joint: its rating, and that a contact pushes and a cable pulls."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Usage
from linkstat.analysis.noise import NOISE
from linkstat.model.joints import Push
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value


@dataclass(frozen=True, eq=False, kw_only=True)
class JointRating(PoseCheck):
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

    def _opening(self, poses: Poses) -> Value:
        """By virtual work: the sum of the shares of those loads that take force off the joint. Friction is one."""
        linkage, assembly, frames = poses.run.linkage, poses.run.assembly, poses.frames
        rates = dict(zip(linkage.parts[self.part], self.push, strict=False))
        motion = assembly.motion(frames, lambda each: rates.get(each, 0.0), poses.stroke.shape)
        works: dict[str, Value] = defaultdict(float)
        for load in poses.loads:
            share = assembly.equations.share(load.link, frames, load.at, load.force, load.moment)
            works[load.id] = works[load.id] + assembly.equations.rate([(load.link, share)], motion)
        by_friction = -self._pressing(poses) - sum(works.values())
        return sum(np.maximum(work, 0) for work in (*works.values(), by_friction))

    def usage(self, poses: Poses) -> Usage:
        pressing = self._pressing(poses)
        opening = self._opening(poses)
        is_noise = opening <= NOISE * poses.largest
        return Usage(np.where(is_noise, 0.0, opening), opening + pressing)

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
