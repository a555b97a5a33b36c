"""A force polygon and its gaps, for linkages and machine elements alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from linkstat.plane import XY, cross, extent, xy

# A gap below this part of the longest side is rounding.
_CLOSES = 1e-9


@dataclass(frozen=True)
class Side:
    """One force of a polygon, with the point where it acts and its moment about that point."""

    id: str
    label: str
    vector: XY
    at: XY
    moment: float
    # The link that it comes from; for a load, the ground.
    by: str = ""
    # The same for a force and its `reaction`, and for no other.
    key: str = ""
    reaction: bool = False


@dataclass(frozen=True)
class Polygon:
    """`gap` is the force that is left over, and `moment_gap` the moment about the middle of the forces' points."""

    links: tuple[str, ...]
    forces: tuple[Side, ...]
    gap: float
    moment_gap: float

    @property
    def geometry(self) -> Any:
        """The forces head to tail from (0, 0): a shapely LinearRing, or a LineString if flat or open."""
        import shapely

        corners = [xy(corner) for corner in (0j, *accumulate(complex(*side.vector) for side in self.forces))]
        closes = self.gap <= _CLOSES * max((math.hypot(*side.vector) for side in self.forces), default=0)
        if closes and len(corners) > 3:
            return shapely.LinearRing([*corners[:-1], corners[0]])
        return shapely.LineString(corners if self.forces else None)

    def to_dict(self) -> dict[str, Any]:
        forces = [{"id": side.id, "vector": side.vector} for side in self.forces]
        return {"links": self.links, "forces": forces, "gap": self.gap, "moment_gap": self.moment_gap}


def polygon_of(links: Sequence[str], sides: Sequence[Side]) -> Polygon:
    middle = extent([complex(*side.at) for side in sides])[0]
    moment = sum(cross(complex(*side.at) - middle, complex(*side.vector)) + side.moment for side in sides)
    return Polygon(tuple(links), tuple(sides), abs(sum(complex(*side.vector) for side in sides)), abs(moment))
