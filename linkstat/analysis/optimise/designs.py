"""One design: the mechanism at some parameters, with its goal and its demands along the job."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.judge.catalogue import checks_of, part_checks
from linkstat.analysis.judge.checks import Check, Kind
from linkstat.analysis.judge.ranges import ranges_for_effort
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.judge.wording import obstacle_in_words
from linkstat.analysis.optimise.demands import Demand, misses, ram_checks
from linkstat.analysis.options import Strokes
from linkstat.analysis.sweep.sought import sizes_in
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.drives import Job
from linkstat.model.frames import Frame, Frames
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses, Run
from linkstat.numeric.poses.travel import KnownPoses
from linkstat.numeric.system.assembly import Assembly

POSES = 91


class Fault(NamedTuple):
    """Why a design cannot do the job at all. Faults are counted by `kind`, and few are ever put into words."""

    kind: Hashable
    in_words: Callable[[], str]


class Design(NamedTuple):
    """`curve` is the goal in each pose. `excess` says by what part each demand is missed: zero or less if it is kept.

    With a `fault`, it cannot do the job at all.
    """

    curve: np.ndarray = np.zeros(0)
    excess: Mapping[Demand, float] = {}
    fault: Fault | None = None

    @property
    def missed(self) -> float:
        return sum(max(each, 0.0) for each in self.excess.values())


class _Motion(NamedTuple):
    """The poses of a design over its job; and from the drawn pose, if that lies outside the job."""

    linkage: Linkage
    frames: Frames
    whole: Frames
    strokes: np.ndarray


def _keys(constraint: Constraint) -> list[Any]:
    return [getattr(constraint, each.name) for each in fields(constraint)]


def _has_spikes(linkage: Linkage) -> bool:
    """Whether a peak may lie at a kink between a few even samples. A spring's curve only bends."""
    tables = any(getattr(load, "varies", None) for load in linkage.loads.values())
    return tables or any(getattr(drive.cylinder, "stages", None) for drive in linkage.drives.values())


def _fresh(frames: Frames) -> Frames:
    return {link: Frame(each.anchor, each.position, each.turn, each.wound) for link, each in frames.items()}


class Designer:
    """Tries designs in a few poses each.

    Mountings often leave the links' motion as it is. Its poses are then used again, and only the forces are new.
    """

    def __init__(
        self,
        drive: str,
        joint: str | None,
        case: str | None,
        at: Strokes | None,
        friction: bool,
        load: str | None = None,
    ) -> None:
        self.drive, self._joint, self._case, self._at, self._friction = drive, joint, case, at, friction
        # If given, the goal is the size that this load needs in place of the drive.
        self.load = load
        self._motion: _Motion | None = None
        # The kinds of check that a design need not pass.
        self.eased: frozenset[Kind] = frozenset()

    def measure(self, poses: Poses) -> np.ndarray:
        if self.load:
            return sizes_in(poses, self.load, self.drive)
        return poses.carried(self._joint) if self._joint else poses.combined_at(self.drive)

    def lever(self, linkage: Linkage) -> float:
        """Divides the goal, so that it can be compared with forces."""
        return 1.0 if self._joint else linkage.lever(self.drive)

    def situations(self, mechanism: Mechanism) -> Situations:
        """Raises NoAnswerError if a drive cannot do its job."""
        linkage = mechanism.linkage
        ranges, leader = ranges_for_effort(linkage, self._at, self.drive), linkage.drives.leader(self.drive)[0]
        return Situations(linkage, Scope(ranges=ranges, case=self._case, friction=self._friction, drive=leader))

    def _design(self, checks: Sequence[Check], batches: Sequence[Poses], surveyed: Sequence[Poses] = ()) -> Design:
        """Every design's curve must have one length, so of the `surveyed` poses it takes the extremes alone."""
        between = [self.measure(poses) for poses in surveyed]
        extremes = [np.array([values.min(), values.max()]) for values in between]
        curve = np.concatenate([*(self.measure(poses) for poses in batches), *extremes])
        if self.load and np.isinf(curve).any():
            return Design(fault=Fault("idle", lambda: f"in some pose, no size of {self.load} moves it"))
        if not np.isfinite(curve).all():
            part = self._joint or self.drive
            return Design(fault=Fault("unfixed", lambda: f"statics does not fix the force of {part} in every pose"))
        excess = misses(checks, [*batches, *surveyed], self.eased)
        if unknown := [demand for demand, part in excess.items() if np.isnan(part)]:
            return Design(fault=Fault(unknown[0], lambda: f"statics cannot tell whether {unknown[0].in_words}"))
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
        own, frames, strokes = linkage.parts[self.drive][-1], _fresh(motion.frames), motion.strokes
        if isinstance(own, Distance):
            steps = np.diff(own.measure(_fresh(motion.whole))[0])
            if steps.min() * steps.max() <= 0:
                return Design(fault=Fault("singular", lambda: "it passes a dead centre or a change point"))
            strokes = own.measure(frames)[0]
        run = Run(KnownPoses(Assembly(linkage, linkage.drawn.frames), frames, self.drive), self._case, {})
        ranges = {self.drive: (float(strokes.min()), float(strokes.max()))}
        return self._design([*part_checks(linkage, ranges), *ram_checks(linkage, ranges)], [run.evaluate(strokes)])

    def _remember(self, situations: Situations, poses: Poses) -> None:
        run, linkage = poses.run, situations.linkage
        is_plain = len(linkage.drives) == len(situations.moving) == len(situations.conditions) == 1
        is_plain &= self.load not in linkage.springs  # its unit of size needs the travel
        if is_plain and not (self._friction or run.assembly.steadying or run.assembly.surplus):
            whole = run.evaluate(np.linspace(*run.travel.reached, 2 * POSES)).frames
            self._motion = _Motion(linkage, poses.frames, whole, poses.stroke)

    def design(self, mechanism: Mechanism) -> Design:
        try:
            if self._motion and self._moves_alike(mechanism.linkage):
                return self._in_known_poses(mechanism.linkage, self._motion)
            situations = self.situations(mechanism)
        except NoAnswerError as error:
            return Design(fault=Fault("job", partial(str, error)))
        tries = list(product(situations.conditions, situations.lines))
        has_spikes = _has_spikes(situations.linkage)
        surveys = [situations.survey(line, condition) for condition, line in tries] if has_spikes else []
        batches = [poses for condition, line in tries if (poses := situations.sampled(line, condition, POSES))]
        if situations.obstacles:
            first = situations.obstacles[0]
            return Design(fault=Fault(first.cause, partial(obstacle_in_words, situations, first)))
        if self._motion is None and not has_spikes:
            self._remember(situations, batches[0])
        checks = [*checks_of(situations), *ram_checks(situations.linkage, situations.ranges)]
        return self._design(checks, batches, [survey.poses for survey in surveys if survey])
