"""Why some situations have no forces."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.conditions import Situation
from linkstat.numeric.run import Poses


class Cause(Enum):
    """The gravest comes first."""

    # The stroke ends before its range does.
    LIMIT = auto()
    # The loads move a free motion.
    UNHELD = auto()
    JAMMED = auto()
    # A dead centre or change point that the stroke passes.
    SINGULAR = auto()
    # The rest say nothing against the machine, but are past statics: a free motion at speed, or under friction;
    # and friction in a joint whose force statics cannot fix.
    SWINGS = auto()
    UPSET = auto()
    UNKNOWN_FRICTION = auto()

    @property
    def fails(self) -> bool:
        return self in (Cause.LIMIT, Cause.UNHELD, Cause.JAMMED, Cause.SINGULAR)


class Obstacle(NamedTuple):
    """`part` is the drive that travels; for a free motion, a link of it. `detail` is the solver's own diagnosis."""

    cause: Cause
    part: str
    situation: Situation
    detail: str = ""


def void_poses(poses: Poses) -> Iterator[tuple[Cause, int]]:
    """Each cause for which one of these poses has no forces, with the index of the first such pose."""
    if poses.jammed.any():
        yield Cause.JAMMED, int(np.argmax(poses.jammed))
    if poses.unheld.any():
        if poses.slip:
            cause = Cause.UPSET
        elif poses.run.speeds:
            cause = Cause.SWINGS
        else:
            cause = Cause.UNHELD
        yield cause, int(np.argmax(poses.unheld))
