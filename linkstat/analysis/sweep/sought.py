"""`sweep --find`: in each pose, the size of a load at which the swept drive has nothing to do."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from linkstat.analysis.noise import NOISE
from linkstat.analysis.options import SENSES
from linkstat.analysis.sizes import at_unit_size, pick_load
from linkstat.errors import InputError, NoAnswerError
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.forces.run import Poses, Run, Slip
from linkstat.numeric.poses.balance import Balance
from linkstat.plane import Value
from linkstat.words import listed

# A load does no work if it relieves the drive by less than this part of its own size.
NO_WORK = 1e-9
# With friction, a size is found once the drive is left with less than this part of the largest force.
_LET_GO = 1e-11
_MOST_ROUNDS = 40
FOUND_WAYS = {"forward": "moving it", "backward": "giving way"}


def _written_force(linkage: Linkage, key: str, frames: Frames) -> Value:
    return next(load for load in linkage.as_written.applied(frames) if load.id == key).size(linkage.size)


def _strained_pose(run: Run, spring: str) -> Frames:
    """A spring that is slack as drawn may not be at an end of the stroke."""
    ends = (run.travel.pose(stroke)[0].frames for stroke in run.travel.reached)
    return max([run.linkage.drawn.frames, *ends], key=lambda frames: _written_force(run.linkage, spring, frames))


class SoughtLoad:
    """The load whose size is wanted, in place of the effort of `drive`. In `linkage` it has the size 1, in `unit`."""

    def __init__(self, run: Run, name: str, drive: str) -> None:
        linkage = run.linkage
        self.id, self.drive = pick_load(linkage, name, run.case), drive
        if len(coupled := linkage.drives.coupled(drive)) > 1:
            raise NoAnswerError(
                f"{listed(coupled, 'drive')} are coupled, so one cannot be let go; use `rest` or `capacity`"
            )
        frames = _strained_pose(run, self.id) if self.id in linkage.springs else linkage.drawn.frames
        self.linkage, self.unit = at_unit_size(linkage, self.id, frames)
        # The force that a size of 1 stands for.
        self.unit_force = float(_written_force(self.linkage, self.id, frames))

    def applied(self, frames: Frames) -> list[Applied]:
        return [load for load in self.linkage.applied(frames) if load.id == self.id]

    def size(self, frames: Frames) -> Value:
        """In these poses, since a spring's changes with its length. As for `solve`, `varies` then multiplies it."""
        return _written_force(self.linkage, self.id, frames) / self.unit_force


class FindingRun(Run):
    """The same run, but its poses bear the sought load at the size that is found in each."""

    def __init__(self, run: Run, load: str, drive: str) -> None:
        vars(self).update(vars(run))
        self.sought = sought = SoughtLoad(run, load, drive)
        if run.moves and sought.id not in run.linkage.loads:
            raise InputError(
                f"find: at a speed or an acceleration, the weight {sought.id} would change the inertia too; "
                "give a speed of 0 and no acceleration"
            )
        if free := Balance(run.assembly, run.case).free:
            raise NoAnswerError(
                f"{listed(dict.fromkeys(each.target for each in free), 'link')} can move freely, so the poses may "
                f"depend on the size of {sought.id}; hold that motion with a joint, or use `solve --find` in one pose"
            )

    def applied(self, frames: Frames, factors: Mapping[str, Value]) -> list[Applied]:
        key = self.sought.id
        others = [load for load in super().applied(frames, factors) if load.id != key]
        return others + [load.scaled(factors.get(key, 1.0)) for load in self.sought.applied(frames)]

    @cached_property
    def _usual_effort(self) -> float:
        """Of the size of the sought load itself."""
        return self.sought.unit_force * self.linkage.lever(self.sought.drive)

    def work(self, poses: Poses) -> np.ndarray:
        """What the sought load does as the stroke grows: about 1 if its point keeps pace with the drive."""
        with np.errstate(all="ignore"):
            reactions = self.assembly.hold(poses.frames, self.sought.applied(poses.frames), poses.stroke.shape)
        effort = reactions.efforts.get(self.sought.drive, 0.0)
        return np.where(poses.singular, np.nan, -effort / self._usual_effort)

    def found(self, poses: Poses) -> np.ndarray:
        """The sizes in poses of this run: infinite where the load does no work, and NaN where they are unknown."""
        sizes = poses.factors[self.sought.id] * self.sought.size(poses.frames)
        # A load that does no work may still brake, so with friction its size is merely unknown.
        when_idle = np.nan if poses.slip else np.inf
        return np.where(abs(self.work(poses)) <= NO_WORK, when_idle, sizes + 0.0)

    def at_factor(self, strokes: np.ndarray, factor: Value, slip: Slip | None = None) -> Poses:
        """With the drive holding what the sought load, so multiplied, leaves."""
        return super().evaluate(strokes, slip, None, {self.sought.id: factor})

    def evaluate(
        self,
        strokes: np.ndarray,
        slip: Slip | None = None,
        progress: Callable[[int], object] | None = None,
        factors: Mapping[str, Value] | None = None,
    ) -> Poses:
        assert not factors, "only the sought load is multiplied"
        unaided = self.at_factor(strokes, 0.0)
        work = self.work(unaided)
        relief = np.where(abs(work) > NO_WORK, work * self._usual_effort, np.nan)
        factor = unaided.combined_at(self.sought.drive) / relief
        poses = self._with_friction(strokes, slip, factor, relief) if slip else self.at_factor(strokes, factor)
        if progress:
            progress(len(strokes))
        return poses

    def _with_friction(self, strokes: np.ndarray, slip: Slip, smooth: np.ndarray, relief: np.ndarray) -> Poses:
        """By secants from the factor without friction. Where more of the load only adds friction, it jams."""
        drive, factor, slope = self.sought.drive, smooth, relief
        poses = self.at_factor(strokes, factor, slip)
        for _ in range(_MOST_ROUNDS):
            effort = poses.combined_at(drive)
            is_open = self._still_holds(poses)
            if not is_open.any():
                break
            with np.errstate(all="ignore"):
                step = np.where(is_open, effort / slope, 0.0)
                factor = factor + step
                poses = self.at_factor(strokes, factor, slip)
                slope = (effort - poses.combined_at(drive)) / step
            slope = np.where(slope * relief > 0, slope, np.nan)
        failed = self._still_holds(poses) | np.isnan(poses.combined_at(drive))
        tipping = self._letting_go(poses)
        for lets_go in tipping.values():
            failed |= lets_go
        poses = self.at_factor(strokes, np.where(failed, np.nan, factor), slip)
        poses.jammed = failed & np.isfinite(smooth)
        poses.tipping = tipping
        return poses

    def _letting_go(self, poses: Poses) -> dict[str, np.ndarray]:
        """The contacts that would pull, and the cables that would push. The load then starts another motion."""
        wrong = {
            key: joint.only_sense * poses.along(key) < -NOISE * poses.largest
            for key, joint in self.linkage.joints.items()
            if joint.only_sense
        }
        return {key: flags for key, flags in wrong.items() if flags.any()}

    def _still_holds(self, poses: Poses) -> np.ndarray:
        drive = self.sought.drive
        return abs(poses.combined_at(drive)) > _LET_GO * poses.largest * self.linkage.lever(drive)

    def found_with_friction(self, smooth: Poses, progress: Callable[[int], object] | None) -> dict[str, np.ndarray]:
        """As for `solve`, forward is the way in which the load acts, whichever way the stroke then goes."""
        growing, shrinking = (
            self.found(self.evaluate(smooth.stroke, Slip(self.sought.drive, sense), progress)) for sense in (1, -1)
        )
        work = self.work(smooth)
        return {way: np.where(sense * work > 0, growing, shrinking) for way, sense in SENSES.items()}


def sizes_in(poses: Poses, load: str, drive: str) -> np.ndarray:
    """What this load must be in place of the drive; infinite where it jams, and beside a pose where it does no work."""
    run = FindingRun(poses.run, load, drive)
    found = run.evaluate(poses.stroke, poses.slip)
    work = run.work(found)
    turns_back = np.append(work[:-1] * work[1:] < 0, False)
    return np.where(turns_back | found.jammed | (abs(work) <= NO_WORK), np.inf, run.found(found))
