"""`optimise` searches the parameters' ranges, and has the judge confirm the winner."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from linkstat.analysis.judge.cautions import cautions, failure_warnings
from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.wording import failure_in_words
from linkstat.analysis.optimise.demands import OF_THE_CHOSEN_DRIVE, is_among
from linkstat.analysis.optimise.designs import Design, Designer, Fault
from linkstat.analysis.optimise.proof import Proof, prove
from linkstat.analysis.optimise.result import Optimum
from linkstat.analysis.optimise.search import Search
from linkstat.analysis.options import MechanismLike, Strokes, check_friction, left_out_warnings, mechanism_of
from linkstat.analysis.sweep.result import Sweep
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.drives import Job
from linkstat.plane import XY
from linkstat.units import choice, whole_option
from linkstat.words import figure, listed

GOALS = ("effort", "ripple")
MOST_VARIED = 12
# Within this part of a range's end, or of a demand's limit, the winner stands at it.
_TOUCHES = 1e-3
# The winner's figures are rounded if that raises the peak by no more than this part.
_COST_OF_ROUNDING = 2e-4
# With less than this part of the start's work, the winner moves the load noticeably less far.
_SAME_WORK = 0.98
# A step that ends on a bound may pass it by this part of the range, through rounding.
_ON_THE_BOUND = 1e-9


def _varied(mechanism: Mechanism, vary: str | Sequence[str] | None) -> dict[str, XY]:
    ranges = mechanism.parameter_ranges
    names = [vary] if isinstance(vary, str) else list(vary or ranges)
    cure = 'write it like {"value": 60, "range": [20, 250]}'
    if not names:
        raise InputError(f"no parameter has a range, so there is nothing to vary; {cure}")
    for name in names:
        if choice("vary", name, mechanism.parameters) not in ranges:
            raise InputError(f"vary: parameter {name} has no range; {cure}")
    if len(names) > MOST_VARIED:
        raise InputError(f"vary: {len(names)} parameters are past the limit of {MOST_VARIED}; name fewer")
    return {name: ranges[name] for name in names}


def _in_the_way(search: Search) -> str:
    designs = [design for _, design in search.ranked()]
    if designs[0].fault:
        faults = [design.fault for design in designs if design.fault]
        commonest = Counter(fault.kind for fault in faults).most_common(1)[0][0]
        example = next(fault for fault in faults if fault.kind == commonest)
        return f"no design within the ranges can do the whole job. Most fail like this: {example.in_words()}"
    missed = (
        f"{demand.in_words} (missed by {figure(100 * part, 2)} %)"
        for demand, part in designs[0].excess.items()
        if part > 0
    )
    return (
        f"no design within the ranges keeps every demand. In the way: that {listed(missed)}; ease it, or widen a range"
    )


def _floor(swept: Sweep) -> float:
    return float(abs(np.trapezoid(swept.effort, dx=1 / (len(swept.effort) - 1))))


def _less_work(after: Proof, before: Proof) -> list[str]:
    linkage, drive = after.sweep.linkage, after.sweep.drive
    if any(isinstance(each.range, Job) for each in linkage.drives.values()) or linkage.drives.turns(drive):
        return []
    if after.sweep.finding:  # the drive is let go, and does no work
        return []
    work, work_before = (_floor(each.sweep) * np.ptp(each.sweep.asked) for each in (after, before))
    if work >= _SAME_WORK * work_before:
        return []
    return [
        f"in the same stroke, {drive} now does {figure(100 * work / work_before, 2)} % of the work; if the "
        'load must move as far as before, let "range" name that job'
    ]


def _warnings(search: Search, after: Proof, before: Proof | None) -> list[str]:
    situations = after.situations
    warnings = [*cautions(situations), *left_out_warnings(situations.given, situations.case)]
    warnings += failure_warnings(situations, after.failures)
    if before:
        warnings += _less_work(after, before)
    if before and before.failures:
        warnings.append("the start does not keep every demand")
    if len({round(search.rank(each), 9) for each in search.tried.values()}) == 1:
        warnings.append("no parameter changes the peak")
    return warnings


def _touches(names: Sequence[str], place: np.ndarray, design: Design) -> list[str]:
    ends = [
        f"{name} is at its {'most' if part > 0.5 else 'least'}"
        for name, part in zip(names, place, strict=True)
        if min(part, 1 - part) < _TOUCHES
    ]
    return ends + [demand.in_words for demand, part in design.excess.items() if part > -_TOUCHES]


def _built(mechanism: Mechanism, ranges: dict[str, XY], place: np.ndarray, digits: int = 13) -> Mechanism:
    """At a place in the unit cube, with each parameter rounded to so many digits of its range."""
    values = {}
    for (name, (low, high)), part in zip(ranges.items(), place.tolist(), strict=True):
        rounded = round(low + part * (high - low), digits - math.ceil(math.log10(high - low)))
        values[name] = min(max(rounded, low), high)
    return mechanism.with_parameters(**values)


def _design_at(designer: Designer, built: Callable[[np.ndarray], Mechanism], place: np.ndarray) -> Design:
    try:
        candidate = built(place)
    except InputError as error:
        text = f"it cannot be built: {error.faults[0]}"
        return Design(fault=Fault("unbuilt", lambda: text))
    return designer.design(candidate)


def _kinds_to_ease(search: Search) -> frozenset[Kind]:
    """If no design keeps every demand: those of the chosen drive, where the nearest misses one of them."""
    nearest = search.ranked()[0][1]
    missed = [demand for demand, part in nearest.excess.items() if part > 0]
    return OF_THE_CHOSEN_DRIVE if any(is_among(demand, OF_THE_CHOSEN_DRIVE) for demand in missed) else frozenset()


def optimise(
    mechanism: MechanismLike,
    vary: str | Sequence[str] | None = None,
    *,
    goal: str = "effort",
    drive: str | None = None,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> Optimum:
    """The parameters that make the peak least, among the designs that do the whole job and pass `check`.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        vary: the names of parameters; by default, all that have a range.
        goal: "effort", "ripple" (the greatest effort less the least), a joint's id for its force, or a load's id
            for the size that it needs in place of the drive, like a hand force.
        drive: whose effort is meant; by default, the only one.
        case, at, friction: as for `size`.
        seed: of the global search. The same seed gives the same answer.
        progress: called with the designs tried, and the most that may be.

    Returns an Optimum. Raises NoAnswerError, with the demand that is in the way, if no design keeps them all.

    >>> list(linkstat.optimise("hatch", "head").parameters)
    ['head']
    """
    mechanism = mechanism_of(mechanism)
    linkage, ranges = mechanism.linkage, _varied(mechanism, vary)
    is_part = choice("goal", goal, [*GOALS, *linkage.joints, *linkage.loads]) not in GOALS
    joint = goal if is_part and goal in linkage.joints else None
    load = goal if is_part and not joint else None
    drive = linkage.drives.pick(drive if drive is not None or not joint else next(iter(linkage.drives.leaders), None))
    if friction:
        check_friction(linkage)
    designer, ripple = Designer(drive, joint, linkage.pick_case(case), at, friction, load), goal == "ripple"
    start = np.array([(mechanism.parameters[name] - low) / (high - low) for name, (low, high) in ranges.items()])
    built = partial(_built, mechanism, ranges)
    before = prove(designer, mechanism, ripple)
    designer.design(mechanism)  # so that the poses that it keeps are the start's

    def searched() -> Search:
        search = Search(partial(_design_at, designer, built), len(ranges), ripple, progress or (lambda *_: None))
        search.run(start, whole_option("seed", seed, 0, 2**31))
        return search

    search = searched()
    if eased := _kinds_to_ease(search):
        designer.eased = eased
        search = searched()
    place, winner, after = _winner(search, designer, built, ripple)
    sensitivity = {
        name: _sensitivity(search, place, axis) for name, axis in zip(ranges, np.eye(len(ranges)), strict=True)
    }
    has_floor = goal == "effort" and after.sweep.drive == drive
    unit: str = linkage.units.force if joint else linkage.drives.effort_unit(drive)
    if after.sweep.finding:
        unit = after.sweep.finding.sought.unit
    return Optimum(
        mechanism=winner,
        start=mechanism,
        goal=goal,
        unit=unit,
        parameters={name: winner.parameters[name] for name in ranges},
        peak=after.peak,
        before=before.peak if before else None,
        touches=tuple(_touches(list(ranges), place, search.design(place))),
        sensitivity=sensitivity,
        floor=after.without_noise(_floor(after.sweep)) if has_floor else None,
        warnings=tuple(_warnings(search, after, before)),
        sweeps=tuple(each.sweep for each in (after, before) if each),
        failures=tuple(failure_in_words(after.situations, each) for each in after.failures),
    )


def _winner(
    search: Search, designer: Designer, built: Callable[[np.ndarray, int], Mechanism], ripple: bool
) -> tuple[np.ndarray, Mechanism, Proof]:
    """The best design that the judge confirms, with figures as round as will do."""
    ranked = [(place, design) for place, design in search.ranked() if not (design.fault or design.missed)]
    for index in (2**power - 1 for power in range(len(ranked).bit_length())):
        place, design = ranked[index]
        for digits in (4, 5, 7, 13):
            with suppress(InputError):
                rounded = designer.design(winner := built(place, digits))
                if rounded.fault or rounded.missed:
                    continue
                if search.peak(rounded) > search.peak(design) * (1 + _COST_OF_ROUNDING):
                    continue
                proof = prove(designer, winner, ripple)
                if proof and all(is_among(each.check, designer.eased) for each in proof.failures):
                    return place, winner, proof
    if ranked:
        raise NoAnswerError("the best designs fail their check between the poses that were tried; narrow the ranges")
    raise NoAnswerError(_in_the_way(search))


def _sensitivity(search: Search, place: np.ndarray, axis: np.ndarray) -> tuple[float | None, float | None]:
    def change(moved: np.ndarray) -> float | None:
        design = search.design(moved)
        outside = abs(moved - 0.5).max() > 0.5 + _ON_THE_BOUND
        return None if outside or design.fault else search.peak(design) - search.peak(search.design(place))

    return change(place - 0.01 * axis), change(place + 0.01 * axis)
