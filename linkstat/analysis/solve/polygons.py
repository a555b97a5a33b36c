"""Force polygons: all that acts on each link, and on the whole machine."""

from collections.abc import Iterable, Mapping

from linkstat.closure import Polygon, Side, polygon_of
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.plane import xy
from linkstat.words import symbol


def polygons(
    linkage: Linkage, frames: Frames, loads: Iterable[Applied], joints: Mapping[str, tuple[complex, float] | None]
) -> list[Polygon]:
    """One for each moving link and, last, one for the whole machine; but none that needs an unknown force."""
    sides: dict[str, list[Side | None]] = {link: [] for link in linkage.moving}
    outer: list[Side | None] = []
    for load in loads:
        spring = linkage.loads[load.id] if load.kind == "spring" else None
        ends = [link for link, _ in spring.uses()] if spring else [linkage.ground]
        label = "−" * (load.link == ends[0]) + symbol(load.id)
        sides[load.link].append(Side(load.id, label, xy(load.force), xy(load.at), float(load.moment)))
        outer += sides[load.link][-1:] if linkage.ground in ends else []
    for key, action in joints.items():
        first = linkage.parts[key][0]
        for link in (first.target, first.source):
            if link in sides:
                sign, at = first.sign(link), xy(first.place_on(link, frames))
                label = linkage.notation.whole_symbol(key, link)
                sides[link].append(action and Side(key, label, xy(sign * action[0]), at, sign * action[1] + 0.0))
                outer += sides[link][-1:] if first.other(link) == linkage.ground else []
    bodies = [*(([link], own) for link, own in sides.items()), (linkage.moving, outer)]
    return [polygon_of(links, [side for side in own if side]) for links, own in bodies if None not in own]
