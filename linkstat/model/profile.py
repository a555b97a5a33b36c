"""A cam's surface: a cubic spline through its points, by chord length."""

from collections.abc import Sequence

import numpy as np

from linkstat.plane import Value, dot, unit


class Profile:
    def __init__(self, points: Sequence[complex]) -> None:
        from scipy.interpolate import CubicSpline
        from scipy.spatial import KDTree

        places = np.array(points)
        knots = np.concatenate([[0], np.cumsum(abs(np.diff(places)))])
        self.length = float(knots[-1])
        self.closed = len(places) > 3 and bool(abs(places[0] - places[-1]) <= 1e-9 * self.length)
        if self.closed:
            places[-1] = places[0]
        self._spline = CubicSpline(knots, places, bc_type="periodic" if self.closed else "not-a-knot")
        count = max(400, 4 * len(knots))
        self._stations = np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots)
        self.outline = self._spline(self._stations)
        self._tree = KDTree(np.column_stack([self.outline.real, self.outline.imag]))

    def nearest(self, point: Value) -> tuple[Value, Value, Value]:
        """The foot of the perpendicular from `point`: its place, its left normal, and its distance along the curve.

        Past an open end the curve goes on along its tangent, and the distance leaves 0 … `length`.
        """
        flat = np.nan_to_num(np.stack([np.real(point), np.imag(point)], axis=-1)).clip(-1e100, 1e100)
        along = self._stations[self._tree.query(flat)[1]]
        reach = self.length / 100
        for _ in range(12):
            offset, tangent = point - self._spline(along), self._spline(along, 1)
            speed = dot(tangent, tangent)
            stiffness = np.maximum(speed - dot(offset, self._spline(along, 2)), 1e-3 * speed)
            moved = along + np.clip(dot(offset, tangent) / stiffness, -reach, reach)
            moved, before = (moved if self.closed else np.clip(moved, 0, self.length)), along
            along = moved
            if np.all(abs(moved - before) < 1e-8 * self.length):  # Newton squares this error
                break
        foot, tangent = self._spline(along)[()], unit(self._spline(along, 1))
        beyond = dot(tangent, point - foot)
        return foot + beyond * tangent, 1j * tangent, along + beyond
