"""Force polygons: all that acts on each link, and on the whole machine."""

from collections.abc import Iterable, Mapping, Sequence

from linkstat.closure import Polygon, Side, polygon_of
from linkstat.model.frames import Frames
from linkstat.model.joints import Flat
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
            if other == linkage.ground:
                outer.append(side)

    for load in loads:
        spring = linkage.springs[load.id] if load.kind == "spring" else None
        reaction = spring is not None and load.link == spring.source
        other = linkage.ground
        if spring is not None:
            other = spring.target if reaction else spring.source
        label = f"−{load_symbol(load)}" if reaction else load_symbol(load)
        add(
            load.link,
            other,
            Side(
                id=load.id,
                label=label,
                vector=xy(load.force),
                at=xy(load.at),
                moment=float(load.moment),
                by=other,
                key=f"load {load.id}",
                reaction=reaction,
            ),
        )
    for key, action in joints.items():
        first = linkage.parts[key][0]
        if isinstance(first, Rope):
            strands = first.strands(frames)
            pulls, value = first.pulls(strands, grips.get(key)), dot(strands[-1].way, action[0] if action else 0j)
            for index, pull in enumerate(pulls):
                strand, end = divmod(index, 2)  # each strand pulls at its two ends
                label = linkage.notation.strand_symbol(key, strand)
                other = pulls[2 * strand + 1 - end].link
                side = Side(
                    id=key,
                    label=label,
                    vector=xy(value * pull.force),
                    at=xy(pull.at),
                    moment=float(value * pull.moment) + 0.0,
                    by=other,
                    key=f"strand {strand} {key}",
                    reaction=end == 0,
                )
                add(pull.link, other, action and side)
            continue
        joint, on_face = linkage.joints[key], None
        if action and isinstance(joint, Flat):
            on_face = joint.acting_point(linkage.places, frames, *action)
        for link in (first.target, first.source):
            sign, other = first.sign(link), first.other(link)
            at = xy(first.place_on(link, frames) if on_face is None else on_face)
            label = linkage.notation.whole_symbol(key, link)
            add(
                link,
                other,
                action
                and Side(
                    id=key,
                    label=label,
                    vector=xy(sign * action[0]),
                    at=at,
                    moment=sign * action[1] + 0.0 if on_face is None else 0.0,
                    by=other,
                    key=f"joint {key}",
                    reaction=sign < 0,
                ),
            )
    bodies = [*(([link], own) for link, own in sides.items()), (linkage.moving, outer)]
    return [polygon_of(links, [side for side in own if side]) for links, own in bodies if None not in own]
