"""Finds each label a free place near what it names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkstat.plane import Value, dot
from linkstat.plates.paper.scene import Box

_CELL = 0.5
_BEARINGS = np.exp(1j * np.linspace(0, 2 * np.pi, 16, endpoint=False))
_REACHES = np.array([0.9, 1.7, 2.8, 4.5, 6.5, 9, 12, 16, 21, 28])
# Further off than this, a thin leader ties a label to its place.
LEADER_FROM = 4


class Spot(NamedTuple):
    middle: complex
    anchor: complex
    reach: float


class Ink:
    """How much is drawn in each small cell of the sheet, and which boxes hold text already."""

    def __init__(self, sheet: Box) -> None:
        self._cells = np.zeros((int(sheet.width / _CELL) + 2, int(sheet.height / _CELL) + 2))
        self._sums: np.ndarray | None = None
        self._middles, self._sizes = np.zeros(0, complex), np.zeros(0, complex)

    def _index(self, points: Value) -> tuple[np.ndarray, np.ndarray]:
        columns, rows = (
            np.clip(part / _CELL, 0, most - 1)
            for part, most in zip((points.real, points.imag), self._cells.shape, strict=True)
        )
        return columns.astype(int), rows.astype(int)

    def mark(self, path: Sequence[complex], weight: float) -> None:
        along = np.cumsum([0, *(abs(end - start) for start, end in pairwise(path))])
        self._cells[self._index(np.interp(np.arange(0, along[-1] + _CELL, _CELL), along, path))] += weight
        self._sums = None

    def take(self, middle: complex, size: complex) -> None:
        self._middles, self._sizes = np.append(self._middles, middle), np.append(self._sizes, size)

    def _under(self, middles: np.ndarray, size: complex) -> np.ndarray:
        if self._sums is None:
            self._sums = np.pad(self._cells.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
        (left, bottom), (right, top) = self._index(middles - size / 2), self._index(middles + size / 2)
        sums = self._sums
        return sums[right + 1, top + 1] - sums[left, top + 1] - sums[right + 1, bottom] + sums[left, bottom]

    def find(self, anchors: Sequence[complex], size: complex, within: Box, towards: complex) -> Spot | None:
        """The best place beside one of the anchors, the first being preferred; None if all are taken."""
        rank, bearing, reach = (a.ravel() for a in np.meshgrid(np.arange(len(anchors)), _BEARINGS, _REACHES))
        clear = (abs(bearing.real) * size.real + abs(bearing.imag) * size.imag) / 2
        middles = np.array(anchors)[rank] + bearing * (reach + clear)
        free = within.inset(size.real / 2, size.imag / 2, size.real / 2, size.imag / 2).holds(middles)
        room = (self._sizes + size) / 2
        near = abs(self._middles[:, None] - np.array(anchors)).min(axis=1) < abs(room) + abs(size) + _REACHES[-1] + 1
        apart, room = middles[:, None] - self._middles[near], room[near]
        free &= ((abs(apart.real) > room.real + 0.5) | (abs(apart.imag) > room.imag + 0.1)).all(axis=1)
        if not free.any():
            return None
        cost = self._under(middles, size) + 2.2 * reach + 4 * (reach > LEADER_FROM) + 0.4 * rank + 0.5 * clear
        # A label should not stand beyond another line.
        between = self._under(np.array(anchors)[rank] + bearing * np.maximum(reach * 0.7, 1.6), 0.9 + 0.9j)
        cost += 2 * between * (reach > 2)
        best = int(np.argmin(np.where(free, cost - 3 * dot(towards, bearing), np.inf).round(6)))
        self.take(middles[best], size)
        return Spot(complex(middles[best]), anchors[rank[best]], float(reach[best]))
