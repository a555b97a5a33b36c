"""Why some situations have no forces."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.conditions import Situation
from linkstat.numeric.forces.run import Poses


class Cause(Enum):
    """The gravest comes first."""

    # The stroke ends before its range does.
    LIMIT = auto()
    # The start of a line cannot be reached.
    OUT_OF_REACH = auto()
    # The loads move a free motion.
    UNHELD = auto()
    # Friction would jam it, but a contact or cable lets go first.
    TIPS = auto()
    JAMMED = auto()
    # A dead centre or change point that the stroke passes.
    SINGULAR = auto()
    # The rest say nothing against the machine, but are past statics: a free motion at speed, or under friction;
    # friction in a joint whose force statics cannot fix; and a rope that may hold by its friction.
    SWINGS = auto()
    UPSET = auto()
    UNKNOWN_FRICTION = auto()
    ROPE_FRICTION = auto()

    @property
    def fails(self) -> bool:
        return self.value < Cause.SWINGS.value


class Obstacle(NamedTuple):
    """`part` is the drive that travels; or a link of a free motion, or a joint. `detail` is the solver's diagnosis."""

    cause: Cause
    part: str
    situation: Situation
    detail: str = ""


def void_poses(poses: Poses) -> Iterator[tuple[Cause, str, int]]:
    """Each cause for which some of these poses have no forces, with its part and the index of the first such pose."""
    if poses.slip and poses.jammed.any():
        for joint, tips in poses.tipping.items():
            yield Cause.TIPS, joint, int(np.argmax(tips))
        if poses.truly_jammed.any():
            yield Cause.JAMMED, poses.slip.drive, int(np.argmax(poses.truly_jammed))
    if poses.unheld.any():
        if poses.slip:
            cause = Cause.UPSET
        elif poses.run.moves:
            cause = Cause.SWINGS
        else:
            cause = Cause.UNHELD
        free = poses.run.travel.balance.free or poses.run.assembly.steadying
        yield cause, free[0].target, int(np.argmax(poses.unheld))
