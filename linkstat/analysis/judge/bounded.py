"""The peak of a measure that can be bounded between two poses, by branch and bound. No spike is too narrow for it."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from linkstat.analysis.judge.conditions import Condition
from linkstat.analysis.judge.situations import Line, Situations
from linkstat.analysis.sweep.survey import Survey
from linkstat.numeric.forces.run import Poses, Run
from linkstat.plane import XY

# The first stretches span so many steps of a survey. Each round cuts those that may hold the peak into parts.
_FIRST_STEPS, _PARTS, _MOST_ROUNDS = 4, 6, 12
# A level measure leaves every stretch in doubt, so only those with the highest bounds go on.
_MOST_STRETCHES = 48
# So it does every cell between the lines, and each new line is costly. A cell's corners double with each drive.
_MOST_CELLS, _MOST_DRIVES = 48, 4


def _cuts(survey: Survey) -> np.ndarray:
    return np.append(survey.poses.stroke[:-1:_FIRST_STEPS], survey.poses.stroke[-1])


class Bounded(ABC):
    """A measure of the pose alone, whose peak is wanted to within `precision`. Above `limit`, its check fails."""

    def __init__(self, *, precision: float, limit: float) -> None:
        self._precision, self.limit = precision, limit

    @abstractmethod
    def __call__(self, poses: Poses) -> np.ndarray:
        """Its value in each pose."""

    @abstractmethod
    def within(self, run: Run, strokes: np.ndarray, around: Sequence[Run] = ()) -> tuple[np.ndarray, np.ndarray]:
        """For stretches with these three rows of starts, middles and ends: the value in the middle, and a bound.

        The bound also holds between the parallel runs `around` it, at the corners of a cell.
        """

    def peak(self, survey: Survey) -> tuple[float, float] | None:
        """The greatest value along a line, and where."""
        run, cuts = survey.poses.run, _cuts(survey)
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


class Cells:
    """The room between the grid's lines. A cell is a range for each drive that the lines do not sweep."""

    def __init__(self, situations: Situations, measure: Bounded, condition: Condition) -> None:
        self._situations, self._measure, self._condition = situations, measure, condition
        self._drive = situations.drive or ""
        self._across = [key for key in situations.moving if key != self._drive]
        # Those that may hold a value above the limit, the highest bound first.
        self._doubtful: list[tuple[float, tuple[XY, ...]]] = []

    def _line(self, strokes: Sequence[float]) -> Line:
        still = {key: low for key, (low, _) in self._situations.ranges.items()}
        return self._situations.line_along(self._drive, still | dict(zip(self._across, strokes, strict=True)))

    def _middle(self, cell: Sequence[XY]) -> Line:
        return self._line([(low + high) / 2 for low, high in cell])

    def _note(self, cell: tuple[XY, ...]) -> None:
        """A cell that cannot be reached all over is left out: that fails the drive's reach."""
        situations, middle = self._situations, self._middle(cell)
        survey = situations.survey(middle, self._condition)
        if survey is None:
            return
        cuts = _cuts(survey)
        runs = [situations.run(self._line(corner), self._condition) for corner in product(*cell)]
        around = [run for run in runs if run and run.travel.reaches(cuts).all()]
        if len(around) < len(runs):
            return
        strokes = np.array([cuts[:-1], (cuts[:-1] + cuts[1:]) / 2, cuts[1:]])
        bound = np.nanmax(self._measure.within(survey.poses.run, strokes, around)[1], initial=-np.inf)
        if bound > self._measure.limit:
            heapq.heappush(self._doubtful, (-float(bound), cell))

    def _first_ranges(self, drive: str) -> list[XY]:
        """Each spans two steps of the grid, so that its middle is known."""
        strokes = sorted({dict(line.origin)[drive] for line in self._situations.lines if line.drive == self._drive})
        return list(pairwise([*strokes[:-1:2], strokes[-1]]))

    def failing_line(self) -> Line | None:
        """One on which the measure passes its limit. Cells are halved for as long as they may hold one."""
        if not 1 < len(self._situations.moving) <= _MOST_DRIVES:
            return None
        for cell in product(*map(self._first_ranges, self._across)):
            self._note(cell)
        for _ in range(_MOST_CELLS // 2 ** (len(self._across) - 1)):
            if not self._doubtful:
                break
            cell = heapq.heappop(self._doubtful)[1]
            survey = self._situations.survey(self._middle(cell), self._condition)
            if survey and (peak := self._measure.peak(survey)) and peak[0] > self._measure.limit:
                return self._middle(cell)
            for half in product(*(pairwise([low, (low + high) / 2, high]) for low, high in cell)):
                self._note(half)
        return None
