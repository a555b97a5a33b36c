"""Free motions and redundant constraints, from the rank of the equilibrium matrix."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from linkstat.model.constraints import Constraint, Distance, Plumb, Track, Turn
from linkstat.model.frames import Frames
from linkstat.numeric.system.equations import RANK_TOLERANCE, Equations

# The joint name of constraints that only keep a harmless free motion still. No file can spell it.
STEADYING = "\0steadying"
# A constraint's share in a unit stress below this is a rounding error of the singular vectors.
TAKES_PART = 1e-7
# Rounding of the coordinates may show this many times as large in a closed loop of links.
ROUNDING_GROWS = 20
_PREFERRED: dict[type, float] = {Turn: 1.0, Plumb: 0.1, Track: 0.01}

# A strain below this comes of the arithmetic, and not of rounded coordinates.
_NO_STRAIN = 1e-9
# Of equally good candidates the earlier wins by this much, so that rounding does not choose.
_TIE_BREAK = 1e-6


class Rank:
    """`motions` (in row order) move the links with every constraint kept; `stresses` load constraints with no load."""

    def __init__(self, equations: Equations, constraints: Sequence[Constraint], frames: Frames) -> None:
        self.equations, self.constraints, self.frames = equations, constraints, frames
        self.matrix = equations.matrix(constraints, frames)
        self._left, self._values, self._right = np.linalg.svd(self.matrix)
        self.rank = int(np.sum(self._values > RANK_TOLERANCE * self._values[0]))
        self.motions = self._left[:, self.rank :]
        self.stresses = self._right[self.rank :].T
        self.clearance = float(self._values[self.rank - 1] / self._values[0])

    def least_forces(self, loads: np.ndarray) -> np.ndarray:
        return -self._right[: self.rank].T @ (self._left[:, : self.rank].T @ loads / self._values[: self.rank])

    def strain(self, ratios: Mapping[str, float]) -> float:
        """How much moving the drives in these ratios would strain the constraints: 0 if they can follow, up to 1."""
        opening, lever = self.equations.linkage.drives.opening, self.equations.lever
        rates = np.array(
            [
                ratios.get(each.joint, 0) * opening(each.joint) * lever(each) if each.driven else 0.0
                for each in self.constraints
            ],
            float,
        )
        return float(np.linalg.norm(rates @ self.stresses) / (np.linalg.norm(rates) or 1))

    @property
    def tolerance(self) -> float:
        """Up to this strain, constraints agree within the rounding of the coordinates."""
        return max(TAKES_PART, ROUNDING_GROWS * self.equations.linkage.rounding)

    @cached_property
    def rounded(self) -> bool:
        """Whether only the rounding of the coordinates stands in some drive's way."""
        linkage = self.equations.linkage
        return any(
            _NO_STRAIN < self.strain(linkage.drives.coupled(key)) <= self.tolerance for key in linkage.drives.leaders
        )

    def unfixed(self) -> list[Constraint]:
        """The constraints whose forces statics cannot fix."""
        parts = np.linalg.norm(self.stresses, axis=1)
        least = self.tolerance if self.rounded else TAKES_PART
        return [constraint for constraint, part in zip(self.constraints, parts, strict=True) if part > least]

    def weakest(self) -> np.ndarray:
        """The motion that the constraints resist least, among those that they do resist."""
        return self._left[:, self.rank - 1]

    def surplus(self) -> list[Constraint]:
        """As many constraints as are redundant, chosen so that the rest still hold; drives last."""
        preference = [0.01 if constraint.driven else 1.0 for constraint in self.constraints]
        return [self.constraints[index] for index in _pivots(self.stresses, preference)]

    def steadying(self, *, plumb: bool = True) -> list[Constraint]:
        """Constraints that stop the free motions: a link's turning first, then a rope's swinging, else travel."""
        if not self.motions.size:
            return []
        ground = self.equations.linkage.ground
        candidates: list[Constraint] = []
        for link in sorted(self.equations.links):
            where = (STEADYING, ground, link, self.equations.anchors[link])
            candidates += [Turn(*where), Track(*where, 1 + 0j), Track(*where, 1j)]
        for each in self.constraints if plumb else ():
            if type(each) is Distance and not each.driven:
                candidates.append(Plumb(STEADYING, each.source, each.target, at=each.at, start=each.start))
        opened = self.equations.matrix(candidates, self.frames).T @ self.motions
        preference = [_PREFERRED[type(each)] * (1 - _TIE_BREAK * index) for index, each in enumerate(candidates)]
        return [candidates[index] for index in _pivots(opened, preference)]


def _pivots(rows: np.ndarray, preference: list[float]) -> list[int]:
    """Independent rows that span them all, by Gram–Schmidt with weighted pivoting."""
    axes, left, chosen = np.zeros((rows.shape[1], rows.shape[1])), np.sum(rows**2, axis=1), list[int]()
    weights = np.square(preference)
    for done in range(rows.shape[1]):
        chosen.append(int(np.argmax(left * weights)))
        axis = rows[chosen[-1]]
        for _ in range(2):  # once would leave rounding errors in the earlier axes
            axis = axis - axes[:done] @ axis @ axes[:done]
        axes[done] = axis / np.linalg.norm(axis)
        left -= (rows @ axes[done]) ** 2
    return chosen
