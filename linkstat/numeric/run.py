"""Positions and forces at many strokes, worked in blocks that fit the processor's cache."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from linkstat.model.frames import Frame, Frames
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.friction import hold_with_friction
from linkstat.numeric.motion import Motion
from linkstat.numeric.rank import Rank
from linkstat.numeric.reactions import Reactions
from linkstat.numeric.travel import Travel
from linkstat.plane import Value

BLOCK = 4096
MATRIX_ENTRIES_A_BLOCK = 2_000_000


@dataclass
class Poses:
    """Arrays along the stroke. Forces are NaN in the `singular`, `unheld` and `jammed` poses, and where unfixed."""

    stroke: np.ndarray
    singular: np.ndarray
    unheld: np.ndarray
    jammed: np.ndarray
    combined: np.ndarray
    forces: dict[str, np.ndarray]
    moments: dict[str, np.ndarray]
    efforts: dict[str, np.ndarray]
    frames: dict[str, Frame] = field(default_factory=dict)


class Run:
    def __init__(self, travel: Travel, drive: str, case: str | None, speeds: dict[str, float]) -> None:
        self.travel, self.chain, self.mechanism = travel, travel.chain, travel.chain.mechanism
        self.drive, self.case, self.speeds = drive, case, speeds
        opening = self.mechanism._opening
        self.weights = {key: ratio * opening(key) / opening(drive) for key, ratio in travel.ratios.items()}

    def _block_size(self, sense: int) -> int:
        matrices = [group for group, form in zip(self.chain.groups, self.chain.forms, strict=True) if not form]
        order = len(self.chain.constraints) if sense else max((len(group.rows) for group in matrices), default=1)
        return max(1, min(BLOCK, MATRIX_ENTRIES_A_BLOCK // order**2))

    def evaluate(
        self,
        strokes: np.ndarray,
        sense: int = 0,
        progress: Callable[[int], object] | None = None,
        kinds: tuple[str, ...] | None = None,
    ) -> Poses:
        """With `sense` ±1, friction opposes that direction of travel. `kinds` picks kinds of load."""
        count, mechanism = len(strokes), self.mechanism
        poses = Poses(
            strokes,
            singular=np.zeros(count, bool),
            unheld=np.zeros(count, bool),
            jammed=np.zeros(count, bool),
            combined=np.zeros(count),
            forces=dict(zip(mechanism.joints, np.zeros((len(mechanism.joints), count), complex), strict=True)),
            moments={key: np.zeros(count) for key in mechanism.joints},
            efforts={key: np.zeros(count) for key in mechanism.drives},
        )
        places = np.zeros((len(mechanism._moving), 2, count), complex)
        anchors, size = mechanism._anchors, self._block_size(sense)
        with np.errstate(all="ignore"):
            for first in range(0, count, size):
                block = slice(first, first + size)
                frames = self._fill(poses, block, sense, kinds)
                anchors = {link: frame.anchor for link, frame in frames.items()}
                for link, place in zip(mechanism._moving, places, strict=True):
                    place[0, block], place[1, block] = frames[link].position, frames[link].turn
                if progress:
                    progress(len(strokes[block]))
        poses.frames = {
            link: Frame(anchors[link], *place) for link, place in zip(mechanism._moving, places, strict=True)
        }
        poses.frames[mechanism.ground] = Frame()
        self._blank(poses)
        return poses

    def _fill(self, poses: Poses, block: slice, sense: int, kinds: tuple[str, ...] | None) -> Frames:
        strokes = poses.stroke[block]
        frames, poses.singular[block] = self.travel.place(strokes)
        loads = self.mechanism._applied(frames, self.case)
        if self.speeds and self.case in (None, MAIN_CASE):
            loads += Motion(self.chain, frames, self.speeds, strokes.shape).inertia_loads()
        loads = [load for load in loads if kinds is None or load.kind in kinds]
        if sense:
            rates = {key: sense * ratio for key, ratio in self.travel.ratios.items()}
            reactions, poses.jammed[block] = hold_with_friction(self.chain, frames, loads, rates, strokes.shape)
        else:
            reactions = self.chain.hold(frames, loads, strokes.shape)
        for arrays, values in ((poses.forces, reactions.forces), (poses.moments, reactions.moments)):
            for key, value in values.items():
                if isinstance(value, np.ndarray) or value:  # memory that is never written costs nothing
                    arrays[key][block] = value
        for key, effort in reactions.efforts.items():
            poses.efforts[key][block] = effort
            if key in self.weights:
                poses.combined[block] += self.weights[key] * effort
        if self.chain.steadying:
            poses.unheld[block] = reactions.steadying > 1e-8 * self._largest(reactions)
        return frames

    def _largest(self, reactions: Reactions) -> Value:
        size = self.mechanism._size
        return sum(abs(load.force) + abs(load.moment) / size for loads in reactions.loads.values() for load in loads)

    def _blank(self, poses: Poses) -> None:
        poses.unheld &= ~poses.singular
        poses.jammed &= ~poses.singular
        void = poses.singular | poses.unheld | poses.jammed
        if void.any():
            for array in (poses.combined, *poses.moments.values(), *poses.efforts.values()):
                array[void] = np.nan
            for array in poses.forces.values():
                array[void] = complex(np.nan, np.nan)
        if not self.chain.surplus:
            return
        # A stress that spares a joint in one pose may reach it in another, so look at several.
        regular = poses.stroke[~poses.singular]
        samples = regular[np.linspace(0, len(regular) - 1, min(5, len(regular))).astype(int)]
        for frames in (self.travel.start.frames, *(self.travel.pose(stroke)[0].frames for stroke in samples)):
            for constraint in Rank(self.chain.equations, self.mechanism._constraints, frames).unfixed():
                poses.moments[constraint.joint][:] = np.nan
                if not constraint.is_couple:
                    poses.forces[constraint.joint][:] = complex(np.nan, np.nan)
                if constraint.driven:
                    poses.efforts[constraint.joint][:] = np.nan
        if any(
            self.travel.limits.get(sense) and abs(self.travel.limits[sense].stroke) < 1e-4 * self.travel.scale
            for sense in (-1, 1)
        ):
            poses.combined[:] = np.nan  # virtual work needs a mechanism that can move
