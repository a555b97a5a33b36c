"""Splits a force into the shares of the loads that cause it."""

from collections import defaultdict

import numpy as np

from linkstat.analysis.judge.checks import Usage
from linkstat.analysis.judge.working import Step, given, number, ratio, single
from linkstat.analysis.noise import NOISE
from linkstat.model.notation import load_symbol
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value


def _works(poses: Poses, away: Opening) -> dict[str, Value]:
    """Of each load, in a unit of the motion `away`."""
    assembly, frames = poses.run.assembly, poses.frames
    motion = assembly.motion(frames, away, poses.stroke.shape)
    works: dict[str, Value] = defaultdict(float)
    for load in poses.loads:
        share = assembly.equations.share(load.link, frames, load.at, load.force, load.moment)
        works[load.id] = works[load.id] + assembly.equations.rate([(load.link, share)], motion)
    return works


def usage_of_stop(poses: Poses, away: Opening, pressing: Value, scale: Value) -> Usage:
    """For a stop that is pressed with this force: the loads that drive the motion `away` from it, against the rest.

    Friction counts as one more load. Beside `scale`, a small figure is rounding.
    """
    works = _works(poses, away)
    by_friction = -pressing - sum(works.values())
    opening = sum(np.maximum(work, 0) for work in (*works.values(), by_friction))
    value, limit = (np.where(each <= NOISE * scale, 0.0, each) for each in (opening, opening + pressing))
    return Usage(value, limit)


def _summed(what: str, letter: str, shares: dict[str, float], total: Value, unit: str) -> list[Step]:
    parts = [
        given(f"share of {name}", f"{letter}{index}", size, unit)
        for index, (name, size) in enumerate(shares.items(), 1)
    ]
    whole = given(what, letter, total, unit)
    if not parts or not whole.result:
        return [whole]
    formula = f"{letter} = {' + '.join(part.formula for part in parts)}"
    return [*parts, whole._replace(formula=formula, figures=" + ".join(number(part.result) for part in parts))]


def working_of_stop(poses: Poses, away: Opening, pressing: Value, scale: Value, unit: str) -> list[Step]:
    """`usage_of_stop` in one situation, with each load's share of the force on the stop."""
    symbols = {load.id: load_symbol(load) for load in poses.loads}
    works = {symbols[name]: single(work) for name, work in _works(poses, away).items()}
    works["friction in the joints"] = -single(pressing) - sum(works.values())
    noise, usage = NOISE * single(scale), usage_of_stop(poses, away, pressing, scale)
    lifting = {name: work for name, work in works.items() if work > noise}
    holding = {name: -work for name, work in works.items() if work < -noise}
    asked = _summed("the loads that open it", "S", lifting, usage.value, unit)
    resisting = _summed("the loads that keep it shut", "R", holding, usage.limit, unit)
    return [*asked, *resisting, ratio(asked[-1], resisting[-1])]
