"""The largest factor on some loads that breaks no bound in any pose."""

import math
from collections.abc import Collection, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from linkstat.analysis.capacity.bounds import Bound
from linkstat.analysis.envelope import Envelope
from linkstat.errors import NoAnswerError
from linkstat.numeric.run import Poses, Slip
from linkstat.plane import Value
from linkstat.words import figure

# The factor is given this much short of the bound, so that rounding cannot fail a check there.
_MARGIN = 1e-8
_HUGE = 1e7


class Largest(NamedTuple):
    """`factor` is infinite if nothing binds, and zero if no size of the loads passes."""

    factor: float
    bound: Bound | None
    at: dict[str, float]
    slip: Slip | None


def _excesses(poses: Poses, ids: Collection[str], bounds: Sequence[Bound], factor: Value) -> tuple[np.ndarray, Value]:
    loaded = poses.run.evaluate(poses.stroke, poses.slip, factors=dict.fromkeys(ids, factor))
    return np.array([bound.excess(loaded) for bound in bounds]), loaded.largest


def factors_of(poses: Poses, ids: Collection[str], bounds: Sequence[Bound]) -> tuple[np.ndarray, np.ndarray]:
    """In each pose, the largest factor and the index of the bound that sets it.

    An excess is convex in the factor, and mostly straight. So secants from far above come down on its last zero.
    """
    factor, index = np.full(len(poses.stroke), _HUGE), np.zeros(len(poses.stroke), int)
    upper, (above, _) = 2 * factor, _excesses(poses, ids, bounds, 2 * factor)
    with np.errstate(all="ignore"):
        for _ in range(40):
            excess, largest = _excesses(poses, ids, bounds, factor)
            slope, broken = (above - excess) / (upper - factor), (excess > 1e-13 * largest) & (factor > 0)
            if not broken.any():
                break
            zeros = np.where(broken, np.where(slope > 0, factor - excess / slope, 0), np.inf)
            moved = broken.any(axis=0)
            index = np.where(moved, zeros.argmin(axis=0), index)
            upper, above = np.where(moved, factor, upper), np.where(moved, excess, above)
            # A long step is lost in rounding, so it stops a little short, and the next one is exact.
            factor = np.where(moved, np.maximum(zeros.min(axis=0) + 1e-7 * factor * (factor == _HUGE), 0), factor)
    return np.where(np.isnan(excess).all(axis=0), np.nan, np.where(factor < _HUGE, factor, np.inf)), index


def _least(envelope: Envelope, ids: Collection[str], bounds: Sequence[Bound]) -> Largest:
    worst = envelope.greatest(lambda poses: 1 / np.maximum(factors_of(poses, ids, bounds)[0], 1e-100))
    if worst is None or worst.value == 0:
        return Largest(math.inf, None, {}, None)
    index = factors_of(envelope.poses_at(worst.at, worst.slip), ids, bounds)[1][0]
    return Largest((1 - _MARGIN) / worst.value if worst.value < 1e50 else 0.0, bounds[index], worst.at, worst.slip)


def largest_factor(envelope: Envelope, ids: Collection[str], bounds: Sequence[Bound]) -> Largest:
    """Checked by ordinary sweeps of the mechanism under the loads that it names."""
    found = _least(envelope, ids, bounds) if bounds else Largest(math.inf, None, {}, None)
    for _ in range(30):
        if not 0 < found.factor < math.inf:
            return found
        loaded = envelope.scaled(ids, found.factor)
        if loaded.fault:
            raise NoAnswerError(
                f"the largest load cannot be found: at {figure(found.factor)} times the load, it fails. {loaded.fault}"
            )
        if not any(swept.travel.follows for swept in loaded.sweeps):
            break
        again = _least(loaded, ids, bounds)  # free motions take other poses under other loads
        if abs(again.factor - 1) < _MARGIN / 2:
            break
        found = again._replace(factor=found.factor * again.factor)
    broken = loaded.greatest(lambda poses: reduce(np.fmax, (bound.excess(poses) for bound in bounds)))
    if broken and broken.value > 0:  # one pose needs more load than another one bears
        poses = loaded.poses_at(broken.at, broken.slip)
        return Largest(0.0, max(bounds, key=lambda bound: np.nan_to_num(bound.excess(poses)[0], nan=-1)), *broken[1:])
    return found
