"""Collects joint forces as they are found, and hands each on to the links that it acts on."""

from collections.abc import Collection, Iterable

from linkstat.model.constraints import Action, Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Pitch
from linkstat.numeric.system.rank import STEADYING
from linkstat.plane import Value, plus

# Steadying forces above this part of all forces are more than the error of finding the balance.
_UNHELD = 1e-8


class Reactions:
    """`forces` and `moments` are of the source on the target, by joint; `loads` is all that is known on each link."""

    def __init__(self, linkage: Linkage, frames: Frames, loads: Iterable[Applied], shape: tuple[int, ...] = ()) -> None:
        self.frames, self.shape, self._size = frames, shape, linkage.size
        self.loads: dict[str, list[Applied]] = {link: [] for link in linkage.moving}
        for load in loads:
            self.loads[load.link].append(load)
        self.forces: dict[str, Value] = dict.fromkeys(linkage.joints, 0j)
        self.moments: dict[str, Value] = dict.fromkeys(linkage.joints, 0.0)
        self.efforts: dict[str, Value] = {}
        # For a rope that slips, each strand's tension over that at the target's end.
        self.grips: dict[str, list[Value]] = {}
        # The force that each steadying constraint takes. Unless these are nothing, the pose is not in equilibrium.
        self.unbalanced: dict[Constraint, Value] = {}

    @property
    def largest(self) -> Value:
        """A bound on every force, to judge rounding errors by."""
        return sum(load.size(self._size) for loads in self.loads.values() for load in loads)

    @property
    def unheld(self) -> Value:
        return sum(map(abs, self.unbalanced.values())) > _UNHELD * self.largest

    def add(self, constraint: Constraint, force: Value, moment: Value = 0.0, *, settled: Collection[str] = ()) -> None:
        """A force and couple on the constraint's target. The `settled` links need no more loads."""
        joint = constraint.joint
        self.forces[joint] = plus(self.forces[joint], force)
        self.moments[joint] = plus(self.moments[joint], moment)
        for link in (constraint.target, constraint.source):
            if link not in settled and link in self.loads:
                action = (force, moment) if link == constraint.target else (-force, -moment)
                self.loads[link].append(Applied(joint, link, constraint.place(self.frames), *action, kind="joint"))

    def _act(self, joint: str, actions: Iterable[Action], value: Value) -> None:
        for link, at, force, moment in actions:
            if link in self.loads:
                self.loads[link].append(
                    Applied(joint, link, at, force=value * force, moment=value * moment, kind="joint")
                )

    def carry(self, constraint: Constraint, value: Value, direction: Value = None) -> None:
        """The constraint carries `value` times its unit force or couple."""
        joint, frames = constraint.joint, self.frames
        if constraint.driven:
            self.efforts[joint] = value * self.grips[joint][0] if joint in self.grips else value
        if joint == STEADYING:
            self.unbalanced[constraint] = value / self._size if constraint.is_couple else value
            self._act(joint, constraint.actions(frames)[1], value)
        elif isinstance(constraint, Rope):
            strands = constraint.strands(frames)
            self.forces[joint] = value * strands[-1].way
            self._act(joint, constraint.pulls(strands, self.grips.get(joint)), value)
        elif constraint.is_couple:
            self.add(constraint, 0j, value)
        else:
            force = value * (constraint.measure(frames)[1] if direction is None else direction)
            if isinstance(constraint, Pitch) and constraint.flank:
                force = force + constraint.separating(frames, value)
            self.add(constraint, force)
