"""The forces at the limit of static friction, and which joints give way there."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.forces import MUST_AGREE, solution_of
from linkstat.analysis.solve.impending import Impending, impending
from linkstat.analysis.solve.solution import Solution
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint
from linkstat.model.joints import Face, Pin
from linkstat.model.loads import Applied
from linkstat.numeric.forces.equilibrium import Equilibrium
from linkstat.numeric.forces.friction import unfixed_friction
from linkstat.numeric.system.equations import RANK_TOLERANCE, Equations, Share
from linkstat.numeric.system.rank import TAKES_PART
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import dot
from linkstat.words import listed

# The forces come from linear programmes a hair inside the limit, so one that is this near to it has reached it.
_REACHED = 1e-5
# What they leave in an open contact, as a part of the loads.
_NOISE = 1e-8


class _Restraint(NamedTuple):
    """A constraint, or the friction beside it. It is `spent` if it can take no more."""

    constraint: Constraint
    shares: list[tuple[str, Share]]
    is_friction: bool
    spent: bool


def _friction_by_joint(setting: Setting, friction: Sequence[Applied]) -> dict[str, tuple[complex, float]]:
    """The force and couple on each rough joint's target; ropes apart."""
    linkage, found = setting.linkage, {}
    for load in friction:
        if load.id in linkage.joints and load.id not in linkage.ropes:
            sign = linkage.parts[load.id][0].sign(load.link)
            found[load.id] = sign * load.force, sign * load.moment
    return found


def _on_one_end(setting: Setting, whole: Reactions, face: Face) -> list[_Restraint]:
    """Of a face whose force has reached an end: it is held at that end, and free to turn. Of any other, none."""
    linkage, frames, equations = setting.linkage, setting.pose.frames, Equations(setting.linkage)
    track, turn = linkage.parts[face.id]
    normal = track.measure(frames)[1]
    pressing, moment = dot(normal, whole.forces[face.id]), whole.moments[face.id]
    if face.least_push(linkage.places, pressing, moment) > _REACHED * pressing:
        return []
    arm = math.copysign(face.width(linkage.places) / 2, moment)
    return [
        _Restraint(track, equations.shares(track, frames, normal, arm), is_friction=False, spent=False),
        _Restraint(turn, equations.column(turn, frames)[1], is_friction=False, spent=True),
    ]


def _restraints(
    setting: Setting, whole: Reactions, friction: Mapping[str, tuple[complex, float]], loaded: Sequence[str]
) -> list[_Restraint]:
    linkage, frames, equations = setting.linkage, setting.pose.frames, Equations(setting.linkage)
    found = []
    for key, joint in linkage.joints.items():
        parts, idle = linkage.parts[key], key not in loaded
        if isinstance(joint, Face) and not idle and (tilting := _on_one_end(setting, whole, joint)):
            found += tilting
        else:
            for part in parts:
                shares = equations.column(part, frames)[1]
                found.append(_Restraint(part, shares, is_friction=False, spent=idle and bool(joint.only_sense)))
        if rope := linkage.ropes.get(key):
            strands = rope.strands(frames)
            pulls, sizes = rope.pulls(strands), whole.grips[key]
            for index, (station, wrap) in enumerate(zip(rope.stations[1:], rope.wraps(strands), strict=False), 1):
                if station.friction:
                    slack, tight = sorted(sizes[index - 1 : index + 1])
                    most = slack * math.exp(station.friction * (wrap + math.tau * station.turns))
                    shares = equations.shares_of(pulls[: 2 * index], frames)
                    found.append(
                        _Restraint(rope, shares, is_friction=True, spent=idle or tight >= most * (1 - _REACHED))
                    )
        elif joint.coefficient:
            normal = parts[0].measure(frames)[1]
            unit = (0j, linkage.size) if isinstance(joint, Pin) else (1j * normal, 0.0)
            force, moment = friction.get(key, (0j, 0.0))
            most = joint.friction_for(whole.forces[key], whole.moments[key], normal)
            spent = abs(force) + abs(moment) >= most * (1 - _REACHED) or (idle and bool(joint.only_sense))
            found.append(_Restraint(parts[0], equations.shares(parts[0], frames, *unit), is_friction=True, spent=spent))
    return found


def _null_space(matrix: np.ndarray) -> np.ndarray:
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, right = np.linalg.svd(matrix)
    return np.asarray(right[int(np.sum(values > RANK_TOLERANCE * values[0])) :].T)


def _yielding_and_unfixed(
    setting: Setting, restraints: Sequence[_Restraint]
) -> tuple[list[_Restraint], list[Constraint]]:
    """A spent restraint yields if the others let it move. Those that do not yield may strain one another."""
    equations = Equations(setting.linkage)
    matrix = equations.assemble([each.shares for each in restraints], equations.links)
    spent = np.array([each.spent for each in restraints])
    motions = _null_space(matrix[:, ~spent].T)
    yields = spent & (np.linalg.norm(matrix.T @ motions, axis=1) > TAKES_PART)
    lifted = {each.constraint for each, gives in zip(restraints, yields, strict=True) if gives and not each.is_friction}
    yields |= [each.constraint in lifted for each in restraints]  # an open contact has no friction
    strained = np.linalg.norm(_null_space(matrix[:, ~yields]), axis=1) > TAKES_PART
    unfixed = [restraints[index].constraint for index in np.flatnonzero(~yields)[strained].tolist()]
    return [restraints[index] for index in np.flatnonzero(yields).tolist()], list(dict.fromkeys(unfixed))


def _with_friction_as_loads(
    setting: Setting, found: Equilibrium, whole: Reactions, friction: list[Applied]
) -> Solution:
    """The same forces in smooth joints. So `verify` can check them, though no drive says which way they slip."""
    smooth, loaded = copy.copy(whole), copy.copy(setting)
    smooth.forces, smooth.moments, smooth.grips = dict(whole.forces), dict(whole.moments), {}
    for key, (force, moment) in _friction_by_joint(setting, friction).items():
        smooth.forces[key] -= force
        smooth.moments[key] -= moment
    smooth.efforts = {key: effort / whole.grips.get(key, [1.0])[0] for key, effort in whole.efforts.items()}
    loaded.loads = [*setting.loads, *friction]
    return solution_of(Mechanism(setting.linkage), loaded, found, smooth, None)


def giving_way(setting: Setting, whole: Reactions, friction: list[Applied]) -> tuple[Solution, Impending]:
    """From one set of forces that just holds: those that statics fixes, and the motion that is about to start."""
    linkage, mechanism = setting.linkage, Mechanism(setting.linkage)
    every = solution_of(mechanism, setting, Equilibrium(), whole, None)
    if any(max(each.gap, each.moment_gap / linkage.size) > MUST_AGREE * every.largest for each in every.polygons):
        raise NoAnswerError(
            "the forces that friction would need fail their check; is this pose close to a dead centre?"
        )
    loads = sum(load.size(linkage.size) for load in setting.loads)
    loaded = [key for key, each in every.joints.items() if (each.tension or each.magnitude or 0) > _REACHED * loads]
    restraints = _restraints(setting, whole, _friction_by_joint(setting, friction), loaded)
    yielding, unfixed = _yielding_and_unfixed(setting, restraints)
    lifting = list(dict.fromkeys(each.constraint.joint for each in yielding if not each.is_friction))
    slipping = [key for key in dict.fromkeys(each.constraint.joint for each in yielding) if key not in lifting]
    opened = [key for key in lifting if abs(whole.forces[key]) < _NOISE * loads]
    whole.forces |= dict.fromkeys(opened, 0j)
    friction = [load for load in friction if load.id not in opened]
    found = Equilibrium(unfixed=unfixed)
    if unfixed:
        names = listed(dict.fromkeys(each.joint for each in unfixed), "joint")
        found.status, found.message = "indeterminate", f"Statics cannot share the load between {names}."
    if shared := [key for key in unfixed_friction(linkage, unfixed) if key in slipping]:
        found.warnings.append(
            f"this size counts on the load being shared between {listed(shared, 'joint')} in the way that holds best; "
            "shared otherwise, it may move sooner"
        )
    solution = solution_of(mechanism, setting, found, whole, None)
    checkable = _with_friction_as_loads(setting, found, whole, friction)
    return replace(solution, sought=checkable), impending(linkage, slipping, lifting, loaded)
