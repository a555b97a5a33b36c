"""The load types, and the forces that they apply in a pose."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import model_validator

from linkstat.errors import InputError
from linkstat.model.fields import (
    Direction,
    Ends,
    Flag,
    Force,
    LinkName,
    Name,
    Part,
    PointName,
    Text,
    heading,
    measured,
    measured_pair,
)
from linkstat.model.frames import Frames
from linkstat.plane import XY, Value

MAIN_CASE = "main"


class Applied(NamedTuple):
    """A force through `at` and a couple, on one link. `kind` is load, spring, weight, inertia or joint."""

    id: str
    link: str
    at: Value
    force: Value
    moment: Value = 0.0
    kind: str = "load"
    case: str = MAIN_CASE

    def scaled(self, factor: Value) -> "Applied":
        return self._replace(force=factor * self.force, moment=factor * self.moment)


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
    moment: Annotated[float, *measured("{force}*{length}")] | None = None
    turns: Flag = False
    case: Name = MAIN_CASE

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

    def applied(self, points: Mapping[str, complex], anchors: Mapping[str, complex], frames: Frames) -> list[Applied]:
        force = complex(*self.force) if self.force else 0j
        if self.magnitude is not None:
            force = self.magnitude * heading(self.direction, points)
        frame = frames[self.link]
        at = frame(anchors[self.link] if self.at is None else points[self.at])
        turned = frame.turn * force if self.turns else force
        return [Applied(self.id, self.link, at, turned, self.moment or 0.0, "load", self.case)]


class Spring(Part):
    """A spring between two links: a constant `tension` (negative for a gas spring), or `rate` and `free_length`."""

    id: Name
    type: Literal["spring"]
    name: Text | None = None
    source: LinkName
    target: LinkName
    ends: Ends
    tension: Force | None = None
    rate: Annotated[float, *measured("{force}/{length}", "not negative")] | None = None
    free_length: Annotated[float, *measured("{length}", "not negative")] | None = None
    case: Name = MAIN_CASE

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.source == self.target:
            raise InputError(f'it joins link "{self.source}" to itself; change its source or its target')
        if (self.rate is None) != (self.free_length is None) or (self.rate is None) == (self.tension is None):
            raise InputError('a spring needs either "tension", or "rate" with "free_length"')
        return self

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.ends[0]), (self.target, self.ends[1])]

    def scaled(self, factor: float) -> Self:
        return self.model_copy(
            update={key: factor * size for key in ("tension", "rate") if (size := getattr(self, key))}
        )

    def applied(self, points: Mapping[str, complex], anchors: Mapping[str, complex], frames: Frames) -> list[Applied]:
        start, end = (frames[link](points[name]) for link, name in self.uses())
        length = abs(end - start)
        tension = (self.tension or 0.0) + (self.rate or 0.0) * (length - (self.free_length or 0.0))
        pull = (start - end) * (tension / (length + 1e-100))
        return [
            Applied(self.id, self.target, end, pull, 0.0, "spring", self.case),
            Applied(self.id, self.source, start, -pull, 0.0, "spring", self.case),
        ]
