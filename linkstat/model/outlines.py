"""The shapes that a file gives its links, and the distances between them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from linkstat.model.linkage import Linkage

# A plate that fills its convex hull but for this part of the area is convex.
_CONVEX = 1e-12


def _coordinates(points: Any) -> np.ndarray:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def _points(geometry: Any) -> np.ndarray:
    return shapely.get_coordinates(geometry) @ [1, 1j]


def _hulls(corners: np.ndarray) -> Any:
    """The convex hull of each row along the last axis."""
    return shapely.convex_hull(shapely.linestrings(_coordinates(corners)))


def outlined(corners: Sequence[complex]) -> Any:
    """A bar for two corners, and a plate for more. An outline that goes back on itself makes a bent bar."""
    if len(set(corners)) < 3:
        return shapely.multipoints(_coordinates(corners)).convex_hull
    ring = _coordinates([*corners, corners[0]])
    return shapely.union(shapely.make_valid(shapely.polygons(ring)), shapely.linestrings(ring))


def _convex_plates(plate: Any) -> list[Any]:
    """Strips between its corners, both upright and level, so that no bar can hide in a seam."""
    if plate.area >= (1 - _CONVEX) * plate.convex_hull.area:
        return [plate]
    left, bottom, right, top = plate.bounds
    xs, ys = (np.unique(column) for column in shapely.get_coordinates(plate).T)
    strips = [shapely.box(low, bottom, high, top) for low, high in pairwise(xs)]
    strips += [shapely.box(left, low, right, high) for low, high in pairwise(ys)]
    return [piece for piece in shapely.get_parts(shapely.intersection(plate, strips)) if piece.area]


class Shape:
    """All that lies within `radius` of a shapely geometry, as drawn. So a wheel is its hub and its radius."""

    def __init__(self, core: Any, radius: float = 0.0) -> None:
        self.core, self.radius = core, radius
        self.has_bars = any(part.length and not part.area for part in shapely.get_parts(core))

    @cached_property
    def pieces(self) -> np.ndarray:
        """Convex pieces that cover the core: a row of corners for each, filled up by repeating them."""
        rows = []
        for part in shapely.get_parts(self.core):
            if part.area:
                rows += [_points(piece)[:-1] for piece in _convex_plates(part)]
            elif part.length:
                rows += [np.array(ends) for ends in pairwise(_points(part))]
            else:
                rows.append(_points(part))
        most = max(2, *map(len, rows))
        return np.array([np.resize(row, most) for row in rows])

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(_hulls(self.pieces))

    def _depths(self, corners: np.ndarray, hulls: Any) -> np.ndarray:
        """How far each hull must move to leave the piece that it is deepest in, by their Minkowski difference."""
        others, own = self._tree.query(hulls, predicate="intersects")
        differences = corners[others][:, :, None] - self.pieces[own][:, None, :]
        differences = differences.reshape(len(own), corners.shape[1] * self.pieces.shape[1])
        rims = shapely.get_exterior_ring(_hulls(differences))
        depths = np.zeros(len(hulls))
        np.fmax.at(depths, others, shapely.distance(shapely.Point(0, 0), rims))
        return depths

    def distances(self, corners: np.ndarray) -> np.ndarray:
        """To the convex hull of each row along the last axis. Below zero, it is the depth of their overlap."""
        rows = corners.reshape(-1, corners.shape[-1])
        hulls = _hulls(rows)
        found = shapely.distance(self.core, hulls)
        if (meet := found == 0).any():
            found[meet] = -self._depths(rows[meet], hulls[meet])
        return found.reshape(corners.shape[:-1]) - self.radius

    def nearest(self, corners: np.ndarray, radius: float) -> tuple[complex, complex]:
        """Its point and that of these convex pieces, grown by `radius`; twice the same if they overlap."""
        other = shapely.union_all(_hulls(corners))
        start, end = _points(shapely.shortest_line(self.core, other))
        if abs(end - start) > self.radius + radius:
            way = (end - start) / abs(end - start)
            return complex(start + self.radius * way), complex(end - radius * way)
        own = self.core.buffer(self.radius) if self.radius else self.core
        shared = own.intersection(other.buffer(radius) if radius else other)
        if shared.is_empty:  # a wheel that only grazes
            inside = start + (end - start) * self.radius / (self.radius + radius or 1)
        else:
            inside = _points(shared.representative_point())[0]
        return complex(inside), complex(inside)


def shapes_of(linkage: Linkage, key: str) -> list[Shape]:
    """A link's outline, parts and wheels. A lone corner only marks a point."""

    def place(corner: Any) -> complex:
        return linkage.places[corner] if isinstance(corner, str) else complex(*corner)

    link = linkage.links[key]
    outlines = [[place(corner) for corner in corners] for corners in (link.outline, *link.parts)]
    shapes = [Shape(outlined(corners)) for corners in outlines if len(set(corners)) > 1]
    return shapes + [Shape(shapely.points(_coordinates(place(each.at))), each.radius) for each in link.wheels]
