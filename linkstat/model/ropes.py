"""A rope that runs from a point or a drum, over sheaves and eyes, to another."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import ClassVar, NamedTuple

import numpy as np

from linkstat.model.constraints import Action, Constraint, Touch
from linkstat.model.frames import Frames
from linkstat.model.tolerances import SAME_PLACE
from linkstat.plane import Value, dot, joined, near_angle

# A rope that misses its sheave is given a wrap of nearly a whole turn. Above this one, that is the likely cause.
NEARLY_WHOLE = math.radians(330)
# Gives a strand a direction even where two circles overlap.
_LEAST_SQUARED_LENGTH = 1e-200
# A rope that only touches a sheave may seem to bend back by this angle, which is no wrap of a whole turn.
_GRAZING = 1e-9
# It has left the sheave once it bends back by clearly more than that.
_LIFTS_OFF = 1e-7
# A strand has run out at this part of its stations' drawn distance; nearer, its direction is not sound.
_SHORTEST_STRAND = 1e-3
# Neighbours stop this part short of touching, so that the strand between them keeps a length.
_STRAND_CLEARANCE = 1e-6


class Station(NamedTuple):
    """`radius` is positive where the rope goes round counter-clockwise, and 0 at a point or an eye."""

    link: str
    at: complex
    name: str
    radius: float = 0.0
    friction: float = 0.0
    turns: int = 0
    efficiency: float = 1.0
    # Whether nothing but ropes holds its link, as for a hook block.
    hangs: bool = False

    def grip(self, wrap: Value) -> Value:
        """The logarithm of the tight side's tension over the slack side's, while the rope runs."""
        return self.friction * (wrap + math.tau * self.turns) - math.log(self.efficiency)


class Strand(NamedTuple):
    """The straight part between two stations."""

    start: Value
    end: Value
    way: Value
    length: Value


def strands_of(stations: Sequence[Station], centres: Sequence[Value]) -> list[Strand]:
    found = []
    for (first, start), (second, end) in pairwise(zip(stations, centres, strict=True)):
        span, offset = end - start, second.radius - first.radius
        length = np.sqrt(np.maximum(dot(span, span) - offset**2, _LEAST_SQUARED_LENGTH))
        across = np.broadcast_to(offset, length.shape) if isinstance(length, np.ndarray) else offset
        way = span / joined(length, across)
        found.append(Strand(start - 1j * first.radius * way, end - 1j * second.radius * way, way, length))
    return found


def wrap_between(station: Station, before: Strand, after: Strand, least: Value = -_GRAZING) -> Value:
    """The angle through which the rope bends there, from `least` to a whole turn more."""
    bend = np.angle(after.way * before.way.conjugate())
    return (np.sign(station.radius) * bend - least) % math.tau + least if station.radius else abs(bend)


def _least_wrap(drawn: float) -> float:
    """Wraps are counted from here. There is room beyond both limits, so that no step skips one and loses a turn."""
    return drawn - 0.75 * math.tau if drawn > NEARLY_WHOLE else (drawn - math.tau) / 4


@dataclass(frozen=True, eq=False)
class Rope(Constraint):
    """It keeps its length. As for a rod, its unit force pushes, so a tension is negative."""

    stations: tuple[Station, ...]
    # For its first and last strand, a link that turns with it. Only so can it swing round a drum by over half a turn.
    carriers: tuple[str, str] = ("", "")
    winds: ClassVar[bool] = True

    @property
    def links(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(station.link for station in self.stations))

    def touches(self) -> list[Touch]:
        return [Touch(each.link, each.at, abs(each.radius)) for each in self.stations]

    def point_on(self, link: str) -> complex:
        return next(each.at for each in reversed(self.stations) if each.link == link)

    def strands(self, frames: Frames) -> list[Strand]:
        return strands_of(self.stations, [frames[each.link](each.at) for each in self.stations])

    def place(self, frames: Frames) -> Value:
        return self.strands(frames)[-1].end

    @cached_property
    def _drawn(self) -> list[Strand]:
        return strands_of(self.stations, [each.at for each in self.stations])

    @cached_property
    def _drawn_wraps(self) -> list[float]:
        return [wrap_between(each, *pair) for each, pair in zip(self.stations[1:], pairwise(self._drawn), strict=False)]

    def wraps(self, strands: Sequence[Strand]) -> list[Value]:
        """At each sheave, without whole turns. It is negative where the rope has left it."""
        return [
            wrap_between(each, *pair, least=_least_wrap(drawn))
            for each, pair, drawn in zip(self.stations[1:], pairwise(strands), self._drawn_wraps, strict=False)
        ]

    def _swing(self, frames: Frames, strands: Sequence[Strand], end: int) -> tuple[Value, Value]:
        """How far the first or last strand has turned, and how far its carrier."""
        carrier = self.carriers[end]
        carried = frames[carrier].angle if carrier in frames else 0.0
        return near_angle(strands[end].way * self._drawn[end].way.conjugate(), carried), carried

    def _growth(self, frames: Frames, strands: Sequence[Strand]) -> Value:
        growth = sum(now.length - drawn.length for now, drawn in zip(strands, self._drawn, strict=True))
        for station, wrap, drawn in zip(self.stations[1:], self.wraps(strands), self._drawn_wraps, strict=False):
            growth = growth + abs(station.radius) * (wrap - drawn)
        for end, sign in ((0, 1), (-1, -1)):
            if (drum := self.stations[end]).radius:
                growth = growth + sign * drum.radius * (self._swing(frames, strands, end)[0] - frames[drum.link].angle)
        return growth

    def measure(self, frames: Frames) -> tuple[Value, Value]:
        strands = self.strands(frames)
        return self._growth(frames, strands), strands[-1].way

    def pulls(self, strands: Sequence[Strand], sizes: Sequence[Value] | None = None) -> list[Action]:
        """For each strand in turn, what it does to the link at its start, and to that at its end."""
        found = []
        for index, (strand, (first, second)) in enumerate(zip(strands, pairwise(self.stations), strict=False)):
            size, couple = (sizes[index], self._handed_on(index, sizes)) if sizes else (1.0, 0.0)
            found += [
                Action(first.link, strand.start, -size * strand.way, -couple),
                Action(second.link, strand.end, size * strand.way, couple),
            ]
        return found

    def _handed_on(self, index: int, sizes: Sequence[Value]) -> Value:
        """A block that hangs cannot take the couple of a sheave's loss. It shifts a little, which hands that on."""
        station = self.stations[index]
        if station.hangs and station.efficiency < 1:
            return station.radius * (sizes[index - 1] - sizes[index])
        return 0.0

    def actions(self, frames: Frames) -> tuple[Value, list[Action]]:
        strands = self.strands(frames)
        return self._growth(frames, strands), self.pulls(strands)

    def overrun(self, frames: Frames) -> str:
        strands, rope = self.strands(frames), f"cable {self.joint}"
        for station, wrap, drawn in zip(self.stations[1:], self.wraps(strands), self._drawn_wraps, strict=False):
            if station.radius and wrap < -_LIFTS_OFF and not station.turns:
                return f"{rope} leaves its sheave at {station.name}"
            if station.radius and wrap > math.tau - (math.tau - drawn) / 2:
                return f"{rope} wraps too far round its sheave at {station.name}"
        for (i, first), (j, second) in combinations(enumerate(self.stations), 2):
            drawn, room = abs(first.at - second.at), abs(first.radius) + abs(second.radius)
            are_neighbours = j == i + 1
            if drawn <= room:  # side by side, so only the strand between them can run out
                room = abs(first.radius - second.radius) if are_neighbours else 0.0
            if are_neighbours:
                room = max(room, _SHORTEST_STRAND * drawn) * (1 + _STRAND_CLEARANCE)
            distance = abs(frames[first.link](first.at) - frames[second.link](second.at))
            if distance < min(room, drawn * (1 - SAME_PLACE)):
                return f"on {rope}, {first.name} runs into {second.name}"
        for end in (0, -1):
            if self.stations[end].radius and abs(operator.sub(*self._swing(frames, strands, end))) > 3:
                return f"{rope} has swung half a turn round its drum at {self.stations[end].name}"
        return ""
