"""Single links and dyads: their forces in closed form, with no matrix."""

from dataclasses import dataclass
from functools import reduce

from linkstat.model.constraints import Constraint, Plumb, Track
from linkstat.model.frames import Frames
from linkstat.model.ropes import Rope
from linkstat.numeric.system.groups import Group
from linkstat.numeric.system.rank import STEADYING
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import Value, cross, plus


@dataclass(frozen=True)
class Pair:
    """Two constraints of one joint that leave one freedom: a hinge, or else a guide."""

    track: Track
    is_hinge: bool

    def arm(self, frames: Frames, at: Value) -> Value:
        """A force through `at` does the work cross(arm, force) in the pair's freedom."""
        if self.is_hinge:
            return at - self.track.place(frames)
        return frames[self.track.source].turn * self.track.normal

    def work(self, reactions: Reactions, link: str) -> Value:
        total, hinge = 0.0, self.track.place(reactions.frames) if self.is_hinge else None
        for load in reactions.loads[link]:
            total = plus(total, 0.0 if load.at is hinge else cross(self.arm(reactions.frames, load.at), load.force))
            total = plus(total, load.moment if self.is_hinge else 0.0)
        return total

    def take_the_rest(self, reactions: Reactions, link: str) -> None:
        loads = reactions.loads[link]
        force, moment = reduce(plus, (load.force for load in loads), 0j), 0.0
        if not self.is_hinge:
            at = self.track.place(reactions.frames)
            arms = (0.0 if load.at is at else cross(load.at - at, load.force) for load in loads)
            moment = reduce(plus, (*arms, *(load.moment for load in loads)), 0.0)
        if link == self.track.target:
            force, moment = -force, -moment
        reactions.add(self.track, force, moment, settled=[link])


@dataclass(frozen=True)
class Single:
    """One link, held by a pair and one more constraint."""

    link: str
    pair: Pair
    extra: Constraint

    def hold(self, reactions: Reactions) -> None:
        frames, direction, unit_work = reactions.frames, None, 1.0
        if not self.extra.is_couple:
            direction = self.extra.measure(frames)[1]
            unit_work = cross(self.pair.arm(frames, self.extra.place(frames)), direction)
        value = self.pair.work(reactions, self.link) / (-self.extra.sign(self.link) * unit_work)
        reactions.carry(self.extra, value, direction)
        self.pair.take_the_rest(reactions, self.link)


@dataclass(frozen=True)
class Dyad:
    """Two links joined by the `inner` pair, each held by its own outer pair."""

    inner: Pair
    outer: dict[str, Pair]

    def hold(self, reactions: Reactions) -> None:
        frames, track = reactions.frames, self.inner.track
        first, second = self.outer[track.target], self.outer[track.source]
        first_arm, second_arm = (pair.arm(frames, track.place(frames)) for pair in (first, second))
        first_work, second_work = first.work(reactions, track.target), second.work(reactions, track.source)
        if self.inner.is_hinge:
            scale = 1 / cross(second_arm, first_arm)
            reactions.add(track, plus(second_arm * (first_work * scale), first_arm * (second_work * scale)))
        else:
            normal = self.inner.arm(frames, None)
            first_lever, second_lever = cross(first_arm, normal), cross(second_arm, normal)
            # An outer guide lets its link slide but not turn, so the inner couple does no work on that link.
            determinant, work = 0.0, 0.0
            if first.is_hinge:
                determinant, work = second_lever, second_work
            if second.is_hinge:
                determinant, work = determinant - first_lever, work + first_work
            scale = 1 / determinant
            size = work * scale
            reactions.add(track, size * normal, -(first_lever * second_work + second_lever * first_work) * scale)
        for link, pair in self.outer.items():
            pair.take_the_rest(reactions, link)


def recognise(group: Group) -> Single | Dyad | None:
    if group.is_redundant or any(isinstance(each, Plumb | Rope) for each in group.constraints):
        return None
    by_joint: dict[str, list[Constraint]] = {}
    for constraint in group.constraints:
        if not constraint.driven and constraint.joint != STEADYING:
            by_joint.setdefault(constraint.joint, []).append(constraint)
    paired = [parts[:2] for parts in by_joint.values() if len(parts) > 1 and isinstance(parts[0], Track)]
    pairs = [Pair(first, not second.is_couple) for first, second in paired if isinstance(first, Track)]
    if len(group.links) == 1 and pairs:
        return Single(group.links[0], pairs[0], next(each for each in group.constraints if each not in paired[0]))
    if len(group.links) == 2 and len(pairs) == 3:
        inner = next(pair for pair in pairs if {pair.track.source, pair.track.target} == set(group.links))
        outer = [pair for pair in pairs if pair is not inner]
        by_link = {link: pair for link in group.links for pair in outer if link in pair.track.links}
        return Dyad(inner, by_link)
    return None
