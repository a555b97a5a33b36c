"""The joint types that hand a motion on: gears, racks, wheels that roll, and cables."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, ValidationInfo, model_validator

from linkstat.errors import InputError
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.drives import Drive
from linkstat.model.fields import (
    Coefficient,
    Count,
    Flag,
    Length,
    LinkName,
    Part,
    PointName,
    TwoPoints,
    context,
    keyword,
    measured,
    measured_pair,
    two,
)
from linkstat.model.joints import Joint, Points
from linkstat.model.ropes import NEARLY_WHOLE, Rope, Station, Strand, strands_of, wrap_between
from linkstat.model.tolerances import SAME_PLACE
from linkstat.model.wheels import Mesh, Roll, Seat
from linkstat.plane import XY, cross
from linkstat.words import amount, figure

MOST_SHEAVES = 100
PressureAngle = Annotated[float, *measured("deg", "not negative")]
Wrap = Annotated[Literal["cw", "ccw"], BeforeValidator(lambda word: _wrap(word))]
Efficiency = Annotated[float, *measured(""), AfterValidator(lambda part: _efficiency(part))]

# Below this, a few in a row would lose the load in the rounding of the effort.
_LEAST_EFFICIENCY = 0.01
# As a part of its mate. A smaller wheel's pitch point would be lost in rounding.
_SMALLEST_WHEEL = 1e-6
# Two wheels that differ by less than this part are equal but for rounding.
_SAME_SIZE = 1e-9


def _wrap(word: object) -> str:
    plain = keyword(word).replace("_", "")
    if plain not in ("cw", "clockwise", "ccw", "counterclockwise", "anticlockwise"):
        raise InputError('write "cw" or "ccw": the way in which the rope goes round, from the source\'s end onwards')
    return "cw" if plain in ("cw", "clockwise") else "ccw"


def _efficiency(part: float) -> float:
    if not _LEAST_EFFICIENCY <= part <= 1:
        raise InputError(f"{part:g} is no efficiency; give a part from {_LEAST_EFFICIENCY} to 1, like 0.95 for 95 %")
    return part


class Toothed(Joint):
    pressure_angle: PressureAngle = 20.0
    efficiency: Efficiency | None = Field(None, description="Power out over power in, like 0.97; counts with friction")

    @property
    def has_efficiency(self) -> bool:
        return self.efficiency is not None

    @model_validator(mode="after")
    def _flanks_can_drive(self) -> Self:
        if self.pressure_angle >= 60:
            raise InputError('"pressure_angle" is too steep for teeth; give less than 60, usually 20')
        return self

    @property
    def _flank(self) -> float:
        return math.tan(math.radians(self.pressure_angle))


class Gear(Toothed):
    """Carries one force through the pitch point, which always pushes the teeth apart."""

    type: Literal["gear"]
    centres: TwoPoints = Field(description="The source's, and the target's")
    teeth: Annotated[XY, *measured_pair("", "[the source's, the target's]")] | None = None
    radii: Annotated[XY, *measured_pair("{length}", "[the source's, the target's]")] | None = None
    internal: Flag = Field(False, description="The source is the ring")

    @model_validator(mode="after")
    def _meshes(self, info: ValidationInfo) -> Self:
        sizes, known = self.teeth or self.radii, context(info)
        if sizes is None or (self.teeth and self.radii):
            raise InputError('a gear needs either "teeth" or "radii", each as [the source\'s, the target\'s]')
        if min(sizes) <= _SMALLEST_WHEEL * abs(max(sizes)):
            raise InputError("a wheel has no size; give two numbers above zero, within a million of one another")
        if self.internal and sizes[0] <= sizes[1] * (1 + _SAME_SIZE):
            raise InputError('with "internal" the source is the ring, and must be the larger; swap source and target')
        if self.internal and self.efficiency and self.efficiency <= sizes[1] / sizes[0] * (1 + _SAME_SIZE):
            raise InputError(
                f'the teeth of a ring cannot lose so much; give an "efficiency" above {figure(sizes[1] / sizes[0])}, '
                'which is the ratio of the wheels, and put other losses in the "friction" of their pins'
            )
        if self.radii and set(self.centres) <= set(known.points):
            distance = abs(known.points[self.centres[0]] - known.points[self.centres[1]])
            if abs((needed := sizes[0] + self._sign * sizes[1]) - distance) > 0.005 * distance:
                raise InputError(
                    f"the pitch circles do not touch: the centres are {amount(distance, known.length)} apart, but "
                    f'the radii need {figure(needed)}; correct them, or give "teeth"'
                )
        return self

    @property
    def _sign(self) -> int:
        return -1 if self.internal else 1

    def constraints(self, points: Points) -> list[Constraint]:
        (start, end), (own, other) = (points[name] for name in self.centres), self.teeth or self.radii or (1, 1)
        radius = abs(end - start) * own / (own + self._sign * other)
        return [
            Mesh(
                *self._between,
                at=end,
                flank=self._flank,
                start=start,
                radius=radius,
                efficiency=self.efficiency or 1.0,
                carrier=points.carrier((self.source, start), (self.target, end)),
            )
        ]

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.centres[0]), (self.target, self.centres[1])]


class OnLine(Joint):
    centre: PointName = Field(description="Of the target's wheel")
    at: PointName = Field(description="Where it touches the source")

    @model_validator(mode="after")
    def _has_radius(self, info: ValidationInfo) -> Self:
        if context(info).coincide(self.centre, self.at):
            raise InputError('"centre" and "at" are at one place, so the wheel has no radius; move one')
        return self

    def uses(self) -> list[tuple[str, str]]:
        return [(self.target, self.centre)]


class Rack(OnLine, Toothed):
    """The source is the rack, and the target its pinion. Carries one force through the pitch point."""

    type: Literal["rack"]

    def constraints(self, points: Points) -> list[Constraint]:
        centre, contact = points[self.centre], points[self.at]
        return [Roll(*self._between, centre, self._flank, contact, efficiency=self.efficiency or 1.0)]


class Rolling(OnLine):
    """The target rolls without slip on a straight track of the source. Carries a force through the contact."""

    type: Literal["rolling"]

    def constraints(self, points: Points) -> list[Constraint]:
        return [kind(*self._between, points[self.centre], 0.0, points[self.at]) for kind in (Seat, Roll)]

    @property
    def only_sense(self) -> int:
        return 1


class Drum(Part):
    """A cable's end that is wound on a drum of its link."""

    at: PointName
    radius: Length
    wrap: Wrap

    def station(self, link: str, points: Mapping[str, complex]) -> Station:
        return Station(link, points[self.at], self.at, self.radius * (1 if self.wrap == "ccw" else -1))


class Sheave(Part):
    """An idle sheave, or an eye if its radius is 0. With `friction` it is a surface that is fixed in its link."""

    link: LinkName
    at: PointName
    radius: Annotated[float, *measured("{length}", "not negative")] = 0.0
    wrap: Wrap | None = None
    friction: Coefficient | None = None
    turns: Count | None = Field(None, description="Whole turns more, as on a capstan")
    efficiency: Efficiency | None = Field(
        None, description="Slack side over tight side, like 0.96; counts with friction"
    )

    @model_validator(mode="after")
    def _has_side(self) -> Self:
        if self.radius and self.wrap is None:
            raise InputError('a sheave needs its "wrap", "cw" or "ccw", from the source\'s end onwards')
        if self.friction and self.efficiency:
            raise InputError('"friction" is for a fixed surface, and "efficiency" for a sheave that turns; keep one')
        if self.turns and not self.radius:
            raise InputError('an eye takes no "turns"; give it a "radius"')
        if (self.friction or 0) * (1 + (self.turns or 0)) > 4:
            raise InputError("with so much friction, the slack side would carry nothing; end the rope on a drum here")
        return self

    def station(self, points: Mapping[str, complex]) -> Station:
        radius = self.radius * (1 if self.wrap == "ccw" else -1)
        return Station(
            self.link,
            points[self.at],
            self.at,
            radius=radius,
            friction=self.friction or 0.0,
            turns=self.turns or 0,
            efficiency=self.efficiency or 1.0,
        )


End = Annotated[
    Annotated[PointName, Tag("<point>")] | Annotated[Drum, Tag("<drum>")],
    Discriminator(lambda end: "<drum>" if isinstance(end, dict | Drum) else "<point>"),
]


class Cable(Joint):
    """Carries one tension, on every link that it touches. If it is driven, it is paid out at the source's end."""

    type: Literal["cable"]
    ends: Annotated[tuple[End, End], BeforeValidator(lambda ends: two(ends, "[on the source, on the target]"))] = Field(
        description="On the source and on the target: each a point, or a drum"
    )
    over: tuple[Sheave, ...] = ()
    drive: Drive | None = None
    senses = ("compression", "tension")

    @model_validator(mode="after")
    def _can_be_rigged(self, info: ValidationInfo) -> Self:
        known = context(info)
        if self.drive and (self.drive.screw or self.drive.cylinder):
            raise InputError("a screw or cylinder drives an actuator or a slider, not a cable; end the cable on one")
        if len(self.over) > MOST_SHEAVES:
            raise InputError(f'"over" is past the limit of {MOST_SHEAVES} sheaves; split the cable')
        if not all(name in known.points for _, name in self.uses()):
            return self
        stations = self._stations(known.points)
        for first, second in pairwise(stations):
            if known.coincide(first.name, second.name):
                cure = "move one, or use a pin"
                raise InputError(f'"{first.name}" and "{second.name}" are at one place, so it has no length; {cure}')
            if abs(first.at - second.at) <= abs(first.radius - second.radius) + SAME_PLACE * known.size:
                raise InputError(
                    f'no straight rope runs from "{first.name}" to "{second.name}", because their circles overlap; '
                    'move one, or check "radius" and "wrap"'
                )
        strands = strands_of(stations, [each.at for each in stations])
        for station, (before, after) in zip(stations[1:], pairwise(strands), strict=False):
            wrap = wrap_between(station, before, after)
            if wrap > NEARLY_WHOLE:
                known.warnings.append(
                    f"cable {self.id} is given nearly a whole turn ({math.degrees(wrap):.2f}°) round {station.name}, "
                    f"because a straight rope would miss it; if that is not meant, move {station.name} into the rope, "
                    'change its "wrap", or take it out of "over"'
                )
            elif station.radius and not station.friction and _cross(before, after):
                known.warnings.append(
                    f'cable {self.id} crosses itself at the sheave {station.name}; is its "wrap" right?'
                )
        return self

    def _stations(self, points: Mapping[str, complex]) -> list[Station]:
        first, last = (
            end.station(link, points) if isinstance(end, Drum) else Station(link, points[end], end)
            for link, end in zip((self.source, self.target), self.ends, strict=True)
        )
        return [first, *(each.station(points) for each in self.over), last]

    def constraints(self, points: Points) -> list[Constraint]:
        stations, driven = self._stations(points), self.drive is not None
        if len(stations) == 2 and not any(each.radius for each in stations):
            return [Distance(*self._between, stations[1].at, stations[0].at, driven=driven)]
        stations = [each._replace(hangs=points.hangs_on_ropes(each.link)) for each in stations]
        first, last = (points.carrier(one[:2], other[:2]) for one, other in (stations[:2], stations[-2:]))
        return [Rope(*self._between, stations[-1].at, tuple(stations), (first, last), driven=driven)]

    def uses(self) -> list[tuple[str, str]]:
        first, last = (end.at if isinstance(end, Drum) else end for end in self.ends)
        return [(self.source, first), *((each.link, each.at) for each in self.over), (self.target, last)]

    @property
    def coefficient(self) -> float:
        return max((each.friction or 0.0 for each in self.over), default=0.0)

    @property
    def has_efficiency(self) -> bool:
        return any(each.efficiency is not None for each in self.over)

    @property
    def only_sense(self) -> int:
        return -1


def _cross(first: Strand, second: Strand) -> bool:
    def straddles(one: Strand, other: Strand) -> bool:
        return bool(
            cross(one.way, other.start - one.start) * cross(one.way, other.end - one.start)
            < -SAME_PLACE * one.length**2
        )

    return straddles(first, second) and straddles(second, first)
