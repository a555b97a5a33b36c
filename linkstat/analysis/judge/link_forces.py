"""What the checks of a link share: its inner forces in a batch of poses, and the length over which it buckles."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce

import numpy as np

from linkstat.model.axes import Axis, guides_of, joints_on, seat_of
from linkstat.model.centre_lines import ON_LINE
from linkstat.model.joints import Flat
from linkstat.model.linkage import Linkage
from linkstat.model.loading import Loading, loading_of
from linkstat.numeric.forces.inner import Cut, InnerForces, acting_in
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import TAKES_PART, Rank
from linkstat.plane import Value


def on_faces(linkage: Linkage, link: str) -> bool:
    return any(isinstance(joint, Flat) for joint in joints_on(linkage, link))


def inner_forces(poses: Poses, link: str, axis: Axis) -> list[InnerForces]:
    """One for each way in which its faces may press: with one force, and on their ends."""
    linkage, kept = poses.run.linkage, poses.derived
    if "acting" not in kept:
        kept["acting"] = acting_in(poses)
    if (link, axis) not in kept:
        ways = (False, True) if on_faces(linkage, link) else (False,)
        with np.errstate(all="ignore"):
            loadings = (loading_of(linkage, link, axis, kept["acting"], faces_at_ends=each) for each in ways)
            kept[link, axis] = [InnerForces(loading, len(poses.stroke)) for loading in loadings]
    forces: list[InnerForces] = kept[link, axis]
    return forces


def worst_cut(cuts: Sequence[Cut], size: Callable[[Cut], Value]) -> Cut:
    """In each pose, the one of greatest size."""

    def worse(first: Cut, second: Cut) -> Cut:
        is_second = size(second) > size(first)
        return Cut(*(np.where(is_second, other, own) for own, other in zip(first, second, strict=True)))

    return reduce(worse, cuts)


@lru_cache(maxsize=8)
def _swaying(linkage: Linkage) -> frozenset[str]:
    """The links that can turn while the drives hold. Only springs or loads keep their ends in place."""
    equations, frames = Equations(linkage), linkage.drawn.frames
    if equations.regular_groups(linkage.constraints, frames):
        return frozenset()
    motions = Rank(equations, linkage.constraints, frames).motions.T
    turns = {link: abs(equations.twist(motions, link)[1]) * equations.radius[link] for link in linkage.moving}
    return frozenset(link for link, own in turns.items() if np.any(own > TAKES_PART))


def ends_factor(linkage: Linkage, link: str, axis: Axis) -> int:
    """1 for a straight bar between two hinges that are held in place. Any other link may have an end that sways."""
    if not axis.is_straight or guides_of(linkage, link):
        return 2
    joints = joints_on(linkage, link)
    if any(part.is_couple for joint in joints for part in linkage.parts[joint.id]):
        return 2
    stations = [axis.station(seat) for joint in joints for seat in seat_of(linkage, joint, link)]
    is_at_ends = all(min(station, 1 - station) <= ON_LINE for station in stations)
    has_both_ends = {round(station) for station in stations} == {0, 1}
    return 1 if is_at_ends and has_both_ends and link not in _swaying(linkage) else 2


def buckling_length(loading: Loading) -> Value:
    """The longest way through the link, and out to the forces that act beyond its ends. Before `ends_factor`."""
    axis = loading.axis
    places = [*(load.at for load in loading.points), *(end for load in loading.spreads for end in load.line)]
    if axis.is_straight:
        parts = [axis.segments[0].part(place) for place in places]
        return axis.length * (reduce(np.maximum, parts, 1.0) - reduce(np.minimum, parts, 0.0))
    return axis.longest_path + reduce(np.maximum, (abs(place - axis.nearest(place)) for place in places))
