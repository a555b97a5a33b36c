"""Force polygons: all that acts on each link, and on the whole machine."""

from collections.abc import Iterable, Mapping, Sequence

from linkstat.closure import Polygon, Side, polygon_of
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.notation import load_symbol
from linkstat.model.ropes import Rope
from linkstat.plane import dot, xy


def polygons(
    linkage: Linkage,
    frames: Frames,
    loads: Iterable[Applied],
    joints: Mapping[str, tuple[complex, float] | None],
    grips: Mapping[str, Sequence[float]],
) -> list[Polygon]:
    """One for each moving link and, last, one for the whole machine; but none that needs an unknown force."""
    sides: dict[str, list[Side | None]] = {link: [] for link in linkage.moving}
    outer: list[Side | None] = []

    def add(link: str, other: str, side: Side | None) -> None:
        if link in sides and link != other:
            sides[link].append(side)
            outer.extend([side] * (other == linkage.ground))

    for load in loads:
        spring = linkage.springs[load.id] if load.kind == "spring" else None
        reaction = spring is not None and load.link == spring.source
        other = linkage.ground if spring is None else spring.target if reaction else spring.source
        label = "−" * reaction + load_symbol(load)
        add(
            load.link,
            other,
            Side(load.id, label, xy(load.force), xy(load.at), float(load.moment), other, f"load {load.id}", reaction),
        )
    for key, action in joints.items():
        first = linkage.parts[key][0]
        if isinstance(first, Rope):
            strands = first.strands(frames)
            pulls, value = first.pulls(strands, grips.get(key)), dot(strands[-1].way, action[0] if action else 0j)
            for index, pull in enumerate(pulls):
                label, other = linkage.notation.strand_symbol(key, index // 2), pulls[index ^ 1].link
                side = Side(
                    key,
                    label,
                    xy(value * pull.force),
                    xy(pull.at),
                    0.0,
                    other,
                    f"strand {index // 2} {key}",
                    not index % 2,
                )
                add(pull.link, other, action and side)
            continue
        for link in (first.target, first.source):
            sign, at, other = first.sign(link), xy(first.place_on(link, frames)), first.other(link)
            label = linkage.notation.whole_symbol(key, link)
            add(
                link,
                other,
                action
                and Side(key, label, xy(sign * action[0]), at, sign * action[1] + 0.0, other, f"joint {key}", sign < 0),
            )
    bodies = [*(([link], own) for link, own in sides.items()), (linkage.moving, outer)]
    return [polygon_of(links, [side for side in own if side]) for links, own in bodies if None not in own]
