"""The diagnosis, then the construction, which is let out only if the equations agree with it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from linkstat.analysis.options import (
    FRICTION_UPSETS,
    SENSES,
    check_friction,
    file_warnings,
    past_rating,
    speed_warnings,
    still_warnings,
    wrong_sense,
)
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.polygons import polygons
from linkstat.analysis.solve.solution import DriveEffort, JointForce, Solution
from linkstat.analysis.springs import length_warnings
from linkstat.construction.planner import Construction, Request, construct
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint
from linkstat.model.loads import MAIN_CASE, Applied
from linkstat.numeric.forces.equilibrium import Equilibrium, equilibrium
from linkstat.numeric.forces.friction import hold_with_friction, lifting_before_jam
from linkstat.numeric.poses.travel import settling
from linkstat.numeric.system.rank import Rank
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import dot, xy
from linkstat.units import choice
from linkstat.words import listed

# The two solvers may differ by this part of the largest force; more than that is no rounding.
MUST_AGREE = 1e-7
AT_SINGULAR_POSE = (
    "This pose is a dead centre or a change point, where statics fixes no forces. Choose a stroke beside it."
)
# A force below this part of the largest is rounding, and has no sense.
_NO_FORCE = 1e-9


def solve_in(
    mechanism: Mechanism,
    setting: Setting,
    method: str = "graphical",
    by_poles: str | None = None,
    friction: str | None = None,
) -> Solution:
    linkage = mechanism.linkage
    found = equilibrium(linkage, setting.pose.frames, setting.loads)
    if setting.singular:
        found = Equilibrium("no-equilibrium", AT_SINGULAR_POSE, free=found.free, redundant=found.redundant)
    found.warnings[:0] = file_warnings(linkage, friction=bool(friction))
    found.warnings += length_warnings(linkage, setting.pose.frames, setting.case)
    found.warnings += settling(linkage, setting.case) if setting.posed is None else []
    if setting.is_motion_given and setting.moving_drives:
        found.warnings += speed_warnings(linkage, setting.case, has_speed=bool(setting.speeds))
        if setting.speeds_of_all is None and setting.accelerations_of_all is None:
            found.warnings += still_warnings(linkage, setting.speeds, linkage.drives.pick(setting.drive))
    if friction and found.reactions:
        found = _with_friction(setting, found, choice("friction", friction, SENSES))
    numeric = solution_of(mechanism, setting, found, found.reactions, friction)
    if method == "numeric" or friction or found.reactions is None:
        return numeric
    request = Request(found.status == "ok", by_poles, _steadying(setting) if by_poles else ())
    if by_poles and not request.determinate:
        raise NoAnswerError(f"the pole-force method needs a determinate mechanism. {found.message}")
    construction = construct(linkage, setting.pose.frames, _cases(setting, found), request)
    return agreed(solution_of(mechanism, setting, found, construction, None), numeric)


def _steadying(setting: Setting) -> list[Constraint]:
    assembly, frames = setting.assembly, setting.pose.frames
    return assembly.steadying and Rank(assembly.equations, setting.linkage.constraints, frames).steadying(plumb=False)


def _cases(setting: Setting, found: Equilibrium) -> dict[str, list[Applied]]:
    """Apart, unless only their sum is in balance."""
    cases: dict[str, list[Applied]] = {}
    for load in setting.loads:
        cases.setdefault(load.case, []).append(load)
    alone = (equilibrium(setting.linkage, setting.pose.frames, loads).reactions for loads in cases.values())
    return (
        cases
        if len(cases) > 1 and (not (found.free or setting.linkage.spinning) or all(alone))
        else {MAIN_CASE: setting.loads}
    )


def _with_friction(setting: Setting, found: Equilibrium, friction: str) -> Equilibrium:
    linkage = setting.linkage
    ranks = [found.rank] if found.rank and found.redundant else []
    check_friction(linkage, ranks)
    drive = linkage.drives.pick(setting.drive)
    check_friction(linkage, ranks, drive)
    moving = setting.assembly, setting.pose.frames, setting.loads, setting.rates(friction)
    reactions, jammed = hold_with_friction(*moving)
    if jammed and (lifting := [key for key, lifts in lifting_before_jam(*moving).items() if lifts]):
        message = (
            f"It tips or comes apart before {drive} moves it {friction}: friction makes {listed(lifting, 'joint')} "
            "lift or go slack. Lessen the friction, or drive it nearer to its contacts."
        )
    elif jammed:
        message = f"Friction jams the mechanism: no effort of {drive} moves it {friction}. Lessen the friction."
    elif reactions.unheld:
        message = FRICTION_UPSETS
    else:
        return replace(found, reactions=reactions)
    return replace(found, status="no-equilibrium", message=message, reactions=None)


def solution_of(
    mechanism: Mechanism,
    setting: Setting,
    found: Equilibrium,
    values: Reactions | Construction | None,
    friction: str | None,
) -> Solution:
    linkage, frames = setting.linkage, setting.pose.frames
    forces, moments = (dict(values.forces), dict(values.moments)) if values else ({}, {})
    efforts = dict(values.efforts) if values else {}
    for constraint in found.unfixed:
        moments.pop(constraint.joint, None)
        if not constraint.is_couple:
            forces.pop(constraint.joint, None)
        if constraint.driven:
            efforts.pop(constraint.joint, None)
    couples = [abs(each) / linkage.size for each in (*moments.values(), *(load.moment for load in setting.loads))]
    noise = _NO_FORCE * max(
        [*map(abs, forces.values()), *(abs(load.force) for load in setting.loads), *couples], default=0
    )
    joints, warnings, grips = {}, list(found.warnings), values.grips if isinstance(values, Reactions) else {}
    for key, joint in linkage.joints.items():
        first, sense, tension = linkage.parts[key][0], None, None
        if key in forces and joint.type == "cable":
            tension = float(-dot(first.measure(frames)[1], forces[key]) * max(grips.get(key, [1.0]))) + 0.0
        if key in forces and abs(forces[key]) > noise:
            along = dot(first.measure(frames)[1], forces[key])
            senses = joint.senses or (("push", "pull") if joint.only_sense else (None, None))
            sense = senses[1] if along < 0 else senses[0]
        if key in forces and joint.only_sense:
            along = dot(first.measure(frames)[1], forces[key])
            if joint.least_push(linkage.places, along, moments.get(key, 0.0)) < -noise:
                warnings.append(wrong_sense(linkage, key))
        moment = float(moments[key]) + 0.0 if key in moments and key in forces else None
        joints[key] = JointForce(
            xy(forces[key]) if key in forces else None, xy(first.place(frames)), moment, sense, tension
        )
    warnings += past_rating(linkage, {key: each.tension or each.magnitude for key, each in joints.items()}, efforts)
    actions = {key: (forces[key], moments[key]) if key in forces and key in moments else None for key in joints}
    return Solution(
        mechanism=mechanism,
        status=found.status,
        message=found.message,
        method="graphical" if isinstance(values, Construction) else "numeric",
        warnings=tuple(warnings),
        free=found.free,
        redundant=found.redundant,
        joints=joints,
        drives={
            key: DriveEffort(float(efforts[key]) + 0.0 if key in efforts else None, setting.pose.strokes.get(key, 0.0))
            for key in linkage.drives
        },
        steps=tuple(values.steps) if isinstance(values, Construction) else (),
        polygons=tuple(polygons(linkage, frames, setting.loads, actions, grips)),
        combined_effort=_combined(setting, found, efforts) if values else None,
        case=setting.case,
        friction=friction,
        agreement=None,
        pose=setting.pose,
        loads=tuple(setting.loads),
        motion=found.motion,
        idle=found.idle,
        grips=grips,
        free_motions=tuple(found.free_motions),
        drive=setting.drive,
        speed=setting.speed,
        acceleration=setting.acceleration,
        kinematics=setting.motion if _can_move(setting, found) else None,
        unfixed=tuple(dict.fromkeys(constraint.joint for constraint in found.unfixed)),
    )


def _can_move(setting: Setting, found: Equilibrium) -> bool:
    """Not if it falls, or if redundant joints lock a drive that is to move."""
    if found.status == "no-equilibrium":
        return False
    rank, coupled = found.rank, setting.linkage.drives.coupled
    if not (rank and found.redundant):
        return True
    return all(rank.strain(coupled(key)) <= rank.tolerance for key in setting.moving_drives)


def _combined(setting: Setting, found: Equilibrium, efforts: Mapping[str, float]) -> float | None:
    """Where statics cannot share the effort between coupled drives, every way of sharing it has the same sum."""
    drives = setting.linkage.drives
    if setting.drive is None and len(drives.leaders) != 1:
        return None
    weights = drives.weights(drive := drives.pick(setting.drive))
    if not set(weights) <= set(efforts):
        rank = found.rank
        if not (rank and found.reactions) or rank.strain(drives.coupled(drive)) > rank.tolerance:
            return None
        efforts = found.reactions.efforts
    return float(sum(weight * efforts[key] for key, weight in weights.items())) + 0.0


def _differences(graphical: Solution, numeric: Solution, joints: Sequence[str]) -> dict[str, float]:
    differences = {}
    for key in joints:
        one, other = graphical.joints[key], numeric.joints[key]
        assert one.force and other.force
        moment = abs((one.moment or 0) - (other.moment or 0)) / numeric.linkage.size
        differences[key] = max(abs(complex(*one.force) - complex(*other.force)), moment) / (numeric.largest or 1)
    return differences


def agreed(graphical: Solution, numeric: Solution) -> Solution:
    fixed = [key for key, joint in numeric.joints.items() if joint.force]
    missing = [key for key in fixed if not graphical.joints[key].force]
    missing += [
        key
        for key, drive in numeric.drives.items()
        if drive.effort is not None and graphical.drives[key].effort is None
    ]
    if missing and numeric.status == "indeterminate":
        note = "no construction reaches the forces that statics can fix here, so all figures come from the equations"
        return replace(numeric, warnings=(*numeric.warnings, note))
    if missing:
        raise NoAnswerError(f"the construction cannot find {listed(missing, 'joint')}; try --method numeric")
    differences = _differences(graphical, numeric, fixed)
    if wrong := [key for key, difference in differences.items() if not difference <= MUST_AGREE]:
        raise NoAnswerError(
            f"the construction and the equations disagree at {listed(wrong, 'joint')}, so neither is given; "
            "the mechanism is probably within rounding of a dead centre: move a point, or try --method numeric"
        )
    return replace(graphical, agreement=max(differences.values(), default=0.0))
