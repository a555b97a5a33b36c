"""An Assur group of any size: its linearised constraints and its forces, for many poses at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.numeric.system.equations import Equations, Share, solve_each
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import Value

# How far each constraint is to be opened (its drive's stroke, or zero), or how fast.
Opening: TypeAlias = Callable[[Constraint], Value]
Columns: TypeAlias = list[list[tuple[str, Share]]]


def gap(equations: Equations, constraint: Constraint, opened: Value, opening: Opening) -> Value:
    """By how much a constraint is broken, as a length."""
    error = opened - opening(constraint)
    if period := constraint.period:
        return (error - period * np.rint(error / period)) * equations.lever(constraint)
    return error


class Group:
    def __init__(self, equations: Equations, links: list[str], constraints: list[Constraint]) -> None:
        self.equations, self.links, self.constraints = equations, links, constraints
        self.rows = np.array([equations.first_row[link] + axis for link in links for axis in range(3)])
        # With constraints too many, it is closed and loaded in the sense of least squares.
        self.is_redundant = len(constraints) > len(self.rows)

    def gaps(self, frames: Frames, opening: Opening, shape: tuple[int, ...]) -> np.ndarray:
        gaps = np.empty((len(self.constraints), *shape))
        for index, constraint in enumerate(self.constraints):
            gaps[index] = gap(self.equations, constraint, constraint.measure(frames)[0], opening)
        return gaps.T

    def jacobian(self, frames: Frames, shape: tuple[int, ...]) -> np.ndarray:
        return self.equations.matrix(self.constraints, frames, self.links, shape).swapaxes(-1, -2)

    def follow(self, columns: Columns, rates: Opening, motion: np.ndarray) -> np.ndarray:
        """Fill in this group's part of `motion`, which holds that of the earlier groups. Returns the Jacobian."""
        shape = motion.shape[:-1]
        wanted = np.empty((*shape, len(columns)))
        for index, (constraint, shares) in enumerate(zip(self.constraints, columns, strict=True)):
            earlier = [(link, share) for link, share in shares if link not in self.links]
            own_rate = rates(constraint) * self.equations.lever(constraint)
            wanted[..., index] = own_rate - self.equations.rate(earlier, motion)
        jacobian = self.equations.assemble(columns, self.links, shape).swapaxes(-1, -2)
        motion[..., self.rows] = solve_each(jacobian, wanted)
        return jacobian

    def hold(self, reactions: Reactions) -> np.ndarray:
        """Find the forces that hold this group against all that is known on it."""
        frames, shape = reactions.frames, reactions.shape
        loads = [load for link in self.links for load in reactions.loads[link]]
        matrix = self.equations.matrix(self.constraints, frames, self.links, shape)
        values = -solve_each(matrix, self.equations.load_vector(loads, frames, self.links, shape))
        if (separating := self.equations.separating(self.constraints, values, frames, self.links)) is not None:
            values -= solve_each(matrix, separating)
        for index, constraint in enumerate(self.constraints):
            reactions.carry(constraint, values[..., index][()] * self.equations.lever(constraint))
        return values
