"""`capacity`: how large a load may be, in every pose of every drive's range."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.capacity.bounds import Bound, bounds_of, unknown_bounds
from linkstat.analysis.capacity.search import factors_of, largest_factor
from linkstat.analysis.envelope import Envelope, Ranges, Standstill, ranges_of
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of, strokes_of
from linkstat.analysis.sizes import at_unit_size, pick_load, with_inertia
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.errors import InputError, NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.words import amount

_CHART_LINES, _CHART_POSES = 21, 61


class Chart(NamedTuple):
    """A row for each stroke of the second drive: the capacity, the index of its bound, and where the load then acts."""

    strokes: np.ndarray
    capacity: np.ndarray
    bound: np.ndarray
    places: np.ndarray


@dataclass(frozen=True, repr=False)
class Capacity:
    """What `capacity` returns, in the file's units.

    Attributes:
        capacity: the largest size of the `load`; zero if no size passes.
        at: the drives' strokes in the pose that binds.
        limited_by: its `joint`, and `by`: pressure, buckling, rating, lifts or slack.
        unchecked: what could not be checked, each with what it needs.
        solution: the forces in that pose, under that load.

    >>> linkstat.capacity("front-loader", "Q").limited_by.by
    'buckling'
    """

    mechanism: Mechanism
    load: str
    capacity: float
    unit: str
    at: Mapping[str, float]
    limited_by: Bound
    unchecked: tuple[str, ...]
    warnings: tuple[str, ...]
    solution: Solution
    # Under the load at the size `reference`.
    envelope: Envelope
    reference: float
    bounds: Sequence[Bound]

    def __repr__(self) -> str:
        return f"<Capacity of {self.mechanism.name!r}: {self.load} = {amount(self.capacity, self.unit)}>"

    @property
    def message(self) -> str:
        where = f", with {self.envelope.in_words(self.at)}" if self.at else ""
        if not self.capacity:
            return f"No size of {self.load} passes every check. In the way: {self.limited_by.in_words}{where}."
        return (
            f"{self.load} may be up to {amount(self.capacity, self.unit)}. The limit: "
            f"{self.limited_by.in_words}{where}."
        )

    def _line(self, drive: str, at: Mapping[str, float], count: int) -> tuple[np.ndarray, ...]:
        swept, ids = self.envelope.sweep(drive, at, count), with_inertia(self.envelope.linkage, [self.load])
        each = (swept.run.evaluate(swept.stroke, slip) for slip in self.envelope.slips)
        factors, bounds = np.array([factors_of(poses, ids, self.bounds) for poses in each]).swapaxes(0, 1)
        least, column = np.nan_to_num(factors, nan=np.inf).argmin(axis=0), np.arange(count)
        place = next(load.at for load in swept.linkage.applied(swept.poses.frames) if load.id == self.load)
        return (
            swept.stroke,
            factors[least, column] * self.reference,
            bounds[least, column].astype(int),
            place + 0 * column,
        )

    def along(self, drive: str) -> Chart:
        """Over one drive's range, through the pose that binds."""
        return Chart(*self._line(drive, self.at, 3 * _CHART_POSES))

    def over_reach(self) -> Chart:
        """Over the ranges of the first two drives."""
        first, second = self.envelope.moving[:2]
        strokes = np.linspace(*self.envelope.ranges[second], _CHART_LINES)
        lines = [self._line(first, {**self.at, second: stroke}, _CHART_POSES) for stroke in strokes]
        return Chart(*map(np.array, zip(*lines, strict=True)))

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat capacity --json` prints."""
        return as_json(
            {
                "status": "ok" if self.capacity else "no-answer",
                "message": self.message,
                "units": self.mechanism.units.to_dict(),
                "load": self.load,
                "capacity": self.capacity,
                "at": self.at,
                "limited_by": {"joint": self.limited_by.joint, "by": self.limited_by.by},
                "unchecked": self.unchecked,
                "warnings": self.warnings,
            }
        )


def _unmoved(linkage: Linkage, ranges: Ranges, at: Strokes | None) -> list[str]:
    held = strokes_of(linkage, at)
    return [
        f'the other poses of {key}: give its drive a "range"'
        for key, (low, high) in ranges.items()
        if low == high and key not in held
    ]


def _unrated(linkage: Linkage) -> list[str]:
    return [
        f'the effort of {key}: give its drive a "rating"'
        for key, drive in linkage.drives.items()
        if not (drive.rating or drive.cylinder or linkage.joints[key].rating)
    ]


def capacity(
    mechanism: MechanismLike,
    load: str | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
) -> Capacity:
    """How large a load may be in every pose of every drive's range, with the other loads as they are.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        load: its id, or a link's for that link's weight; by default, the only one.
        case, at: one load case; and drives that stand still at these strokes.
        friction: count the joints' friction too, for travel either way.

    Returns a Capacity. Raises NoAnswerError if nothing bounds the load, or a pose in the ranges has no forces.

    >>> round(linkstat.capacity("front-loader", "Q").capacity)
    20408
    """
    mechanism = mechanism_of(mechanism)
    given, case = mechanism.linkage, mechanism.linkage.pick_case(case)
    key, ranges = pick_load(given, load, case), ranges_of(given, at)
    if friction and not ranges:
        raise InputError("friction needs a drive that moves; ask `hold` whether friction holds a structure")
    linkage, unit = at_unit_size(given, key, given.drawn.frames)
    sizes = [
        next(each.size(given.size) for each in own.applied(own.drawn.frames) if each.id == key)
        for own in (given, linkage)
    ]
    # The search starts from the load as given, unless that is a mere token.
    reference = float(sizes[0] if sizes[0] * given.units.newtons > 10 else 1000 / given.units.newtons) / sizes[1]
    scaled = Mechanism(linkage.scaled([key], reference), source=mechanism.source)
    envelope = Envelope(scaled, ranges, case, friction) if ranges else Standstill(scaled, case)
    if envelope.fault:
        raise NoAnswerError(f"{key} has no capacity. {envelope.fault}")
    bounds, unchecked = bounds_of(linkage, {})
    unchecked += [*_unmoved(given, ranges, at), *_unrated(linkage), *unknown_bounds(envelope, bounds)]
    largest = largest_factor(envelope, with_inertia(linkage, [key]), bounds)
    if largest.bound is None or largest.factor == math.inf:
        raise NoAnswerError(
            f'nothing bounds {key}; give a joint or a drive a "rating", or a cylinder its "bore" and "pressure"'
            + "".join(f". Not checked: {each}" for each in unchecked)
        )
    loaded = envelope.scaled([key], largest.factor)
    way = largest.slip and {
        "drive": largest.slip.drive,
        "friction": "forward" if largest.slip.sense > 0 else "backward",
    }
    solution = solve(loaded.mechanism, case=case, at=largest.at, method="numeric", **way or {})
    warnings = (*loaded.warnings, *(f"not checked: {each}" for each in unchecked))
    found = (key, largest.factor * reference, unit, largest.at, largest.bound, tuple(unchecked), warnings)
    return Capacity(mechanism, *found, solution, envelope, reference, bounds)
