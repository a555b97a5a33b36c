"""All that acts on one link, laid along its axis. Places and forces are as if the link stood as drawn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkstat.model.axes import Axis, Segment, guides_of, joints_on, seat_of, spring_seat
from linkstat.model.fields import heading
from linkstat.model.frames import Frames
from linkstat.model.joints import Flat, Joint, Slider, StuckSlider
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied, Distributed, Load, TorsionSpring
from linkstat.model.ropes import Rope, Station
from linkstat.model.spreading import GAUSS, Strip, mass_strips, squared_gyration, stretches
from linkstat.model.tolerances import SAME_PLACE, TINY
from linkstat.model.wheels import Pitch
from linkstat.plane import Value, cross, dot

# An axis that ends within this part of a wheel's radius from the pitch point carries the teeth, as a sector does.
_AT_THE_TEETH = 0.1
# Inertia along an uneven mass is a parabola. So many straight pieces follow it, each with its exact force and moment.
_PIECES_OF_PARABOLA = 4


@dataclass(frozen=True, kw_only=True)
class Acting:
    """What a solver has found, in one pose or in many. NaN stands for what statics cannot fix."""

    frames: Frames
    # The weights, loads, springs and inertia, as resultants.
    loads: Sequence[Applied]
    # By joint, of the source on the target. A moment is about the `place` of the joint's first constraint.
    forces: Mapping[str, Value]
    moments: Mapping[str, Value]
    # For a rope that slips, each strand's tension over that at the target's end.
    grips: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    # What the loads of these ids have been multiplied by.
    factors: Mapping[str, Value] = field(default_factory=dict)
    # In radians a second, of each link that has an inertia load.
    spins: Mapping[str, Value] = field(default_factory=dict)


class PointLoad(NamedTuple):
    """A force through `at` and a couple, which reach the axis at `station`."""

    id: str
    station: Value
    at: Value
    force: Value
    moment: Value = 0.0
    # False for a couple that may act anywhere on the link. Its station is then only for drawing.
    is_placed: bool = True


class SpreadLoad(NamedTuple):
    """A load along `line`, which reaches the axis between two rising `stations` of one segment.

    `intensities` are the forces per length at its two ends, times its length.
    """

    id: str
    stations: tuple[float, float]
    line: Segment
    intensities: tuple[Value, Value]

    def resultant(self, part: Value = 0.0) -> tuple[Value, Value]:
        """Of all beyond this part of its length: the force, and its moment about the line's start."""
        first, rise = self.intensities[0], self.intensities[1] - self.intensities[0]
        force = first * (1 - part) + rise * (1 - part**2) / 2
        weighted = first * (1 - part**2) / 2 + rise * (1 - part**3) / 3
        return force, cross(self.line.end - self.line.start, weighted)


class Loading(NamedTuple):
    """A link's free body."""

    axis: Axis
    points: list[PointLoad]
    spreads: list[SpreadLoad]


def wheel_seat(linkage: Linkage, wheel: Pitch, link: str, axis: Axis) -> complex:
    """Where the force on a wheel's rim comes in: at its hub, unless the axis itself runs out to the teeth."""
    pitch_point, hub = wheel.place(linkage.drawn.frames), wheel.point_on(link)
    tip = min(axis.tips, key=lambda each: abs(each - pitch_point))
    return tip if abs(tip - pitch_point) <= _AT_THE_TEETH * abs(pitch_point - hub) else hub


def rope_seat(rope: Rope, station: Station, axis: Axis) -> complex:
    """Where a rope's pull comes in: at the hub, unless it ends on a drum to whose rim the axis runs out as a spoke."""
    radius = abs(station.radius)
    if station not in (rope.stations[0], rope.stations[-1]) or not radius:
        return station.at
    spokes = (tip for tip in axis.tips if abs(abs(tip - station.at) - radius) <= _AT_THE_TEETH * radius)
    return next(spokes, station.at)


def spread_share(linkage: Linkage, link: str, strips: tuple[Strip, ...]) -> float:
    """The part of a link's mass that lies along it. The rest is at its centre, so that its `inertia` is not passed."""
    keys = linkage.links[link]
    if not (strips and keys.mass and keys.centre):
        return 0.0
    if keys.inertia is None:
        return 1.0
    spread = keys.mass * squared_gyration(strips, linkage.places[keys.centre]) * linkage.units.metres**2
    return min(keys.inertia / spread, 1.0)


class _FreeBody:
    def __init__(self, linkage: Linkage, link: str, axis: Axis, acting: Acting) -> None:
        self._linkage, self._link, self._axis, self._acting = linkage, link, axis, acting
        self._frame = acting.frames[link]
        self._back = np.conjugate(self._frame.turn)
        self.points: list[PointLoad] = []
        self.spreads: list[SpreadLoad] = []

    def _add(self, key: str, at: Value, force: Value, moment: Value = 0.0) -> None:
        self.points.append(PointLoad(key, self._axis.station(at), at, force, moment))

    def _add_through(self, key: str, seat: complex, at: Value, force: Value, moment: Value) -> None:
        """A force through `at`, both as they are in the pose, that comes in at a point of the link as drawn."""
        self._add(key, seat, self._back * force, moment + cross(at - self._frame(seat), force))

    def _add_unplaced(self, key: str, moment: Value) -> None:
        station = self._axis.station(self._linkage.anchors[self._link])
        self.points.append(PointLoad(key, station, self._axis.point(station), 0j, moment, is_placed=False))

    def add_joint(self, joint: Joint, *, is_guide: bool, faces_at_ends: bool) -> None:
        linkage, frames, key = self._linkage, self._acting.frames, joint.id
        first = linkage.parts[key][0]
        if isinstance(first, Rope):
            self._add_rope(first)
            return
        sign = first.sign(self._link)
        at, force, moment = first.place(frames), sign * self._acting.forces[key], sign * self._acting.moments[key]
        if isinstance(joint, Flat):
            ends = [self._frame.local(frames[joint.target](linkage.places[end])) for end in joint.ends]
            self._add_face(key, ends, self._back * force, moment, at_ends=faces_at_ends)
        elif isinstance(joint, Slider | StuckSlider) and joint.length:
            middle = self._frame.local(at)
            along = frames[joint.source].turn * heading(joint.direction, linkage.places)
            half = self._back * along * joint.length / 2
            self._add(key, middle, self._back * force)
            self._add_pair(key, middle, half, moment)
        elif is_guide:
            self._add(key, self._frame.local(at), self._back * force, moment)
        elif isinstance(first, Pitch):
            self._add_through(key, wheel_seat(linkage, first, self._link, self._axis), at, force, moment)
        else:
            self._add(key, seat_of(linkage, joint, self._link)[0], self._back * force, moment)

    def _add_pair(self, key: str, middle: Value, half: Value, moment: Value) -> None:
        """A couple as two forces, `half` to either side."""
        force = 1j * half * moment / (2 * abs(half) ** 2)
        self._add(key, middle + half, force)
        self._add(key, middle - half, -force)

    def _add_face(self, key: str, ends: Sequence[Value], force: Value, moment: Value, *, at_ends: bool) -> None:
        middle, half = (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2
        if at_ends:
            for end in ends:
                self._add(key, end, force / 2)
            self._add_pair(key, middle, half, moment)
            return
        at_end = cross(half, force)
        part = np.clip(np.nan_to_num(moment * at_end / (at_end**2 + TINY)), -1, 1)
        self._add(key, middle + part * half, force, moment - part * at_end)

    def _add_rope(self, rope: Rope) -> None:
        strands = rope.strands(self._acting.frames)
        push = dot(strands[-1].way, self._acting.forces[rope.joint])
        pulls = rope.pulls(strands, self._acting.grips.get(rope.joint))
        stations = (station for ends in pairwise(rope.stations) for station in ends)
        for station, pull in zip(stations, pulls, strict=True):
            if station.link == self._link:
                seat = rope_seat(rope, station, self._axis)
                self._add_through(rope.joint, seat, pull.at, push * pull.force, push * pull.moment)

    def add_load(self, load: Applied) -> None:
        linkage = self._linkage
        given = linkage.loads.get(load.id)
        if load.kind in ("weight", "inertia"):
            self._add_mass(load)
        elif isinstance(given, Distributed):
            self._add_distributed(given)
        elif isinstance(given, TorsionSpring) and (seat := spring_seat(linkage, given)) is not None:
            self._add(load.id, seat, 0j, load.moment)
        elif isinstance(given, TorsionSpring) or (isinstance(given, Load) and given.at is None):
            self._add_unplaced(load.id, load.moment)
        else:
            name = next(name for link, name in linkage.loads[load.id].uses() if link == self._link)
            self._add_through(load.id, linkage.places[name], load.at, load.force, load.moment)

    def _add_distributed(self, load: Distributed) -> None:
        site, frames = self._linkage.site, self._acting.frames
        line, (first, last) = Segment(*(site.places[name] for name in load.along)), load.intensities
        factor = self._acting.factors.get(load.id, 1.0) * load.factor(site, frames)
        way = self._back * load.way(site, frames) * factor
        for (start, end), stations in stretches(self._axis, line):
            piece = Segment(line.at(start), line.at(end))
            at_start, at_end = (way * piece.length * (first + part * (last - first)) for part in (start, end))
            self._add_spread(SpreadLoad(load.id, stations, piece, (at_start, at_end)))

    def _add_spread(self, load: SpreadLoad) -> None:
        """One that reaches the axis at one place is a point load there."""
        first, last = load.stations
        if last - first > SAME_PLACE:
            self.spreads.append(load)
        else:
            self.points.append(PointLoad(load.id, first, load.line.start, *load.resultant()))

    def _add_mass(self, load: Applied) -> None:
        """What the spread mass leaves of the resultant acts at the centre."""
        keys = self._linkage.links[self._link]
        if keys.centre is None:
            self._add_unplaced(load.id, load.moment)
            return
        centre, force = self._linkage.places[keys.centre], self._back * load.force
        strips = mass_strips(self._axis, centre)
        share = spread_share(self._linkage, self._link, strips)
        gradient = self._inertia_gradient(load) if load.kind == "inertia" and share else None
        left, moment = force, 0.0
        for spread in _on_strips(load.id, strips if share else (), centre, share, force, gradient):
            own_force, own_moment = spread.resultant()
            left = left - own_force
            moment = moment - own_moment - cross(spread.line.start - centre, own_force)
            self._add_spread(spread)
        if gradient is not None and share == 1 and keys.inertia:
            # No mass on the axis explains so large an inertia, so it is not known where the rest of it lies.
            explained = np.imag(gradient) * squared_gyration(strips, centre)
            self._add_unplaced(load.id, load.moment - explained)
            self._add(load.id, centre, left, moment + explained)
        else:
            self._add(load.id, centre, left, moment + load.moment)

    def _inertia_gradient(self, load: Applied) -> Value:
        """m·(ω² − iα): times an arm from the centre, what the whole mass would feel there beyond the centre's force."""
        keys, units = self._linkage.links[self._link], self._linkage.units
        mass = keys.mass or 0.0
        spin = self._acting.spins[self._link]
        outward = self._acting.factors.get(load.id, 1.0) * mass * spin**2 * units.metres / units.newtons
        sideways = load.moment * mass * units.metres**2 / keys.inertia if keys.inertia else 0.0
        return outward + 1j * sideways


def _on_strips(
    key: str, strips: Sequence[Strip], centre: complex, share: float, force: Value, gradient: Value | None
) -> Iterator[SpreadLoad]:
    """The load on that `share` of a mass which would feel `force` + `gradient` × the arm from its centre."""
    for (start, end), line, (first, last) in strips:
        is_straight = gradient is None or abs(last - first) <= SAME_PLACE * (first + last)
        for low, high in pairwise(np.linspace(0, 1, 2 if is_straight else _PIECES_OF_PARABOLA + 1)):
            sizes = []
            for part in low + GAUSS * (high - low):
                felt = force if gradient is None else force + gradient * (line.at(part) - centre)
                sizes.append(felt * (share * (high - low) * (first + part * (last - first))))
            mean, half_rise = (sizes[0] + sizes[1]) / 2, (sizes[1] - sizes[0]) / (2 * np.ptp(GAUSS))
            stations = start + low * (end - start), start + high * (end - start)
            yield SpreadLoad(key, stations, Segment(line.at(low), line.at(high)), (mean - half_rise, mean + half_rise))


def loading_of(linkage: Linkage, link: str, axis: Axis, acting: Acting, *, faces_at_ends: bool = False) -> Loading:
    """A face presses with one force where its resultant acts; or else, with `faces_at_ends`, at its two ends."""
    body = _FreeBody(linkage, link, axis, acting)
    guides = {joint.id for joint in guides_of(linkage, link)}
    for joint in joints_on(linkage, link):
        body.add_joint(joint, is_guide=joint.id in guides, faces_at_ends=faces_at_ends)
    for load in acting.loads:
        if load.link == link:
            body.add_load(load)
    return Loading(axis, body.points, body.spreads)
