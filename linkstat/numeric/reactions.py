"""Collects joint forces as they are found, and hands each on to the links that it acts on."""

from collections.abc import Iterable

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.model.mechanism import Mechanism
from linkstat.numeric.rank import STEADYING
from linkstat.plane import Value


def plus(total: Value, more: Value) -> Value:
    """A sum that spends no pass over an array to add a plain zero."""
    if not isinstance(total, np.ndarray) and total == 0:
        return more
    return total if not isinstance(more, np.ndarray) and more == 0 else total + more


class Reactions:
    """`forces` and `moments` are of the source on the target, by joint; `loads` is all that is known on each link."""

    def __init__(
        self, mechanism: Mechanism, frames: Frames, loads: Iterable[Applied], shape: tuple[int, ...] = ()
    ) -> None:
        self.frames, self.shape, self._size = frames, shape, mechanism._size
        self.loads: dict[str, list[Applied]] = {link: [] for link in mechanism._moving}
        for load in loads:
            self.loads[load.link].append(load)
        self.forces: dict[str, Value] = dict.fromkeys(mechanism.joints, 0j)
        self.moments: dict[str, Value] = dict.fromkeys(mechanism.joints, 0.0)
        self.efforts: dict[str, Value] = {}
        # What it takes to keep the free motions still. Unless this is nothing, they are not harmless.
        self.steadying: Value = 0.0

    def add(self, constraint: Constraint, force: Value, moment: Value = 0.0, *, settled: str | None = None) -> None:
        """A force and couple on the constraint's target. The `settled` link needs no more loads."""
        joint = constraint.joint
        if joint == STEADYING:
            self.steadying = self.steadying + abs(force) + abs(moment) / self._size
        else:
            self.forces[joint] = plus(self.forces[joint], force)
            self.moments[joint] = plus(self.moments[joint], moment)
        for link in (constraint.target, constraint.source):
            if link != settled and link in self.loads:
                action = (force, moment) if link == constraint.target else (-force, -moment)
                self.loads[link].append(Applied(joint, link, constraint.place(self.frames), *action, "joint"))

    def carry(self, constraint: Constraint, value: Value, direction: Value = None) -> None:
        """The constraint carries `value` times its unit force or couple."""
        if constraint.driven:
            self.efforts[constraint.joint] = value
        if constraint.is_couple:
            self.add(constraint, 0j, value)
        else:
            self.add(constraint, value * (constraint.measure(self.frames)[1] if direction is None else direction))
