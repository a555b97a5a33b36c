"""The judge's verdicts over one parameter's range, taken more closely wherever they may change."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.findings import Finding, judge, worst_of
from linkstat.analysis.judge.gaps import Gap
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import as_limit, obstacle_in_words, where
from linkstat.errors import LinkstatError
from linkstat.mechanism import Mechanism

_STEPS = 32
# Parts of the range. A value this near to each end shows which way a curve leaves it.
_BESIDE_END = 1e-3
# An edge is found to the first, and the top of a hill to the second.
_EDGE, _TOP = 1e-8, 1e-5
# A hill that rises by less than this part is the noise of the judge's own search.
_LEVEL = 1e-6
# Root finders need finite values, and beyond this utilisation it does not matter how badly it fails.
_WORST = 1e3
# And they must not stop at a utilisation of exactly 1, which may be level.
_LEAST_EXCESS = 1e-12


@dataclass(frozen=True, kw_only=True)
class Trial:
    """At one value. `fault` says why it has no verdict, or why some of its situations have no forces."""

    findings: Sequence[Finding] = ()
    fault: str = ""
    # The gravest failure, in words.
    failure: str = ""

    @cached_property
    def failed(self) -> Finding | None:
        failures = [each for each in self.findings if each.passed is False]
        return worst_of(failures) if failures else None

    @property
    def passes(self) -> bool:
        return not (self.failed or self.fault)

    @cached_property
    def utilisations(self) -> Mapping[Hashable, float]:
        """By the checks' keys. A gap's own is flat in places, so one with a slope stands in for it."""
        found: dict[Hashable, float] = {}
        for each in self.findings:
            if isinstance(each.check, Gap) and each.value is not None:
                found[each.check.key, each.check.other, each.check.gap] = min(
                    1 + each.check.shortfall(each.value), _WORST
                )
            elif each.utilisation is not None:
                found[each.check.key] = max(found.get(each.check.key, 0.0), min(each.utilisation, _WORST))
        return found

    @property
    def excess(self) -> float:
        """Above zero just where it does not pass."""
        excess = max(self.utilisations.values(), default=0.0) - 1
        if self.passes:
            return min(excess, -_LEAST_EXCESS)
        return excess if excess > 0 else _WORST


class Trials:
    """`made` holds every trial so far, by value."""

    def __init__(self, mechanism: Mechanism, name: str, situations_of: Callable[[Mechanism], Situations]) -> None:
        self._mechanism, self._name, self._situations_of = mechanism, name, situations_of
        self._low, self._high = mechanism.parameter_ranges[name]
        self._width = self._high - self._low
        self.made: dict[float, Trial] = {}

    def mechanism_at(self, value: float) -> Mechanism:
        return self._mechanism.with_parameters(**{self._name: value})

    def judged(self, value: float) -> tuple[Situations, list[Finding]]:
        situations = self._situations_of(self.mechanism_at(value))
        return situations, judge(situations, checks_of(situations))

    def _trial(self, value: float) -> Trial:
        try:
            situations, findings = self.judged(value)
        except LinkstatError as error:
            return Trial(fault=str(error))
        fault = obstacle_in_words(situations, situations.obstacles[0]) if situations.obstacles else ""
        worst = worst_of(findings)
        failure = as_limit(worst.check) + where(situations, worst.situation) if worst.passed is False else ""
        return Trial(findings=findings, fault=fault, failure=failure)

    def at(self, value: float) -> Trial:
        value = float(value)
        if value not in self.made:
            self.made[value] = self._trial(value)
        return self.made[value]

    def _climb(self, grid: Sequence[float], height: Callable[[float], float], *, passing: bool) -> None:
        """Each hill that has the one verdict on the grid may have the other at its top."""
        from scipy.optimize import minimize_scalar

        for before, middle, after in zip(grid, grid[1:], grid[2:], strict=False):
            lower, higher = sorted([height(before), height(after)])
            top = height(middle)
            if self.at(middle).passes == passing and top >= higher and top - lower > _LEVEL * max(abs(top), 1):
                options = {"xatol": _TOP * self._width}
                minimize_scalar(lambda value: -height(value), bounds=(before, after), options=options)

    def _utilisation(self, key: Hashable) -> Callable[[float], float]:
        return lambda value: self.at(value).utilisations.get(key, 0.0)

    def _open_edges(self) -> list[tuple[float, float]]:
        steps = [(low, high) for low, high in pairwise(sorted(self.made)) if high - low > 2 * _EDGE * self._width]
        return [(low, high) for low, high in steps if self.at(low).passes != self.at(high).passes]

    def search(self, given: float) -> None:
        """Afterwards, wherever the verdict changes, a passing and a failing trial lie side by side."""
        from scipy.optimize import brentq

        parts = sorted([*np.linspace(0, 1, _STEPS + 1), _BESIDE_END, 1 - _BESIDE_END])
        grid = [float(value) for value in np.interp(parts, (0, 1), (self._low, self._high))]
        if self._low < given < self._high:
            self.at(given)
        for key in dict.fromkeys(key for value in grid for key in self.at(value).utilisations):
            self._climb(grid, self._utilisation(key), passing=True)
        self._climb(grid, lambda value: -self.at(value).excess, passing=False)
        for low, high in self._open_edges():
            brentq(lambda value: self.at(value).excess, low, high, xtol=_EDGE * self._width, disp=False)
