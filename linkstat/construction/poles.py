"""All poles of a mechanism with one joint set free, in the file's coordinates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import shapely

from linkstat.construction.kennedy import Pair, PoleLine, PolePlan, Tie, trial_motions
from linkstat.construction.network import Network
from linkstat.construction.ropes import rope_tie
from linkstat.errors import NoAnswerError
from linkstat.geometry import finite, line_of
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.ropes import Rope
from linkstat.plane import XY, unit, xy
from linkstat.words import pole_name


@dataclass(frozen=True)
class FixingLine:
    """A line that holds a pole. `through` and `direction` are None for the line at infinity."""

    name: str
    through: XY | None
    direction: XY | None


@dataclass(frozen=True)
class Pole:
    """At infinity, `at` is None and `direction` points to it; both are None for links that move as one.

    `by` says what fixed it: joint, kennedy, coincident, trial, or rigid.
    """

    links: tuple[str, str]
    at: XY | None
    direction: XY | None
    by: str
    lines: tuple[FixingLine, ...] = ()

    @property
    def name(self) -> str:
        return pole_name(*self.links)

    @property
    def geometry(self) -> shapely.Point:
        """Empty for a pole that has no place."""
        return shapely.Point(self.at) if self.at else shapely.Point()


def find_poles(
    linkage: Linkage, frames: Frames, released: Mapping[Constraint, float], steadying: Sequence[Constraint]
) -> list[Pole]:
    """`released` constraints open at the given rates, in proportion. Poles come in the order of their finding."""
    network, links = Network(linkage, frames, [], nodes=False), [linkage.ground, *linkage.moving]
    ties = []
    for each in (*linkage.constraints, *steadying):
        rate = released[each] / (1 if each.is_couple else network.size) if each in released else None
        if isinstance(each, Rope):
            members = [unknown for unknown in network.unknowns if unknown.joint == each.joint]
            ties += [rope_tie(members, {link: link for link in links}, linkage.ground, rate)] if members else []
            continue
        ties.append(Tie(each.source, each.target, network.line(each).triple, each.joint.strip("\0"), rate))
    motions = trial_motions(links, ties)
    if len(motions) != 1:
        freed = next(iter(released)).joint if released else "nothing"
        how = "cannot move" if not motions else f"has {len(motions)} motions"
        raise NoAnswerError(
            f"with {freed} set free, the mechanism {how}, and poles need exactly one; choose a joint with --release"
        )
    plan, order = PolePlan(ties, motions[0]), list(linkage.links)

    def name(pair: Pair) -> str:
        return pole_name(*sorted(pair, key=order.index))

    def fixing(each: PoleLine) -> FixingLine:
        line, label = line_of(each.line), "–".join(map(name, each.via)) or each.joint
        if line.is_couple:
            return FixingLine(label, None, None)
        return FixingLine(label, xy(network.middle + network.size * line.through), xy(line.direction))

    def described(first: str, second: str) -> Pole:
        pole = plan.pole(first, second)
        if pole is None:
            return Pole((first, second), None, None, "rigid")
        place, lines = finite(pole.point), tuple(map(fixing, pole.lines))
        if place is None:
            return Pole((first, second), None, xy(unit(complex(*pole.point[:2]))), pole.by, lines)
        # So that a pole at a pin has the file's own coordinates.
        place, digits = network.middle + network.size * place, 12 - math.floor(math.log10(network.size))
        rounded = complex(round(place.real, digits), round(place.imag, digits))
        return Pole((first, second), xy(rounded), None, pole.by, lines)

    rank = {pair: index for index, pair in enumerate(plan.poles)}
    return [
        described(*pair) for pair in sorted(combinations(order, 2), key=lambda p: rank.get(plan.pair(*p), len(rank)))
    ]
