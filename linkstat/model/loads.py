"""The loads on one link, and the names of all the load types."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from linkstat.errors import InputError
from linkstat.model.applied import MAIN_CASE, Applied, Site, Variable
from linkstat.model.fields import (
    Direction,
    Flag,
    Force,
    Intensity,
    LinkName,
    Moment,
    Name,
    PointName,
    Text,
    TwoPoints,
    heading,
    measured_pair,
)
from linkstat.model.frames import Frames
from linkstat.model.springs import Spring, TorsionSpring
from linkstat.model.varying import Varies, Varying
from linkstat.plane import XY, Value, cross

__all__ = ["MAIN_CASE", "AnyLoad", "Applied", "Distributed", "Load", "Site", "Spring", "TorsionSpring"]


class Load(Varying):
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
    about: PointName | None = Field(None, description='"at" keeps its offset from this point as the link turns')
    case: Name = MAIN_CASE
    variable: Variable = False
    varies: Varies | None = None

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
        if self.about is not None and not self.has_force:
            raise InputError('"about" moves the point where a force acts, and a moment has none; remove it')
        return self

    @property
    def has_force(self) -> bool:
        return self.force is not None or self.magnitude is not None

    def uses(self) -> list[tuple[str, str]]:
        carried = self.about or self.at
        return [] if carried is None else [(self.link, carried)]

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
        drawn = site.anchors[self.link] if self.at is None else site.places[self.at]
        at = frame(drawn)
        if self.about is not None:
            centre = site.places[self.about]
            at = frame(centre) + (drawn - centre)
        turned = frame.turn * force if self.turns else force
        load = Applied(self.id, self.link, at, force=turned, moment=self.moment or 0.0, kind="load", case=self.case)
        return [self.varied(load, site, frames)]


class Distributed(Varying):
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
    varies: Varies | None = None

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
        force = way * length * (first + last) / 2
        load = Applied(self.id, self.link, at, force=force, moment=moment, kind="load", case=self.case)
        return [self.varied(load, site, frames)]


AnyLoad: TypeAlias = Load | Distributed | Spring | TorsionSpring
