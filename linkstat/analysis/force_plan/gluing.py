"""Lays the bodies' force polygons on one another, so that a force and its reaction are one side."""

from collections import deque
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import networkx as nx

Corner = tuple[str, int]
Orders = dict[str, list[int]]

# Corners nearer than this part of the largest force differ by the solvers' rounding.
_SAME_CORNER = 1e-7


class Edge(NamedTuple):
    """A force of `source` on `target`. `labels` name it as it acts on the source, and on the target."""

    id: str
    labels: tuple[str, str]
    source: str
    target: str
    vector: complex

    def other(self, body: str) -> str:
        return self.source if body == self.target else self.target


class Glued(NamedTuple):
    """`sides` are an edge's index, and the points from and to which its force on the target runs."""

    points: list[complex]
    sides: list[tuple[int, int, int]]
    polygons: dict[str, list[int]]


def glue(edges: Sequence[Edge], orders: Orders, ground: str) -> Glued:
    """`orders` give each body's forces in turn. If they are a plane graph's, the points are its faces, and every
    force has one side; otherwise some have two. The ground's polygon serves only to join what nothing else does.
    """
    near = _SAME_CORNER * max((abs(edge.vector) for edge in edges), default=0)
    places, ends = dict[Corner, complex](), dict[tuple[str, int], tuple[Corner, Corner]]()
    for body, order in orders.items():
        steps = [edges[index].vector * (1 if edges[index].target == body else -1) for index in order]
        places |= {(body, i): corner for i, corner in enumerate([0j, *accumulate(steps[:-1])])}
        for i, index in enumerate(order):
            own = (body, i), (body, (i + 1) % len(order))
            ends[body, index] = own if edges[index].target == body else own[::-1]
    shifts, queue, same = dict[str, complex](), deque[str](), nx.utils.UnionFind(places)

    def start(body: str, index: int) -> complex:
        return places[ends[body, index][0]] + shifts.get(body, 0)

    first, *others = sorted(orders, key=lambda body: body == ground)
    roots = [first, ground, *others] if ground in orders else [first, *others]
    for root in roots:
        queue.append(root)
        while queue:
            if (body := queue.popleft()) in shifts:
                continue
            placed = [index for index in orders[body] if edges[index].other(body) in shifts]
            wishes = [start(edges[index].other(body), index) - start(body, index) for index in placed]
            shifts[body] = max(wishes[:8], key=lambda one: sum(abs(one - each) <= near for each in wishes), default=0j)
            for index in placed:
                if abs(start(other := edges[index].other(body), index) - start(body, index)) <= near:
                    for pair in zip(ends[body, index], ends[other, index], strict=True):
                        same.union(*pair)
            queue += [other for index in orders[body] if (other := edges[index].other(body)) != ground != body]
    numbers, points = dict[Corner, int](), list[complex]()
    for corner in (corner for corner in places if corner[0] != ground):
        if numbers.setdefault(same[corner], len(points)) == len(points):
            points.append(places[corner] + shifts[corner[0]])
    sides = {(index, numbers[same[a]], numbers[same[b]]) for (body, index), (a, b) in ends.items() if body != ground}
    polygons = {
        body: [numbers[same[body, i]] for i in range(len(order))] for body, order in orders.items() if body != ground
    }
    return Glued(points, sorted(sides), polygons)
