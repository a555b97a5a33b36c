"""`solve --find`: the size of a load that gives equilibrium; with friction, that at which motion is about to start."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from linkstat.analysis.options import SENSES, at_rest_warnings, by_poles, check_friction, file_warnings, with_efficiency
from linkstat.analysis.setting import Setting
from linkstat.analysis.sizes import at_unit_size, pick_load
from linkstat.analysis.solve.forces import agreed, solve_in
from linkstat.analysis.solve.giving_way import giving_way
from linkstat.analysis.solve.impending import at_limit, impending
from linkstat.analysis.solve.polygons import polygons
from linkstat.analysis.solve.solution import DriveEffort, JointForce, Solution
from linkstat.analysis.solve.stand_ins import drive_to_let_go, stand_in, unfixed_loads, with_stand_ins
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.joints import StandIn
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.friction import slipping_joints, unfixed_friction
from linkstat.numeric.standing.sticking import Sticking
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import Rank
from linkstat.plane import dot, xy
from linkstat.units import choice
from linkstat.words import amount, listed

# At the very limit, rounding may leave no equilibrium. The size is then moved inwards by these parts of the loads.
_INWARDS = (0.0, 1e-9, 1e-7)
# The friction that is needed there may pass what is given by this much, through rounding.
_JUST_HOLDS = 1 + 1e-6
# A force below this part of the largest is rounding noise.
_NOISE = 1e-9


@dataclass
class _Wanted:
    """The loads to be found, each with its unit. In `linkage` they have the size 1."""

    mechanism: Mechanism
    setting: Setting
    linkage: Linkage
    units: Mapping[str, str]

    @property
    def first(self) -> str:
        return next(iter(self.units))

    @cached_property
    def stand_ins(self) -> dict[str, StandIn]:
        return {key: stand_in(self.linkage, key, self.setting.pose.frames)[0] for key in self.units}

    def size(self, key: str, effort: float) -> float:
        """Of a load, from its stand-in's effort."""
        return effort / stand_in(self.linkage, key, self.setting.pose.frames)[1] + 0.0

    def sized(self, sizes: Mapping[str, float]) -> Setting:
        linkage, setting = self.linkage, self.setting
        for key, size in sizes.items():
            linkage = linkage.scaled([key], size)
        return Setting(
            linkage,
            case=setting.case,
            at=None,
            drive=setting.drive,
            speed=setting.speed,
            acceleration=setting.acceleration,
            posed=setting.pose,
        )

    def answer(self, inner: Solution, sizes: Mapping[str, float], let_go: str | None) -> Solution:
        sized = Mechanism(self.sized(sizes).linkage, source=self.mechanism.source)
        for key in sizes:
            if sizes[key] < 0 and (acts := getattr(self.mechanism.loads.get(key), "acts", None)):
                raise NoAnswerError(
                    f"no size of {key} gives equilibrium: it can only {acts}, and the opposite is needed"
                )
        warnings = [f"{key} must act against the direction that the file gives it" for key in sizes if sizes[key] < 0]
        if let_go:
            warnings.append(f"drive {let_go} is let go: at this size, it needs no effort")
        return replace(
            on_the_mechanism(inner, sized, self.setting, let_go),
            warnings=(*inner.warnings, *warnings),
            sizes={key: (size, self.units[key]) for key, size in sizes.items()},
            sought=inner.sought or inner,
        )

    def answer_from_stand_ins(self, inner: Solution, let_go: str | None) -> Solution:
        if inner.status == "no-equilibrium":
            raise NoAnswerError(f"no size of {listed(self.units)} gives equilibrium. {inner.message}")
        sizes = {key: self.size(key, inner.drives[key].effort or 0.0) for key in self.units}
        return self.answer(inner, sizes, let_go)


def find_sizes(
    mechanism: Mechanism,
    names: Sequence[str],
    setting: Setting,
    method: str,
    pole_force: str | bool,
    friction: str | None,
) -> Solution:
    """With friction, forward is the way in which the first of the loads acts."""
    linkage, units = setting.linkage, dict[str, str]()
    if setting.singular:
        return solve_in(mechanism, setting)
    for key in (pick_load(linkage, name, setting.case) for name in names):
        if key in linkage.joints:
            raise InputError(f"find: {key} names both a load and a joint; rename one")
        if setting.moving_drives and key not in linkage.loads:
            raise InputError(
                f"find: at a speed or an acceleration, the weight {key} would change the inertia too; "
                "give a speed of 0 and no acceleration"
            )
        linkage, units[key] = at_unit_size(linkage, key, setting.pose.frames)
        if key in linkage.loads and not linkage.loads[key].factor(linkage.site, setting.pose.frames):
            raise NoAnswerError(f'"varies" makes {key} zero in this pose, at any size; choose a pose in which it acts')
    wanted = _Wanted(mechanism, setting, linkage, units)
    let_go = drive_to_let_go(setting, wanted.stand_ins)
    if not friction:
        return _without_friction(wanted, let_go, method, pole_force)
    check_friction(linkage)
    sense = SENSES[choice("friction", friction, SENSES)]
    found = _moving_with_the_load(wanted, let_go, sense) or _at_static_limit(wanted, let_go, sense)
    return replace(found, friction=friction)


def _need_free_motions(sought: Setting) -> None:
    if idle := unfixed_loads(sought):
        raise NoAnswerError(
            f"equilibrium does not fix the size of {listed(idle)}: each load to be found needs a free motion of its "
            "own, in which it does work; remove a support, or ask `capacity` how large it may be"
        )


def _without_friction(wanted: _Wanted, let_go: str | None, method: str, pole_force: str | bool) -> Solution:
    sought = with_stand_ins(wanted.setting, wanted.stand_ins, let_go)
    _need_free_motions(sought)
    through_poles = wanted.first if pole_force is True else by_poles(sought.linkage, pole_force)
    inner = solve_in(Mechanism(sought.linkage), sought, method, through_poles)
    found = wanted.answer_from_stand_ins(inner, let_go)
    sized = wanted.sized({key: size or 0.0 for key, size in found.found.items()})
    plain = solve_in(found.mechanism, sized, "numeric")
    if plain.status == "no-equilibrium":
        raise NoAnswerError(f"the size of {listed(wanted.units)} fails its check; is this pose close to a dead centre?")
    checked = agreed(found, plain)
    if checked.method != found.method:  # no construction reached the forces
        checked = replace(checked, warnings=tuple(dict.fromkeys((*checked.warnings, *found.warnings))))
    return replace(checked, agreement=inner.agreement, sizes=found.sizes, sought=inner)


def _keeps_contact(solution: Solution) -> bool:
    """Whether every contact is known to push, and every cable to pull."""
    linkage = solution.linkage
    for key, joint in linkage.joints.items():
        if not joint.only_sense:
            continue
        found, line = solution.joints[key], linkage.parts[key][0].measure(solution.pose.frames)[1]
        if found.force is None or (found.moment is None and joint.type == "face"):
            return False
        push = joint.least_push(linkage.places, dot(line, complex(*found.force)), found.moment or 0.0)
        if push < -_NOISE * solution.largest:
            return False
    return True


def _friction_of_unknown_size(setting: Setting) -> list[str]:
    linkage = setting.linkage
    return unfixed_friction(linkage, Rank(Equations(linkage), linkage.constraints, setting.pose.frames).unfixed())


def _moving_with_the_load(wanted: _Wanted, let_go: str | None, sense: int) -> Solution | None:
    """The machine moves as its joints allow, with every contact closed. None if one load does not start it so."""
    sought = with_stand_ins(wanted.setting, wanted.stand_ins, let_go)
    linkage, frames, alone = sought.linkage, sought.pose.frames, len(wanted.units) == 1
    if alone and (unfixed_loads(sought) or _friction_of_unknown_size(sought)):
        return None
    _need_free_motions(sought)
    way = "forward" if wanted.size(wanted.first, sense) > 0 else "backward"
    inner = solve_in(Mechanism(linkage), sought, "numeric", None, way)
    if alone and (inner.status == "no-equilibrium" or not _keeps_contact(inner)):
        return None
    found = wanted.answer_from_stand_ins(inner, let_go)
    if lossy := with_efficiency(linkage):
        running = f"the efficiency of {listed(lossy, 'joint')} is that in running; do not count on it to hold at rest"
        found = replace(found, warnings=(*found.warnings, running))
    if not _keeps_contact(inner):
        return at_limit(found, None)
    motion = impending(linkage, slipping_joints(sought.assembly, frames, sought.rates(way)), (), ())
    return at_limit(replace(found, warnings=(*found.warnings, motion.sentence)), motion)


def _holding_sizes(wanted: _Wanted, let_go: str | None) -> list[float] | None:
    """The least and the greatest size at which static friction holds; either may be infinite."""
    sought = with_stand_ins(wanted.setting, wanted.stand_ins, let_go)
    efforts = Sticking(sought.linkage, sought.pose.frames, sought.loads, wanted.first).effort_range()
    return None if efforts is None else sorted(wanted.size(wanted.first, effort) for effort in efforts)


def _at_static_limit(wanted: _Wanted, let_go: str | None, sense: int) -> Solution:
    """Any joint may stick, slip or lift. Forward is the greatest size that is held, and backward the least."""
    key, unit = wanted.first, wanted.units[wanted.first]
    if not any(joint.coefficient for joint in wanted.linkage.joints.values()):
        raise NoAnswerError(
            f"the efficiency of {listed(with_efficiency(wanted.linkage), 'joint')} counts only in a steady motion, "
            f"and {key} starts none: something swings, lifts or jams; guide what hangs, or ask without --friction"
        )
    ends = _holding_sizes(wanted, let_go)
    if ends is None and let_go:
        ends, let_go = _holding_sizes(wanted, None), None
    if ends is None:
        raise NoAnswerError(f"no size of {key} gives equilibrium: at every size it slides, rolls or tips")
    size, other = ends[::-sense]
    warnings = file_warnings(wanted.linkage, friction=True) + at_rest_warnings(wanted.linkage)
    if math.isinf(size) and (wedged := _friction_of_unknown_size(with_stand_ins(wanted.setting, {}, let_go))):
        raise NoAnswerError(
            f"statics cannot tell which size of {key} moves it: that depends on how tightly the parts are fitted at "
            f"{listed(wedged, 'joint')}; remove a constraint, or give the clamping force as a load"
        )
    if math.isinf(size) and math.isinf(other):
        raise NoAnswerError(f"no size of {key} moves it either way; ask `capacity` how large it may be")
    if math.isinf(size):
        further = "larger" if sense > 0 else "smaller"
        if not unfixed_loads(with_stand_ins(wanted.setting, wanted.stand_ins, let_go)):
            way = "forward" if sense > 0 else "backward"
            raise NoAnswerError(
                f"no size of {key} moves it {way}: friction holds it at {amount(other, unit)}, "
                f"and at any {further} size"
            )
        # Like a brake's hand force, the load only presses. It has no way of its own, and there is one limit.
        size, other = other, size
        warnings.append(f"{key} only presses the parts together: this size just holds, and so does any {further} one")
    found = _just_held(wanted, let_go, size, other)
    if not any(load.size(wanted.linkage.size) for load in found.loads):
        warnings.append(
            f"no load but {key} acts, so there is nothing to hold; add the force or torque that is to be held as a load"
        )
        return replace(at_limit(found, None), warnings=tuple(warnings))
    return replace(found, warnings=(*warnings, *found.warnings))


def _just_held(wanted: _Wanted, let_go: str | None, limit: float, other_end: float) -> Solution:
    key, frames = wanted.first, wanted.setting.pose.frames
    others = [load for load in wanted.setting.loads if load.id != key]
    unit_loads = [load for load in wanted.linkage.applied(frames) if load.id == key]
    length = wanted.linkage.size
    scale = abs(limit) + sum(load.size(length) for load in others) / unit_loads[0].size(length)
    for part in _INWARDS:
        size = float(limit + math.copysign(part * scale, other_end - limit))
        held = with_stand_ins(wanted.sized({key: size}), {}, let_go)
        held.loads = [*others, *(load.scaled(size) for load in unit_loads)]
        sticking = Sticking(held.linkage, frames, held.loads, None)
        least = sticking.least_factor()
        if least and least[0] <= _JUST_HOLDS:
            inner, motion = giving_way(held, *sticking.reactions(least[1]))
            found = wanted.answer(inner, {key: size}, let_go)
            return at_limit(replace(found, warnings=(*found.warnings, motion.sentence)), motion)
    raise NoAnswerError(f"the size of {key} fails its check; is this pose close to a dead centre?")


def on_the_mechanism(inner: Solution, sized: Mechanism, setting: Setting, let_go: str | None) -> Solution:
    """The same forces, with each stand-in a load again."""
    linkage, frames = sized.linkage, setting.pose.frames
    loads = [*linkage.applied(frames, setting.case), *(load for load in setting.loads if load.kind == "inertia")]
    joints = {
        key: inner.joints.get(key) or JointForce((0.0, 0.0), xy(parts[0].place(frames)), 0.0)
        for key, parts in linkage.parts.items()
    }
    actions = {
        key: (complex(*each.force), each.moment) if each.force and each.moment is not None else None
        for key, each in joints.items()
    }
    drives = {
        key: DriveEffort(0.0 if key == let_go else inner.drives[key].effort, setting.pose.strokes.get(key, 0.0))
        for key in linkage.drives
    }
    return replace(
        inner,
        mechanism=sized,
        joints=joints,
        drives=drives,
        polygons=tuple(polygons(linkage, frames, loads, actions, inner.grips)),
        loads=tuple(loads),
        case=setting.case,
        pose=setting.pose,
        drive=setting.drive,
        speed=setting.speed,
        acceleration=setting.acceleration,
        kinematics=setting.motion,
        combined_effort=None,
    )
