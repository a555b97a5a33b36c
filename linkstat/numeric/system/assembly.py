"""A mechanism compiled once into groups, ready to be moved and loaded in many poses."""

from collections.abc import Iterable, Mapping

import numpy as np

from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.system.dyads import recognise
from linkstat.numeric.system.elimination import Elimination
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.groups import Group, Opening
from linkstat.numeric.system.rank import Rank
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import Value


class Assembly:
    """`constraints` hold every link exactly.

    The redundant ones, the `surplus`, are left out, and `steadying` stops the free motions.
    The groups keep the surplus, because it may be just what carries the mechanism through a change point.
    """

    def __init__(self, linkage: Linkage, frames: Frames) -> None:
        self.linkage, self.equations = linkage, Equations(linkage)
        self.constraints = linkage.constraints
        self.surplus: list[Constraint] = []
        self.steadying: list[Constraint] = []
        unfixed: list[Constraint] = []
        found = self.equations.regular_groups(self.constraints, frames)
        if found is None:
            rank = Rank(self.equations, self.constraints, frames)
            self.surplus, self.steadying, unfixed = rank.surplus(), rank.steadying(), rank.unfixed()
            self.constraints = [each for each in self.constraints if each not in self.surplus] + self.steadying
            found = self.equations.regular_groups(self.constraints, frames)
        if found is None:
            raise NoAnswerError("the mechanism stands too near a dead centre to be moved; draw it in another pose")
        self.groups = [Group(self.equations, links, constraints) for links, constraints, _ in found]
        if self.surplus:
            self._take_in_surplus({link for each in (*unfixed, *self.surplus) for link in each.links})
        self.forms = [recognise(group) for group in self.groups]
        self._holders = [form or Elimination(group) for group, form in zip(self.groups, self.forms, strict=True)]
        # Where the free motions stand in the pose that the assembly was made for.
        self.steadied = {each: float(each.measure(frames)[0]) for each in self.steadying}

    def _take_in_surplus(self, strained: set[str]) -> None:
        rows = [row for row, group in enumerate(self.groups) if strained & set(group.links)]
        merged = self.groups[rows[0] : rows[-1] + 1]
        links = [link for group in merged for link in group.links]
        constraints = [each for group in merged for each in group.constraints] + self.surplus
        self.groups[rows[0] : rows[-1] + 1] = [Group(self.equations, links, constraints)]

    def hold(self, frames: Frames, loads: Iterable[Applied], shape: tuple[int, ...]) -> Reactions:
        reactions = Reactions(self.linkage, frames, loads, shape)
        for holder in reversed(self._holders):
            holder.hold(reactions)
        return reactions

    def motion(
        self, frames: Frames, rates: Opening, shape: tuple[int, ...] = (), groups: int | None = None
    ) -> np.ndarray:
        """The velocities when the constraints open at these rates, in the equations' row order: of all links, or of
        those in the first so many `groups`.
        """
        motion = np.zeros((*shape, 3 * len(self.equations.links)))
        for group in self.groups[:groups]:
            group.follow([self.equations.column(each, frames)[1] for each in group.constraints], rates, motion)
        return motion

    def driven(self, strokes: Mapping[str, Value], free: Mapping[Constraint, Value] | None = None) -> Opening:
        """These drives' strokes, or rates of stroke, as openings of their constraints; `free` opens the steadying."""
        opening, free = self.linkage.drives.opening, free or {}
        return lambda each: strokes.get(each.joint, 0.0) * opening(each.joint) if each.driven else free.get(each, 0.0)
