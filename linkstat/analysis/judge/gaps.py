"""The check that two links' outlines keep their distance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import ClassVar

import numpy as np

from linkstat.analysis.judge.bounded import Bounded
from linkstat.analysis.judge.checks import ROUNDING, Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.working import Step, given, ratio
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.outlines import Shape, shapes_of
from linkstat.numeric.forces.run import Poses, Run
from linkstat.plane import Value

# Parts of the machine's size. Outlines that are nearer than the first, or overlap by less, just touch.
# Bars within the second overlap: they have no thickness to show which side of each other they are on.
_TOUCHING, HAIR = 1e-9, 1e-8
# An excess is a force. For a length, any force would do that stands well above the rounding of the others.
_NEWTONS = 1e6


class Room(Usage):
    """A distance, below zero for an overlap, and the least that is allowed."""

    @property
    def utilisation(self) -> np.ndarray:
        return np.where(self.value < 0, np.inf, Usage(self.limit, self.value).utilisation)


class Approach(Bounded):
    """Minus the distance between a shape of one link and a shape of another."""

    def __init__(self, links: tuple[str, str], shapes: tuple[Shape, Shape], *, gap: float, size: float) -> None:
        super().__init__(precision=_TOUCHING * size, limit=-gap / (1 + ROUNDING))
        self._links, self._shapes, self._size = links, shapes, size

    def _corners(self, frames: Frames, count: int) -> np.ndarray:
        """Of the second shape as the first sees it: by pose, piece and corner."""
        first, second = (frames[link] for link in self._links)
        shift = np.broadcast_to(first.local(second(0j)), count)
        turn = np.broadcast_to(second.turn * np.conj(first.turn), count)
        return shift[:, None, None] + turn[:, None, None] * self._shapes[1].pieces

    def _distances(self, corners: np.ndarray) -> np.ndarray:
        first, second = self._shapes
        found = np.full(len(corners), np.nan)
        if (known := np.isfinite(corners).all(axis=(1, 2))).any():
            found[known] = first.distances(corners[known]).min(axis=1) - second.radius
        if first.has_bars and second.has_bars:
            hair = HAIR * self._size
            return np.where(found < hair, np.minimum(found, -hair), found)
        return np.where(abs(found) < _TOUCHING * self._size, 0.0, found)

    def distance(self, frames: Frames, count: int = 1) -> np.ndarray:
        return self._distances(self._corners(frames, count))

    def __call__(self, poses: Poses) -> np.ndarray:
        return -self.distance(poses.frames, len(poses.stroke))

    def _along(self, run: Run, strokes: np.ndarray) -> np.ndarray:
        corners = self._corners(run.frames(strokes.ravel()), strokes.size)
        return corners.reshape(*strokes.shape, *corners.shape[1:])

    def within(self, run: Run, strokes: np.ndarray, around: Sequence[Run] = ()) -> tuple[np.ndarray, np.ndarray]:
        """On its way, a piece keeps to the hull of its outermost places, but for the bulge of its corners' paths."""
        own = self._along(run, strokes)
        start, middle, end = own
        outermost = np.array([self._along(each, strokes) for each in around] or [own])
        bulge = abs(middle - (start + end) / 2) + abs(middle - outermost[:, 1].mean(axis=0))
        swept = self._distances(np.concatenate([*outermost[:, 0], *outermost[:, 2]], axis=-1))
        return -self._distances(middle), bulge.max(axis=(1, 2)) - swept

    def nearest(self, frames: Frames) -> tuple[complex, complex]:
        first, second = self._shapes
        start, end = first.nearest(self._corners(frames, 1)[0], second.radius)
        frame = frames[self._links[0]]
        return complex(np.ravel(frame(start))[0]), complex(np.ravel(frame(end))[0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Gap(PoseCheck):
    """Between the link `part` and the link `other`."""

    of_pose_alone: ClassVar[bool] = True

    gap: float
    # One for each pair of their shapes, since a pair that is always near would hide another from the search.
    approaches: Sequence[Approach]
    # The machine's.
    size: float

    def usage(self, poses: Poses) -> Usage:
        return Room(-np.max([approach(poses) for approach in self.approaches], axis=0), self.gap)

    def shortfall(self, distance: Value) -> Value:
        """Above zero where it fails. Unlike the utilisation, it has a slope in an overlap and for a gap of 0."""
        return (self.gap - distance) / (self.gap or self.size)

    def excess(self, poses: Poses) -> Value:
        return self.shortfall(self.usage(poses).value) * _NEWTONS / poses.run.linkage.units.newtons

    def nearest(self, frames: Frames) -> tuple[complex, complex]:
        """In one pose, the two links' nearest points; or twice a point of their deepest overlap."""
        return min(self.approaches, key=lambda approach: approach.distance(frames)[0]).nearest(frames)

    def place(self, linkage: Linkage, frames: Frames) -> complex:
        return sum(self.nearest(frames)) / 2

    def working(self, poses: Poses) -> list[Step]:
        gap = given("gap to be kept", "g", self.gap, self.unit)
        distance = given(f"distance to link {self.other}", "d", self.usage(poses).value, self.unit)
        if distance.result < 0:
            return [gap, distance, Step("utilisation, since they overlap", "u", "", np.inf)]
        return [gap, distance, ratio(gap, distance)]


def gap_checks(linkage: Linkage) -> Iterator[Check]:
    for clear in linkage.document.clear:
        link, other = clear.links
        shapes = {key: shapes_of(linkage, key) for key in clear.links}
        if bare := [key for key, own in shapes.items() if not own]:
            needs = " and ".join(f'give link {key} an "outline"' for key in bare)
            yield Unmade(table="links", part=link, other=other, by=Kind.GAP, needs=needs)
            continue
        thin = [key for key, own in shapes.items() if any(shape.has_bars for shape in own)]
        yield Gap(
            table="links",
            part=link,
            other=other,
            by=Kind.GAP,
            unit=linkage.units.length,
            is_floor=True,
            assumes=tuple(f'bars of no thickness in link {key}; draw its "outline" round its edges' for key in thin),
            cure="change an outline, or shorten the stroke",
            gap=clear.gap,
            approaches=[
                Approach(clear.links, (first, second), gap=clear.gap, size=linkage.size)
                for first, second in product(*shapes.values())
            ],
            size=linkage.size,
        )
