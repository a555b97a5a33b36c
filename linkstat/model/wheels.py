"""The constraints of wheels that do not slip: on one another, on a rack, or on a track."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from linkstat.model.constraints import Constraint, Touch
from linkstat.model.frames import Frames
from linkstat.plane import Value, near_angle, unit

# The part of their distance by which two wheels' centres may part before the teeth count as out of mesh.
_PLAY = 1e-3


@dataclass(frozen=True, eq=False)
class Pitch(Constraint):
    """No slip at the pitch point; `at` is the target's centre. Its unit force is the tangential one.

    Teeth add `flank` times its size along `apart`, whichever way it acts. That part does no work.
    """

    flank: float
    efficiency: float = field(default=1.0, kw_only=True)
    winds: ClassVar[bool] = True

    @abstractmethod
    def apart(self, frames: Frames) -> Value:
        """The unit force on the target that parts the two."""

    @property
    @abstractmethod
    def curvatures(self) -> tuple[float, float]:
        """Of the source's and the target's pitch line. A ring's is negative, and a rack's is zero."""

    @abstractmethod
    def lever(self, link: str) -> float:
        """How far it opens as that wheel turns by a radian."""

    def loss_arm(self, value: Value, resisting: Value) -> Value:
        """How far from the pitch point the force `value` passes, so that the driven wheel gets only `efficiency`.

        The shift is a couple against the wheels' rolling, whose sense on the target is `resisting`. It lengthens the
        driver's arm and shortens the other's: efficiency = (1 − arm · driven curvature) / (1 + arm · driver's).
        """
        source, target = self.curvatures
        target_is_driven = value * self.lever(self.target) * resisting < 0
        driven, driver = np.where(target_is_driven, target, source), np.where(target_is_driven, source, target)
        return (1 - self.efficiency) / (driven + self.efficiency * driver)

    def separating(self, frames: Frames, value: Value) -> Value:
        return self.flank * abs(value) * self.apart(frames)


@dataclass(frozen=True, eq=False)
class Mesh(Pitch):
    """Two gears. The pitch point lies `radius` from the source's centre `start`, and for a ring beyond the target's."""

    start: complex
    radius: float
    # A link that holds both centres; empty if there is none.
    carrier: str

    @property
    def distance(self) -> float:
        return abs(self.at - self.start)

    @property
    def period(self) -> float:
        return math.tau * self.distance

    @property
    def curvatures(self) -> tuple[float, float]:
        is_ring = self.radius > self.distance
        return (-1 if is_ring else 1) / self.radius, 1 / abs(self.radius - self.distance)

    def lever(self, link: str) -> float:
        return self.radius - self.distance if link == self.target else -self.radius

    def point_on(self, link: str) -> complex:
        return self.at if link == self.target else self.start

    def touches(self) -> list[Touch]:
        return [Touch(link, self.point_on(link), abs(self.lever(link))) for link in self.links]

    def _span(self, frames: Frames) -> Value:
        return frames[self.target](self.at) - frames[self.source](self.start)

    def place(self, frames: Frames) -> Value:
        return frames[self.source](self.start) + self.radius * unit(self._span(frames))

    def apart(self, frames: Frames) -> Value:
        return unit(self._span(frames)) * (1 if self.radius < self.distance else -1)

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        way = unit(self._span(frames))
        swing = near_angle(way / (self.at - self.start), frames[self.carrier].angle if self.carrier in frames else 0.0)
        return sum(self.lever(link) * (frames[link].angle - swing) for link in self.links), 1j * way

    def overrun(self, frames: Frames) -> str:
        parted = abs(abs(self._span(frames)) / self.distance - 1) > _PLAY
        return f"the centres of gear {self.joint} do not keep their distance" if parted else ""


@dataclass(frozen=True, eq=False)
class Roll(Pitch):
    """The target's wheel on a straight line of the source, which it touches at `contact` as drawn."""

    contact: complex

    @property
    def radius(self) -> float:
        return abs(self.at - self.contact)

    @property
    def curvatures(self) -> tuple[float, float]:
        return 0.0, 1 / self.radius

    def lever(self, link: str) -> float:
        return self.radius if link == self.target else -self.radius

    def point_on(self, link: str) -> complex:
        return self.at if link == self.target else self.contact

    def touches(self) -> list[Touch]:
        return [Touch(self.source, self.contact), Touch(self.target, self.at, self.radius)]

    def apart(self, frames: Frames) -> Value:
        return frames[self.source].turn * unit(self.at - self.contact)

    def place(self, frames: Frames) -> Value:
        return frames[self.target](self.at) - self.radius * self.apart(frames)

    def _travel(self, frames: Frames) -> Value:
        """Of the centre against the source: along the line, and i times away from it."""
        return (frames[self.target](self.at) - frames[self.source](self.at)) * 1j / self.apart(frames)

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        turn = frames[self.target].angle - frames[self.source].angle
        return self._travel(frames).real + self.radius * turn, -1j * self.apart(frames)

    def overrun(self, frames: Frames) -> str:
        parted = abs(self._travel(frames).imag) > _PLAY * self.radius
        return f"the pinion of {self.joint} does not keep its distance from the rack" if parted else ""


@dataclass(frozen=True, eq=False)
class Seat(Roll):
    """The same wheel stays on its line. It carries the normal force."""

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        return self._travel(frames).imag, self.apart(frames)

    def overrun(self, frames: Frames) -> str:
        return ""
