"""The equilibrium equations with static friction among their unknowns, and the cone that bounds each friction.

The unknowns are each constraint's force, a rope's at its source's end; then the friction at each rough place.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstat.model.frames import Frames
from linkstat.model.joints import Face, Pin
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.ropes import Rope
from linkstat.numeric.system.equations import Equations, Share
from linkstat.plane import Value

# With more grip than this exponent gives, a rope's slack side would be lost in rounding.
_MOST_GRIP = 16.0


class RoughPlace(NamedTuple):
    """A rough joint; or a rope's rough post, which is that `station` of it."""

    joint: str
    station: int = 0


class Seat(NamedTuple):
    """What may open by itself: a contact, a cable, or one `end` of a face."""

    joint: str
    end: int = 0


@dataclass(frozen=True)
class Cones:
    """By rough place. Its friction may reach a slope times its pressing force, which is made of two parts."""

    # By pose too. A post's is multiplied by the angle of wrap.
    coefficients: np.ndarray
    is_pin: np.ndarray
    is_post: np.ndarray
    is_one_sided: np.ndarray

    def slopes(self, factor: Value) -> np.ndarray:
        """Coulomb's μ; the friction circle's sin ρ; and Eytelwein's (T₂ − T₁)/(T₂ + T₁) = tanh(μθ/2)."""
        plain = np.asarray(factor)[..., None] * self.coefficients
        post = np.tanh(np.minimum(plain, _MOST_GRIP) / 2)
        return np.where(self.is_pin, np.sin(np.arctan(plain)), np.where(self.is_post, post, plain))

    def factors(self, slopes: np.ndarray) -> np.ndarray:
        """On each coefficient, to give these slopes; infinite if none does."""
        bounded = np.minimum(slopes, 1.0)
        with np.errstate(all="ignore"):
            pin, post = bounded / np.sqrt(1 - bounded**2), 2 * np.arctanh(bounded)
            plain = np.where(self.is_pin, pin, np.where(self.is_post, post, slopes))
            return np.where(slopes > 0, plain / self.coefficients, 0.0)

    def directions(self, parts: np.ndarray, *, signed: bool) -> np.ndarray:
        """What the parts are multiplied by to sum to the pressing force. If `signed`, that of a pull is negative."""
        size = np.linalg.norm(parts, axis=-1, keepdims=True)
        radial = np.divide(parts, size, out=np.zeros_like(parts), where=size > 0)
        flat = np.where(self.is_one_sided[:, None], signed | (parts > 0), np.sign(parts))
        return np.where(self.is_pin[:, None], radial, flat)

    def pressing(self, parts: np.ndarray, *, signed: bool) -> np.ndarray:
        return np.asarray(np.sum(self.directions(parts, signed=signed) * parts, axis=-1))


def unit_friction(linkage: Linkage, key: str, frames: Frames) -> tuple[Value, float]:
    """A force along the joint's guide, or a couple at the pin's radius."""
    joint = linkage.joints[key]
    if isinstance(joint, Pin):
        return 0j, joint.radius or 0.0
    return 1j * linkage.parts[key][0].measure(frames)[1], 0.0


def rough_places(linkage: Linkage, among: Collection[str]) -> list[RoughPlace]:
    places = []
    for key in (key for key in linkage.joints if key in among):
        if rope := linkage.ropes.get(key):
            places += [RoughPlace(key, index) for index, station in enumerate(rope.stations) if station.friction]
        elif linkage.joints[key].coefficient:
            places.append(RoughPlace(key))
    return places


def friction_shares(equations: Equations, place: RoughPlace, frames: Frames) -> list[tuple[str, Share]]:
    """Of a unit of friction. A post's adds to the force in every strand after it."""
    linkage = equations.linkage
    if rope := linkage.ropes.get(place.joint):
        return equations.shares_of(rope.pulls(rope.strands(frames))[2 * place.station :], frames)
    return equations.shares(linkage.parts[place.joint][0], frames, *unit_friction(linkage, place.joint, frames))


class Contacts:
    """In `count` poses, with the friction of the `rough` joints alone. Each array's first index is the pose."""

    def __init__(self, linkage: Linkage, frames: Frames, count: int, rough: Collection[str]) -> None:
        self.linkage, self.frames, self.count = linkage, frames, count
        self.equations = equations = Equations(linkage)
        self.places = rough_places(linkage, rough)
        self.index = {each: index for index, each in enumerate([*linkage.constraints, *self.places])}
        self._unit = np.eye(len(self.index))
        self.smooth = self._assembled([equations.column(each, frames)[1] for each in linkage.constraints])
        self.friction = self._assembled([friction_shares(equations, place, frames) for place in self.places])
        self.teeth = [self.index[each] for each in linkage.teeth]
        self.separating = self._assembled(
            [equations.shares(each, frames, each.separating(frames, 1.0), 0.0) for each in linkage.teeth]
        )
        self.cones = self._cones()
        # From the unknowns: the two parts of each pressing force, and the force with which each contact pushes.
        parts = [self._pressing_parts(place) for place in self.places]
        self.pressing = np.reshape(parts, (2 * len(self.places), len(self.index)))
        pushes = [each for key in linkage.joints for each in self._pushes(key)]
        self.seats = [seat for seat, _ in pushes]
        self.pushing = np.reshape([row for _, row in pushes], (len(pushes), len(self.index)))

    def _assembled(self, columns: Sequence[list[tuple[str, Share]]]) -> np.ndarray:
        matrices = self.equations.assemble(columns, self.equations.links, (self.count,))
        return np.nan_to_num(matrices, posinf=0, neginf=0)

    def loads(self, loads: Sequence[Applied]) -> np.ndarray:
        """A column for each id, so that a spring's two ends count as one load."""
        columns: dict[tuple[str, str], list[tuple[str, Share]]] = {}
        for load in loads:
            share = self.equations.share(load.link, self.frames, load.at, load.force, load.moment)
            columns.setdefault((load.id, load.kind), []).append((load.link, share))
        return self._assembled(list(columns.values()))

    def strand(self, rope: Rope, number: int) -> np.ndarray:
        """From the unknowns, the force in that strand. As for a rod, a tension is negative."""
        before = [place for place in self.places if place.joint == rope.joint and place.station <= number]
        return np.asarray(self._unit[[self.index[rope], *(self.index[place] for place in before)]].sum(axis=0))

    def _end_forces(self, face: Face) -> list[np.ndarray]:
        track, turn = self.linkage.parts[face.id]
        force, moment = self._unit[self.index[track]], self._unit[self.index[turn]] * self.equations.lever(turn)
        return [push.size(force, moment) for push in face.pushes(self.linkage.places)]

    def _pushes(self, key: str) -> list[tuple[Seat, np.ndarray]]:
        joint, first = self.linkage.joints[key], self.linkage.parts[key][0]
        if not joint.only_sense:
            return []
        if isinstance(joint, Face):
            return [(Seat(key, end), row) for end, row in enumerate(self._end_forces(joint))]
        rows = [self._unit[self.index[first]]]
        if isinstance(first, Rope):
            rows += [self.strand(first, place.station) for place in self.places if place.joint == key]
        return [(Seat(key), joint.only_sense * row) for row in rows]

    def _pressing_parts(self, place: RoughPlace) -> list[np.ndarray]:
        joint, parts = self.linkage.joints[place.joint], self.linkage.parts[place.joint]
        rows, nothing = [self._unit[self.index[each]] for each in parts], np.zeros(len(self.index))
        if isinstance(parts[0], Rope):
            return [-self.strand(parts[0], place.station - 1) - self.strand(parts[0], place.station), nothing]
        if isinstance(joint, Pin):
            return rows[:2]
        if isinstance(joint, Face):
            return self._end_forces(joint)
        if length := getattr(joint, "length", None):
            # The slider's two edges press with N/2 ± M/l.
            couple = rows[1] * self.equations.lever(parts[1]) / length
            return [rows[0] / 2 + couple, rows[0] / 2 - couple]
        return [rows[0], nothing]

    def _cones(self) -> Cones:
        joints = [self.linkage.joints[place.joint] for place in self.places]
        coefficients = np.empty((self.count, len(joints)))
        for column, place in enumerate(self.places):
            if rope := self.linkage.ropes.get(place.joint):
                post, wrap = rope.stations[place.station], rope.wraps(rope.strands(self.frames))[place.station - 1]
                coefficients[:, column] = post.friction * np.fmax(wrap + math.tau * post.turns, 0.0)
            else:
                coefficients[:, column] = joints[column].coefficient
        return Cones(
            coefficients=coefficients,
            is_pin=np.array([isinstance(joint, Pin) for joint in joints], bool),
            is_post=np.array([place.station > 0 for place in self.places], bool),
            is_one_sided=np.array([joint.only_sense != 0 for joint in joints], bool),
        )
