"""`optimise`: the parameters, within their ranges, that make the peak least."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.capacity.bounds import joint_bounds
from linkstat.analysis.envelope import Envelope
from linkstat.analysis.optimise.designs import Design, Judge
from linkstat.analysis.optimise.search import Search
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.size import size
from linkstat.analysis.size.demands import limits_of
from linkstat.analysis.sweep.result import Sweep
from linkstat.errors import InputError, NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.drives import Job
from linkstat.plane import XY
from linkstat.units import choice, whole_option
from linkstat.words import amount, figure, listed

GOALS = ("effort", "ripple")
MOST_VARIED = 12


@dataclass(frozen=True, repr=False)
class Optimum:
    """What `optimise` returns, in the file's units.

    Attributes:
        mechanism: the winner, with its formulas. Its `save` writes the new file.
        parameters: the values of those that were varied.
        peak, before: the size of the goal, now and at the start; None if the start cannot do the job.
        touches: the ends of ranges, and the demands, at which the winner stands.
        sensitivity: by parameter, the change of the peak for 1 % of its range down, and up.
        floor: the work over the travel. No effort with this travel peaks lower.

    >>> best = linkstat.optimise("hatch", ["head"])
    >>> best.peak < best.before
    True
    """

    mechanism: Mechanism
    start: Mechanism
    goal: str
    unit: str
    parameters: Mapping[str, float]
    peak: float
    before: float | None
    touches: tuple[str, ...]
    sensitivity: Mapping[str, tuple[float | None, float | None]]
    floor: float | None
    warnings: tuple[str, ...]
    # Through the worst pose: the winner's, and then the start's if it can do the job.
    sweeps: tuple[Sweep, ...]

    def __repr__(self) -> str:
        return f"<Optimum of {self.mechanism.name!r}: {amount(self.peak, self.unit)}>"

    @property
    def message(self) -> str:
        drive = self.sweeps[0].drive
        what = {"effort": f"peak effort of {drive}", "ripple": f"ripple in the effort of {drive}"}.get(
            self.goal, f"peak force in {self.goal}"
        )
        before = (
            "The start cannot do the job."
            if self.before is None
            else f"Before, it was {amount(self.before, self.unit)}."
        )
        floor = f" Work ÷ travel sets a floor of {amount(self.floor, self.unit)}." if self.floor else ""
        touches = f" It stands at these bounds: {'; '.join(self.touches)}." if self.touches else ""
        return f"The {what} is {amount(self.peak, self.unit)}. {before}{floor}{touches}"

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat optimise --json` prints."""
        keys = ("goal", "parameters", "peak", "before", "touches", "sensitivity", "floor", "warnings")
        return as_json(
            {"status": "ok", "units": self.mechanism.units.to_dict()} | {key: getattr(self, key) for key in keys}
        )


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
        kinds = Counter(re.sub(r"[-\d.]+", "", design.fault) for design in designs)
        common = next(
            each.fault for each in designs if re.sub(r"[-\d.]+", "", each.fault) == kinds.most_common(1)[0][0]
        )
        return f"no design within the ranges can do the whole job. Most fail like this: {common}"
    missed = (f"{key} (missed by {figure(100 * part, 2)} %)" for key, part in designs[0].excess.items() if part > 0)
    return (
        f"no design within the ranges keeps every demand. In the way: that {listed(missed)}; ease it, or widen a range"
    )


class _Proof(NamedTuple):
    peak: float
    sweep: Sweep
    envelope: Envelope
    keeps_demands: bool


def _prove(judge: Judge, mechanism: Mechanism, ripple: bool) -> _Proof | None:
    """By ordinary sweeps, refined between their samples."""
    try:
        envelope = judge.envelope(mechanism)
    except NoAnswerError:
        return None
    # The shift keeps both measures positive, since only positive values are searched.
    shift = max(float(abs(judge.measure(swept.survey.poses)).max()) for swept in envelope.sweeps if swept.survey) * 2
    top, bottom = (
        envelope.greatest(lambda poses: shift + judge.measure(poses)),
        envelope.greatest(lambda poses: shift - judge.measure(poses)),
    )
    if not (top and bottom and math.isfinite(top.value + bottom.value)):
        return None
    excesses = (envelope.greatest(bound.excess) for bound in joint_bounds(mechanism.linkage))
    keeps = all(each and each.value <= 0 for each in excesses) and all(
        least <= value <= most for _, _, value, (least, most) in limits_of(mechanism.linkage, envelope.ranges)
    )
    worst = max(top, bottom, key=lambda each: each.value)
    peak = top.value + bottom.value - 2 * shift if ripple else worst.value - shift
    return _Proof(peak, envelope.sweep(envelope.drive, worst.at, 201), envelope, keeps)


def _floor(swept: Sweep) -> float:
    return float(abs(np.trapezoid(swept.effort, dx=1 / (len(swept.effort) - 1))))


def _cautions(winner: Mechanism, after: _Proof, before: _Proof | None, **options: Any) -> list[str]:
    linkage, drive = winner.linkage, after.sweep.drive
    warnings = list(after.envelope.warnings)
    if (
        before
        and not any(isinstance(each.range, Job) for each in linkage.drives.values())
        and not linkage.drives.turns(drive)
    ):
        works = [_floor(each.sweep) * np.ptp(each.sweep.asked) for each in (after, before)]
        if works[0] < 0.98 * works[1]:
            warnings.append(
                f"in the same stroke, {drive} now does {figure(100 * works[0] / works[1], 2)} % of the work; if the "
                'load must move as far as before, let "range" name that job'
            )
    if any(each.cylinder or each.screw for each in linkage.drives.values()):
        with suppress(NoAnswerError):
            warnings += [
                f"`size` fails, {each}" for sheet in size(winner, **options).drives.values() for each in sheet.warnings
            ]
    return warnings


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
    """The parameters that make the peak least, among the designs that do the whole job and keep every demand.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        vary: the names of parameters; by default, all that have a range.
        goal: "effort", "ripple" (the greatest effort less the least), or a joint's id for its force.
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
    joint = None if choice("goal", goal, [*GOALS, *linkage.joints]) in GOALS else goal
    drive = linkage.drives.pick(drive if drive is not None or not joint else next(iter(linkage.drives.leaders), None))
    judge, (low, high) = Judge(drive, joint, linkage.pick_case(case), at, friction), np.array(list(ranges.values())).T
    start = (np.array([mechanism.parameters[name] for name in ranges]) - low) / (high - low)

    def built(place: np.ndarray, digits: int = 13) -> Mechanism:
        values = (
            round(value, digits - math.ceil(math.log10(span)))
            for value, span in zip((low + place * (high - low)).tolist(), high - low, strict=True)
        )
        return mechanism.with_parameters(**dict(zip(ranges, np.clip(list(values), low, high).tolist(), strict=True)))

    def design_at(place: np.ndarray) -> Design:
        try:
            candidate = built(place)
        except InputError as error:
            return Design(fault=f"it cannot be built: {error.faults[0]}")
        return judge(candidate)

    before = _prove(judge, mechanism, goal == "ripple")
    judge(mechanism)  # so that the poses that it keeps are the start's
    search = Search(design_at, len(ranges), goal == "ripple", progress or (lambda *_: None))
    search.run(start, whole_option("seed", seed, 0, 2**31))
    place, winner, after = _winner(search, judge, built, goal == "ripple")
    unit = linkage.units.force if joint else linkage.drives.effort_unit(drive)
    warnings = _cautions(winner, after, before, case=case, at=at, friction=friction)
    warnings += ["the start does not keep every demand"] * bool(before and not before.keeps_demands)
    warnings += ["no parameter changes the peak"] * (
        len({round(search.rank(each), 9) for each in search.tried.values()}) == 1
    )
    touches = [
        f"{name} is at its {'most' if part > 0.5 else 'least'}"
        for name, part in zip(ranges, place, strict=True)
        if abs(part - 0.5) > 0.499
    ]
    touches += [key for key, part in search.design(place).excess.items() if part > -1e-3]
    return Optimum(
        mechanism=winner,
        start=mechanism,
        goal=goal,
        unit=unit,
        parameters={name: winner.parameters[name] for name in ranges},
        peak=after.peak,
        before=before.peak if before else None,
        touches=tuple(touches),
        sensitivity={
            name: _sensitivity(search, place, axis) for name, axis in zip(ranges, np.eye(len(ranges)), strict=True)
        },
        floor=_floor(after.sweep) if goal == "effort" and after.sweep.drive == drive else None,
        warnings=tuple(warnings),
        sweeps=(after.sweep, *([before.sweep] if before else [])),
    )


def _winner(
    search: Search, judge: Judge, built: Callable[[np.ndarray, int], Mechanism], ripple: bool
) -> tuple[np.ndarray, Mechanism, _Proof]:
    """The best design that ordinary sweeps confirm, with figures as round as will do."""
    ranked = [(place, design) for place, design in search.ranked() if not (design.fault or design.missed)]
    for index in (2**power - 1 for power in range(len(ranked).bit_length())):
        place, design = ranked[index]
        for digits in (4, 5, 7, 13):
            with suppress(InputError):
                rounded = judge(winner := built(place, digits))
                if rounded.fault or rounded.missed or search.peak(rounded) > search.peak(design) * (1 + 2e-4):
                    continue
                if (proof := _prove(judge, winner, ripple)) and proof.keeps_demands:
                    return place, winner, proof
    raise NoAnswerError(
        "the best designs fail their check by a sweep; narrow the ranges" if ranked else _in_the_way(search)
    )


def _sensitivity(search: Search, place: np.ndarray, axis: np.ndarray) -> tuple[float | None, float | None]:
    def change(moved: np.ndarray) -> float | None:
        design = search.design(moved)
        outside = abs(moved - 0.5).max() > 0.5 + 1e-9
        return None if outside or design.fault else search.peak(design) - search.peak(search.design(place))

    return change(place - 0.01 * axis), change(place + 0.01 * axis)
