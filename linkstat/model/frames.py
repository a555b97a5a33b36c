"""Where the links are: one frame each, for one pose or for many at once."""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from linkstat.plane import Value, joined


class Frame:
    """Carries points from the drawn pose: `anchor` goes to `position`, and the link turns by the unit `turn`."""

    __slots__ = ("_placed", "anchor", "measured", "position", "turn", "wound")

    def __init__(self, anchor: complex = 0j, position: Value = 0j, turn: Value = 1 + 0j, wound: Value = None) -> None:
        self.anchor, self.position, self.turn = anchor, position, turn
        # The angle with all its whole turns. Closed forms leave it out, unless something depends on it.
        self.wound = 0.0 if wound is None and isinstance(turn, complex) and turn == 1 else wound
        self._placed = {anchor: position}
        # What a costly constraint has found between this frame and another.
        self.measured: dict[tuple[object, Frame], Value] = {}

    @classmethod
    def turned(cls, anchor: complex, position: Value, angle: Value) -> "Frame":
        turn = cmath.rect(1, angle) if type(angle) is float else joined(np.cos(angle), np.sin(angle))
        return cls(anchor, position, turn, angle)

    @property
    def angle(self) -> Value:
        """From the drawn pose, in radians, not wrapped."""
        assert self.wound is not None
        return self.wound

    def moved(self, anchor: complex, shift: Value, angle: Value) -> "Frame":
        """After the link's point `anchor` has gone on by `shift`, and the link has turned on by `angle`."""
        wound = None if self.wound is None else self.wound + angle
        return Frame(anchor, self(anchor) + shift, self.turn * np.exp(1j * angle), wound)

    def __call__(self, point: complex) -> Value:
        if point not in self._placed:
            self._placed[point] = self.position + self.turn * (point - self.anchor)
        return self._placed[point]

    def know(self, point: complex, place: Value) -> None:
        """Spare the work of placing a point whose place is known already."""
        self._placed[point] = place

    def local(self, place: Value) -> Value:
        """Where this link's point, now at `place`, was drawn."""
        return self.anchor + (place - self.position) * self.turn.conjugate()


Frames: TypeAlias = Mapping[str, Frame]
# A link's motion: a point of it, that point's velocity, and the link's rate of turning.
Twist: TypeAlias = tuple[complex, complex, float]


@dataclass(frozen=True)
class Pose:
    frames: Frames
    strokes: Mapping[str, float] = field(default_factory=dict)
