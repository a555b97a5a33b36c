"""Culmann's moment diagram: the funicular polygon of the forces across a straight link.

The link lies along x from 0, and forces are positive upwards. The moment at a place is the pole distance times the
polygon's depth below its closing line, so a moment that stretches the lower side is positive.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from linkstat.geometry import Line, meet_anywhere
from linkstat.plane import unit

# Strips for a spread load as long as the whole load line. More would crowd the force polygon.
_STRIPS = 5
# Strips along the whole link, for the curve that touches the polygon.
_CURVE_STRIPS = 48
# Strips between two loads, so that the curve shows the slope of even a short stretch.
_LEAST_STRIPS = 3
# So often are the strips round the peak divided, and into so many, which finds the moment to nine digits.
_ROUNDS, _FINER = 3, 8
# The pole distance over the load line's length, and over a couple's force at the link's length: no string is steep.
_POLE_BY_FORCES, _POLE_BY_COUPLES = 0.6, 2.5
_ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
# Places nearer than this part of the link are one, but for rounding.
_SAME_PLACE = 1e-9


class CrossForce(NamedTuple):
    """A force across the link, and a counter-clockwise couple. A strip of a spread load has no name."""

    name: str
    place: float
    force: float
    couple: float = 0.0


class CrossSpread(NamedTuple):
    """A load across the link, whose intensity runs straight from `first` to `last`.

    One that acts beside the link spreads `couples` too: so much on a unit of length at its start, middle and end.
    """

    start: float
    end: float
    first: float
    last: float
    couples: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def at(self, place: float) -> tuple[float, float]:
        """The force and the couple on a unit of length."""
        part = (place - self.start) / (self.end - self.start)
        force = self.first + part * (self.last - self.first)
        first, middle, last = self.couples
        bulge = middle - (first + last) / 2
        return force, first + part * (last - first) + 4 * part * (1 - part) * bulge


class Knot(NamedTuple):
    """Where a string meets a force's line, and where the next one leaves it: a couple shifts the string."""

    load: CrossForce
    arrives: complex
    leaves: complex


@dataclass(frozen=True)
class MomentPolygon:
    """The strings are in length units. The force polygon is in force units, with its load line along y from 0.

    `corners` are the heights on the load line before and after each knot's force. `curve` is the funicular curve:
    between point forces it touches the polygon, and at one it has a point on either side.
    """

    length: float
    pole: complex
    corners: tuple[float, ...]
    knots: tuple[Knot, ...]
    end: complex
    curve: tuple[complex, ...]

    @property
    def pole_distance(self) -> float:
        return self.pole.real

    def closing_height(self, place: float) -> float:
        """The closing line joins the polygon's two ends, of which the first is the origin."""
        return self.end.imag * place / self.length

    def moment(self, point: complex) -> float:
        """At a point of the curve."""
        return self.pole_distance * (self.closing_height(point.real) - point.imag)

    @property
    def gap(self) -> float:
        """The moment that is left over if the closing line is not parallel to the first and last rays."""
        first_ray = self.pole.imag * self.length - self.pole_distance * self.end.imag
        return abs(first_ray) + abs(self.corners[-1]) * self.length


def _strip(spreads: Sequence[CrossSpread], start: float, end: float) -> CrossForce:
    """One force for all that is spread between two neighbouring borders, through its centroid where it has one."""
    middle, width = (start + end) / 2, end - start
    over = [spread for spread in spreads if spread.start < middle < spread.end]
    first = sum(spread.at(start)[0] for spread in over)
    last = sum(spread.at(end)[0] for spread in over)
    # Simpson's rule, which is exact for a parabola.
    couple = width * sum(each.at(start)[1] + 4 * each.at(middle)[1] + each.at(end)[1] for each in over) / 6
    force = width * (first + last) / 2
    about_middle = (last - first) * width**2 / 12
    if first * last < 0 or force == 0:
        return CrossForce("", middle, force, couple + about_middle)
    return CrossForce("", middle + about_middle / force, force, couple)


def _fields(length: float, forces: Sequence[CrossForce], spreads: Sequence[CrossSpread]) -> list[tuple[float, float]]:
    """The stretches in which no load begins or ends."""
    places = {0.0, length, *(force.place for force in forces)}
    places |= {place for spread in spreads for place in (spread.start, spread.end)}
    return [(start, end) for start, end in pairwise(sorted(places)) if end - start > _SAME_PLACE * length]


def _divided(start: float, end: float, count: float) -> Iterator[tuple[float, float]]:
    whole = max(1, math.ceil(round(count, 6)))
    return pairwise([*(start + (end - start) * index / whole for index in range(whole)), end])


def _in_order(loads: Sequence[CrossForce]) -> list[CrossForce]:
    return sorted(loads, key=lambda load: load.place)


def _corners(loads: Sequence[CrossForce]) -> list[float]:
    return [0.0, *accumulate(load.force for load in loads)]


def _round_above(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in _ROUND if step >= round(value / decade, 6))


def _choose_pole(length: float, loads: Sequence[CrossForce]) -> complex:
    """Opposite the middle of the load line, at a round distance."""
    corners = _corners(loads)
    by_forces = _POLE_BY_FORCES * (max(corners) - min(corners))
    by_couples = _POLE_BY_COUPLES * max((abs(load.couple) for load in loads), default=0.0) / length
    return complex(_round_above(max(by_forces, by_couples) or 1.0), (max(corners) + min(corners)) / 2)


def _knots(length: float, loads: Sequence[CrossForce], pole: complex) -> list[Knot]:
    """From the origin, each string runs parallel to its ray as far as the next force's line."""
    knots, point = [], 0j
    for load, corner in zip(loads, _corners(loads), strict=False):
        string = Line(point / length, unit(pole - 1j * corner))
        crossing = meet_anywhere(string, Line(complex(load.place / length), 1j))
        arrives = complex(load.place, length * crossing.imag)
        point = arrives + 1j * load.couple / pole.real
        knots.append(Knot(load, arrives, point))
    return knots


def _curve(length: float, forces: Sequence[CrossForce], spreads: Sequence[CrossSpread], pole: complex) -> list[complex]:
    """A polygon of narrow strips, which is exact at their borders."""
    strips = [
        strip
        for start, end in _fields(length, forces, spreads)
        for strip in _divided(start, end, max(_CURVE_STRIPS * (end - start) / length, _LEAST_STRIPS))
    ]
    resultants = [_strip(spreads, *strip) for strip in strips]
    borders = [CrossForce("", place, 0.0) for place in (0.0, *(end for _, end in strips))]
    knots = _knots(length, _in_order([*forces, *borders, *resultants]), pole)
    inside = set(resultants)
    points = [point for knot in knots if knot.load not in inside for point in (knot.arrives, knot.leaves)]
    return list(dict.fromkeys(points))


def _curve_with_peak(
    length: float, forces: Sequence[CrossForce], spreads: Sequence[CrossSpread], pole: complex
) -> list[complex]:
    """Under a spread load the peak lies between two borders, so more are drawn there."""
    curve, step = _curve(length, forces, spreads, pole), length / _CURVE_STRIPS
    for _ in range(_ROUNDS if spreads else 0):
        peak = max(curve, key=lambda point: abs(point.imag - point.real * pole.imag / pole.real)).real
        step /= _FINER
        places = (peak + index * step for index in range(-_FINER, _FINER + 1))
        borders = [CrossForce("", place, 0.0) for place in places if 0 < place < length]
        curve = _curve(length, [*forces, *borders], spreads, pole)
    return curve


def moment_polygon(length: float, forces: Sequence[CrossForce], spreads: Sequence[CrossSpread]) -> MomentPolygon:
    """For all the loads on a link, those of its joints too. A spread load is cut into strips."""
    fields = {field: _strip(spreads, *field) for field in _fields(length, forces, spreads)}
    corners = _corners(_in_order([*forces, *fields.values()]))
    load_line = max(corners) - min(corners) or 1.0
    strips = [
        _strip(spreads, *strip)
        for field, whole in fields.items()
        for strip in _divided(*field, _STRIPS * abs(whole.force) / load_line)
    ]
    loads = _in_order([*forces, *(strip for strip in strips if strip.force or strip.couple)])
    pole = _choose_pole(length, loads)
    *knots, last = _knots(length, [*loads, CrossForce("", length, 0.0)], pole)
    return MomentPolygon(
        length=length,
        pole=pole,
        corners=tuple(_corners(loads)),
        knots=tuple(knots),
        end=last.arrives,
        curve=tuple(_curve_with_peak(length, forces, spreads, pole)),
    )
