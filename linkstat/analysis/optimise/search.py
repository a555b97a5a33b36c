"""A seeded global search over the unit cube, and then a local one that keeps the demands."""

from collections.abc import Callable
from typing import Any

import numpy as np

from linkstat.analysis.optimise.designs import Design

_MEMBERS, _GENERATIONS, _POLISH = 12, 24, 40
# Designs are ranked in bands: first those that keep every demand, then those that miss one, then those with a fault.
_MISSES, _FAULTY = 1e3, 1e6
# Polishing aims this far inside each demand, since it may end a little outside its constraints.
_SPARE = 2e-7
# Peaks are ranked by their logarithm down to this part of the scale, so that a peak of 0 has a rank too.
_SMALL_PEAK = 1e-3
# Polishing stops at a gain that no printed figure would show.
_POLISHED = 1e-9
# Slopes are taken over this part of a range: short, yet well above the rounding of a peak.
_SLOPE_STEP = 1e-6


class Search:
    """`tried` holds every design, by its place in the cube."""

    def __init__(
        self,
        design_at: Callable[[np.ndarray], Design],
        count: int,
        ripple: bool,
        progress: Callable[[int, int], object],
    ) -> None:
        self._design_at, self._count, self._ripple, self._progress = design_at, count, ripple, progress
        self._members = max(_MEMBERS, 24 // count)
        self._most = self._members * count * (_GENERATIONS + 1) + _POLISH * (count + 2)
        self._scale = 0.0
        self.tried: dict[tuple[float, ...], Design] = {}

    def design(self, place: np.ndarray) -> Design:
        key = tuple(map(float, place.clip(0, 1)))
        if key not in self.tried:
            self.tried[key] = self._design_at(np.array(key))
            self._progress(min(len(self.tried), self._most), self._most)
        return self.tried[key]

    def peak(self, design: Design) -> float:
        return float(np.ptp(design.curve) if self._ripple else abs(design.curve).max())

    def rank(self, design: Design) -> float:
        if design.fault:
            return _FAULTY
        self._scale = self._scale or self.peak(design)
        if design.missed:
            return _MISSES * (1 + min(design.missed, 100))
        return float(np.log1p(self.peak(design) / (_SMALL_PEAK * self._scale or 1)))

    def ranked(self) -> list[tuple[np.ndarray, Design]]:
        return [(np.array(key), each) for key, each in sorted(self.tried.items(), key=lambda item: self.rank(item[1]))]

    def _polish(self, start: np.ndarray, first: Design) -> None:
        """The goal is a maximum over poses, and so has corners. Bounded from above and below, it has none."""
        from scipy.optimize import minimize

        scale = self.peak(first) or 1.0

        def room(values: np.ndarray) -> np.ndarray:
            design, (top, bottom) = self.design(values[:-2]), values[-2:]
            if design.fault or design.curve.shape != first.curve.shape:
                return -np.ones(2 * len(first.curve) + len(first.excess))
            demands = [-design.excess.get(key, 0.0) - _SPARE for key in first.excess]
            return np.concatenate(
                [top - design.curve / scale, design.curve / scale - (bottom if self._ripple else -top), demands]
            )

        weights = np.append(np.zeros(self._count), [1.0, -1.0 * self._ripple])
        ends = [first.curve.max(), first.curve.min()] if self._ripple else [scale, 0.0]
        minimize(
            lambda values: weights @ values,
            np.append(start, np.array(ends) / scale),
            jac=lambda _: weights,
            method="SLSQP",
            bounds=[(0, 1)] * self._count + [(None, None)] * 2,
            constraints={"type": "ineq", "fun": room},
            options={"maxiter": _POLISH, "ftol": _POLISHED, "eps": _SLOPE_STEP},
        )

    def run(self, start: np.ndarray, seed: int) -> None:
        from scipy.optimize import differential_evolution

        def settled(intermediate_result: Any) -> bool:
            ranks = intermediate_result.population_energies
            return bool(ranks.max() < _MISSES and np.ptp(ranks) < 0.01)

        differential_evolution(
            lambda place: self.rank(self.design(place)),
            [(0, 1)] * self._count,
            strategy="randtobest1bin",
            maxiter=_GENERATIONS,
            popsize=self._members,
            seed=seed,
            x0=start.clip(0, 1),
            polish=False,
            tol=0,
            atol=-1,
            callback=settled,
        )
        place, best = self.ranked()[0]
        if not best.fault:
            self._polish(place, best)
