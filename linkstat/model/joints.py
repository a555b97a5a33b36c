"""The joint types. Each is defined here alone: its keys, and the constraints that it is made of."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from linkstat.errors import InputError
from linkstat.model.constraints import Arc, Constraint, Contact, Distance, Track, Turn
from linkstat.model.drives import Drive, TurningDrive
from linkstat.model.fields import (
    Coefficient,
    Count,
    Direction,
    Ends,
    FaceEnds,
    Flag,
    Length,
    LinkName,
    Name,
    Part,
    Place,
    PointName,
    Text,
    context,
    heading,
    measured,
)
from linkstat.model.frames import Frames
from linkstat.model.materials import AnyMaterial, Stress, require_plausible
from linkstat.model.profile import Profile
from linkstat.model.sections import Section
from linkstat.model.tolerances import SAME_PLACE
from linkstat.plane import Value, cross, dot, unit
from linkstat.words import figure

MOST_PROFILE_POINTS = 20_000
# A roller may miss its cam by this part of its radius, since a profile is given by rounded points.
_TOUCHES = 0.01
# In degrees. A face's normal may be this far from square, since its ends are given by rounded points.
_OUT_OF_SQUARE = 1.0
# In widths of a face, from its middle. A force that would act further off is shown in the middle, with its moment.
_FARTHEST_SHOWN = 1.0


class Push(NamedTuple):
    """A force that may not be negative, made of a joint's force along its line and of its moment."""

    per_force: float
    per_moment: float = 0.0

    def size(self, along: Value, moment: Value) -> Value:
        if not self.per_moment:
            return self.per_force * along
        return self.per_force * along + self.per_moment * moment


class Points(dict[str, complex]):
    """The points as drawn, by name, and the links that are pinned at each place."""

    def __init__(self, places: Mapping[str, complex], joints: Iterable["Joint"], ground: str) -> None:
        super().__init__(places)
        self._pinned: dict[complex, dict[str, None]] = defaultdict(dict)
        self._held = {ground}
        for joint in joints:
            if joint.type != "cable":
                self._held |= {joint.source, joint.target}
            if isinstance(joint, Pin):
                self._pinned[places[joint.at]] |= dict.fromkeys((joint.source, joint.target))

    def hangs_on_ropes(self, link: str) -> bool:
        return link not in self._held

    def carrier(self, *centres: tuple[str, complex]) -> str:
        """A link that holds both these centres, or nothing. Each comes with its own link."""
        first, second = ({**self._pinned[at], link: None} for link, at in centres)
        return next((link for link in first if link in second), "")


class Joint(Part):
    id: Name
    type: str
    source: LinkName
    target: LinkName
    name: Text | None = None
    rating: Annotated[float, *measured("{force}", "positive")] | None = Field(None, description="Its largest force")

    # What a positive and a negative force along its line are called, where it carries only one.
    senses: ClassVar[tuple[str, str] | None] = None

    @model_validator(mode="after")
    def _joins_two_links(self) -> Self:
        if self.source == self.target and not getattr(self, "over", None):
            raise InputError(f'it joins link "{self.source}" to itself; change its source or its target')
        return self

    @model_validator(mode="after")
    def _has_these_lengths(self) -> Self:
        limits = self.drive_keys.limits if self.drive_keys else None
        if limits and (limits.closed_length or limits.open_length) and self.type != "actuator":
            raise InputError('only an actuator has a closed and an open length; keep "travel" alone in "limits"')
        return self

    def constraints(self, points: Points) -> list[Constraint]:
        raise NotImplementedError

    def uses(self) -> list[tuple[str, str]]:
        """The named points that it needs, each with the link that carries it."""
        raise NotImplementedError

    @property
    def type_in_words(self) -> str:
        return self.type

    @property
    def drive_keys(self) -> Drive | None:
        return getattr(self, "drive", None)

    @property
    def coefficient(self) -> float:
        """Of friction."""
        return getattr(self, "friction", None) or 0.0

    @property
    def has_efficiency(self) -> bool:
        """Such a loss counts while it runs, and holds nothing at rest."""
        return False

    @property
    def loses_power(self) -> bool:
        return bool(self.coefficient) or self.has_efficiency

    def friction_for(self, force: complex, moment: float, normal: complex) -> float:
        """The size of its friction while it slips under this force and moment."""
        return self.coefficient * abs(dot(normal, force))

    @property
    def only_sense(self) -> int:
        """+1 if it can only push, −1 if it can only pull, 0 if it can do both."""
        return 0

    def pushes(self, points: Points) -> list[Push]:
        """One for a contact or a cable, and one for each end of a face."""
        return [Push(self.only_sense)] if self.only_sense else []

    def least_push(self, points: Points, along: Value, moment: Value) -> Value:
        """Of a one-sided joint: negative where it lets go. A moment that is NaN, and so unknown, is not blamed."""
        return np.min([push.size(along, np.nan_to_num(moment)) for push in self.pushes(points)], axis=0)

    @property
    def _between(self) -> tuple[str, str, str]:
        return self.id, self.source, self.target


class AtPoint(Joint):
    at: PointName

    def uses(self) -> list[tuple[str, str]]:
        return [(self.target, self.at)]


class Bolt(Part):
    """The pin itself, and its bearing."""

    diameter: Length | None = None
    width: Length | None = Field(None, description="Of the bearing: the least length over which a link bears on it")
    planes: Count | None = Field(None, description="In which it would shear; 2 if not given")
    material: AnyMaterial | None = None
    pressure: Stress | None = Field(None, description="Allowed in the bearing, in N/mm²")

    @model_validator(mode="after")
    def _is_plausible(self) -> Self:
        require_plausible("pressure", self.pressure)
        return self


class Pin(AtPoint):
    """Carries a force through `at`."""

    type: Literal["pin"]
    drive: TurningDrive | None = None
    friction: Coefficient | None = None
    radius: Length | None = None
    pin: Bolt | None = None

    @model_validator(mode="after")
    def _friction_has_radius(self) -> Self:
        if self.friction and self.radius is None:
            raise InputError('a pin with "friction" needs its "radius" too')
        return self

    @property
    def friction_radius(self) -> float:
        """Of the friction circle, which the force touches while the pin turns: r·sin ρ."""
        return (self.radius or 0.0) * math.sin(math.atan(self.coefficient))

    def friction_for(self, force: complex, moment: float, normal: complex) -> float:
        return self.friction_radius * abs(force)

    def constraints(self, points: Points) -> list[Constraint]:
        where = (*self._between, points[self.at])
        return [Track(*where, 1 + 0j), Track(*where, 1j), *([Turn(*where, driven=True)] if self.drive else [])]

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.at), (self.target, self.at)]


class Fixed(AtPoint):
    """A built-in end or a weld. Carries a force, and a moment about `at`."""

    type: Literal["fixed"]

    def constraints(self, points: Points) -> list[Constraint]:
        where = (*self._between, points[self.at])
        return [Track(*where, 1 + 0j), Track(*where, 1j), Turn(*where)]


class Slider(AtPoint):
    """Carries a force across its guide, and a moment. The guide is fixed in the source."""

    type: Literal["slider"]
    direction: Direction
    drive: Drive | None = None
    friction: Coefficient | None = None
    length: Length | None = Field(None, description="Between the slider's two edges; a moment then adds friction")

    def friction_for(self, force: complex, moment: float, normal: complex) -> float:
        return self.coefficient * max(abs(dot(normal, force)), 2 * abs(moment) / (self.length or math.inf))

    def constraints(self, points: Points) -> list[Constraint]:
        where, along = (*self._between, points[self.at]), heading(self.direction, points)
        return [Track(*where, 1j * along), Turn(*where), *([Track(*where, along, driven=True)] if self.drive else [])]


class StuckSlider(Fixed):
    """A slider that static friction holds in its place. No file can spell it."""

    direction: Any
    length: float | None


class Slot(AtPoint):
    """Carries one force along the normal of a straight or circular slot in the source."""

    type: Literal["slot"]
    direction: Direction | None = None
    normal: Direction | None = None
    centre: PointName | None = None
    one_sided: Flag = False
    friction: Coefficient | None = None

    @model_validator(mode="after")
    def _has_one_shape(self, info: ValidationInfo) -> Self:
        if sum(key is not None for key in (self.direction, self.normal, self.centre)) != 1:
            raise InputError('a slot needs exactly one of "direction", "normal" and "centre"')
        if self.one_sided and self.normal is None:
            raise InputError('"one_sided" needs "normal", the way in which it pushes the target')
        if self.centre is not None and context(info).coincide(self.centre, self.at):
            raise InputError('"centre" and "at" are at one place, so the slot has no radius; use a pin')
        return self

    def constraints(self, points: Points) -> list[Constraint]:
        where = (*self._between, points[self.at])
        if self.centre is not None:
            return [Arc(*where, points[self.centre])]
        if self.normal is not None:
            return [Track(*where, heading(self.normal, points))]
        return [Track(*where, 1j * heading(self.direction, points))]

    @property
    def only_sense(self) -> int:
        return int(self.one_sided)


class Flat(Joint):
    """The target lies flat on the source between two of its points. Its moment is taken about their middle."""

    ends: FaceEnds = Field(description="Two points of the target, between which it touches")
    normal: Direction = Field(description="The way in which it pushes the target")

    def middle(self, points: Points) -> complex:
        return (points[self.ends[0]] + points[self.ends[1]]) / 2

    def width(self, points: Points) -> float:
        """From the first end to the second: positive if that is to the right, with the normal pointing up."""
        return float(cross(points[self.ends[1]] - points[self.ends[0]], heading(self.normal, points)))

    def uses(self) -> list[tuple[str, str]]:
        return [(self.target, end) for end in self.ends]

    def acting_point(self, points: Points, frames: Frames, force: complex, moment: float) -> complex | None:
        """Where the force's line crosses that of the face. None if that is nowhere near."""
        frame = frames[self.target]
        normal = frame.turn * heading(self.normal, points)
        pressing = dot(normal, force)
        if abs(moment) >= _FARTHEST_SHOWN * abs(pressing * self.width(points)):
            return None
        return complex(frame(self.middle(points)) - 1j * normal * moment / pressing)


class Face(Flat):
    """A flat contact that only pushes, with one force anywhere between its ends."""

    type: Literal["face"]
    friction: Coefficient | None = None

    @model_validator(mode="after")
    def _normal_is_square(self, info: ValidationInfo) -> Self:
        points = context(info).points
        named = [name for name in self.normal if isinstance(name, str)] if isinstance(self.normal, tuple) else []
        if not all(name in points for name in (*self.ends, *named)):
            return self
        first, second = self.ends
        along, normal = unit(points[second] - points[first]), heading(self.normal, points)
        lean = math.degrees(math.atan2(abs(dot(along, normal)), abs(cross(along, normal))))
        if lean > _OUT_OF_SQUARE:
            square = 1j * along if cross(along, normal) >= 0 else -1j * along
            raise InputError(
                f'"normal" is {figure(lean, 3)}° from square to the face between "{first}" and "{second}"; '
                f"make it {figure(math.degrees(np.angle(square)) + 0.0)}, or move an end"
            )
        return self

    def constraints(self, points: Points) -> list[Constraint]:
        where = (*self._between, self.middle(points))
        return [Track(*where, heading(self.normal, points)), Turn(*where)]

    @property
    def only_sense(self) -> int:
        return 1

    def pushes(self, points: Points) -> list[Push]:
        """By the lever rule, its ends press with N/2 ∓ M/l."""
        width = self.width(points)
        return [Push(0.5, -1 / width), Push(0.5, 1 / width)]


class StuckFace(Flat):
    """A face that static friction holds in its place. No file can spell it."""

    type: Literal["fixed"] = "fixed"

    def constraints(self, points: Points) -> list[Constraint]:
        where = (*self._between, self.middle(points))
        return [Track(*where, 1 + 0j), Track(*where, 1j), Turn(*where)]


class Cam(AtPoint):
    """A roller on the target, centred at `at`, that rests on a curve of the source."""

    type: Literal["cam"]
    radius: Length
    profile: tuple[Place, ...]

    senses = ("push", "pull")

    @model_validator(mode="after")
    def _roller_touches(self, info: ValidationInfo) -> Self:
        known = context(info)
        if not 2 <= len(self.profile) <= MOST_PROFILE_POINTS:
            raise InputError(f'"profile" has {len(self.profile)} points; give from 2 to {MOST_PROFILE_POINTS}')
        steps = [abs(complex(*second) - complex(*first)) for first, second in pairwise(self.profile)]
        if min(steps) <= SAME_PLACE * max(known.size, sum(steps)):
            index = steps.index(min(steps))
            raise InputError(f"profile points {index} and {index + 1} are at one place; remove one")
        if self.at in known.points:
            profile = self._profile()
            foot, _, along = profile.nearest(known.points[self.at])
            distance = abs(known.points[self.at] - foot)
            if not profile.closed and abs(along / profile.length - 0.5) > 0.5 + SAME_PLACE:
                raise InputError(
                    f'the roller at "{self.at}" does not touch its cam: it is past the end; extend "profile"'
                )
            if not abs(distance - self.radius) <= _TOUCHES * self.radius:
                raise InputError(
                    f'the roller does not touch its cam: "{self.at}" is {figure(distance)} {known.length} from the '
                    f'profile, but "radius" is {figure(self.radius)}; move the point, or correct the radius'
                )
        return self

    def _profile(self) -> Profile:
        return Profile([complex(*point) for point in self.profile])

    def constraints(self, points: Points) -> list[Constraint]:
        profile, centre = self._profile(), points[self.at]
        foot, left, _ = profile.nearest(centre)
        return [Contact(*self._between, centre, profile, float(dot(left, centre - foot)))]

    @property
    def only_sense(self) -> int:
        return 1


class BetweenEnds(Joint):
    ends: Ends

    senses = ("compression", "tension")

    def constraints(self, points: Points) -> list[Constraint]:
        start, end = (points[name] for name in self.ends)
        return [Distance(*self._between, end, start, driven=self.drive_keys is not None)]

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.ends[0]), (self.target, self.ends[1])]


class Rod(BetweenEnds):
    """Carries one force along the line between its ends."""

    type: Literal["rod"]
    section: Section | None = None
    material: AnyMaterial | None = None


class Actuator(BetweenEnds):
    """A spindle, cylinder or linear actuator: a rod whose length is driven."""

    type: Literal["actuator"]
    drive: Drive | None = None

    @property
    def drive_keys(self) -> Drive:
        return self.drive or Drive.model_construct()


class StandIn(Joint):
    """Takes the place of a load whose size is wanted. No file can spell it."""

    type: Literal["load"] = "load"
    held: Any
    drive: Drive

    def constraints(self, points: Points) -> list[Constraint]:
        return list(self.held)

    def uses(self) -> list[tuple[str, str]]:
        return []
