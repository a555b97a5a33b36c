"""The load types, and the forces that they apply in a pose."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from linkstat.errors import InputError
from linkstat.model.fields import (
    Direction,
    Ends,
    Flag,
    Force,
    Intensity,
    LinkName,
    Moment,
    Name,
    Part,
    PointName,
    Text,
    TwoPoints,
    heading,
    measured,
    measured_pair,
)
from linkstat.model.frames import Frames
from linkstat.model.tolerances import NEGLIGIBLE
from linkstat.plane import XY, Value, cross

MAIN_CASE = "main"
Variable = Annotated[Flag, Field(description="It may be on or off, like a payload or the wind")]

# A spring is slack if what strains it cancels to within this part: the poses are known no better.
_SLACK = 1e-11


class Applied(NamedTuple):
    """A force through `at` and a couple, on one link. `kind` is load, spring, weight, inertia or joint."""

    id: str
    link: str
    at: Value
    force: Value
    moment: Value = 0.0
    kind: str = "load"
    case: str = MAIN_CASE

    def size(self, length: float) -> Value:
        """With its couple counted as a force at this length."""
        return abs(self.force) + abs(self.moment) / length

    def scaled(self, factor: Value) -> "Applied":
        return self._replace(force=factor * self.force, moment=factor * self.moment)


class Site(NamedTuple):
    """What a load must know of its linkage: the points, a point of each link for a couple, and which way is down."""

    places: Mapping[str, complex]
    anchors: Mapping[str, complex]
    down: complex


class Load(Part):
    """A force at a point of a link, a couple on it, or both."""

    id: Name
    type: Literal["force", "moment"] | None = None
    name: Text | None = None
    link: LinkName
    at: PointName | None = None
    force: Annotated[XY, *measured_pair("{force}", '[fx, fy]; or give "magnitude" and "direction"')] | None = None
    magnitude: Force | None = None
    direction: Direction | None = None
    moment: Moment | None = None
    turns: Flag = False
    case: Name = MAIN_CASE
    variable: Variable = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.magnitude is None) != (self.direction is None):
            raise InputError('"magnitude" and "direction" go together; give both, or "force" alone')
        if self.force is not None and self.magnitude is not None:
            raise InputError('it has both "force" and "magnitude"; keep one')
        if not self.has_force and self.moment is None:
            raise InputError('it applies nothing; give "force", "magnitude" with "direction", or "moment"')
        if self.has_force and self.at is None:
            raise InputError('a force needs "at", the point where it acts')
        return self

    @property
    def has_force(self) -> bool:
        return self.force is not None or self.magnitude is not None

    def uses(self) -> list[tuple[str, str]]:
        return [] if self.at is None else [(self.link, self.at)]

    def scaled(self, factor: float) -> Self:
        sizes: dict[str, Any] = {key: factor * size for key in ("magnitude", "moment") if (size := getattr(self, key))}
        if self.force:
            sizes["force"] = (factor * self.force[0], factor * self.force[1])
        return self.model_copy(update=sizes)

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        force = complex(*self.force) if self.force else 0j
        if self.magnitude is not None:
            force = self.magnitude * heading(self.direction, site.places)
        frame = frames[self.link]
        at = frame(site.anchors[self.link] if self.at is None else site.places[self.at])
        turned = frame.turn * force if self.turns else force
        return [Applied(self.id, self.link, at, force=turned, moment=self.moment or 0.0, kind="load", case=self.case)]


class Distributed(Part):
    """A force per length of the line between two points of a link. It acts as its resultant."""

    id: Name
    type: Literal["distributed", "force"] | None = None
    name: Text | None = None
    link: LinkName
    along: TwoPoints
    intensity: Intensity = Field(description="One value, or one for each end")
    direction: Direction | None = Field(None, description="Down, if missing")
    turns: Flag = False
    case: Name = MAIN_CASE
    variable: Variable = False

    @property
    def intensities(self) -> XY:
        return self.intensity if isinstance(self.intensity, tuple) else (self.intensity, self.intensity)

    def uses(self) -> list[tuple[str, str]]:
        return [(self.link, name) for name in self.along]

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={"intensity": tuple(factor * each for each in self.intensities)})

    def way(self, site: Site, frames: Frames) -> Value:
        drawn = site.down if self.direction is None else heading(self.direction, site.places)
        return frames[self.link].turn * drawn if self.turns else drawn

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        (start, end), (first, last) = (site.places[name] for name in self.along), self.intensities
        frame, way, length = frames[self.link], self.way(site, frames), abs(end - start)
        if first * last < 0:  # the resultant may be a couple
            part, moment = 0.5, cross(frame.turn * (end - start), way) * length * (last - first) / 12
        else:
            part, moment = (first + 2 * last) / (3 * (first + last)) if first or last else 0.5, 0.0
        at = frame(start + part * (end - start))
        return [
            Applied(
                self.id,
                self.link,
                at,
                force=way * length * (first + last) / 2,
                moment=moment,
                kind="load",
                case=self.case,
            )
        ]


def _beyond_rounding(first: Value, second: Value) -> Value:
    """Their difference. A slack spring must carry nothing: as the only load, its rounding error would seem large."""
    difference = first - second
    is_slack = abs(difference) <= _SLACK * abs(first)
    if isinstance(difference, np.ndarray):
        return np.where(is_slack, 0.0, difference)
    return 0.0 if is_slack else difference


class BetweenLinks(Part):
    id: Name
    type: str
    name: Text | None = None
    source: LinkName
    target: LinkName

    @model_validator(mode="after")
    def _joins_two_links(self) -> Self:
        if self.source == self.target:
            raise InputError(f'it joins link "{self.source}" to itself; change its source or its target')
        return self

    def scaled(self, factor: float) -> Self:
        sizes = {key: getattr(self, key, None) for key in ("tension", "moment", "rate")}
        return self.model_copy(update={key: factor * size for key, size in sizes.items() if size})


class Spring(BetweenLinks):
    """A spring between two links: a constant `tension` (negative for a gas spring), or `rate` and `free_length`."""

    type: Literal["spring"]
    ends: Ends
    tension: Force | None = None
    rate: Annotated[float, *measured("{force}/{length}", "not negative")] | None = None
    free_length: Annotated[float, *measured("{length}", "not negative")] | None = None
    case: Name = MAIN_CASE
    variable: Variable = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.rate is None) != (self.free_length is None) or (self.rate is None) == (self.tension is None):
            raise InputError('a spring needs either "tension", or "rate" with "free_length"')
        return self

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.ends[0]), (self.target, self.ends[1])]

    def state(self, site: Site, frames: Frames) -> dict[str, Value]:
        start, end = (frames[link](site.places[name]) for link, name in self.uses())
        length = abs(end - start)
        stretch = _beyond_rounding(length, self.free_length or 0.0)
        return {"length": length, "tension": (self.tension or 0.0) + (self.rate or 0.0) * stretch}

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        (start, end), state = (frames[link](site.places[name]) for link, name in self.uses()), self.state(site, frames)
        pull = (start - end) * (state["tension"] / (state["length"] + NEGLIGIBLE))
        return [
            Applied(self.id, self.target, at=end, force=pull, moment=0.0, kind="spring", case=self.case),
            Applied(self.id, self.source, at=start, force=-pull, moment=0.0, kind="spring", case=self.case),
        ]


class TorsionSpring(BetweenLinks):
    """Its moment on the target is `moment`, less `rate` times the target's turn against the source."""

    type: Literal["torsion-spring"]
    moment: Moment | None = Field(None, description="In the drawn pose")
    rate: Annotated[float, *measured("{force}*{length}/deg", "not negative")] | None = Field(
        None, description="Per degree"
    )
    at: PointName | None = Field(None, description="For drawing; the pin between its links if missing")
    case: Name = MAIN_CASE
    variable: Variable = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.moment is None and self.rate is None:
            raise InputError('a torsion spring needs its "moment" in the drawn pose, its "rate", or both')
        return self

    def uses(self) -> list[tuple[str, str]]:
        return []

    def state(self, site: Site, frames: Frames) -> dict[str, Value]:
        angle = np.degrees(frames[self.target].angle - frames[self.source].angle)
        return {"angle": angle, "moment": _beyond_rounding(self.moment or 0.0, (self.rate or 0.0) * angle)}

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        moment = self.state(site, frames)["moment"]
        return [
            Applied(
                self.id,
                link,
                at=frames[link](site.anchors[link]),
                force=0j,
                moment=sign * moment,
                kind="spring",
                case=self.case,
            )
            for link, sign in ((self.target, 1), (self.source, -1))
        ]


AnyLoad: TypeAlias = Load | Distributed | Spring | TorsionSpring
