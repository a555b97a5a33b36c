"""The peak of a measure that can be bounded between two poses, by branch and bound. No spike is too narrow for it."""

from abc import ABC, abstractmethod

import numpy as np

from linkstat.analysis.sweep.survey import Survey
from linkstat.numeric.forces.run import Poses, Run

# The first stretches span so many steps of a survey. Each round cuts those that may hold the peak into parts.
_FIRST_STEPS, _PARTS, _MOST_ROUNDS = 4, 6, 12
# A level measure leaves every stretch in doubt, so only those with the highest bounds go on.
_MOST_STRETCHES = 48


class Bounded(ABC):
    """A measure of the pose alone, whose peak is wanted to within `precision`."""

    def __init__(self, precision: float) -> None:
        self._precision = precision

    @abstractmethod
    def __call__(self, poses: Poses) -> np.ndarray:
        """Its value in each pose."""

    @abstractmethod
    def within(self, run: Run, strokes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For stretches with these three rows of starts, middles and ends: the value in the middle, and a bound."""

    def peak(self, survey: Survey) -> tuple[float, float] | None:
        """The greatest value along a line, and where."""
        run, grid = survey.poses.run, survey.poses.stroke
        cuts = np.append(grid[:-1:_FIRST_STEPS], grid[-1])
        # The line's two ends are stretches of no length.
        starts, ends = np.append(cuts[0], cuts), np.append(cuts, cuts[-1])
        best, at = -np.inf, 0.0
        for _ in range(_MOST_ROUNDS):
            middles = (starts + ends) / 2
            values, bounds = self.within(run, np.array([starts, middles, ends]))
            if np.nanmax(values, initial=-np.inf) > best:
                best, at = float(np.nanmax(values)), float(middles[np.nanargmax(values)])
            highest = np.argsort(-bounds, kind="stable")[:_MOST_STRETCHES]
            doubtful = highest[bounds[highest] > best + self._precision]
            if not doubtful.size:
                break
            cuts = np.linspace(starts[doubtful], ends[doubtful], _PARTS + 1)
            starts, ends = cuts[:-1].ravel(), cuts[1:].ravel()
        return None if best == -np.inf else (best, at)
