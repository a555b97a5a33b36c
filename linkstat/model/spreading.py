"""How a link's mass, and a load along a line, are laid on its axis."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkstat.model.centre_lines import Axis, Segment
from linkstat.model.tolerances import SAME_PLACE
from linkstat.plane import dot, unit

# Two values at these parts of a length, averaged, give the mean of any cubic over it (Gauss).
GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
# So many halvings find a place to the last digits.
_HALVINGS = 44
# A line is tried at so many places for the segment that is nearest to it.
_SAMPLES = 257
# A centre this near to the end of the axis, as a part of the way there, leaves no room to spread the mass.
_AT_THE_END = 1e-3


class Strip(NamedTuple):
    """Some of a mass, on one segment. Its `densities`, at both ends, are parts of the whole mass per strip length."""

    stations: tuple[float, float]
    line: Segment
    densities: tuple[float, float]

    def lumps(self) -> Iterator[tuple[complex, float]]:
        """Two places and masses that have the strip's mass, centre and inertia."""
        first, last = self.densities
        return ((self.line.at(part), (first + part * (last - first)) / 2) for part in GAUSS)


def _strips(axis: Axis, way: complex, level: float, slope: float) -> list[Strip]:
    """With a density of `level` + `slope` × the distance along `way`, wherever that is above zero."""
    found = []
    for index, segment in enumerate(axis.segments):
        first, last = (level + slope * dot(way, end) for end in segment)
        if max(first, last) <= 0:
            continue
        low = first / (first - last) if first < 0 else 0.0
        high = first / (first - last) if last < 0 else 1.0
        line = Segment(segment.at(low), segment.at(high))
        densities = max(first, 0.0) * line.length, max(last, 0.0) * line.length
        found.append(Strip((2 * index + low, 2 * index + high), line, densities))
    total = sum(sum(each.densities) / 2 for each in found)
    return [each._replace(densities=(each.densities[0] / total, each.densities[1] / total)) for each in found]


def _centroid(strips: list[Strip]) -> complex:
    return sum(place * mass for strip in strips for place, mass in strip.lumps())


@lru_cache(maxsize=256)
def mass_strips(axis: Axis, centre: complex) -> tuple[Strip, ...]:
    """Even, or growing steadily towards the centre's side, as the pressure under a footing. None if it lies outside."""
    even = _strips(axis, 1 + 0j, level=1.0, slope=0.0)
    middle = _centroid(even)
    shift = (axis.nearest(centre) if axis.is_straight else centre) - middle
    if abs(shift) <= SAME_PLACE * axis.length:
        return tuple(even)
    way = complex(unit(shift))
    reaches = [dot(way, end - middle) for segment in axis.segments for end in segment]
    if abs(shift) >= (1 - _AT_THE_END) * max(reaches):
        return ()
    variance = sum(mass * dot(way, place - middle) ** 2 for strip in even for place, mass in strip.lumps())
    empty = -variance / abs(shift)  # where the density comes to zero
    if empty > min(reaches):
        low, high = min(reaches), max(reaches)
        for _ in range(_HALVINGS):
            empty = (low + high) / 2
            tried = _strips(axis, way, level=-dot(way, middle) - empty, slope=1.0)
            low, high = (empty, high) if dot(way, _centroid(tried) - middle) < abs(shift) else (low, empty)
    return tuple(_strips(axis, way, level=-dot(way, middle) - empty, slope=1.0))


def squared_gyration(strips: tuple[Strip, ...], centre: complex) -> float:
    return float(sum(mass * abs(place - centre) ** 2 for strip in strips for place, mass in strip.lumps()))


class Stretch(NamedTuple):
    """Between two `parts` of a line. Its nearest places run evenly between two `stations`, which may be the same."""

    parts: tuple[float, float]
    stations: tuple[float, float]


def _region(axis: Axis, point: complex) -> tuple[int, int]:
    """The nearest segment, and whether the point is before it (−1), beside it (0) or past it (1)."""
    index = int(axis.index(axis.station(point)))
    part = axis.segments[index].part(point)
    return index, -1 if part < -SAME_PLACE else 1 if part > 1 + SAME_PLACE else 0


@lru_cache(maxsize=256)
def stretches(axis: Axis, line: Segment) -> tuple[Stretch, ...]:
    """A line, cut wherever its nearest place on the axis turns a corner, stops or leaps."""
    cuts = {0.0, 1.0}
    samples = np.linspace(0, 1, 2 if axis.is_straight else _SAMPLES)
    for start, end in pairwise(samples.tolist()):
        while (region := _region(axis, line.at(start))) != _region(axis, line.at(end)):
            low, high = start, end
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                low, high = (middle, high) if _region(axis, line.at(middle)) == region else (low, middle)
            start = high
            cuts.add(high)
            if len(cuts) > _SAMPLES:  # it runs midway between two segments, where rounding picks the nearer
                break
    found = []
    for low, high in pairwise(sorted(cuts)):
        index, _ = _region(axis, line.at((low + high) / 2))
        first, last = (2 * index + float(np.clip(axis.segments[index].part(line.at(p)), 0, 1)) for p in (low, high))
        found.append(Stretch((low, high), (first, last)) if first <= last else Stretch((high, low), (last, first)))
    return tuple(found)
