"""What `capacity` has found, and its load charts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.capacity.best_pose import BestPose, best_pose
from linkstat.analysis.capacity.edges import Growing, chart_factors
from linkstat.analysis.capacity.window import Edge, Window
from linkstat.analysis.judge.cautions import unchecked_in_words
from linkstat.analysis.judge.checks import Check, PoseCheck
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.ranges import without_range
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import as_limit, pose_in_words, where
from linkstat.analysis.options import Strokes
from linkstat.analysis.sizes import with_inertia
from linkstat.analysis.solve.solution import Solution
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.words import amount, listed

_CHART_LINES, _CHART_POSES = 21, 61


def unchecked_of(situations: Situations, findings: Sequence[Finding], at: Strokes | None) -> list[str]:
    unmoved = [f'the other poses of {key}: give its drive a "range"' for key in without_range(situations.given, at)]
    return [*unmoved, *unchecked_in_words(situations, [each for each in findings if not each.check.is_steel])]


class Chart(NamedTuple):
    """A row for each stroke of the second drive: the capacity, the index of its check, and where the load then acts."""

    strokes: np.ndarray
    capacity: np.ndarray
    bound: np.ndarray
    places: np.ndarray


class LimitedBy(NamedTuple):
    """`joint` is None if the `part` is a link or a spring."""

    joint: str | None
    by: str
    part: str

    @classmethod
    def of(cls, check: Check) -> "LimitedBy":
        return cls(check.part if check.table == "joints" else None, check.by.value, check.part)


@dataclass(frozen=True, repr=False, kw_only=True)
class Capacity:
    """What `capacity` returns, in the file's units.

    Attributes:
        capacity: the largest size of the `load`, in the way in which it acts; zero if no size passes.
        least: the smallest size that passes, mostly zero; None if none does.
        at: the drives' strokes in the pose that binds.
        greatest, greatest_at: the capacity in the best pose, or None if nothing bounds it there; and that pose.
        limited_by: its `part`, also as `joint` if it is one; and `by`, the kind of check.
        unchecked: what could not be checked, each with what it needs. For the steel, see `warnings`.
        solution: the forces in that pose, under that load.

    >>> linkstat.capacity("front-loader", "Q").limited_by.by
    'buckling'
    """

    mechanism: Mechanism
    load: str
    unit: str
    unchecked: tuple[str, ...]
    # In words, the checks that fail under any load.
    failures: tuple[str, ...]
    warnings: tuple[str, ...]
    solution: Solution
    # Under the load at the size `reference`, of which the window's edges are multiples.
    situations: Situations
    reference: float
    window: Window
    bounds: Sequence[PoseCheck]

    def __repr__(self) -> str:
        return f"<Capacity of {self.mechanism.name!r}: {self.load} = {amount(self.capacity, self.unit)}>"

    @property
    def capacity(self) -> float:
        """The largest size that passes."""
        return self.window.most.factor * self.reference

    @property
    def least(self) -> float | None:
        """The smallest size that passes."""
        return self.window.least.factor * self.reference if self.capacity else None

    @property
    def binding(self) -> Check:
        assert self.window.most.check is not None
        return self.window.most.check

    @property
    def limited_by(self) -> LimitedBy:
        """The check that reaches its limit first."""
        return LimitedBy.of(self.binding)

    @property
    def at(self) -> Mapping[str, float]:
        """The leading drives' strokes where it does."""
        return self.window.most.situation.at if self.window.most.situation else {}

    @cached_property
    def _best(self) -> BestPose:
        worst = BestPose(self.window.most.factor, self.at)
        if not self.situations.moving:
            return worst
        ids = with_inertia(self.situations.linkage, [self.load])
        return max(worst, best_pose(self.situations, Growing(ids, self.bounds)), key=lambda pose: pose.factor)

    @property
    def greatest(self) -> float | None:
        """The capacity in the best pose, which is a digger's breakout force. None if nothing bounds it there."""
        return self._best.factor * self.reference if self._best.factor < math.inf else None

    @property
    def greatest_at(self) -> Mapping[str, float]:
        """The leading drives' strokes in that pose."""
        return self._best.at

    def _best_in_words(self) -> list[str]:
        """Nothing, if all poses read alike."""
        size = None if self.greatest is None else amount(self.greatest, self.unit)
        if size == amount(self.capacity, self.unit):
            return []
        bound = f"it may be {size}" if size else "no check bounds it"
        return [f"In the best pose, with {pose_in_words(self.situations, self.greatest_at)}, {bound}."]

    def _limit_in_words(self, edge: Edge) -> str:
        assert edge.check is not None
        return as_limit(edge.check) + where(self.situations, edge.situation)

    @property
    def message(self) -> str:
        """The answer in words, with all that it rests on."""
        limit = self._limit_in_words(self.window.most)
        if not self.capacity:
            return " ".join(
                [f"No size of {self.load} passes every check. In the way: {limit}.", *self._best_in_words()]
            )
        sentences = [f"{self.load} may be up to {amount(self.capacity, self.unit)}. The limit: {limit}."]
        if self.least:
            below = self._limit_in_words(self.window.least)
            sentences.append(f"It must be at least {amount(self.least, self.unit)}. Below that: {below}.")
        if self.failures:
            sentences.append(f"But whatever the load, it FAILS: {'. '.join(self.failures)}.")
        if assumes := [text.split(";")[0] for text in self.binding.assumes]:
            sentences.append(f"This assumes {listed(assumes)}.")
        return " ".join([*sentences, *self._best_in_words()])

    def _line(self, drive: str, at: Mapping[str, float], count: int) -> tuple[np.ndarray, ...]:
        situations, ids = self.situations, with_inertia(self.situations.linkage, [self.load])
        line = situations.line_along(drive, at)
        loaded = [each for each in situations.conditions if self.load not in each.without]
        batches = [poses for each in loaded if (poses := situations.sampled(line, each, count))]
        growing = Growing(ids, self.bounds)
        each = [chart_factors(poses, growing, self.window.least.factor) for poses in batches]
        factors, bounds = np.array(each).swapaxes(0, 1)
        least, column = np.nan_to_num(factors, nan=np.inf).argmin(axis=0), np.arange(count)
        place = next(load.at for load in batches[0].loads if load.id == self.load)
        return (
            batches[0].stroke_of(drive),
            factors[least, column] * self.reference,
            bounds[least, column].astype(int),
            np.broadcast_to(place, count),
        )

    def along(self, drive: str) -> Chart:
        """Over one drive's range, through the pose that binds."""
        return Chart(*self._line(drive, self.at, 3 * _CHART_POSES))

    def over_reach(self) -> Chart:
        """Over the ranges of the first two drives."""
        first, second = self.situations.moving[:2]
        strokes = np.linspace(*self.situations.ranges[second], _CHART_LINES)
        lines = [self._line(first, {**self.at, second: stroke}, _CHART_POSES) for stroke in strokes]
        return Chart(*map(np.array, zip(*lines, strict=True)))

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat capacity --json` prints."""
        situation = self.window.most.situation
        return as_json(
            {
                "status": "ok" if self.capacity else "no-answer",
                "message": self.message,
                "units": self.mechanism.units.to_dict(),
                "load": self.load,
                "capacity": self.capacity,
                "least": self.least,
                "greatest": self.greatest,
                "greatest_at": dict(self.greatest_at),
                **(situation.to_dict() if situation else {"at": {}}),
                "limited_by": self.limited_by._asdict(),
                "assumes": self.binding.assumes,
                "unchecked": self.unchecked,
                "warnings": self.warnings,
            }
        )
