"""Ruler and set square: lines crossed by shapely on a finite sheet, and homogeneous coordinates for what lies far off.

Lengths here are in drawing sizes, measured from the drawing's middle.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import shapely

from linkstat.plane import cross, dot, unit

BOARD_RADIUS = 1.5
# A draughtsman does not trust a crossing flatter than about one degree.
FLATTEST_CROSSING = 0.02
# A point this near to a line on the board lies on it, but for rounding.
INCIDENT = 1e-9
# Stricter, since an error in a common point passes into all that is constructed from it.
_CONCURRENT = 1e-3 * INCIDENT

# A point (x, y, w), at infinity where w = 0; or a line (a, b, c) that holds the points with ax + by + cw = 0.
Triple: TypeAlias = tuple[float, float, float]

# A line whose direction is below this part of its offset has none but rounding: it lies at infinity.
_NO_DIRECTION = 1e-12


class Line(NamedTuple):
    """A line with a unit direction. With direction 0 it is the line at infinity, on which a couple acts."""

    through: complex
    direction: complex

    @property
    def is_couple(self) -> bool:
        return self.direction == 0

    @property
    def triple(self) -> Triple:
        """Its product with a point (x, y, 1) is the moment of its unit force about that point."""
        if self.is_couple:
            return 0.0, 0.0, 1.0
        return -self.direction.imag, self.direction.real, cross(self.through, self.direction)

    def foot(self, point: complex) -> complex:
        return self.through + self.direction * dot(self.direction, point - self.through)


AT_INFINITY = Line(0j, 0j)


def _crossing(first: Line, second: Line, reach: float) -> complex | None:
    ends = []
    for line in (first, second):
        middle, half = line.foot(0j), reach * line.direction
        ends.append([((middle + side).real, (middle + side).imag) for side in (-half, half)])
    found = shapely.get_coordinates(shapely.intersection(*shapely.linestrings(ends)))
    return complex(*found[0]) if len(found) == 1 else None


def meet(first: Line, second: Line) -> complex | None:
    """Where two lines cross, if they do so clearly and on the board."""
    if abs(cross(first.direction, second.direction)) < FLATTEST_CROSSING:
        return None
    point = _crossing(first, second, BOARD_RADIUS)
    return point if point is not None and abs(point) <= BOARD_RADIUS else None


def meet_anywhere(first: Line, second: Line) -> complex:
    """Where two lines that are not parallel cross, on a board as large as that takes."""
    offsets = abs(first.foot(0j)) + abs(second.foot(0j))
    if offsets == 0:
        return 0j
    point = _crossing(first, second, 2 * offsets / abs(cross(first.direction, second.direction)))
    if point is None:
        raise ZeroDivisionError("parallel lines do not cross")
    return point


def triangle(total: complex, first: complex, second: complex) -> tuple[complex, complex]:
    """The two sides, along these directions, that add up to `total`."""
    if total == 0:
        return 0j, 0j
    size, first = abs(total), unit(first)
    corner = size * first * dot(first, meet_anywhere(Line(0j, first), Line(total / size, unit(second))))
    return corner, total - corner


def span(a: Triple, b: Triple) -> Triple:
    """The line through two points, or the point on two lines. It is zero where the two are the same."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def product(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def normalised(a: Triple) -> Triple:
    size = math.hypot(*a)
    return a[0] / size, a[1] / size, a[2] / size


def apart(a: Triple, b: Triple) -> float:
    """0 for the same point or line, up to 1."""
    return math.hypot(*span(a, b)) / (math.hypot(*a) * math.hypot(*b))


def finite(point: Triple) -> complex | None:
    return complex(*point[:2]) / point[2] if abs(point[2]) > INCIDENT * math.hypot(*point) else None


def line_of(triple: Triple) -> Line:
    direction = complex(triple[1], -triple[0])
    if abs(direction) <= _NO_DIRECTION * abs(triple[2]):
        return AT_INFINITY
    return Line(-1j * triple[2] * direction / abs(direction) ** 2, unit(direction))


def towards(start: complex, point: Triple) -> complex:
    """Along the line from `start` to a point that may lie at infinity; not of unit length."""
    return complex(*point[:2]) - point[2] * start


def independence(lines: Sequence[Line]) -> float:
    """0 where one of these lines' forces could be made of the others: three through one point, or two the same."""
    triples = [line.triple for line in lines]
    if len(triples) == 3:
        return abs(product(span(triples[0], triples[1]), triples[2]))
    if len(triples) == 2:
        return apart(*triples)
    return 0.0 if len(triples) > 3 else 1.0


def common_point(lines: Sequence[Line]) -> Triple | None:
    """The one point that lies on all these lines, if there is exactly one."""
    first = lines[0].triple
    second = max((line.triple for line in lines), key=lambda triple: apart(first, triple))
    if apart(first, second) <= INCIDENT:
        return None
    point = normalised(span(first, second))
    return point if all(abs(product(line.triple, point)) <= _CONCURRENT for line in lines) else None
