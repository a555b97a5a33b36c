"""What every load takes from its linkage, and what it gives back in a pose."""

from collections.abc import Callable, Mapping
from typing import Annotated, NamedTuple

from pydantic import Field

from linkstat.model.fields import Flag
from linkstat.model.frames import Frames
from linkstat.plane import Value

MAIN_CASE = "main"
Variable = Annotated[Flag, Field(description="It may be on or off, like a payload or the wind")]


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
    # A drive's stroke, by its id, in some poses.
    stroke: Callable[[str, Frames], Value]
