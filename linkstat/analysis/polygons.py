"""Force polygons: all that acts on each link, and on the whole machine."""

from collections.abc import Iterable, Mapping

from linkstat.closure import Polygon, Side, polygon_of
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.model.mechanism import Mechanism
from linkstat.plane import xy
from linkstat.words import symbol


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
                label = mechanism._whole_symbol(key, link)
                sides[link].append(action and Side(key, label, xy(sign * action[0]), at, sign * action[1] + 0.0))
                outer += sides[link][-1:] if first.other(link) == mechanism.ground else []
    bodies = [*(([link], own) for link, own in sides.items()), (mechanism._moving, outer)]
    return [polygon_of(links, [side for side in own if side]) for links, own in bodies if None not in own]
