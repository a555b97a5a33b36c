"""Lets a mechanism without a drive give way to its loads in small steps, until it is at rest."""

import numpy as np

from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Distance
from linkstat.model.frames import Frames, Pose
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.diagnosis import moving_links
from linkstat.numeric.poses.motion import NUDGE
from linkstat.numeric.system.equations import RANK_TOLERANCE, Equations
from linkstat.numeric.system.groups import gap
from linkstat.numeric.system.rank import Rank
from linkstat.words import listed

# The longest step: in radians, or as a part of the mechanism's size or its shortest rod.
_STEP = 0.08
_MOST_STEPS = 600
# A stiffness below this part of the loads, over the mechanism's size, counts as none.
NO_STIFFNESS = 1e-6
# A rest is tried by a push of this part of the longest step.
_PUSH = 0.05
# A gap below this part of the coordinates is lost in their last digits.
_CLOSED = 1e-13
# A gap that Newton's method leaves above this part of the size cannot be closed.
_JAMMED = 1e-7
# An unbalanced force below this part of the loads is a rounding error.
_AT_REST = 1e-12
# Keeps the step of a neutral motion finite, and is well below `NO_STIFFNESS`.
_LEAST_STIFFNESS = 1e-7


class Settling:
    def __init__(self, linkage: Linkage, case: str | None) -> None:
        self._linkage, self._case, self._equations = linkage, case, Equations(linkage)
        length = min([linkage.size, *(each.length for each in linkage.constraints if isinstance(each, Distance))])
        self._steps = _STEP * np.array([(length, length, radius) for radius in self._equations.radius.values()]).ravel()

    def _closed(self, frames: Frames) -> Frames:
        equations, constraints = self._equations, self._linkage.constraints
        for _ in range(12):
            gaps = np.array([gap(equations, each, each.measure(frames)[0], lambda _: 0.0) for each in constraints])
            if abs(gaps).max() < _CLOSED * (self._linkage.size + abs(self._linkage.extent[0])):
                break
            jacobian = equations.matrix(constraints, frames).T
            step = -np.linalg.lstsq(jacobian, gaps, rcond=RANK_TOLERANCE)[0]
            frames = equations.nudged(frames, step)
        causes = (each.overrun(frames) for each in constraints)
        cause = next(filter(None, causes), "")
        if not cause and abs(gaps).max() > _JAMMED * self._linkage.size:
            cause = "it jams"
        if cause:
            raise NoAnswerError(f"it does not come to rest: {cause} first; add a stop, or draw it nearer to its rest")
        return frames

    def _loads(self, frames: Frames) -> np.ndarray:
        return self._equations.load_vector(self._linkage.applied(frames, self._case), frames)

    def modes(self, frames: Frames) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The free motions as columns, with the force and the stiffness in each, both over the loads' size."""
        equations, size = self._equations, self._linkage.size
        rank, loads = Rank(equations, self._linkage.constraints, frames), self._loads(frames)
        scale = sum(load.size(size) for load in self._linkage.applied(frames, self._case)) or 1.0
        held = rank.least_forces(loads)

        def left_over(motion: np.ndarray) -> np.ndarray:
            moved = equations.nudged(frames, NUDGE * size * motion)
            return rank.motions.T @ (self._loads(moved) + equations.matrix(rank.constraints, moved) @ held)

        changes = [left_over(-motion) - left_over(motion) for motion in rank.motions.T]
        stiffness = np.reshape(changes, (len(changes), len(changes))) / (2 * NUDGE * scale)
        values, vectors = np.linalg.eigh((stiffness + stiffness.T) / 2)
        return rank.motions @ vectors, vectors.T @ rank.motions.T @ loads / scale, values

    def binds_by_rounding(self, frames: Frames) -> bool:
        """Whether a motion is held only by as little as the last digit of the coordinates."""
        rank = Rank(self._equations, self._linkage.constraints, frames)
        return rank.clearance <= rank.tolerance

    def distance(self, one: Frames, other: Frames, *, whole_turns: bool) -> float:
        """How far the poses are apart, as a part of the mechanism's size."""
        linkage = self._linkage
        shifts = [
            abs(one[link](each.at) - other[link](each.at)) / linkage.size
            for link in linkage.moving
            for each in linkage.touches[link]
        ]
        turns = [
            abs(one[link].angle - other[link].angle) if whole_turns else abs(one[link].turn - other[link].turn)
            for link in linkage.moving
            if link not in linkage.spinning
        ]
        return float(max(shifts + turns))

    def falls(self, frames: Frames) -> list[Pose | NoAnswerError]:
        """Where it ends, or why it ends nowhere, after each small push from which this rest does not recover."""
        motions, _, stiffness = self.modes(frames)
        is_soft = stiffness < NO_STIFFNESS
        if np.sum(abs(stiffness) < NO_STIFFNESS) <= len(self._linkage.spinning):
            is_soft = stiffness < -NO_STIFFNESS
        found: list[Pose | NoAnswerError] = []
        for motion, own in zip(motions.T[is_soft], stiffness[is_soft], strict=True):
            push = _PUSH * motion / abs(motion / self._steps).max()
            for sense in (1, -1):
                try:
                    pushed = self._closed(self._equations.nudged(frames, sense * push))
                except NoAnswerError:  # it cannot go that way
                    continue
                try:
                    pose = self.rest(pushed)
                except NoAnswerError as error:
                    found.append(error)
                    continue
                gone, given = (self.distance(frames, each, whole_turns=True) for each in (pose.frames, pushed))
                if own < -NO_STIFFNESS or gone > 2 * given:
                    found.append(pose)
        return found

    def rest(self, start: Frames | None = None) -> Pose:
        """From the drawn pose, unless another `start` is given."""
        frames = start or self._linkage.drawn.frames
        for _ in range(_MOST_STEPS):
            motions, forces, stiffness = self.modes(frames)
            if np.all(abs(forces) < _AT_REST):
                return Pose(frames)
            # Newton's step where it is near a rest, and otherwise straight downhill.
            damping = np.linalg.norm(forces) / _STEP
            step = self._linkage.size * motions @ (forces / (abs(stiffness) + damping + _LEAST_STIFFNESS))
            frames = self._closed(self._equations.nudged(frames, step / max(1, abs(step / self._steps).max())))
        links = listed(moving_links(self._equations, step, share=0.1), "link")
        raise NoAnswerError(
            f"it does not come to rest: the loads keep {links} moving; add a spring or a stop, or ask `hold`"
        )
