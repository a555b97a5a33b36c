"""`capacity` scales one load until a check reaches its limit."""

import math
from collections.abc import Sequence
from typing import overload

from linkstat.analysis.capacity.passing import PassingRange, passing_range
from linkstat.analysis.capacity.result import Capacity, unchecked_of
from linkstat.analysis.capacity.window import scalable, window_of
from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.cautions import cautions, unchecked_in_words
from linkstat.analysis.judge.findings import Finding, judge
from linkstat.analysis.judge.forces import solution_in
from linkstat.analysis.judge.ranges import ranges_of
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.judge.wording import failure_in_words
from linkstat.analysis.options import MechanismLike, Strokes, check_friction, left_out_warnings, mechanism_of
from linkstat.analysis.sizes import at_unit_size, pick_load, with_inertia
from linkstat.errors import InputError, NoAnswerError
from linkstat.model.linkage import Linkage

# In newtons. The search starts from the load as given, unless that is a mere token.
_TOKEN, _USUAL = 10.0, 1000.0


def _at_reference_size(given: Linkage, key: str) -> tuple[Linkage, float, str]:
    """With the load at a size from which to search; that size, and its unit."""
    linkage, unit = at_unit_size(given, key, given.drawn.frames)
    as_given, of_one = (
        next(float(each.size(given.size)) for each in own.applied(own.drawn.frames) if each.id == key)
        for own in (given.as_written, linkage.as_written)
    )
    newtons = given.units.newtons
    reference = (as_given if as_given * newtons > _TOKEN else _USUAL / newtons) / of_one
    return linkage.scaled([key], reference), reference, unit


def _failures_under_any_load(situations: Situations, findings: Sequence[Finding]) -> tuple[str, ...]:
    bounds = scalable([each.check for each in findings])
    failed = [each for each in findings if each.passed is False and each.check not in bounds]
    return tuple(failure_in_words(situations, each) for each in failed)


@overload
def capacity(
    mechanism: MechanismLike,
    load: str | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    parameter: None = None,
) -> Capacity: ...


@overload
def capacity(
    mechanism: MechanismLike,
    load: str | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    parameter: str,
) -> PassingRange: ...


def capacity(
    mechanism: MechanismLike,
    load: str | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    parameter: str | None = None,
) -> Capacity | PassingRange:
    """How large a load may be in every situation that `check` tries, with the other loads as they are.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        load: its id, or a link's for that link's weight; by default, the only one.
        case, at: one load case; and drives that stand still at these strokes.
        friction: count the joints' friction too: for travel either way, and where the machine stands by it.
        parameter: in place of a load; the part of its range that passes is then from `least` to `capacity`.

    Returns a Capacity. Raises NoAnswerError if nothing bounds the load, or a pose in the ranges has no forces.

    >>> round(linkstat.capacity("front-loader", "Q").capacity)
    20408
    """
    mechanism = mechanism_of(mechanism)
    if parameter is not None:
        if load is not None:
            raise InputError("capacity varies a load or a parameter, not both; leave one out")
        return passing_range(mechanism, parameter, case=case, at=at, friction=friction)
    given, case = mechanism.linkage, mechanism.linkage.pick_case(case)
    key = pick_load(given, load, case)
    if friction:
        check_friction(given)
    linkage, reference, unit = _at_reference_size(given, key)
    situations = Situations(linkage, Scope(ranges=ranges_of(given, at), case=case, friction=friction))
    checks = checks_of(situations)
    try:
        window = window_of(situations, with_inertia(linkage, [key]), checks)
    except NoAnswerError as error:
        raise NoAnswerError(f"{key} has no capacity. {error}") from None
    if window.most.factor == math.inf:
        findings = judge(situations, checks)
        unchecked = unchecked_of(situations, findings, at)
        raise NoAnswerError(
            f'nothing bounds {key}; give a joint or a drive a "rating", or a cylinder its "bore" and "pressure"'
            + "".join(
                f". But whatever the load, it FAILS: {each}" for each in _failures_under_any_load(situations, findings)
            )
            + "".join(f". Not checked: {each}" for each in unchecked)
        )
    assert window.most.situation is not None
    unchecked = unchecked_of(window.loaded, window.findings, at)
    warnings = [*cautions(window.loaded), *left_out_warnings(given, case)]
    steel = unchecked_in_words(window.loaded, [each for each in window.findings if each.check.is_steel])
    loaded = window.loaded if window.most.factor else situations.scaled([key], 0.0)
    return Capacity(
        mechanism=mechanism,
        load=key,
        unit=unit,
        unchecked=tuple(unchecked),
        failures=_failures_under_any_load(window.loaded, window.findings),
        warnings=(*warnings, *(f"not checked: {each}" for each in (*unchecked, *steel))),
        solution=solution_in(loaded, window.most.situation, mechanism),
        situations=situations,
        reference=reference,
        window=window,
        bounds=scalable(checks),
    )
