"""A link's loading from a solution, and its loads by the names that a plate gives them."""

import math
from collections.abc import Iterator

import numpy as np

from linkstat.analysis.bending.result import PointLoad, SpreadLoad
from linkstat.analysis.noise import denoised
from linkstat.analysis.solve.solution import Solution
from linkstat.errors import NoAnswerError
from linkstat.model.axes import Axis, joints_on
from linkstat.model.loading import Acting, Loading, loading_of
from linkstat.model.loads import Distributed
from linkstat.model.notation import load_symbol
from linkstat.plane import cross, dot

# What is left over, as a part of the largest force: the tolerance of `verify`.
_BALANCED = 1e-6


def _factors(solution: Solution) -> dict[str, float]:
    """Of each spread load, the part of the file's that acts: it may be off, or its size may have been found."""
    linkage = solution.linkage
    written = {load.id: load for load in linkage.applied(solution.pose.frames)}
    factors = {}
    for load in solution.loads:
        if isinstance(linkage.loads.get(load.id), Distributed):
            own = written[load.id]
            if own.force:
                factors[load.id] = dot(own.force, load.force) / abs(own.force) ** 2
            elif own.moment:
                factors[load.id] = load.moment / own.moment
    return factors


def _acting(solution: Solution) -> Acting:
    joints, motion = solution.joints, solution.kinematics
    heavy = [load.link for load in solution.loads if load.kind == "inertia"]
    return Acting(
        frames=solution.pose.frames,
        loads=solution.loads,
        forces={key: complex(*joint.force) if joint.force else complex(math.nan) for key, joint in joints.items()},
        moments={key: math.nan if joint.moment is None else joint.moment for key, joint in joints.items()},
        grips=solution.grips,
        factors=_factors(solution),
        spins={link: motion.turning(link)[0] if motion else 0.0 for link in heavy},
    )


def unknown_joints(solution: Solution, link: str) -> list[str]:
    keys = (joint.id for joint in joints_on(solution.linkage, link))
    return [key for key in keys if solution.joints[key].force is None or solution.joints[key].moment is None]


def loading_in(solution: Solution, link: str, axis: Axis) -> Loading:
    """Refuses one that is out of balance, whose inner forces would depend on the side from which they are summed."""
    loading = loading_of(solution.linkage, link, axis, _acting(solution))
    actions = [(load.at, load.force, load.moment) for load in loading.points]
    actions += [(load.line.start, *load.resultant()) for load in loading.spreads]
    force = sum(force for _, force, _ in actions)
    moment = sum(moment + cross(at - axis.starts[0], force) for at, force, moment in actions)
    if not abs(force) + abs(moment) / max(solution.linkage.size, axis.length) <= _BALANCED * solution.largest:
        raise NoAnswerError(f"the loads along link {link} do not balance, so no inner forces are given")
    return loading


def name_of(solution: Solution, link: str, key: str, *, is_couple: bool = False) -> str:
    notation = solution.linkage.notation
    if key in solution.joints:
        return notation.moment_symbol(key, link) if is_couple else notation.whole_symbol(key, link)
    return load_symbol(next(load for load in solution.loads if load.id == key))


def point_loads(solution: Solution, link: str, loading: Loading) -> Iterator[PointLoad]:
    """Those of one name at one place are added up, and what is only rounding is left out."""
    groups: dict[tuple[str, complex], list[tuple[complex, float]]] = {}
    feet = {}
    for load in loading.points:
        key = load.id, complex(load.at)
        groups.setdefault(key, []).append((complex(load.force), float(load.moment)))
        feet[key] = complex(loading.axis.point(np.asarray(load.station)))
    for key, parts in groups.items():
        force = denoised(sum(force for force, _ in parts), solution.largest)
        couple = denoised(sum(couple for _, couple in parts), solution.largest * solution.linkage.size)
        if force or couple:
            name = name_of(solution, link, key[0], is_couple=not force)
            if any(spread.id == key[0] for spread in loading.spreads):
                name = f"Δ{name}"  # only the part that is not spread
            yield PointLoad(name, at=key[1], foot=feet[key], force=complex(force), couple=couple)


def spread_loads(solution: Solution, link: str, loading: Loading) -> Iterator[SpreadLoad]:
    for load in loading.spreads:
        first, last = (complex(denoised(each, solution.largest)) / load.line.length for each in load.intensities)
        if first or last:
            yield SpreadLoad(name_of(solution, link, load.id), load.line.start, load.line.end, first, last)
