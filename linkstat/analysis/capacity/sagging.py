"""The factors between which the checks of the pose alone pass, where the loads move a free motion."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.checks import Check
from linkstat.analysis.judge.findings import Finding, judge, worst_of
from linkstat.analysis.judge.situations import Situations

# Each factor needs a judgement of its own, so the rungs are few.
_RUNGS = (0.0, *np.geomspace(2.0**-10, 2.0**20, 31).tolist())
# An edge is narrowed down to this part of its factor.
_PRECISION = 1e-8
_MOST_HALVINGS = 60


class Limit(NamedTuple):
    """The last factor that passes, and what fails just beyond it."""

    factor: float
    failure: Finding | None = None


def _edge(failure_at: Callable[[float], Finding | None], passing: float, failing: float) -> Limit:
    for _ in range(_MOST_HALVINGS):
        if abs(failing - passing) <= _PRECISION * passing:
            break
        middle = (passing + failing) / 2
        if failure_at(middle):
            failing = middle
        else:
            passing = middle
    return Limit(passing, failure_at(failing))


def sagging_limits(situations: Situations, ids: Collection[str], checks: Sequence[Check]) -> tuple[Limit, Limit]:
    """The least factor and the greatest. The least is infinite if none that was tried passes."""

    @cache
    def failure_at(factor: float) -> Finding | None:
        findings = judge(situations.scaled(ids, factor), checks)
        failed = [each for each in findings if each.passed is not True and (each.check in checks or each.obstacle)]
        return worst_of(failed) if failed else None

    first = next((index for index, factor in enumerate(_RUNGS) if not failure_at(factor)), None)
    if first is None:
        return Limit(math.inf, failure_at(1.0)), Limit(0.0)
    least = _edge(failure_at, _RUNGS[first], _RUNGS[first - 1]) if first else Limit(0.0)
    for passing, factor in pairwise(_RUNGS[first:]):
        if failure_at(factor):
            return least, _edge(failure_at, passing, factor)
    return least, Limit(math.inf)
