"""`solve --find`: a load of unknown size is a force on a known line, and is constructed like a support's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from linkstat.analysis.options import SENSES, by_poles
from linkstat.analysis.setting import Setting
from linkstat.analysis.sizes import at_unit_size, pick_load
from linkstat.analysis.solve.forces import agreed, solve_in
from linkstat.analysis.solve.polygons import polygons
from linkstat.analysis.solve.solution import DriveEffort, JointForce, Solution
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint, Distance, Track, Turn
from linkstat.model.drives import Drive
from linkstat.model.frames import Frames, Pose
from linkstat.model.joints import Pin, Slider, StandIn
from linkstat.model.linkage import Linkage
from linkstat.numeric.equations import Equations
from linkstat.numeric.rank import Rank
from linkstat.plane import dot, unit, xy
from linkstat.units import choice
from linkstat.words import listed


def _stand_in(linkage: Linkage, key: str, frames: Frames) -> tuple[StandIn, float]:
    """For a load of size 1: a drive on its line of action, and that drive's effort."""
    load, *reaction = (each for each in linkage.applied(frames) if each.id == key)
    source, frame = reaction[0].link if reaction else linkage.ground, frames[load.link]
    where, held = (key, source, load.link), list[Constraint]()
    if abs(load.force) * linkage.size <= 1e-12 * abs(load.moment):
        held, effort = [Turn(*where, frame.local(load.at), driven=True)], load.moment
    elif reaction:
        held = [Distance(*where, frame.local(load.at), frames[source].local(reaction[0].at), driven=True)]
        effort = dot(unit(load.at - reaction[0].at), load.force)
    else:
        through = load.at - 1j * load.force * load.moment / abs(load.force) ** 2
        held, effort = [Track(*where, frame.local(through), complex(unit(load.force)), driven=True)], abs(load.force)
    drive = Drive.model_construct()
    return StandIn.model_construct(id=key, source=source, target=load.link, held=held, drive=drive), float(effort)


def _with_stand_ins(setting: Setting, stand_ins: Mapping[str, StandIn], let_go: str | None) -> Setting:
    document = setting.linkage.document
    joints = [
        joint.model_copy(update={"drive": None}) if joint.id == let_go else joint
        for joint in document.joints
        if joint.id != let_go or isinstance(joint, Pin | Slider)
    ]
    loads = tuple(load for load in document.loads if load.id not in stand_ins)
    changed = document.model_copy(update={"joints": (*joints, *stand_ins.values()), "loads": loads})
    linkage = Linkage(changed, setting.linkage.warnings)
    sought = Setting(linkage, drive=next(iter(stand_ins)), posed=Pose(setting.pose.frames))
    sought.loads = [load for load in setting.loads if load.id not in stand_ins]
    return sought


def _sought(setting: Setting, stand_ins: Mapping[str, StandIn]) -> tuple[Setting, str | None]:
    """Where a drive would hold any size of the load, the size is that at which the drive has nothing to do."""

    def unfixed(sought: Setting) -> list[str]:
        found = Rank(Equations(sought.linkage), sought.linkage.constraints, sought.pose.frames).unfixed()
        return [each.joint for each in found if each.joint in stand_ins]

    drives, let_go = setting.linkage.drives, None
    if unfixed(sought := _with_stand_ins(setting, stand_ins, None)) and drives:
        if len(coupled := drives.coupled(let_go := drives.pick(setting.drive))) > 1:
            raise NoAnswerError(
                f"{listed(coupled, 'drive')} are coupled, so one cannot be let go; use `rest` or `capacity`"
            )
        sought = _with_stand_ins(setting, stand_ins, let_go)
    if idle := unfixed(sought):
        raise NoAnswerError(
            f"equilibrium does not fix the size of {listed(idle)}: each load to be found needs a free motion of its "
            "own, in which it does work; remove a support, or ask `capacity` how large it may be"
        )
    return sought, let_go


def find_sizes(
    mechanism: Mechanism,
    names: Sequence[str],
    setting: Setting,
    method: str,
    pole_force: str | bool,
    friction: str | None,
) -> Solution:
    """With friction, forward is the way in which the first of the loads acts."""
    linkage, frames, units = setting.linkage, setting.pose.frames, dict[str, str]()
    if setting.singular:
        return solve_in(mechanism, setting)
    for key in (pick_load(linkage, name, setting.case) for name in names):
        if key in linkage.joints:
            raise InputError(f"find: {key} names both a load and a joint; rename one")
        if setting.speeds and key not in linkage.loads:
            raise InputError(f"find: at a speed, the weight {key} would change the inertia too; give a speed of 0")
        linkage, units[key] = at_unit_size(linkage, key, frames)
    stand_ins = {key: _stand_in(linkage, key, frames) for key in units}
    sought, let_go = _sought(setting, {key: joint for key, (joint, _) in stand_ins.items()})
    first = next(iter(units))
    way = friction and (
        "forward" if SENSES[choice("friction", friction, SENSES)] * stand_ins[first][1] > 0 else "backward"
    )
    through_poles = first if pole_force is True else by_poles(sought.linkage, pole_force)
    inner = solve_in(Mechanism(sought.linkage), sought, method, through_poles, way)
    if inner.status == "no-equilibrium":
        raise NoAnswerError(f"no size of {listed(units)} gives equilibrium. {inner.message}")
    sizes = {key: (inner.drives[key].effort or 0.0) / effort + 0.0 for key, (_, effort) in stand_ins.items()}
    for key, size in sizes.items():
        linkage = linkage.scaled([key], size)
    sized = Mechanism(linkage, source=mechanism.source)
    plain = (
        solve_in(sized, Setting(linkage, setting.case, None, setting.drive, setting.speed, setting.pose), "numeric")
        if not friction
        else None
    )
    found = _on_the_mechanism(inner, sized, setting, let_go)
    if plain and plain.status == "no-equilibrium":
        raise NoAnswerError(f"the size of {listed(units)} fails its check; is this pose close to a dead centre?")
    found = replace(agreed(found, plain), agreement=inner.agreement) if plain else found
    warnings = [
        f"{key} must act against the direction that the file gives it" for key, size in sizes.items() if size < 0
    ]
    warnings += [f"drive {let_go} is let go: at this size, it needs no effort"] * bool(let_go)
    return replace(
        found,
        warnings=(*found.warnings, *warnings),
        friction=friction,
        sizes={key: (size, units[key]) for key, size in sizes.items()},
        sought=inner,
    )


def _on_the_mechanism(inner: Solution, sized: Mechanism, setting: Setting, let_go: str | None) -> Solution:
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
        combined_effort=None,
    )
