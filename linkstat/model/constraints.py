"""The conditions that every joint is made of. Each holds one freedom and carries one force or couple."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from linkstat.model.frames import Frames
from linkstat.model.profile import Profile
from linkstat.model.tolerances import SAME_PLACE, TINY
from linkstat.plane import Value, dot, unit


class Action(NamedTuple):
    """What a constraint's unit force does to one link: a force through `at`, and a couple."""

    link: str
    at: Value
    force: Value
    moment: Value = 0.0


class Touch(NamedTuple):
    """A constraint meets a link at a point as drawn, or anywhere on a circle round it."""

    link: str
    at: complex
    radius: float = 0.0


@dataclass(frozen=True, eq=False)
class Constraint(ABC):
    joint: str
    source: str
    target: str
    at: complex
    driven: bool = field(default=False, kw_only=True)
    is_couple: ClassVar[bool] = False
    # Whether it depends on how many whole turns a link has made.
    winds: ClassVar[bool] = False

    @property
    def links(self) -> tuple[str, ...]:
        """All that its force acts on."""
        return self.source, self.target

    @property
    def period(self) -> float:
        """Openings that differ by this much mean the same pose; 0 if none do."""
        return math.tau if self.is_couple else 0.0

    def touches(self) -> list[Touch]:
        return [Touch(link, self.point_on(link)) for link in (self.source, self.target)]

    @abstractmethod
    def measure(self, frames: Frames) -> tuple[Value, Value]:
        """How far it has opened since the drawn pose, and the unit force on the target that would open it."""

    def actions(self, frames: Frames) -> tuple[Value, list[Action]]:
        """How far it has opened, and all that its unit force does."""
        opening, force = self.measure(frames)
        at, moment = self.place(frames), float(self.is_couple)
        return opening, [Action(self.target, at, force, moment), Action(self.source, at, -force, -moment)]

    def place(self, frames: Frames) -> Value:
        return frames[self.target](self.at)

    def point_on(self, link: str) -> complex:
        """Where it meets one of its two links, as drawn."""
        return self.at

    def place_on(self, link: str, frames: Frames) -> Value:
        """Where its force acts on one of its two links."""
        return self.place(frames)

    def other(self, link: str) -> str:
        return self.source if link == self.target else self.target

    def sign(self, link: str) -> int:
        return 1 if link == self.target else -1

    def overrun(self, frames: Frames) -> str:
        """In one pose: why it can go no further, or nothing."""
        return ""


@dataclass(frozen=True, eq=False)
class Track(Constraint):
    """The target's point stays on a straight line in the source."""

    normal: complex

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        source = frames[self.source]
        normal = source.turn * self.normal
        return dot(normal, self.place(frames) - source(self.at)), normal


@dataclass(frozen=True, eq=False)
class Distance(Constraint):
    """The target's point keeps its distance from a point of the source."""

    start: complex

    @property
    def length(self) -> float:
        return abs(self.at - self.start)

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        span = self.place(frames) - frames[self.source](self.start)
        length = abs(span)
        return length - self.length, span * (1 / (length + TINY))

    def point_on(self, link: str) -> complex:
        return self.at if link == self.target else self.start

    def place_on(self, link: str, frames: Frames) -> Value:
        return frames[link](self.point_on(link))


@dataclass(frozen=True, eq=False)
class Arc(Distance):
    """A circular slot about `start`. Both links are touched where the target's point is."""

    def place_on(self, link: str, frames: Frames) -> Value:
        return self.place(frames)


@dataclass(frozen=True, eq=False)
class Plumb(Constraint):
    """The line from the source's point `start` to the target's keeps its direction. No joint is made of this."""

    start: complex

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        normal = 1j * unit(self.at - self.start)
        return dot(normal, self.place(frames) - frames[self.source](self.start)), normal

    def actions(self, frames: Frames) -> tuple[Value, list[Action]]:
        opening, (action, reaction) = super().actions(frames)
        return opening, [action, reaction._replace(at=frames[self.source](self.start))]


@dataclass(frozen=True, eq=False)
class Turn(Constraint):
    """The target keeps its angle to the source. It opens in radians and carries a couple."""

    is_couple: ClassVar[bool] = True

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        return np.angle(frames[self.target].turn * frames[self.source].turn.conjugate()), 0j


@dataclass(frozen=True, eq=False)
class Contact(Constraint):
    """The target's roller stays on a curve of the source. `offset` is its centre's distance to the curve's left."""

    profile: Profile
    offset: float

    def _foot(self, frames: Frames) -> tuple[Value, Value, Value]:
        """The opening, the unit force, and the contact's distance along the profile."""
        source, known = frames[self.source], frames[self.target].measured
        if (self, source) not in known:
            centre = source.local(self.place(frames))
            foot, left, along = self.profile.nearest(centre)
            outward = left if self.offset > 0 else -left
            known[self, source] = dot(outward, centre - foot) - abs(self.offset), source.turn * outward, along
        return known[self, source]

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        return self._foot(frames)[:2]

    def overrun(self, frames: Frames) -> str:
        if self.profile.closed:
            return ""
        along = self._foot(frames)[2] / self.profile.length
        if abs(along - 0.5) > 0.5 + SAME_PLACE:
            return f"the roller reaches the end of cam {self.joint}"
        return ""
