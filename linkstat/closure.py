"""A force polygon and its gaps, for linkages and machine elements alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from linkstat.plane import XY, cross, extent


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


@dataclass(frozen=True)
class Polygon:
    """`gap` is the force that is left over, and `moment_gap` the moment about the middle of the forces' points."""

    links: tuple[str, ...]
    forces: tuple[Side, ...]
    gap: float
    moment_gap: float

    def to_dict(self) -> dict[str, Any]:
        forces = [{"id": side.id, "vector": side.vector} for side in self.forces]
        return {"links": self.links, "forces": forces, "gap": self.gap, "moment_gap": self.moment_gap}


def polygon_of(links: Sequence[str], sides: Sequence[Side]) -> Polygon:
    middle = extent([complex(*side.at) for side in sides])[0]
    moment = sum(cross(complex(*side.at) - middle, complex(*side.vector)) + side.moment for side in sides)
    return Polygon(tuple(links), tuple(sides), abs(sum(complex(*side.vector) for side in sides)), abs(moment))
