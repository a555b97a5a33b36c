"""Finds each label a free place near what it names."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np

from linkstat.plane import Value, dot
from linkstat.plates.paper.scene import Box

_CELL = 0.5
_BEARINGS = np.exp(1j * np.linspace(0, 2 * np.pi, 16, endpoint=False))
_REACHES = np.array([0.9, 1.7, 2.8, 4.5, 6.5, 9, 12, 16, 21, 28])
# Further off than this, a thin leader ties a label to its place.
LEADER_FROM = 4
# Costs are compared to so many decimals, so that a tie falls alike on every processor.
_COST_DECIMALS = 6


class Spot(NamedTuple):
    """`rank` is the anchor's place among those that were offered."""

    middle: complex
    anchor: complex
    reach: float
    rank: int


# By a label's force, its name, and its number among those that are alike.
Spots: TypeAlias = dict[tuple[str, str, int], Spot | None]


def _cost_of(reach: Value) -> Value:
    return 2.2 * reach + np.where(reach > LEADER_FROM, 4, 0)


@cache
def _choices(anchors: int, near: bool) -> list[np.ndarray]:
    """Every anchor with every bearing and reach, of those that need no leader or of those that do."""
    needs_leader = _REACHES > LEADER_FROM
    reaches = _REACHES[~needs_leader] if near else _REACHES[needs_leader]
    return [each.ravel() for each in np.meshgrid(np.arange(anchors), _BEARINGS, reaches)]


class Ink:
    """How much is drawn in each small cell of the sheet, and which boxes hold text already."""

    def __init__(self, sheet: Box) -> None:
        self._shape = int(sheet.width / _CELL) + 2, int(sheet.height / _CELL) + 2
        self._paths: list[tuple[Sequence[complex], float]] = []
        self._sums: np.ndarray | None = None
        self._taken: list[tuple[complex, complex]] = []

    def _index(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        columns, rows = (
            np.minimum(np.maximum(part / _CELL, 0), most - 1).astype(int)
            for part, most in zip((points.real, points.imag), self._shape, strict=True)
        )
        return columns, rows

    def mark(self, path: Sequence[complex], weight: float) -> None:
        self._paths.append((path, weight))
        self._sums = None

    def take(self, middle: complex, size: complex) -> None:
        self._taken.append((middle, size))

    def _summed(self) -> np.ndarray:
        """The ink to the left of and below each cell. All paths are walked as one, and the jumps left out."""
        paths, weights = zip(*self._paths or [([0j], 0.0)], strict=True)
        corners, counts = np.array([point for path in paths for point in path]), np.array(list(map(len, paths)))
        along, lasts = np.append(0, abs(np.diff(corners)).cumsum()), counts.cumsum() - 1
        starts, ends = along[lasts - counts + 1], along[lasts]
        steps = np.ceil((ends - starts) / _CELL).astype(int) + 1
        owners = np.repeat(np.arange(len(paths)), steps)
        gone = starts[owners] + _CELL * (np.arange(len(owners)) - (steps.cumsum() - steps)[owners])
        columns, rows = self._index(np.interp(np.minimum(gone, ends[owners]), along, corners))
        width, height = self._shape[0] + 1, self._shape[1] + 1
        cells = (columns + 1) * height + rows + 1
        entered = (np.diff(cells, prepend=-1) != 0) | (np.diff(owners, prepend=-1) != 0)
        ink = np.bincount(cells, np.where(entered, np.array(weights)[owners], 0.0), width * height)
        return ink.reshape(width, height).cumsum(0).cumsum(1)

    def _under(self, middles: np.ndarray, size: complex) -> np.ndarray:
        if self._sums is None:
            self._sums = self._summed()
        (left, bottom), (right, top) = self._index(middles - size / 2), self._index(middles + size / 2)
        sums = self._sums
        return sums[right + 1, top + 1] - sums[left, top + 1] - sums[right + 1, bottom] + sums[left, bottom]

    def _best(
        self, anchors: np.ndarray, size: complex, within: Box, towards: complex, near: bool
    ) -> tuple[float, Spot]:
        rank, bearing, reach = _choices(len(anchors), near)
        clear = (abs(bearing.real) * size.real + abs(bearing.imag) * size.imag) / 2
        middles = anchors[rank] + bearing * (reach + clear)
        free = within.inset(size.real / 2, size.imag / 2, size.real / 2, size.imag / 2).holds(middles)
        taken, sizes = np.array(self._taken, complex).reshape(-1, 2).T
        room = (sizes + size) / 2
        close = abs(taken[:, None] - anchors).min(axis=1) < abs(room) + abs(size) + reach[-1] + 1
        apart, room = middles[:, None] - taken[close], room[close]
        free &= ((abs(apart.real) > room.real + 0.5) | (abs(apart.imag) > room.imag + 0.1)).all(axis=1)
        cost = self._under(middles, size) + _cost_of(reach) + 0.4 * rank + 0.5 * clear - 3 * dot(towards, bearing)
        # A label should not stand beyond another line.
        ink_between = self._under(anchors[rank] + bearing * np.maximum(reach * 0.7, 1.6), 0.9 + 0.9j)
        cost += np.where(reach > 2, 2 * ink_between, 0.0)
        cost = np.where(free, cost, np.inf).round(_COST_DECIMALS)
        best = int(cost.argmin())
        return float(cost[best]), Spot(
            complex(middles[best]), complex(anchors[rank[best]]), float(reach[best]), int(rank[best])
        )

    def keep(self, spot: Spot | None, anchors: Sequence[complex], size: complex, within: Box) -> Spot | None:
        """The same place beside an anchor that has moved, if that is still on the sheet."""
        if spot is None or spot.rank >= len(anchors):
            return None
        middle = anchors[spot.rank] + spot.middle - spot.anchor
        if not within.holds(middle):
            return None
        self.take(middle, size)
        return spot._replace(middle=middle, anchor=anchors[spot.rank])

    def find(self, anchors: Sequence[complex], size: complex, within: Box, towards: complex) -> Spot | None:
        """The best place beside one of the anchors, the first being preferred; None if all are taken."""
        best = partial(self._best, np.array(anchors), size, within, towards)
        cost, spot = best(near=True)
        if cost > _cost_of(LEADER_FROM + 0.5) - 3 * abs(towards):  # else no place further off can be better
            cost, spot = min((cost, spot), best(near=False), key=lambda each: each[0])
        if cost == np.inf:
            return None
        self.take(spot.middle, size)
        return spot
