"""The situation in which a measure is greatest: first on a grid of lines, and then between them."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from linkstat.analysis.judge.bounded import Bounded, Cells
from linkstat.analysis.judge.conditions import Condition, Situation
from linkstat.analysis.judge.situations import Line, Situations
from linkstat.analysis.sweep.survey import Measure, Survey
from linkstat.numeric.forces.run import Poses

Key = TypeVar("Key", bound=Hashable)

# Stands for infinity while values are compared and subtracted.
_VAST = 1e100
# A lower hill is climbed too if its top on the grid is within this part of the best, since it may rise between lines.
_RIVAL = 0.1
_MOST_HILLS, _MOST_ROUNDS = 3, 10
# As parts of a range: from half a cell of the grid, down to where a smooth hill is level to a millionth.
_RIDGE_STEPS = 0.5 ** np.arange(4, 12)
# A smaller gain, over the measure's size, ends the climb; and a smaller step, over the range, gives no direction.
_NO_GAIN, _NO_STEP = 1e-10, 1e-9
# Values that differ by less than this part are equal, and the plainer situation is kept.
_TIE = 1e-12


class Extreme(NamedTuple):
    """`value` may be infinite."""

    value: float
    situation: Situation

    @property
    def at(self) -> Mapping[str, float]:
        return self.situation.at

    def beats(self, other: "Extreme", by: float = _TIE) -> bool:
        return self.value > other.value + by * min(abs(other.value), _VAST)


class _Remembered:
    """A measure that is finite wherever it is known, and is worked out once for a batch of poses."""

    def __init__(self, measure: Measure) -> None:
        self._measure = measure
        self._known: dict[int, tuple[Poses, np.ndarray]] = {}

    def __call__(self, poses: Poses) -> np.ndarray:
        if id(poses) not in self._known:
            with np.errstate(all="ignore"):
                values = np.broadcast_to(self._measure(poses), poses.stroke.shape).clip(-_VAST, _VAST)
            self._known[id(poses)] = poses, values
        return self._known[id(poses)][1]


def _peak(survey: Survey, measure: Measure) -> tuple[float, float] | None:
    """The greatest value along a line, and where. A survey finds the greatest size, so all are lifted above zero."""
    if isinstance(measure, Bounded):
        return measure.peak(survey)
    measure = _Remembered(measure)
    values = measure(survey.poses)
    if np.isnan(values).all():
        return None
    top = np.nanmax(values)
    is_level = top == np.nanmin(values)
    if is_level or survey.poses.jammed.any():
        return float(top), float(survey.poses.stroke[np.nanargmax(values)])
    floor = 0.0 if top > 0 else float(np.nanmedian(values))
    peak = survey.peaks({0: lambda poses: np.maximum(measure(poses) - floor, 0)})[0]
    assert peak.stroke is not None
    return math.inf if peak.value is None else float(peak.value + floor), peak.stroke


class _Climb:
    """Towards the greatest value of one measure, in one condition."""

    def __init__(self, situations: Situations, measure: Measure, condition: Condition) -> None:
        self._situations, self._measure, self._condition = situations, measure, condition
        self._tried: set[Line] = set()
        self.best: Extreme | None = None

    def along(self, line: Line) -> None:
        if line in self._tried:
            return
        self._tried.add(line)
        survey = self._situations.survey(line, self._condition)
        if survey is None or (peak := _peak(survey, self._measure)) is None:
            return
        value = math.inf if peak[0] >= _VAST else peak[0]
        found = Extreme(value, self._situations.situation(line, peak[1], self._condition))
        if self.best is None or found.beats(self.best):
            self.best = found

    def between_lines(self) -> None:
        """Powell's way: along each drive in turn, and then onwards in the direction that this has taken."""
        situations = self._situations
        for _ in range(_MOST_ROUNDS):
            before = self.best
            if before is None or before.value == math.inf:
                return
            for drive in sorted(situations.moving, key=lambda key: key == situations.drive):
                self.along(situations.line_along(drive, (self.best or before).at))
            best = self.best or before
            if not best.beats(before, _NO_GAIN):
                return
            steps = {key: best.at[key] - before.at[key] for key in situations.moving}
            way = {key: step for key, step in steps.items() if abs(step) > _NO_STEP * np.ptp(situations.ranges[key])}
            if len(way) > 1:
                self.along(situations.line_towards(best.at, way))

    def along_ridge(self, crossing: str) -> None:
        """A kink makes a ridge, off which any step falls. So whole lines across it are moved aside."""
        situations = self._situations
        for drive in (key for key in situations.moving if key != crossing):
            low, high = situations.ranges[drive]
            for step in (high - low) * _RIDGE_STEPS:
                before = self.best
                if before is None:
                    return
                for stroke in (max(before.at[drive] - step, low), min(before.at[drive] + step, high)):
                    self.along(situations.line_along(crossing, {**before.at, drive: stroke}))


def _hills(tops: np.ndarray, rival: float) -> list[tuple[int, int]]:
    """Of the lines' tops, a row for each condition: the highest of those that overtop their neighbours."""
    around = np.pad(tops, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_hill = (tops > around[:, :-2]) & (tops >= around[:, 2:])
    best = tops.max()
    is_rival = tops >= best - rival * abs(best) if best > -np.inf else False
    hills = [(int(row), int(column)) for row, column in np.argwhere(is_hill & is_rival)]
    return sorted(hills, key=lambda hill: -float(f"{tops[hill]:.11e}"))[:_MOST_HILLS]


def _climbs(
    situations: Situations, measure: Measure, conditions: Sequence[Condition], starts: Sequence[tuple[int, int]]
) -> Iterator[Extreme]:
    for row, column in sorted(set(starts)):
        climb = _Climb(situations, measure, conditions[row])
        climb.along(situations.lines[column])
        if len(situations.moving) > 1:
            if situations.has_ridges:
                climb.along_ridge(situations.lines[column].drive)
            climb.between_lines()
        if climb.best:
            yield climb.best


def greatest_of(
    situations: Situations,
    measures: Mapping[Key, Measure],
    conditions: Sequence[Condition] | None = None,
    *,
    rival: float = _RIVAL,
) -> dict[Key, Extreme | None]:
    """Each measure's greatest value in all situations, or in those of some conditions. None if it is nowhere known."""
    conditions = situations.conditions if conditions is None else conditions
    shape = len(conditions), len(situations.lines)
    tops = {key: np.full(shape, -np.inf) for key in measures}
    # Beside a singular pose a measure may grow without bound, however low it is on the grid.
    singular = []
    is_only_line = shape == (1, 1)
    for row, column in np.ndindex(shape):
        survey = situations.survey(situations.lines[column], conditions[row])
        if survey is None:
            continue
        if survey.singular:
            singular.append((row, column))
        for key, measure in measures.items():
            tops[key][row, column] = 0.0 if is_only_line else _top(measure, survey)
    found: dict[Key, Extreme | None] = dict.fromkeys(measures)
    for key, measure in measures.items():
        for extreme in _climbs(situations, measure, conditions, [*_hills(tops[key], rival), *singular[:_MOST_HILLS]]):
            if (best := found[key]) is None or extreme.beats(best):
                found[key] = extreme
    return found


def _top(measure: Measure, survey: Survey) -> float:
    if isinstance(measure, Bounded):
        peak = measure.peak(survey)
        return peak[0] if peak else -math.inf
    return float(np.nanmax(_Remembered(measure)(survey.poses), initial=-np.inf))


def greatest_in_any_pose(situations: Situations, measures: Sequence[Bounded]) -> Extreme | None:
    """Of all these measures. Low hills are climbed too, since what is far off on the grid may be near between lines."""
    is_free = any(travel.balance.free for _, travel in situations.travels)
    loadings = dict.fromkeys(Condition(each.without) for each in situations.conditions) if is_free else [Condition()]
    found = greatest_of(situations, dict(enumerate(measures)), list(loadings), rival=_VAST)
    best = max(filter(None, found.values()), key=lambda extreme: extreme.value, default=None)
    for measure, condition in product(measures, loadings):
        if best and best.value <= measure.limit and (line := Cells(situations, measure, condition).failing_line()):
            climb = _Climb(situations, measure, condition)
            climb.along(line)
            climb.between_lines()
            best = climb.best
    return best


def greatest(situations: Situations, measure: Measure, conditions: Sequence[Condition] | None = None) -> Extreme | None:
    return greatest_of(situations, {0: measure}, conditions)[0]


def _closeness(poses: Poses, index: int) -> np.ndarray:
    """How near a group is to a dead centre: minus the square of its Jacobian's determinant, which is zero there."""
    groups = poses.run.assembly.groups
    jacobian = groups[min(index, len(groups) - 1)].jacobian(poses.frames, poses.stroke.shape)
    return -np.linalg.det(jacobian.swapaxes(-1, -2) @ jacobian)


def explore(situations: Situations) -> None:
    """Meet every obstacle: those on the grid's lines, and a dead centre that lies between them."""
    if situations.is_explored:
        return
    situations.is_explored = True
    greatest_of(situations, {})
    run = situations.plain_run
    if run is None or len(situations.moving) < 2:
        return
    # A link that is turned or pushed by its own drive has no dead centre.
    held_by_geometry = [
        index for index, group in enumerate(run.assembly.groups) if len({each.joint for each in group.constraints}) > 1
    ]
    measures = {index: partial(_closeness, index=index) for index in held_by_geometry}
    greatest_of(situations, measures, situations.conditions[:1], rival=_VAST)
