"""A cam's surface: a cubic spline through its points, by chord length."""

from bisect import bisect
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from linkstat.model.tolerances import SAME_PLACE, TINY
from linkstat.plane import Value, by_piece, dot

# Of many points in a row, only one in so many is looked for on the whole curve.
_STRIDE = 64
# Up to this, trying every station for every point is faster than a tree.
_MOST_PAIRS = 300_000
# The tree squares distances, which must not overflow.
_FAR = 1e100
# At a centre of curvature the slope in Newton's method vanishes. It is kept above this part of a straight curve's.
_LEAST_SLOPE = 1e-3
# As a part of the length. Newton's method squares this error, which leaves only rounding.
_LAST_STEP = 1e-7


class Profile:
    def __init__(self, points: Sequence[complex]) -> None:
        from scipy.interpolate import CubicSpline

        places = np.array(points)
        knots = np.concatenate([[0], np.cumsum(abs(np.diff(places)))])
        self.length = float(knots[-1])
        self.closed = len(places) > 3 and bool(abs(places[0] - places[-1]) <= SAME_PLACE * self.length)
        if self.closed:
            places[-1] = places[0]
        spline = CubicSpline(knots, places, bc_type="periodic" if self.closed else "not-a-knot")
        # Its pieces are evaluated here, since a call of the spline costs more than all three of its results.
        self._starts, self._powers = knots[:-1], spline.c
        self._pieces = list(zip(self._starts.tolist(), *spline.c.tolist(), strict=True))
        self._breaks = knots[1:-1].tolist()
        count = max(400, 4 * len(knots))
        self._stations = np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots)
        self.outline = spline(self._stations)
        self._close, offsets = 4 * float(np.median(np.diff(self._stations))), self.outline - self.outline[0]
        # (x, y, 1) times this is the squared distance to each station, but for a term that all have.
        self._farness = np.array([-2 * offsets.real, -2 * offsets.imag, abs(offsets) ** 2])

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(np.column_stack([self.outline.real, self.outline.imag]))

    def _at(self, along: Value) -> tuple[Value, Value, Value]:
        """The place, and its first two derivatives."""
        along = along % self.length if self.closed else along
        if isinstance(along, np.ndarray):
            spread = by_piece(self._starts[1:], along)
            start, (cubic, square, linear, constant) = spread(self._starts), spread(self._powers)
        else:
            start, cubic, square, linear, constant = self._pieces[bisect(self._breaks, along)]
        past = along - start + 0j
        cubic = cubic * past
        square = cubic + square
        linear, bend = square * past + linear, cubic + square
        return linear * past + constant, bend * past + linear, 2 * (bend + cubic)

    def _start(self, point: Value) -> Value:
        """A distance along the curve from which Newton's method finds the nearest place."""
        if not isinstance(point, np.ndarray):
            return float(self._stations[abs(self.outline - point).argmin()])
        if point.ndim == 1 and len(point) > 4 * _STRIDE and (along := self._between_samples(point)) is not None:
            return along
        if point.size * len(self.outline) <= _MOST_PAIRS:
            offset = point - self.outline[0]
            rows = np.stack([offset.real, offset.imag, np.ones(point.shape)], axis=-1)
            return self._stations[(rows @ self._farness).argmin(axis=-1)]
        flat = np.nan_to_num(np.stack([point.real, point.imag], axis=-1)).clip(-_FAR, _FAR)
        return self._stations[self._tree.query(flat)[1]]

    def _between_samples(self, points: np.ndarray) -> np.ndarray | None:
        """For points that follow one another closely, and whose feet on the curve do so too."""
        strides = self._close / (abs(np.diff(points).view(float)).max() + TINY)
        if not strides >= 4:
            return None
        rows = np.append(np.arange(0, len(points) - 1, int(min(strides, _STRIDE))), len(points) - 1)
        along = self.nearest(points[rows])[2]
        along = along if self.closed else along.clip(0, self.length)
        return np.interp(np.arange(len(points)), rows, along) if abs(np.diff(along)).max() < 3 * self._close else None

    def nearest(self, point: Value) -> tuple[Value, Value, Value]:
        """The foot of the perpendicular from `point`: its place, its left normal, and its distance along the curve.

        Past an open end the curve goes on along its tangent, and the distance leaves 0 … `length`.
        """
        least: Any
        most: Any
        size: Any
        if isinstance(point, np.ndarray):
            least, most, size = np.minimum, np.maximum, partial(np.max, initial=0)
        else:  # plain numbers are faster than numpy's
            least, most, size = min, max, float
        along, reach = self._start(point), self.length / 100
        for _ in range(12):
            foot, tangent, bend = self._at(along)
            offset, speed = point - foot, dot(tangent, tangent)
            slope = most(speed - dot(offset, bend), _LEAST_SLOPE * speed)
            step = most(least(dot(offset, tangent) / slope, reach), -reach)
            step = step if self.closed else most(least(step, self.length - along), -along)
            along = along + step
            if size(abs(step)) < _LAST_STEP * self.length:
                break
        step = step + 0j
        turned = tangent + step * bend
        foot, tangent = foot + step * 0.5 * (tangent + turned), turned * (1 / abs(turned))
        beyond = dot(tangent, point - foot)
        return foot + beyond * tangent, 1j * tangent, along + beyond
