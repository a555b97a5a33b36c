"""Normal force, shear and moment along a link, from the balance of all that lies beyond a cut.

Tension is positive. Looking along a segment, a positive moment stretches its right side, so that a beam which runs
from left to right sags; and the shear is the moment's rate of growth, but for couples that are spread.
"""

from collections.abc import Iterable
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from linkstat.model.loading import Acting, Loading
from linkstat.numeric.forces.friction import grips
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value, cross, dot

# Loads that are nearer than this part of a segment act at one place: no cut passes between them.
_NO_ROOM = 1e-7
# Between two loads the forces are straight lines, or under a spread load cubics; these parts of the way fix them.
_NODES = {False: np.linspace(0, 1, 2), True: np.linspace(0, 1, 4)}
_TO_POWERS = {key: np.linalg.inv(polynomial.polyvander(nodes, len(nodes) - 1)) for key, nodes in _NODES.items()}


class Cut(NamedTuple):
    """The inner forces at a place `at` of the axis as drawn. Each is an array: along the poses, or along a curve."""

    station: np.ndarray
    at: np.ndarray
    normal: np.ndarray
    shear: np.ndarray
    moment: np.ndarray


def _value(powers: np.ndarray, part: Value) -> np.ndarray:
    return reduce(lambda total, power: total * part + power, powers[::-1])


def _candidates(powers: np.ndarray) -> np.ndarray:
    """The parts at which a polynomial may be greatest between 0 and 1, along a new first axis."""
    ends = [np.zeros(powers.shape[1:]), np.ones(powers.shape[1:])]
    if len(powers) == 2:
        return np.array(ends)
    a, b, c = 3 * powers[3], 2 * powers[2], powers[1]
    with np.errstate(all="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2  # this form loses no digits where a is nearly 0
        roots = np.array([q / a, c / q])
    return np.array([*ends, *np.where((roots > 0) & (roots < 1), roots, 0.0)])


class InnerForces:
    """Of one link in `count` poses. Every result has an entry for each pose, which is NaN where a force is unknown.

    The axis is parted into *fields* at every load. In each, a force is a polynomial in the part of the field's length;
    its coefficients lie in an array of power × pose × field.
    """

    def __init__(self, loading: Loading, count: int = 1) -> None:
        self.loading, self.axis, self._count = loading, loading.axis, count
        self._stations = self._columns((load.station for load in loading.points), float)
        self._part_into_fields()
        is_curved = bool(loading.spreads)
        stations = self._start + _NODES[is_curved][:, None, None] * self._width
        force, moment = self._beyond(stations)
        way = (self.axis.spans / abs(self.axis.spans))[self._index]
        self._normal, self._shear, self._moment = (
            np.tensordot(_TO_POWERS[is_curved], values, 1) for values in (dot(way, force), -cross(way, force), moment)
        )

    def _columns(self, values: Iterable[Value], kind: type) -> np.ndarray:
        values = list(values)
        table: np.ndarray = np.empty((self._count, len(values)), kind)
        for column, value in enumerate(values):
            table[:, column] = value
        return table

    def _part_into_fields(self) -> None:
        fixed = {*range(2 * len(self.axis.segments)), *(end for each in self.loading.spreads for end in each.stations)}
        breaks = np.sort(np.hstack([self._columns(fixed, float), np.nan_to_num(self._stations)]), axis=1)
        start, width = breaks[:, :-1], np.diff(breaks, axis=1)
        is_field = (width > _NO_ROOM) & ((start + width / 2) % 2 < 1)
        used = is_field.any(axis=0) if self._count else np.ones(is_field.shape[1], bool)
        self._start, self._width, self._is_field = start[:, used], width[:, used], is_field[:, used]
        self._index = self.axis.index(self._start)

    def _carries(self, stations: np.ndarray) -> np.ndarray:
        """By pose, field and load: whether the load lies beyond the field."""
        middle, last = self._start + self._width / 2, self.axis.last_beyond[self._index]
        return (stations[:, None] > middle[..., None]) & (stations[:, None] <= last[..., None])

    def _beyond(self, stations: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The force of all beyond these cuts, and its moment about them."""
        points, origin = self.loading.points, self.axis.starts[0]
        forces = self._columns((load.force for load in points), complex)
        arms = self._columns((load.at for load in points), complex) - origin
        moments = self._columns((load.moment for load in points), float) + cross(arms, forces)
        carries = self._carries(self._stations)
        force = np.broadcast_to((carries * forces[:, None]).sum(axis=-1), stations.shape)
        moment = (carries * moments[:, None]).sum(axis=-1)
        for load in self.loading.spreads:
            first, last = load.stations
            reaches = last <= self.axis.last_beyond[self._index]
            part = np.where(reaches, np.clip((stations - first) / (last - first), 0, 1), 1.0)
            at_start, at_end = (np.reshape(each, (-1, 1)) for each in load.intensities)
            by_pose = load._replace(intensities=(at_start, at_end))
            own_force, own_moment = by_pose.resultant(part)
            force = force + own_force
            moment = moment + own_moment + cross(load.line.start - origin, own_force)
        places = self.axis.starts[self._index] + (stations - 2 * self._index) * self.axis.spans[self._index]
        return force, moment - cross(places - origin, force)

    @cached_property
    def _moment_bounds(self) -> list[np.ndarray]:
        """A couple that has no place may lie on either side of any cut."""
        unplaced = [load for load in self.loading.points if not load.is_placed]
        if not unplaced:
            return [self._moment]
        couples = self._columns((load.moment for load in unplaced), float)[:, None]
        as_drawn = (self._carries(self._columns((load.station for load in unplaced), float)) * couples).sum(axis=-1)
        bounds = [self._moment.copy(), self._moment.copy()]
        bounds[0][0] += np.minimum(couples, 0).sum(axis=-1) - as_drawn
        bounds[1][0] += np.maximum(couples, 0).sum(axis=-1) - as_drawn
        return bounds

    def _cut(self, field: np.ndarray, part: np.ndarray, moment: np.ndarray) -> Cut:
        poses = np.arange(self._count)
        station = self._start[poses, field] + part * self._width[poses, field]
        forces = (_value(powers[:, poses, field], part) for powers in (self._normal, self._shear, moment))
        return Cut(station, self.axis.point(station), *forces)

    def _greatest(self, measures: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """In each pose: which of the measures is greatest, in which field, and at which part of it."""
        powers = np.stack(measures, axis=2)
        parts = _candidates(powers)
        values = np.where(self._is_field[:, None], _value(powers, parts), -np.inf)
        by_pose = np.moveaxis(values, 0, -1)
        shape = by_pose.shape[1:]
        best = by_pose.reshape(self._count, int(np.prod(shape))).argmax(axis=1)
        measure, field, candidate = np.unravel_index(best, shape)
        return measure, field, parts[candidate, np.arange(self._count), measure, field]

    def peak(self, name: str) -> Cut:
        """Where the "normal", "shear" or "moment" is greatest in size."""
        powers = {"normal": self._normal, "shear": self._shear, "moment": self._moment}[name]
        _, field, part = self._greatest([powers, -powers])
        return self._cut(field, part, self._moment)

    def most_compressed(self) -> Cut:
        _, field, part = self._greatest([-self._normal])
        return self._cut(field, part, self._moment)

    def most_stressed(self, kern: float) -> Cut:
        """Where |M| + `kern` × |N| is greatest, with each couple that has no place wherever it is worst."""
        bounds, normal = self._moment_bounds, kern * self._normal
        measures = [moment + sign * normal for moment in (-bounds[0], bounds[-1]) for sign in (1, -1)]
        measure, field, part = self._greatest(measures)
        return self._cut(field, part, np.where(measure[:, None] < 2, bounds[0], bounds[-1]))

    def at(self, point: complex) -> Cut:
        """At the nearest place to a point. Where a force leaps, at a load or a corner, the larger side counts."""
        place = self.axis.nearest(point)
        start, span = self.axis.point(self._start), self._width * self.axis.spans[self._index]
        with np.errstate(all="ignore"):
            part = np.clip(np.nan_to_num(dot(span, place - start) / abs(span) ** 2), 0, 1)
        miss = np.where(self._is_field, abs(start + part * span - place), np.inf)
        touches = miss <= miss.min(axis=1, keepdims=True) + _NO_ROOM * self.axis.length
        forces = []
        for powers in (self._normal, self._shear, self._moment):
            values = _value(powers, part)
            larger = np.where(touches, abs(values), -1.0).argmax(axis=1)
            forces.append(values[np.arange(self._count), larger])
        return Cut(np.full(self._count, self.axis.station(point)), np.full(self._count, place), *forces)

    def curves(self, pose: int = 0, points_a_field: int = 25) -> list[Cut]:
        """For drawing one pose: a curve for each segment. Where a force leaps, a station comes twice."""
        parts = np.linspace(0, 1, points_a_field if self.loading.spreads else 2)
        found = []
        for index in range(len(self.axis.segments)):
            fields = np.flatnonzero(self._is_field[pose] & (self._index[pose] == index))
            stations = (self._start[pose, fields, None] + parts * self._width[pose, fields, None]).ravel()
            polynomials = (self._normal, self._shear, self._moment)
            forces = (_value(powers[:, pose, fields, None], parts).ravel() for powers in polynomials)
            found.append(Cut(stations, self.axis.point(stations), *forces))
        return found


def acting_in(poses: Poses) -> Acting:
    """With what a batch does not keep: each strand's tension, and how fast the links turn."""
    run, frames, shape = poses.run, poses.frames, poses.stroke.shape
    tensions, spins = {}, {}
    with np.errstate(all="ignore"):
        if poses.slip and poses.grips:
            tensions = grips(run.assembly, frames, run.rates(frames, poses.slip, shape), shape)
        if heavy := [load.link for load in poses.loads if load.kind == "inertia"]:
            motion = run.motion(frames, shape)
            spins = {link: motion.turning(link)[0] for link in heavy}
    return Acting(
        frames=frames,
        loads=poses.loads,
        forces=poses.forces,
        moments=poses.moments,
        grips=tensions,
        factors=poses.factors,
        spins=spins,
    )
