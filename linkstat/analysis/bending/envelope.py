"""The least and the greatest inner forces along each link, in all the judge's situations."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from linkstat.analysis.bending.result import QUANTITIES, Curves, Envelope, Extreme, LinkForces
from linkstat.analysis.judge import search
from linkstat.analysis.judge.obstacles import Cause
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import obstacle_in_words, situation_in_words
from linkstat.analysis.noise import denoised
from linkstat.model.axes import Axis
from linkstat.model.loading import loading_of
from linkstat.numeric.forces.inner import InnerForces, acting_in
from linkstat.numeric.forces.run import Poses

# Poses along a line of the search, and places along an axis, for drawing the band. Its peaks are searched for.
_POSES, _PLACES = 49, 40
# A place lies this part of a segment to either side of a load, so that the band leaps there.
_BESIDE = 1e-5


def _parts(axis: Axis, index: int, marks: np.ndarray) -> np.ndarray:
    """Of one segment's length: even steps, and both sides of each marked place on it."""
    segment = axis.segments[index]
    own = np.array([segment.part(mark) for mark in marks if segment.distance(mark) <= _BESIDE * segment.length])
    even = np.linspace(0, 1, 2 + int(_PLACES * segment.length / axis.length))
    return np.unique(np.concatenate([even, own - _BESIDE, own + _BESIDE]).clip(_BESIDE, 1 - _BESIDE))


class _Band:
    """Widens with each batch of poses."""

    def __init__(self, axis: Axis, marks: np.ndarray) -> None:
        self._places = [segment.at(_parts(axis, index, marks)) for index, segment in enumerate(axis.segments)]
        self._least = [np.full((len(QUANTITIES), len(places)), np.inf) for places in self._places]
        self._greatest = [-each for each in self._least]

    def widen(self, inner: InnerForces) -> None:
        for places, least, greatest in zip(self._places, self._least, self._greatest, strict=True):
            cuts = [inner.at(place) for place in places]
            values = np.array([[getattr(cut, name) for cut in cuts] for name in QUANTITIES])
            np.fmin(least, np.fmin.reduce(values, axis=-1), out=least)
            np.fmax(greatest, np.fmax.reduce(values, axis=-1), out=greatest)

    def envelope(self, extremes: Mapping[str, Extreme]) -> Envelope:
        least, greatest = (
            tuple(Curves(places, *values) for places, values in zip(self._places, bounds, strict=True))
            for bounds in (self._least, self._greatest)
        )
        return Envelope(least=least, greatest=greatest, extremes=extremes)


class Envelopes:
    """`gaps` gathers, in sentences, what the envelopes found so far do not cover."""

    def __init__(self, situations: Situations, largest: float) -> None:
        self._situations, self._largest = situations, largest
        self._missing: list[str] = []
        search.explore(situations)

    @property
    def gaps(self) -> list[str]:
        obstacles = [each for each in self._situations.obstacles if each.cause is not Cause.SINGULAR]
        partial_range = [
            f"The envelope leaves out some situations. {obstacle_in_words(self._situations, each)}"
            for each in obstacles[:1]
        ]
        return [*partial_range, *self._missing]

    def _inner(self, poses: Poses, link: str, axis: Axis) -> InnerForces:
        loading = loading_of(self._situations.linkage, link, axis, acting_in(poses))
        return InnerForces(loading, len(poses.stroke))

    def _size(self, poses: Poses, link: str, axis: Axis, name: str) -> np.ndarray:
        return abs(getattr(self._inner(poses, link, axis).peak(name), name))

    def _batches(self) -> Iterator[Poses]:
        situations = self._situations
        for condition in situations.conditions:
            for line in situations.lines:
                if poses := situations.sampled(line, condition, _POSES):
                    yield poses

    def of(self, forces: LinkForces, axis: Axis) -> Envelope | None:
        situations, link = self._situations, forces.link
        measures = {name: partial(self._size, link=link, axis=axis, name=name) for name in QUANTITIES}
        extremes, at_peaks = {}, []
        for name, found in search.greatest_of(situations, measures).items():
            poses = situations.poses_at(found.situation) if found and found.value < math.inf else None
            if found is None or poses is None:
                self._missing.append(self._why_none(link, found))
                return None
            at_peaks.append(self._inner(poses, link, axis))
            cut = at_peaks[-1].peak(name)
            scale = self._largest * (situations.linkage.size if name == "moment" else 1)
            extremes[name] = Extreme(
                value=denoised(float(getattr(cut, name)[0]), scale),
                place=complex(cut.at[0]),
                strokes=found.at,
                situation=situation_in_words(situations, found.situation),
            )
        marks = [*(load.foot for load in forces.points), *(extreme.place for extreme in extremes.values())]
        band = _Band(axis, np.array(marks))
        for inner in (*at_peaks, *(self._inner(poses, link, axis) for poses in self._batches())):
            band.widen(inner)
        return band.envelope(extremes)

    def _why_none(self, link: str, found: search.Extreme | None) -> str:
        if found is None:
            return f"Link {link} has no envelope, since statics cannot fix its forces along the stroke."
        pose = situation_in_words(self._situations, found.situation)
        return f"Link {link} has no envelope, since its forces grow without bound towards {pose}; shorten the range."
