"""Where the links are: one frame each, for one pose or for many at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from linkstat.plane import Value


class Frame:
    """Carries points from the drawn pose: `anchor` goes to `position`, and the link turns by the unit `turn`."""

    __slots__ = ("_placed", "anchor", "position", "turn")

    def __init__(self, anchor: complex = 0j, position: Value = 0j, turn: Value = 1 + 0j) -> None:
        self.anchor, self.position, self.turn = anchor, position, turn
        self._placed = {anchor: position}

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


@dataclass(frozen=True)
class Pose:
    frames: Frames
    strokes: Mapping[str, float] = field(default_factory=dict)
