"""The pose in which a load may be greatest. In each pose, the worst of its conditions counts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstat.analysis.capacity.edges import Growing, chart_factors
from linkstat.analysis.capacity.window import window_of
from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.conditions import Condition
from linkstat.analysis.judge.situations import Line, Situations
from linkstat.errors import NoAnswerError

_SAMPLES, _MOST_HILLS = 65, 3
# Each zoom narrows a step 32 times. The last search goes deep enough to tell a peak from a run to infinity.
_ZOOMS, _LAST_ZOOMS = 1, 5
# Across the lines, a stroke is found to this part of its range, in about so many halvings of the grid's step.
_FINEST_STEP, _FIRST_STEP = 1e-3, 1 / 24


class BestPose(NamedTuple):
    """`factor` is infinite if nothing bounds the load there."""

    factor: float
    at: Mapping[str, float]


def _factor(pose: BestPose) -> float:
    return pose.factor


class _Search(NamedTuple):
    situations: Situations
    growing: Growing

    def _factors(self, line: Line, along: np.ndarray) -> np.ndarray:
        """Zero in a pose that has no forces."""
        least = np.full(along.size, np.inf)
        for condition in self.situations.conditions:
            run = self.situations.run(line, condition)
            if run is None:
                return np.zeros(along.shape)
            poses = run.evaluate(along.ravel(), condition.slip)
            if condition.without.isdisjoint(self.growing.ids):
                least = np.minimum(least, chart_factors(poses, self.growing, 0.0)[0])
            else:
                least[(self.growing.excesses(poses, 0.0)[0] > 0).any(axis=0)] = 0.0
        return np.where(np.isnan(least), 0.0, least).reshape(along.shape)

    def along(self, line: Line, zooms: int) -> BestPose:
        along = np.linspace(*line.ends, _SAMPLES)
        factors = self._factors(line, along)
        around = np.pad(factors, 1, constant_values=-1)
        hills = np.flatnonzero((factors > around[:-2]) & (factors >= around[2:]))
        hills = hills[np.argsort(-factors[hills])[:_MOST_HILLS]]
        tops, heights, step = along[hills], factors[hills], along[1] - along[0]
        for _ in range(zooms):
            near = (tops[:, None] + np.linspace(-step, step, _SAMPLES)).clip(*line.ends)
            factors = self._factors(line, near)
            tops, heights = near[np.arange(len(near)), factors.argmax(axis=1)], factors.max(axis=1)
            step *= 2 / (_SAMPLES - 1)
        situation = self.situations.situation(line, tops[heights.argmax()], Condition())
        return BestPose(float(heights.max()), situation.at)

    def through(self, at: Mapping[str, float], zooms: int) -> BestPose:
        return self.along(self.situations.line_along(self.situations.drive or "", at), zooms)

    def across(self, best: BestPose, drive: str) -> BestPose:
        """Each trial searches its whole line, since the best pose often lies on a ridge where two checks meet."""
        low, high = self.situations.ranges[drive]
        step = _FIRST_STEP
        while step > _FINEST_STEP and best.factor < math.inf:
            strokes = [best.at[drive] + sense * step * (high - low) for sense in (1, -1)]
            beside = [self.through({**best.at, drive: each}, _ZOOMS) for each in strokes if low <= each <= high]
            best = max([best, *beside], key=_factor)
            step /= 2
        return best


def _confirmed(situations: Situations, ids: Sequence[str], best: BestPose) -> BestPose:
    """By the judge, with the drives held there."""
    ranges = {key: (stroke, stroke) for key, stroke in best.at.items()}
    held = Situations(situations.given, replace(situations.scope, ranges=ranges), situations.linkage)
    try:
        return best._replace(factor=window_of(held, ids, checks_of(held)).most.factor)
    except NoAnswerError:  # a dead centre, which the stroke passes but in which no drive can be held
        return best


def best_pose(situations: Situations, growing: Growing) -> BestPose:
    """Some drive must move."""
    search = _Search(situations, growing)
    best = max((search.along(line, zooms=0) for line in situations.lines), key=_factor)
    if others := [drive for drive in situations.moving if drive != situations.drive]:
        best = search.through(best.at, _ZOOMS)
    for drive in others:
        best = search.across(best, drive)
    best = search.through(best.at, _LAST_ZOOMS)
    return _confirmed(situations, list(growing.ids), best)
