"""Does it stand? The checks of joints that hold by friction, and of contacts whose forces statics cannot fix."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.model.frames import Frames
from linkstat.model.joints import AtPoint, Face, Flat, Joint, Pin, Slider, Slot, StuckFace, StuckSlider
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.forces.friction import friction_as_loads
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.poses.balance import Balance
from linkstat.numeric.poses.travel import balanced
from linkstat.numeric.standing.contacts import Contacts, friction_shares, rough_places
from linkstat.numeric.standing.stance import Lifting, Limit, Stance
from linkstat.numeric.standing.subspaces import TooManyContactsError
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import TAKES_PART, Rank
from linkstat.plane import Value

# A free motion is in balance if it is this near, in radians or in sizes of the mechanism.
_NEAR_BALANCE = 1e-7
# A stiffness below this part of the forces is an error of its finite differences.
_NO_STIFFNESS = 1e-6


def _free_motions(linkage: Linkage, frames: Frames) -> list[tuple[np.ndarray, bool]]:
    """The motions that are free with the drives held, each with whether the loads keep it in a stable balance."""
    assembly = Assembly(linkage, frames)
    balance = Balance(assembly, None)
    if not balance.free:
        return []
    forces, largest = balance.unbalanced(frames)
    stiffness = balance.stiffness(frames)
    values, shapes = np.linalg.eigh((stiffness + stiffness.T) / 2)
    hangs = (values > _NO_STIFFNESS * largest) & (abs(forces @ shapes) < _NEAR_BALANCE * values)
    units = np.array([1.0 if each.is_couple else linkage.size for each in balance.free])
    openings = (dict(zip(balance.free, shape * units, strict=True)) for shape in shapes.T)
    motions = [assembly.motion(frames, assembly.driven({}, each)) for each in openings]
    return list(zip(motions, hangs.tolist(), strict=True))


def holding_by_friction(linkage: Linkage) -> list[str]:
    """The rough joints, ropes among them, that would slip if the machine did not stand. Nothing hangs by its feet."""
    places = rough_places(linkage, linkage.joints)
    if not places:
        return []
    frames = balanced(linkage, None).frames
    equations, free = Equations(linkage), _free_motions(linkage, frames)
    found = []
    for place in places:
        shares = friction_shares(equations, place, frames)
        is_foot = linkage.joints[place.joint].only_sense > 0
        motions = [motion for motion, hangs in free if is_foot or not hangs]
        if any(abs(equations.rate(shares, motion)) > TAKES_PART * abs(motion).max() for motion in motions):
            found.append(place.joint)
    return list(dict.fromkeys(found))


class _Sticking(Joint):
    @property
    def type_in_words(self) -> str:
        return "sticks"


class _StuckSlot(Pin, _Sticking):
    pass


class _StuckGuide(StuckSlider, _Sticking):
    pass


class _StuckFace(StuckFace, _Sticking):
    pass


def _stuck_joint(joint: Joint) -> Joint:
    if isinstance(joint, Face):
        return _StuckFace.model_construct(**{key: getattr(joint, key) for key in Flat.model_fields if key != "type"})
    kept = {key: getattr(joint, key) for key in AtPoint.model_fields if key != "type"}
    if isinstance(joint, Slot):
        return _StuckSlot.model_construct(type="pin", **kept)
    direction, length = (joint.direction, joint.length) if isinstance(joint, Slider) else (None, None)
    return _StuckGuide.model_construct(type="fixed", direction=direction, length=length, **kept)


def _with_stuck(linkage: Linkage, keys: Collection[str]) -> Linkage:
    joints = tuple(_stuck_joint(joint) if key in keys else joint for key, joint in linkage.joints.items())
    changed = Linkage(linkage.document.model_copy(update={"joints": joints}), linkage.warnings)
    changed.job_strokes.update(linkage.job_strokes)
    return changed


def _locked_drives(linkage: Linkage) -> list[str]:
    rank = Rank(Equations(linkage), linkage.constraints, linkage.drawn.frames)
    return [key for key in linkage.drives.leaders if rank.strain(linkage.drives.coupled(key)) > rank.tolerance]


def stuck(linkage: Linkage) -> Linkage:
    """With the joints that hold by friction made fast, but for those that a drive drags. The same one if none do."""
    holding = [key for key in holding_by_friction(linkage) if key not in linkage.ropes]
    if not holding:
        return linkage
    locked, keys = _locked_drives(linkage), list[str]()
    for key in holding:
        if _locked_drives(_with_stuck(linkage, [*keys, key])) == locked:
            keys.append(key)
    return _with_stuck(linkage, keys) if keys else linkage


def _sliding_friction(poses: Poses) -> list[Applied]:
    """Of the joints that a travelling drive drags. It shifts the load between contacts as any other force does."""
    if not poses.slip:
        return []
    run, shape = poses.run, poses.stroke.shape
    rates = run.rates(poses.frames, poses.slip, shape)
    return friction_as_loads(run.assembly, poses.frames, poses.loads, rates, shape)


class _Standing:
    """How the machine stands in one batch of poses."""

    def __init__(self, given: Linkage, rough: Collection[str], poses: Poses) -> None:
        self.poses = poses
        with np.errstate(all="ignore"):
            self.contacts = Contacts(given, poses.frames, len(poses.stroke), rough)
            self._stance = Stance(self.contacts, self.contacts.loads([*poses.loads, *_sliding_friction(poses)]))

    @cached_property
    def limit(self) -> Limit:
        return self._stance.limit()

    @cached_property
    def lifting(self) -> Lifting:
        return self._stance.lifting(self.limit if self.contacts.places else None)

    @cached_property
    def factors(self) -> np.ndarray:
        """Where it tips, a contact that pulls takes no friction from the others, so that sliding is not blamed."""
        tips = np.any(self.lifting.excess > 0, axis=-1, keepdims=True)
        if not tips.any():
            return self.limit.factors
        tipping = self._stance.limit(signed=False).factors
        return np.where(tips, np.where(np.isinf(tipping), np.nan, tipping), self.limit.factors)

    def known(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.poses.singular | self.poses.unheld | self.poses.jammed, np.nan, values)


class _Batches:
    """All checks are asked about one batch in turn, so the last is kept."""

    def __init__(self, given: Linkage, rough: Collection[str]) -> None:
        self._given, self._rough = given, rough
        self._last: _Standing | None = None

    def __call__(self, poses: Poses) -> _Standing:
        last = self._last
        if last is None or last.poses is not poses:
            last = self._last = _Standing(self._given, self._rough, poses)
        return last


@dataclass(frozen=True, eq=False, kw_only=True)
class Pushes(PoseCheck):
    """The loads that lift a contact, against those that press it, in the worst way of tipping."""

    limit_follows_loads = True
    is_convex = False
    terms = (("the loads that open it", "S"), ("the loads that keep it shut", "R"))

    batches: _Batches
    column: int

    def usage(self, poses: Poses) -> Usage:
        standing = self.batches(poses)
        lifting, pressing, _ = (standing.known(each[:, self.column]) for each in standing.lifting)
        return Usage(lifting, pressing)

    def excess(self, poses: Poses) -> Value:
        standing = self.batches(poses)
        return standing.known(standing.lifting.excess[:, self.column])


@dataclass(frozen=True, eq=False, kw_only=True)
class Sticks(PoseCheck):
    """The coefficient of friction that a joint needs, against the one that it has."""

    limit_follows_loads = True
    is_convex = False
    terms = (("coefficient of friction needed", "μ_needed"), ("coefficient given", "μ"))

    batches: _Batches
    column: int
    coefficient: float

    def usage(self, poses: Poses) -> Usage:
        standing = self.batches(poses)
        return Usage(standing.known(standing.factors[:, self.column] * self.coefficient), self.coefficient)

    def excess(self, poses: Poses) -> Value:
        standing = self.batches(poses)
        return standing.known(standing.limit.excess[:, self.column])


def _obstacle(contacts: Contacts, dragged: Collection[str]) -> str:
    """What the checks need before they can be made, or nothing."""
    if dragged:
        return "a pin in place of the contact that stays put, since a drive drags the others; or `hold` in each pose"
    stance = Stance(contacts, contacts.loads(contacts.linkage.applied(contacts.frames)))
    try:
        stance.lifting(stance.limit() if contacts.places else None)
    except TooManyContactsError:
        return "fewer contacts; merge those that lie side by side"
    return ""


def standing_checks(given: Linkage, judged: Linkage, unfixed: Collection[str]) -> list[Check]:
    """`judged` is `stuck(given)`, or `given` if no friction may help. Statics cannot fix its `unfixed` joints."""
    fast = [key for key, joint in given.joints.items() if judged.joints[key].type != joint.type]
    one_sided = [key for key, joint in given.joints.items() if joint.only_sense and (key in fast or key in unfixed)]
    loose = [key for key in holding_by_friction(given) if key not in fast]
    checks: list[Check] = [
        Unmade(part=key, by=Kind.SLIDES, needs="`hold` in each pose, since a rope that holds by friction is not swept")
        for key in loose
        if key in given.ropes
    ]
    if not fast and not one_sided:
        return checks
    dragged = [key for key in loose if fast and key not in given.ropes]
    kinds = {key: Kind.LIFTS if given.joints[key].only_sense > 0 else Kind.SLACK for key in one_sided}
    drawn = Contacts(given, given.drawn.frames, 1, fast)
    if needs := _obstacle(drawn, dragged):
        checks += [Unmade(part=key, by=kind, needs=needs) for key, kind in kinds.items()]
        return checks + [Unmade(part=key, by=Kind.SLIDES, needs=needs) for key in (*fast, *dragged)]
    batches = _Batches(given, fast)
    for column, (key, _) in enumerate(drawn.seats):
        if key in kinds:
            checks.append(Pushes(part=key, by=kinds[key], unit=given.units.force, batches=batches, column=column))
    for column, (key, _) in enumerate(drawn.places):
        checks.append(
            Sticks(
                part=key,
                by=Kind.SLIDES,
                cure="give it more friction or more weight, or a stop",
                batches=batches,
                column=column,
                coefficient=given.joints[key].coefficient,
            )
        )
    return checks
