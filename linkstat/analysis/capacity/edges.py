"""In given poses: the factors on some loads at which a check reaches its limit."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.checks import PoseCheck
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

# Loads that may grow by this factor are bounded by nothing; and by less than its inverse, may not be there at all.
UNBOUNDED = 1e7
# Far out, the other loads are lost in rounding. So until it is near, the factor falls by this ratio at most.
_NEAR, _LONGEST_FALL = 10.0, 1000.0
# An excess below this part of the largest force is rounding.
_NOISE = 1e-13
_MOST_SECANTS, _HALVINGS = 40, 15
# Steps above a factor, each about an eighth longer than the last; and the zooms that narrow one down to rounding.
_LADDER = np.geomspace(1 / UNBOUNDED, UNBOUNDED, 281)
_ZOOMS, _ZOOM_SAMPLES = 6, 65


class Growing(NamedTuple):
    """The loads of these `ids` grow together, and these `checks` are watched."""

    ids: Collection[str]
    checks: Sequence[PoseCheck]

    def excesses(self, poses: Poses, factor: Value, strokes: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """A row for each check, in these poses or at other strokes of their run; and the largest force in each."""
        strokes = poses.stroke if strokes is None else strokes
        loaded = poses.run.evaluate(strokes, poses.slip, factors=dict.fromkeys(self.ids, factor))
        with np.errstate(all="ignore"):
            rows = [np.broadcast_to(check.excess(loaded), strokes.shape) for check in self.checks]
        return np.array(rows), loaded.largest


def last_passing(poses: Poses, growing: Growing) -> tuple[np.ndarray, np.ndarray]:
    """In each pose, the greatest factor that passes, or zero; and the index of the check that sets it.

    Where an excess is convex in the factor, secants from far above come down on its last zero.
    """
    factor, index = np.full(len(poses.stroke), UNBOUNDED), np.zeros(len(poses.stroke), int)
    above = 2 * factor
    excess_above = growing.excesses(poses, above)[0]
    with np.errstate(all="ignore"):
        for _ in range(_MOST_SECANTS):
            excess, largest = growing.excesses(poses, factor)
            fails = (excess > _NOISE * largest) & (factor > 0)
            if not fails.any():
                break
            slope = (excess_above - excess) / (above - factor)
            falls = np.where(fails, np.where(slope > 0, excess / slope, np.inf), 0.0)
            moves = fails.any(axis=0)
            index = np.where(moves, falls.argmax(axis=0), index)
            above, excess_above = np.where(moves, factor, above), np.where(moves, excess, excess_above)
            floor = np.where(factor > _NEAR, factor / _LONGEST_FALL, 0.0)
            factor = np.where(moves, np.maximum(factor - falls.max(axis=0), floor), factor)
    unknown = np.isnan(excess).all(axis=0)
    return np.where(unknown, np.nan, np.where(factor < UNBOUNDED, factor, np.inf)), index


def chart_factors(poses: Poses, growing: Growing, least: float) -> tuple[np.ndarray, np.ndarray]:
    """The same for any checks, near enough to be drawn."""
    rows = [index for index, check in enumerate(growing.checks) if check.is_convex]
    factor, index = np.full(len(poses.stroke), np.inf), np.zeros(len(poses.stroke), int)
    if rows:
        factor, own = last_passing(poses, growing._replace(checks=[growing.checks[row] for row in rows]))
        index = np.array(rows)[own]
    if len(rows) == len(growing.checks):
        return factor, index
    # Halving on a logarithmic scale, from what the convex checks allow.
    low, high = np.full(len(factor), max(least, 1 / UNBOUNDED)), np.minimum(np.nan_to_num(factor, nan=0), UNBOUNDED)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        failing = growing.excesses(poses, middle)[0] > 0
        fails = failing.any(axis=0)
        low, high = np.where(fails, low, middle), np.where(fails, middle, high)
        factor, index = np.where(fails, middle, factor), np.where(fails, failing.argmax(axis=0), index)
    return factor, index


def _failing(pose: Poses, growing: Growing, factors: np.ndarray) -> np.ndarray:
    """A row for each check, and a column for each factor."""
    return growing.excesses(pose, factors, np.repeat(pose.stroke, len(factors)))[0] > 0


def next_change(pose: Poses, growing: Growing, start: float, *, to_failing: bool) -> tuple[float, int] | None:
    """In one pose, and for any excess: where a rising factor first fails, or first passes.

    Gives the factor on the passing side, and the index of the check on the other; None if there is no such place.
    """
    factors, found = np.unique(np.concatenate([[start], start + _LADDER, start * (1 + _LADDER[_LADDER < 1])])), None
    for _ in range(_ZOOMS + 1):
        failing = _failing(pose, growing, factors)
        changed = failing.any(axis=0) == to_failing
        if not changed.any():
            break
        after = int(changed.argmax())
        before = max(after - 1, 0)
        passes, fails = (before, after) if to_failing else (after, before)
        found = float(factors[passes]), int(failing[:, fails].argmax())
        factors = np.linspace(factors[before], factors[after], _ZOOM_SAMPLES)
    return found


def first_failing_rungs(poses: Poses, growing: Growing, start: float, every: int) -> np.ndarray:
    """In each pose, roughly: the first factor above `start` that fails, or infinity."""
    rungs, count = start + _LADDER[::every], len(poses.stroke)
    excess = growing.excesses(poses, np.tile(rungs, count), np.repeat(poses.stroke, len(rungs)))[0]
    failing = (excess > 0).any(axis=0).reshape(count, len(rungs))
    return np.where(failing.any(axis=1), rungs[failing.argmax(axis=1)], np.inf)
