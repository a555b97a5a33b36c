"""Positions and forces at many strokes, worked in blocks that fit the processor's cache."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from linkstat.errors import NoAnswerError
from linkstat.model.frames import Frame, Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import MAIN_CASE, Applied
from linkstat.numeric.forces.friction import hold_with_friction, lifting_before_jam
from linkstat.numeric.poses.motion import Motion
from linkstat.numeric.poses.travel import Travel
from linkstat.numeric.system.groups import Opening
from linkstat.numeric.system.rank import Rank
from linkstat.plane import Value, dot

BLOCK = 8000
MATRIX_ENTRIES_A_BLOCK = 2_000_000
# A link or joint takes about 30 bytes in each pose, and several times that while its block is worked on.
VALUES_AT_ONCE = 5_000_000
SWINGS = (
    "at a speed or an acceleration, a free motion would swing, and that is past statics; "
    "hold that motion with a joint, or give a speed of 0 and no acceleration"
)


def blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, count, size))


def _scaled(loads: list[Applied], factors: Mapping[str, Value]) -> list[Applied]:
    return [load.scaled(factors[load.id]) if load.id in factors else load for load in loads]


class Slip(NamedTuple):
    """Friction opposes this drive's travel: forward for the `sense` +1, backward for −1."""

    drive: str
    sense: int

    @property
    def way(self) -> str:
        return "forward" if self.sense > 0 else "backward"


@dataclass
class Poses:
    """Arrays along the stroke. Forces are NaN in the `singular`, `unheld` and `jammed` poses, and where unfixed."""

    run: "Run"
    slip: Slip | None
    stroke: np.ndarray
    singular: np.ndarray
    unheld: np.ndarray
    jammed: np.ndarray
    # By leading drive.
    combined: dict[str, np.ndarray]
    forces: dict[str, np.ndarray]
    moments: dict[str, np.ndarray]
    efforts: dict[str, np.ndarray]

    # For a rope that slips, its greatest tension over that at the target's end.
    grips: dict[str, np.ndarray] = field(default_factory=dict)
    # What the loads of these ids were multiplied by: one number, or one for each pose.
    factors: Mapping[str, Value] = field(default_factory=dict)

    @cached_property
    def frames(self) -> dict[str, Frame]:
        """Kept while the forces are found; or, if there are very many, found again when they are asked for."""
        return self.run.frames(self.stroke)

    @cached_property
    def loads(self) -> list[Applied]:
        """All that acts from outside in these poses, inertia included."""
        with np.errstate(all="ignore"):
            return self.run.loads(self.frames, self.stroke.shape, self.factors)

    @cached_property
    def derived(self) -> dict[object, Value]:
        """What a check has worked out from these poses, and keeps for the next."""
        return {}

    @cached_property
    def tipping(self) -> dict[str, np.ndarray]:
        """The contacts and cables that let go before friction jams it, each with the poses in which it does."""
        if not (self.slip and self.jammed.any()):
            return {}
        with np.errstate(all="ignore"):
            rates = self.run.rates(self.frames, self.slip, self.stroke.shape)
            lifts = lifting_before_jam(self.run.assembly, self.frames, self.loads, rates, self.stroke.shape)
        return {key: flags & self.jammed for key, flags in lifts.items() if (flags & self.jammed).any()}

    @property
    def truly_jammed(self) -> np.ndarray:
        """Where nothing lets go first."""
        return reduce(lambda jammed, tips: jammed & ~tips, self.tipping.values(), self.jammed)

    @property
    def is_static(self) -> bool:
        """Whether nothing moves, so that there is neither friction nor inertia."""
        return not (self.slip or self.run.moves)

    def carried(self, joint: str) -> np.ndarray:
        """The size of a joint's force; of a rope's, where it is greatest."""
        return abs(self.forces[joint]) * self.grips[joint] if joint in self.grips else abs(self.forces[joint])

    def effort_size(self, drive: str) -> np.ndarray:
        return abs(self.efforts[drive])

    def stroke_of(self, drive: str) -> np.ndarray:
        """From the drawn pose."""
        return np.full(self.stroke.shape, self.run.travel.strokes_at(self.stroke).get(drive, 0.0), float)

    def along(self, joint: str) -> np.ndarray:
        """The force of a joint along its first line: positive if it pushes."""
        return dot(self.run.linkage.parts[joint][0].measure(self.frames)[1], self.forces[joint])

    @cached_property
    def largest(self) -> np.ndarray:
        """The largest force in each pose, to judge rounding errors by."""
        sizes = (abs(self.forces[key]) + abs(self.moments[key]) / self.run.linkage.size for key in self.forces)
        return reduce(np.fmax, sizes, np.zeros(len(self.stroke)))

    def combined_at(self, drive: str) -> np.ndarray:
        """The one effort at this drive that does the work of all that are coupled to it."""
        linkage = self.run.linkage
        leader = linkage.drives.leader(drive)[0]
        if drive == leader:
            return self.combined[leader]
        return self.combined[leader] * linkage.drives.weights(drive)[leader]


class _KeptFrames:
    """Gathers the blocks' frames. What is the same in every pose, like a fixed pivot, takes no memory."""

    def __init__(self, linkage: Linkage, room: np.ndarray) -> None:
        """`room` has two complex rows for each moving link. Those that are not needed stay untouched."""
        self._linkage, self._places, self._count, self._anchors = linkage, iter(room), room.shape[1], linkage.anchors
        self._parts: dict[str, list[Value]] = {}

    def _room(self, part: Value, rows: Iterator[np.ndarray]) -> Value:
        if isinstance(part, np.ndarray):
            return next(rows)
        if part is None:
            return None
        return np.broadcast_to(part, self._count)

    def add(self, block: slice, frames: Frames) -> None:
        parts = {link: (frames[link].position, frames[link].turn, frames[link].wound) for link in self._linkage.moving}
        if not self._parts:
            self._anchors = {link: frames[link].anchor for link in parts}
            angles = iter(np.empty((sum(isinstance(own[2], np.ndarray) for own in parts.values()), self._count)))
            for link, (position, turn, angle) in parts.items():
                is_known = isinstance(angle, np.ndarray) or self._linkage.winds
                self._parts[link] = [self._room(each + 0j, self._places) for each in (position, turn)]
                self._parts[link].append(self._room(angle if is_known else None, angles))
        for link, own in parts.items():
            for kept, part in zip(self._parts[link], own, strict=True):
                if kept is not None and kept.flags.writeable:
                    kept[block] = part

    def frames(self) -> dict[str, Frame]:
        nothing = [np.zeros(0, complex), np.zeros(0, complex), np.zeros(0)]
        moving = {link: Frame(self._anchors[link], *self._parts.get(link, nothing)) for link in self._linkage.moving}
        return moving | {self._linkage.ground: Frame()}


class Run:
    """A travel under the loads of one `case`, but `without` those of some ids.

    `speeds` are strokes a second, and `accelerations` strokes a second squared. Both are the same in every pose.
    """

    def __init__(
        self,
        travel: Travel,
        case: str | None,
        speeds: dict[str, float],
        without: frozenset[str] = frozenset(),
        accelerations: Mapping[str, float] | None = None,
    ) -> None:
        self.travel, self.assembly, self.linkage = travel, travel.assembly, travel.assembly.linkage
        self.case, self.speeds, self.without = case, speeds, without
        self.accelerations = accelerations or {}
        self.moves = bool(speeds or accelerations)
        self.poses_at_once = VALUES_AT_ONCE // (len(self.linkage.links) + len(self.linkage.joints))
        self._weights = {key: self.linkage.drives.weights(key) for key in self.linkage.drives.leaders}
        if self.moves and travel.follows:
            raise NoAnswerError(SWINGS)

    def _block_size(self, slip: Slip | None) -> int:
        matrices = [group for group, form in zip(self.assembly.groups, self.assembly.forms, strict=True) if not form]
        order = len(self.assembly.constraints) if slip else max((len(group.rows) for group in matrices), default=1)
        return max(
            1,
            min(
                BLOCK,
                MATRIX_ENTRIES_A_BLOCK // order**2,
                self.poses_at_once // 2,
                VALUES_AT_ONCE // (1 + len(self.linkage.loads)),
            ),
        )

    def frames(self, strokes: np.ndarray) -> dict[str, Frame]:
        kept = _KeptFrames(self.linkage, np.empty((2 * len(self.linkage.moving), len(strokes)), complex))
        with np.errstate(all="ignore"):
            for block in blocks(len(strokes), self._block_size(None)):
                kept.add(block, self.travel.place(strokes[block])[0])
        return kept.frames()

    def evaluate(
        self,
        strokes: np.ndarray,
        slip: Slip | None = None,
        progress: Callable[[int], object] | None = None,
        factors: Mapping[str, Value] | None = None,
    ) -> Poses:
        """`factors` multiply the loads of these ids: each is one number, or one for each pose."""
        count, linkage = len(strokes), self.linkage
        self.travel.expect(count)
        joints, keeps_frames = len(linkage.joints), count <= 4 * self.poses_at_once
        # Forces and frames lie in one piece, which the system gives faster.
        frame_rows = 2 * len(linkage.moving) if keeps_frames else 0
        room = np.empty((joints + frame_rows, count), complex)
        poses = Poses(
            run=self,
            slip=slip,
            stroke=strokes,
            singular=np.zeros(count, bool),
            unheld=np.zeros(count, bool),
            jammed=np.zeros(count, bool),
            combined={key: np.empty(count) for key in self._weights},
            forces=dict(zip(linkage.joints, room[:joints], strict=True)),
            moments={key: np.zeros(count) for key in linkage.joints},
            efforts={key: np.empty(count) for key in linkage.drives},
            factors=factors or {},
        )
        kept = _KeptFrames(linkage, room[joints:]) if keeps_frames else None
        with np.errstate(all="ignore"):
            for block in blocks(count, self._block_size(slip)):
                frames = self._fill(poses, block)
                if kept:
                    kept.add(block, frames)
                if progress:
                    progress(len(strokes[block]))
        if kept:
            poses.frames = kept.frames()
        self._blank(poses)
        return poses

    def applied(self, frames: Frames, factors: Mapping[str, Value]) -> list[Applied]:
        """The weights and loads, without inertia."""
        loads = self.linkage.applied(frames, self.case)
        return _scaled([load for load in loads if load.id not in self.without], factors)

    def motion(self, frames: Frames, shape: tuple[int, ...]) -> Motion:
        return Motion(self.assembly, frames, self.speeds, self.accelerations, shape)

    def loads(self, frames: Frames, shape: tuple[int, ...], factors: Mapping[str, Value]) -> list[Applied]:
        loads = self.applied(frames, factors)
        if self.moves and self.case in (None, MAIN_CASE):
            loads += _scaled(self.motion(frames, shape).inertia_loads(), factors)
        return loads

    def rates(self, frames: Frames, slip: Slip, shape: tuple[int, ...]) -> Opening:
        """How the constraints open while that drive travels."""
        ratios = {key: slip.sense * ratio for key, ratio in self.linkage.drives.coupled(slip.drive).items()}
        return self.travel.balance.rates(frames, ratios, shape)

    def _fill(self, poses: Poses, block: slice) -> Frames:
        strokes = poses.stroke[block]
        frames, poses.singular[block] = self.travel.place(strokes)
        factors = {key: np.broadcast_to(factor, poses.stroke.shape)[block] for key, factor in poses.factors.items()}
        loads = self.loads(frames, strokes.shape, factors)
        if slip := poses.slip:
            rates = self.rates(frames, slip, strokes.shape)
            reactions, poses.jammed[block] = hold_with_friction(self.assembly, frames, loads, rates, strokes.shape)
        else:
            reactions = self.assembly.hold(frames, loads, strokes.shape)
        for key, force in reactions.forces.items():
            poses.forces[key][block] = force
        for key, moment in reactions.moments.items():
            if isinstance(moment, np.ndarray) or moment:  # memory that is never written costs nothing
                poses.moments[key][block] = moment
        for key, grips in reactions.grips.items():
            poses.grips.setdefault(key, np.ones(len(poses.stroke)))[block] = reduce(np.maximum, grips)
        for key, efforts in poses.efforts.items():
            efforts[block] = reactions.efforts.get(key, 0.0)
        for leader, weights in self._weights.items():
            poses.combined[leader][block] = sum(weight * reactions.efforts[key] for key, weight in weights.items())
        if self.assembly.steadying:
            poses.unheld[block] = reactions.unheld
        return frames

    def _blank(self, poses: Poses) -> None:
        poses.unheld &= ~poses.singular
        poses.jammed &= ~poses.singular
        void = poses.singular | poses.unheld | poses.jammed
        if void.any():
            for array in (*poses.combined.values(), *poses.moments.values(), *poses.efforts.values()):
                array[void] = np.nan
            for array in poses.forces.values():
                array[void] = complex(np.nan, np.nan)
        for rank in self.ranks:
            for constraint in rank.unfixed():
                poses.moments[constraint.joint][:] = np.nan
                if not constraint.is_couple:
                    poses.forces[constraint.joint][:] = complex(np.nan, np.nan)
                if constraint.driven:
                    poses.efforts[constraint.joint][:] = np.nan
        for leader in self._locked:
            poses.combined[leader][:] = np.nan  # virtual work needs a mechanism that can move

    @cached_property
    def ranks(self) -> list[Rank]:
        """Of a redundant mechanism, in several poses: a stress that spares a joint in one may reach it in another."""
        if not self.assembly.surplus:
            return []
        samples = (self.travel.pose(stroke) for stroke in np.linspace(*self.travel.reached, 11)[1::2])
        frames = [self.travel.start.frames, *(pose.frames for pose, singular in samples if not singular)]
        return [Rank(self.assembly.equations, self.linkage.constraints, each) for each in frames]

    @cached_property
    def _locked(self) -> list[str]:
        coupled = self.linkage.drives.coupled
        return [
            key for key in self._weights if any(rank.strain(coupled(key)) > rank.tolerance for rank in self.ranks[:1])
        ]
