"""Force polygons: all that acts on each link, and on the whole machine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.model.mechanism import Mechanism
from linkstat.model.validation import extent
from linkstat.plane import XY, cross, xy
from linkstat.words import symbol


@dataclass(frozen=True)
class Side:
    """One force of a polygon, with the point where it acts and its moment about that point."""

    id: str
    label: str
    vector: XY
    at: XY
    moment: float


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


def _polygon(links: Sequence[str], sides: Sequence[Side]) -> Polygon:
    middle = extent([complex(*side.at) for side in sides])[0]
    moment = sum(cross(complex(*side.at) - middle, complex(*side.vector)) + side.moment for side in sides)
    return Polygon(tuple(links), tuple(sides), abs(sum(complex(*side.vector) for side in sides)), abs(moment))


def polygons(
    mechanism: Mechanism, frames: Frames, loads: Iterable[Applied], joints: Mapping[str, tuple[complex, float] | None]
) -> list[Polygon]:
    """One for each moving link and, last, one for the whole machine; but none that needs an unknown force."""
    sides: dict[str, list[Side | None]] = {link: [] for link in mechanism._moving}
    outer: list[Side | None] = []
    for load in loads:
        spring = mechanism.loads[load.id] if load.kind == "spring" else None
        ends = [link for link, _ in spring.uses()] if spring else [mechanism.ground]
        label = "−" * (load.link == ends[0]) + symbol(load.id)
        sides[load.link].append(Side(load.id, label, xy(load.force), xy(load.at), float(load.moment)))
        outer += sides[load.link][-1:] if mechanism.ground in ends else []
    for key, action in joints.items():
        first = mechanism._parts[key][0]
        for link in (first.target, first.source):
            if link in sides:
                sign, at = first.sign(link), xy(first.place_on(link, frames))
                label = mechanism._symbol(key, link)
                sides[link].append(action and Side(key, label, xy(sign * action[0]), at, sign * action[1] + 0.0))
                outer += sides[link][-1:] if first.other(link) == mechanism.ground else []
    bodies = [*(([link], own) for link, own in sides.items()), (mechanism._moving, outer)]
    return [_polygon(links, [side for side in own if side]) for links, own in bodies if None not in own]
