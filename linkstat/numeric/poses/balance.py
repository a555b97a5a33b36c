"""Free motions follow equilibrium: what hangs stays plumb, and what balances stays balanced."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.tolerances import NEGLIGIBLE, TINY
from linkstat.numeric.poses.motion import NUDGE
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value

# A motion is neutral, like a cart's on level ground, if going the mechanism's size builds up less of the forces.
NEUTRAL = 1e-6
# An unbalanced force below this part of all forces is lost in their last digits.
_NO_FORCE = 1e-14
# A free motion slower than this part of the driven one is the error of the central differences.
_STANDS_STILL = 1e-6


def spins(linkage: Linkage, constraint: Constraint) -> bool:
    """Whether it steadies a link, such as a truss's node, on which all forces act at one point."""
    return constraint.is_couple and constraint.target in linkage.spinning


class Balance:
    """A free motion is measured by the opening of its steadying constraint, and is balanced if that takes no force."""

    def __init__(
        self, assembly: Assembly, case: str | None, loads: Callable[[Frames], list[Applied]] | None = None
    ) -> None:
        """`loads` replaces those of the `case`."""
        self._assembly, self._size = assembly, assembly.linkage.size
        self._loads = loads or partial(assembly.linkage.applied, case=case)
        self.free = [each for each in assembly.steadying if not spins(assembly.linkage, each)]
        # The opening that counts as moving by the mechanism's size.
        self._units = np.array([1.0 if each.is_couple else self._size for each in self.free])

    def unbalanced(self, frames: Frames, shape: tuple[int, ...] = ()) -> tuple[np.ndarray, np.ndarray]:
        """The force on each free motion, and the size of all forces."""
        reactions = self._assembly.hold(frames, self._loads(frames), shape)
        forces = [np.broadcast_to(reactions.unbalanced[each], shape) for each in self.free]
        return np.stack(forces, axis=-1), np.broadcast_to(reactions.largest + TINY, shape)[..., None]

    def _beside(
        self, frames: Frames, rates: Opening, shape: tuple[int, ...], nudge: float
    ) -> tuple[list[Frames], np.ndarray]:
        """The poses a little ahead and back, and the step to each."""
        motion = self._assembly.motion(frames, rates, shape)
        step = nudge * self._size / (abs(motion).max(axis=-1, keepdims=True) + NEGLIGIBLE)
        return [self._assembly.equations.nudged(frames, s * motion) for s in (step, -step)], step

    def _change(self, frames: Frames, rates: Opening, shape: tuple[int, ...]) -> np.ndarray:
        (ahead, back), step = self._beside(frames, rates, shape, NUDGE)
        return (self.unbalanced(ahead, shape)[0] - self.unbalanced(back, shape)[0]) / (2 * step)

    def _each_motion(self) -> list[Opening]:
        return [self._assembly.driven({}, {each: unit}) for each, unit in zip(self.free, self._units, strict=True)]

    def why_lost(self, frames: Frames) -> str:
        """A hanging block has no room left to find its balance just before it strikes something."""
        poses = [pose for rates in self._each_motion() for pose in self._beside(frames, rates, (), 10 * NUDGE)[0]]
        causes = (each.overrun(pose) for pose in poses for each in self._assembly.linkage.constraints)
        return next(filter(None, causes), "a free motion loses its balance")

    def stiffness(self, frames: Frames, shape: tuple[int, ...] = ()) -> np.ndarray:
        """How the force on each free motion grows with each; positive where it is stable."""
        return np.stack([self._change(frames, rates, shape) for rates in self._each_motion()], axis=-1)

    def _against(self, frames: Frames, forces: np.ndarray, largest: np.ndarray) -> np.ndarray:
        """The moves that undo these forces; none in a neutral motion."""
        left, values, right = np.linalg.svd(np.nan_to_num(self.stiffness(frames, forces.shape[:-1])))
        is_stiff = values > NEUTRAL * largest
        by_mode = (np.nan_to_num(forces)[..., None, :] @ left)[..., 0, :]
        parts = np.divide(by_mode, values, out=np.zeros_like(by_mode), where=is_stiff)
        return -(parts[..., None, :] @ right)[..., 0, :]

    def _openings(self, moves: np.ndarray) -> dict[Constraint, Value]:
        return {each: moves[..., index][()] * self._units[index] for index, each in enumerate(self.free)}

    def correction(self, frames: Frames, shape: tuple[int, ...] = ()) -> tuple[dict[Constraint, Value], Value]:
        """A Newton step towards equilibrium, and its length over the mechanism's size."""
        forces, largest = self.unbalanced(frames, shape)
        if np.all(abs(forces) < _NO_FORCE * largest):
            moves = np.zeros_like(forces)
        else:
            moves = self._against(frames, forces, largest)
        return self._openings(moves.clip(-0.2, 0.2)), abs(moves).max(axis=-1)

    def rates(self, frames: Frames, ratios: Mapping[str, float], shape: tuple[int, ...] = ()) -> Opening:
        """How fast every constraint opens while the drives move in these ratios."""
        if not self.free:
            return self._assembly.driven(ratios)
        change = self._change(frames, self._assembly.driven(ratios), shape)
        moves = self._against(frames, change, self.unbalanced(frames, shape)[1])
        return self._assembly.driven(ratios, self._openings(moves))

    def is_upset(self, frames: Frames, ratios: Mapping[str, float]) -> bool:
        """Whether moving the drives makes a free motion move too."""
        rates = self.rates(frames, ratios)
        scale = abs(self._assembly.motion(frames, self._assembly.driven(ratios))).max() / self._size
        return any(
            abs(rates(each)) > _STANDS_STILL * scale * unit for each, unit in zip(self.free, self._units, strict=True)
        )
