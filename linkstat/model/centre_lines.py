"""A centre line: straight pieces that form a tree, in the coordinates of the drawn pose."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from linkstat.errors import InputError
from linkstat.plane import Value, cross, dot, extent, unit

# A point is on a line if it misses by less than this part of the line's size, since coordinates are rounded.
ON_LINE = 1e-3


class Segment(NamedTuple):
    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def way(self) -> complex:
        return complex(unit(self.end - self.start))

    def part(self, point: Value) -> Value:
        """Where the point's foot lies on its line: 0 at the start, and 1 at the end."""
        return dot(self.way, point - self.start) / self.length

    def at(self, part: Value) -> Value:
        return self.start + part * (self.end - self.start)

    def distance(self, point: complex) -> float:
        return float(abs(point - self.at(min(max(self.part(point), 0.0), 1.0))))


@dataclass(frozen=True)
class Axis:
    """Each segment points away from the first one's start, and is followed at once by all that lie beyond it.

    A *station* is a place on it: twice a segment's index, plus the part of that segment's length. The gaps keep the
    end of one branch apart from the start of the next.
    """

    segments: tuple[Segment, ...]

    @cached_property
    def starts(self) -> np.ndarray:
        return np.array([each.start for each in self.segments])

    @cached_property
    def spans(self) -> np.ndarray:
        return np.array([each.end - each.start for each in self.segments])

    @property
    def length(self) -> float:
        return sum(each.length for each in self.segments)

    @property
    def is_straight(self) -> bool:
        """A straight axis is always one segment."""
        return len(self.segments) == 1

    @cached_property
    def _tree(self) -> nx.DiGraph:
        tree: nx.DiGraph = nx.DiGraph()
        tree.add_weighted_edges_from((*each, each.length) for each in self.segments)
        return tree

    @cached_property
    def tips(self) -> list[complex]:
        return [corner for corner, degree in self._tree.degree if degree == 1]

    @cached_property
    def longest_path(self) -> float:
        return float(nx.diameter(self._tree.to_undirected(), weight="weight"))

    @cached_property
    def last_beyond(self) -> np.ndarray:
        """For each segment, the last station of all that it carries."""
        counts = [len(nx.descendants(self._tree, each.end)) for each in self.segments]
        return 2.0 * (np.arange(len(counts)) + counts) + 1

    def station(self, point: Value) -> Value:
        """Of the nearest place to a point, or to each of an array of them."""
        arms = np.asarray(point)[..., None] - self.starts
        parts = np.clip(dot(self.spans, arms) / abs(self.spans) ** 2, 0.0, 1.0)
        if self.is_straight:
            return parts[..., 0][()]
        index = abs(arms - parts * self.spans).argmin(axis=-1)
        return (2 * index + np.take_along_axis(parts, index[..., None], axis=-1)[..., 0])[()]

    def index(self, station: Value) -> Value:
        """Of the segment that a station lies on."""
        return ((np.nan_to_num(station) + 0.5) // 2).astype(int)

    def point(self, station: Value) -> Value:
        index = self.index(station)
        return self.starts[index] + (station - 2 * index) * self.spans[index]

    def nearest(self, point: Value) -> Value:
        return self.point(self.station(point))


def line_through(points: Sequence[complex]) -> Segment | None:
    """Between the outermost of the points, from left to right or else upwards. None unless they lie on one line."""
    first = max(points, key=lambda point: abs(point - points[0]))
    last = max(points, key=lambda point: abs(point - first))
    if first == last:
        return None
    line = Segment(*sorted((first, last), key=lambda point: (point.real, point.imag)))
    is_straight = all(abs(cross(line.way, point - line.start)) <= ON_LINE * line.length for point in points)
    return line if is_straight else None


def _graph(paths: Sequence[Sequence[complex]]) -> nx.Graph:
    """A corner that lies on another piece parts that piece, so that a branch may begin anywhere."""
    near = ON_LINE * extent([point for path in paths for point in path])[1]
    corners: list[complex] = []

    def corner(point: complex) -> complex:
        known = next((each for each in corners if abs(each - point) <= near), None)
        if known is None:
            corners.append(point)
        return point if known is None else known

    pieces = [Segment(*ends) for path in paths for ends in pairwise([corner(point) for point in path])]
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from(corners)
    for piece in pieces:
        if piece.length:
            nx.add_path(graph, sorted((each for each in corners if piece.distance(each) <= near), key=piece.part))
    return graph


def axis_along(paths: Iterable[Sequence[complex]]) -> Axis:
    """Raises an InputError unless the paths form a tree."""
    graph = _graph(list(paths))
    if not graph.number_of_edges():
        raise InputError("it has no length; give two points that are apart")
    if not nx.is_connected(graph):
        raise InputError("its lists do not hang together; let each begin at a point that lies on another")
    if not nx.is_tree(graph):
        raise InputError(
            "it closes a ring, whose inner forces statics cannot fix; open the ring, or make one side a rod"
        )
    first = next(corner for corner, degree in graph.degree if degree == 1)
    if line := line_through(list(graph)):
        return Axis((line if abs(line.start - first) < abs(line.end - first) else Segment(line.end, line.start),))
    return Axis(tuple(Segment(*ends) for ends in nx.dfs_edges(graph, first)))
