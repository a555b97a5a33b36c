"""The equilibrium matrix, whose transpose is the Jacobian of the constraints.

Moments are taken about each link's own anchor and divided by its radius, and a couple is counted as a force on a
lever. So every entry is a pure number near one, whatever the units and wherever the origin.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from linkstat.model.constraints import Action, Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.structure import assur_groups
from linkstat.model.wheels import Pitch
from linkstat.plane import Value, cross, plus

Share = tuple[Value, Value, Value]
# The entries are near one, so a singular value below this is a zero that rounding has spoilt.
RANK_TOLERANCE = 1e-9
# Above these orders, a sparse solver is the faster.
_DENSE_SQUARE, _DENSE_OBLONG = 600, 100
# A link smaller than this part of the mechanism is a point, and too small to scale its moments by.
_POINT_LIKE = 1e-4


def _solve_sparse(matrix: np.ndarray, side: np.ndarray) -> np.ndarray:
    """One that is not square is bordered, which gives the least squares or the least answer."""
    from scipy.sparse import block_array, csc_array, eye_array
    from scipy.sparse.linalg import splu

    (rows, columns), sparse = matrix.shape, csc_array(matrix)
    if rows == columns:
        return np.asarray(splu(sparse).solve(side))
    corners = (eye_array(rows), None) if rows > columns else (None, eye_array(columns))
    bordered = block_array([[corners[0], sparse], [sparse.T, corners[1]]], format="csc")
    return np.asarray(splu(bordered).solve(np.append(side, np.zeros(columns)))[rows:])


def solve_each(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """One linear system a pose. One that is singular or not square gets the least-squares answer."""
    *shape, rows, columns = matrices.shape
    with suppress(np.linalg.LinAlgError, RuntimeError):
        if min(rows, columns) > (_DENSE_SQUARE if rows == columns else _DENSE_OBLONG):
            found = [_solve_sparse(matrices[pose], sides[pose]) for pose in np.ndindex(*shape)]
            return np.reshape(found, (*shape, columns))
        if rows == columns:
            return np.linalg.solve(matrices, sides[..., None])[..., 0]
    return (np.linalg.pinv(np.nan_to_num(matrices, posinf=0, neginf=0)) @ sides[..., None])[..., 0]


def clearance(matrix: np.ndarray) -> float:
    """How far a matrix is from losing rank: 0 at a dead centre, about 0.3 for a well-built group."""
    values = np.linalg.svd(matrix, compute_uv=False)
    return float(values[-1] / values[0])


class Equations:
    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        self.links = linkage.moving
        self.anchors = linkage.anchors
        self.first_row = {link: 3 * index for index, link in enumerate(self.links)}
        self.radius = {}
        for link in self.links:
            reach = max(abs(at - self.anchors[link]) + radius for _, at, radius in linkage.touches[link])
            self.radius[link] = reach if reach > _POINT_LIKE * linkage.size else linkage.size

    def lever(self, constraint: Constraint) -> float:
        if not constraint.is_couple:
            return 1.0
        return min(self.radius[link] for link in (constraint.source, constraint.target) if link in self.radius)

    def share(self, link: str, frames: Frames, at: Value, force: Value, moment: Value = 0.0) -> Share:
        """What a force and a couple add to a link's three equations."""
        turning = plus(cross(at - frames[link](self.anchors[link]), force), moment)
        return force.real, force.imag, turning * (1 / self.radius[link])

    def shares(self, constraint: Constraint, frames: Frames, force: Value, moment: Value) -> list[tuple[str, Share]]:
        """The same for action on a constraint's target and reaction on its source."""
        at = constraint.place(frames)
        ends = ((constraint.target, force, moment), (constraint.source, -force, -moment))
        return [(link, self.share(link, frames, at, *action)) for link, *action in ends if link in self.radius]

    def column(self, constraint: Constraint, frames: Frames) -> tuple[Value, list[tuple[str, Share]]]:
        """A constraint's opening, and the shares of its unit force."""
        opening, actions = constraint.actions(frames)
        return opening, self.shares_of(actions, frames, self.lever(constraint))

    def shares_of(self, actions: Iterable[Action], frames: Frames, lever: float = 1.0) -> list[tuple[str, Share]]:
        return [
            (link, self.share(link, frames, at, force, lever * moment))
            for link, at, force, moment in actions
            if link in self.radius
        ]

    def separating(
        self, constraints: Sequence[Constraint], values: np.ndarray, frames: Frames, links: Sequence[str]
    ) -> np.ndarray | None:
        """What the teeth among these constraints add to the loads, by pushing apart; None if there are no teeth."""
        shares = [
            share
            for index, each in enumerate(constraints)
            if isinstance(each, Pitch) and each.flank
            for share in self.shares(each, frames, each.separating(frames, values[..., index]), 0.0)
        ]
        return self.assemble([shares], links, values.shape[:-1])[..., 0] if shares else None

    def assemble(
        self, columns: Sequence[list[tuple[str, Share]]], links: Sequence[str], shape: tuple[int, ...] = ()
    ) -> np.ndarray:
        first_row = {link: 3 * index for index, link in enumerate(links)}
        entries: dict[tuple[int, int], Value] = {}
        for index, shares in enumerate(columns):
            for link, share in shares:
                if link not in first_row:
                    continue
                for row, entry in enumerate(share, first_row[link]):
                    entries[row, index] = entries[row, index] + entry if (row, index) in entries else entry
        # The poses come last in memory, so that each entry is written in one piece.
        matrix = np.zeros((3 * len(links), len(columns), *shape))
        for place, entry in entries.items():
            matrix[place] = entry
        return np.moveaxis(matrix, (0, 1), (-2, -1)) if shape else matrix

    def matrix(
        self,
        constraints: Iterable[Constraint],
        frames: Frames,
        links: Sequence[str] | None = None,
        shape: tuple[int, ...] = (),
    ) -> np.ndarray:
        return self.assemble(self.columns(constraints, frames, links or self.links), links or self.links, shape)

    def columns(
        self, constraints: Iterable[Constraint], frames: Frames, links: Iterable[str]
    ) -> list[list[tuple[str, Share]]]:
        """The shares of their unit forces in these links alone."""
        own = set(links)
        return [
            self.shares_of(
                (action for action in each.actions(frames)[1] if action.link in own), frames, self.lever(each)
            )
            for each in constraints
        ]

    def load_vector(
        self, loads: Iterable[Applied], frames: Frames, links: Sequence[str] | None = None, shape: tuple[int, ...] = ()
    ) -> np.ndarray:
        shares = [(load.link, self.share(load.link, frames, load.at, load.force, load.moment)) for load in loads]
        return self.assemble([shares], links or self.links, shape)[..., 0]

    def regular_groups(
        self, constraints: Sequence[Constraint], frames: Frames
    ) -> list[tuple[list[str], list[Constraint], float]] | None:
        """The Assur groups, each with its clearance; None unless the constraints hold every link exactly."""
        if len(constraints) != 3 * len(self.links):
            return None
        found = assur_groups(dict.fromkeys(self.links, 3), [each.links for each in constraints])
        groups = []
        for links, indices in found or []:
            members = [constraints[index] for index in indices]
            groups.append((links, members, clearance(self.matrix(members, frames, links))))
        return groups if groups and min(group[2] for group in groups) > RANK_TOLERANCE else None

    def twist(self, motion: np.ndarray, link: str) -> tuple[Value, Value]:
        """The velocity of a link's anchor, and its rate of turning, from a vector in the matrix's row order."""
        if link not in self.first_row:
            return 0j, 0.0
        row = self.first_row[link]
        return motion[..., row] + 1j * motion[..., row + 1], motion[..., row + 2] / self.radius[link]

    def nudged(self, frames: Frames, motion: np.ndarray) -> Frames:
        """The frames after a small displacement, given in the matrix's row order."""
        moved = dict(frames)
        for link in self.links:
            moved[link] = frames[link].moved(self.anchors[link], *self.twist(motion, link))
        return moved

    def rate(self, shares: list[tuple[str, Share]], motion: np.ndarray) -> Value:
        """How fast a motion opens the constraint that has these shares."""
        return sum(
            entry * motion[..., row] for link, share in shares for row, entry in enumerate(share, self.first_row[link])
        )
