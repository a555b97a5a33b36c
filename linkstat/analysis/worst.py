"""The situation in which a drive's effort is greatest."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from linkstat.analysis.judge.forces import solution_in
from linkstat.analysis.judge.obstacles import Cause
from linkstat.analysis.judge.ranges import moving_drives, ranges_for_effort
from linkstat.analysis.judge.search import Extreme, explore, greatest_of
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.judge.wording import condition_in_words, obstacle_in_words, situation_in_words, why_unfixed
from linkstat.analysis.options import SENSES, Strokes, accelerations_of, by_poles, check_friction, speeds_of
from linkstat.analysis.solve import check_method
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep import ends_of
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses, Slip
from linkstat.units import Quantity, choice
from linkstat.words import amount

# A peak in the other sense that is a smaller part of the first is rounding.
_NOISE = 1e-9
FIND_AND_WORST = "--find is for one pose, and the worst pose depends on the size; use --at in place of --worst"


def scope_of(
    linkage: Linkage,
    drive: str,
    case: str | None,
    at: Strokes | None,
    speed: Quantity | None,
    acceleration: Quantity | None,
    friction: str | None,
) -> Scope:
    leader, ratio = linkage.drives.leader(drive)
    ranges = ranges_for_effort(linkage, at, drive)
    if not moving_drives(ranges):
        ends_of(linkage, drive, None, None)  # says so if the drive has no range
        if at:
            raise InputError(f"at: drive {drive} is being swept for its worst pose; leave out --at or --worst")
    speeds, accelerations, slips = {}, {}, []
    if speed is not None:
        stroke_rate = speeds_of(linkage, drive, speed, alone=True).get(leader, 0.0)
        speeds[leader] = stroke_rate / linkage.drives.stroke_rate(leader)
    if acceleration is not None:
        of_stroke = accelerations_of(linkage, drive, acceleration, alone=True).get(leader, 0.0)
        accelerations[leader] = of_stroke * linkage.drives.opening(leader)
    if friction:
        check_friction(linkage)
        slips.append(Slip(leader, int(SENSES[choice("friction", friction, SENSES)] * np.sign(ratio))))
    return Scope(
        ranges=ranges,
        case=case,
        friction=bool(friction),
        drive=leader,
        slips=slips,
        speeds=speeds,
        accelerations=accelerations,
    )


def _effort(poses: Poses, drive: str, sense: int) -> np.ndarray:
    return sense * poses.combined_at(drive)


def _peaks(situations: Situations, drive: str) -> list[tuple[Extreme, int]]:
    """In each sense, the greater first."""
    explore(situations)
    found = greatest_of(situations, {sense: partial(_effort, drive=drive, sense=sense) for sense in (1, -1)})
    for obstacle in situations.obstacles:
        if obstacle.cause is Cause.UNKNOWN_FRICTION:
            raise InputError(obstacle_in_words(situations, obstacle))
        if obstacle.cause in (Cause.TIPS, Cause.JAMMED, Cause.SWINGS):
            raise NoAnswerError(f"the effort of {drive} has no peak. {obstacle_in_words(situations, obstacle)}")
    peaks = sorted(((peak, sense) for sense, peak in found.items() if peak), key=lambda each: -each[0].value)
    if not peaks:
        why = why_unfixed(situations)
        raise NoAnswerError(f"there is no worst pose, since the effort of {drive} is unknown. {why}")
    if peaks[0][0].value == math.inf:
        pose = situation_in_words(situations, peaks[0][0].situation)
        raise NoAnswerError(f"the effort of {drive} grows without bound towards {pose}; shorten the range")
    return peaks


def _warnings(situations: Situations, drive: str, peaks: list[tuple[Extreme, int]]) -> list[str]:
    (first, _), (second, sense) = peaks
    warnings = [
        f"only a part of the range was searched. {obstacle_in_words(situations, each)}".removesuffix(".")
        for each in situations.obstacles[:1]
        if each.cause is not Cause.SINGULAR
    ]
    if len(situations.conditions) > 1 and (parts := condition_in_words(situations, first.situation)):
        warnings.append(f"the worst situation is this one: {', '.join(parts)}")
    if len(situations.moving) > 1 and second.value > _NOISE * first.value:
        size = amount(sense * second.value, situations.linkage.drives.effort_unit(drive))
        pose = situation_in_words(situations, second.situation)
        warnings.append(f"in the other sense, {drive} peaks at {size}, with {pose}")
    return warnings


def worst(
    mechanism: Mechanism,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    drive: str | None = None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
    method: str = "graphical",
    pole_force: str | bool = False,
    friction: str | None = None,
) -> Solution:
    """Takes the options of `solve`. The file's speeds, accelerations and variable loads are mixed as in `check`."""
    linkage = mechanism.linkage
    drive = linkage.drives.pick(drive)
    check_method(method, pole_force, friction)
    situations = Situations(
        linkage, scope_of(linkage, drive, case=case, at=at, speed=speed, acceleration=acceleration, friction=friction)
    )
    peaks = _peaks(situations, drive)
    solution = solution_in(
        situations,
        peaks[0][0].situation,
        mechanism,
        drive=drive,
        speed=speed,
        acceleration=acceleration,
        method=method,
        by_poles=by_poles(linkage, pole_force),
    )
    return replace(solution, warnings=(*solution.warnings, *_warnings(situations, drive, peaks)))
