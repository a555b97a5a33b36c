"""One design: the mechanism at some parameters, with its goal and its demands along the job."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.capacity.bounds import joint_bounds
from linkstat.analysis.envelope import Envelope, Ranges, ranges_of
from linkstat.analysis.options import Strokes, strokes_of
from linkstat.analysis.size.demands import limits_of
from linkstat.analysis.sweep import range_of
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.drives import Job
from linkstat.model.frames import Frame, Frames
from linkstat.model.linkage import Linkage
from linkstat.numeric.assembly import Assembly
from linkstat.numeric.run import Poses, Run
from linkstat.numeric.travel import Given
from linkstat.words import amount

POSES = 91


class Design(NamedTuple):
    """`curve` is the goal in each pose. `excess` says by what part each demand is missed: zero or less if it is kept.

    With a `fault`, it cannot do the job at all.
    """

    curve: np.ndarray = np.zeros(0)
    excess: Mapping[str, float] = {}
    fault: str = ""

    @property
    def missed(self) -> float:
        return sum(max(each, 0.0) for each in self.excess.values())


class _Motion(NamedTuple):
    """The poses of a design over its job; and from the drawn pose, if that lies outside the job."""

    linkage: Linkage
    frames: Frames
    whole: Frames
    ranges: Ranges


def _keys(constraint: Constraint) -> list[Any]:
    return [getattr(constraint, each.name) for each in fields(constraint)]


def _fresh(frames: Frames) -> Frames:
    return {link: Frame(each.anchor, each.position, each.turn, each.wound) for link, each in frames.items()}


class Judge:
    """Mountings often leave the links' motion as it is. Its poses are then used again, and only the forces are new."""

    def __init__(self, drive: str, joint: str | None, case: str | None, at: Strokes | None, friction: bool) -> None:
        self.drive, self._joint, self._case, self._at, self._friction = drive, joint, case, at, friction
        self._motion: _Motion | None = None

    def measure(self, poses: Poses) -> np.ndarray:
        return poses.carried(self._joint) if self._joint else poses.combined_at(self.drive)

    def envelope(self, mechanism: Mechanism) -> Envelope:
        """Raises NoAnswerError if the design cannot do the whole job."""
        linkage = mechanism.linkage
        ranges, leader = ranges_of(linkage, self._at), linkage.drives.leader(self.drive)[0]
        if (
            linkage.drives.turns(leader)
            and range_of(linkage, leader) is None
            and leader not in strokes_of(linkage, self._at)
        ):
            ranges[leader] = 0.0, 360.0
        envelope = Envelope(mechanism, ranges, self._case, self._friction, leader)
        if envelope.fault:
            raise NoAnswerError(envelope.fault)
        if any(swept.travel.singular for swept in envelope.sweeps):
            raise NoAnswerError("it passes a dead centre or a change point")
        return envelope

    def _design(self, linkage: Linkage, ranges: Ranges, runs: Sequence[Poses]) -> Design:
        curve, excess = np.concatenate([self.measure(poses) for poses in runs]), {}
        if not np.isfinite(curve).all():
            return Design(fault=f"statics does not fix the force of {self._joint or self.drive} in every pose")
        for drive, name, value, (least, most) in limits_of(linkage, ranges):
            unit, scale = linkage.drives.stroke_unit(drive), max(abs(least), abs(most)) or 1.0
            excess[f"the {name} of {drive} is at most {amount(most, unit)}"] = (value - most) / scale
            if least > 0:
                excess[f"the {name} of {drive} is at least {amount(least, unit)}"] = (least - value) / scale
        for bound in joint_bounds(linkage):
            words = {"rating": "keeps within its rating", "lifts": "does not lift", "slack": "stays taut"}[bound.by]
            worst = max(float(np.max(bound.excess(poses) / (poses.largest.max() or 1))) for poses in runs)
            if np.isnan(worst):
                return Design(fault=f"statics cannot tell whether {bound.joint} {words}")
            key = f"{bound.joint} {words}"
            excess[key] = max(worst, excess.get(key, worst))
        return Design(curve, excess)

    def _moves_alike(self, linkage: Linkage) -> bool:
        if self._motion is None:
            return False
        known, job = self._motion.linkage, linkage.drives[self.drive].range
        alike = job == known.drives[self.drive].range and linkage.drives.leaders == known.drives.leaders
        if isinstance(job, Job):
            alike &= linkage.places.get(job.point or "") == known.places.get(job.point or "")
        return alike and all(
            type(new) is type(old) and _keys(new) == _keys(old)
            for new, old in zip(linkage.constraints, known.constraints, strict=True)
            if not (isinstance(job, Job) and isinstance(new, Distance) and new.joint == self.drive)
        )

    def _in_known_poses(self, linkage: Linkage, motion: _Motion) -> Design:
        own, frames, ranges = linkage.parts[self.drive][-1], _fresh(motion.frames), motion.ranges
        if isinstance(own, Distance):
            steps = np.diff(own.measure(_fresh(motion.whole))[0])
            if steps.min() * steps.max() <= 0:
                return Design(fault="it passes a dead centre or a change point")
            ends = own.measure(frames)[0][[0, -1]]
            ranges = {self.drive: (float(ends.min()), float(ends.max()))}
        run = Run(Given(Assembly(linkage, linkage.drawn.frames), frames), self._case, {})
        return self._design(linkage, ranges, [run.evaluate(np.zeros(POSES))])

    def _remember(self, envelope: Envelope, poses: Poses) -> None:
        swept, linkage = envelope.sweeps[0], envelope.linkage
        plain = len(linkage.drives) == 1 and envelope.moving and not (self._friction or swept.run.speeds)
        if plain and not swept.run.assembly.steadying and not swept.run.assembly.surplus:
            whole = swept.run.evaluate(np.linspace(*swept.travel.reached, 2 * POSES)).frames
            self._motion = _Motion(linkage, poses.frames, whole, envelope.ranges)

    def __call__(self, mechanism: Mechanism) -> Design:
        linkage = mechanism.linkage
        try:
            if self._motion and self._moves_alike(linkage):
                return self._in_known_poses(linkage, self._motion)
            envelope = self.envelope(mechanism)
        except NoAnswerError as error:
            return Design(fault=str(error))
        runs = [
            swept.run.evaluate(np.linspace(*swept.asked, POSES), slip)
            for swept in envelope.sweeps
            for slip in envelope.slips
        ]
        if self._motion is None:
            self._remember(envelope, runs[0])
        return self._design(linkage, envelope.ranges, runs)
