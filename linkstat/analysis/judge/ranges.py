"""The strokes between which each drive is judged."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from linkstat.analysis.options import Strokes, strokes_of
from linkstat.analysis.sweep import ends_of
from linkstat.errors import InputError, NoAnswerError
from linkstat.model.linkage import Linkage
from linkstat.numeric.poses.jobs import own_range
from linkstat.units import Quantity

# By leading drive, its least and its greatest stroke. One that stands still has equal ends.
Ranges = dict[str, tuple[float, float]]
NEEDS_RANGE = 'give the drive a "range"'
# Strokes of each drive on a grid, by the number of drives in it.
_GRID_STEPS = {1: 13, 2: 7, 3: 4, 4: 3}
_MOST_GRID_POINTS = 128


def _given_ends(linkage: Linkage, leader: str) -> list[float]:
    """All that its own range and its followers' ask of it."""
    coupled = linkage.drives.coupled(leader)
    return [end / ratio for key, ratio in coupled.items() for end in own_range(linkage, key) or ()]


def file_range(linkage: Linkage, leader: str) -> tuple[float, float] | None:
    """For a drive that a question holds still. None if it has no range, or cannot do its job."""
    try:
        ends = _given_ends(linkage, leader)
    except NoAnswerError:
        return None
    return (min(ends), max(ends)) if ends else None


def ranges_of(
    linkage: Linkage,
    at: Strokes | None,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
) -> Ranges:
    """The drives in `at` stand there, and one without a range stands as drawn. `start` and `stop` are for `drive`."""
    held, ranges = strokes_of(linkage, at), {}
    for leader in linkage.drives.leaders:
        coupled = linkage.drives.coupled(leader)
        if drive in coupled and (start, stop) != (None, None):
            if leader in held:
                raise InputError(f"at: drive {drive} is being swept; use --from and --to for it")
            ends = [end / coupled[drive] for end in ends_of(linkage, drive, start, stop)]
        elif leader in held:
            ends = [held[leader]]
        else:
            ends = _given_ends(linkage, leader) or [0.0]
        ranges[leader] = min(ends), max(ends)
    return ranges


def without_range(linkage: Linkage, at: Strokes | None) -> list[str]:
    """The leading drives that stand as drawn only because nothing says how far they go."""
    held = strokes_of(linkage, at)
    return [key for key in linkage.drives.leaders if key not in held and not _given_ends(linkage, key)]


def ranges_for_effort(linkage: Linkage, at: Strokes | None, drive: str) -> Ranges:
    """For a question about this drive's effort: if it is a crank without a range, it turns as in a sweep."""
    ranges, (leader, ratio) = ranges_of(linkage, at), linkage.drives.leader(drive)
    if linkage.drives.turns(drive) and leader in without_range(linkage, at):
        ends = [end / ratio for end in ends_of(linkage, drive, None, None)]
        ranges[leader] = min(ends), max(ends)
    return ranges


def moving_drives(ranges: Mapping[str, tuple[float, float]]) -> list[str]:
    return [key for key, (low, high) in ranges.items() if high > low]


def grid_of(ranges: Ranges) -> list[dict[str, float]]:
    """Even steps for a few drives; for many, a fixed scatter over the corners and middles of their ranges."""
    moving = moving_drives(ranges)
    if 2 ** len(moving) > _MOST_GRID_POINTS:
        parts = np.random.default_rng(0).choice([0, 0.5, 1], (_MOST_GRID_POINTS, len(moving)))
    else:
        steps = np.linspace(0, 1, _GRID_STEPS.get(len(moving), 2))
        parts = np.array(list(product(steps, repeat=len(moving))))
    still = {key: low for key, (low, _) in ranges.items()}
    return [
        still | {key: float(np.interp(part, (0, 1), ranges[key])) for key, part in zip(moving, row, strict=True)}
        for row in parts
    ]
