"""Finds where a curve is zero, however close together its zeros lie."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from linkstat.plane import runs

Curve = Callable[[np.ndarray], np.ndarray]
# Zeros that a grid hides lie within a few cells of one that it shows, or of a dip. Those cells are split, repeatedly.
_CELLS_BESIDE, _SPLIT_INTO, _SPLITS = 3, 8, 4
_ZOOMS, _ZOOM_SAMPLES = 7, 27
# Parts of the noise: above the first a value's sign can be trusted; below the second no search would better it.
_HAS_SIGN, _EXACT = 1e-3, 1e-4
# Parts of the stroke's scale: zeros nearer than the first are one; no single zero is as flat as the second is wide.
_APART, _WIDEST_ZERO = 1e-5, 1e-2


@dataclass(frozen=True)
class Zero:
    """The effort is zero from `stroke` to `end`, which are mostly the same. `slope` is +1 where it rises through
    zero, −1 where it falls, and 0 where it only touches or stays.
    """

    stroke: float
    end: float
    slope: int


def _sizes(values: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(values), abs(values), np.inf)


def _dips(values: np.ndarray, noise: float) -> np.ndarray:
    """The samples that are nearer to zero than their neighbours, and near enough for the curve to reach it."""
    sizes = _sizes(values)
    around = np.concatenate([[np.inf], sizes, [np.inf]])
    before, after = around[:-2], around[2:]
    with np.errstate(invalid="ignore"):
        rise = np.fmax(*(np.nan_to_num(side - sizes, posinf=0) for side in (before, after)))
        return np.flatnonzero((sizes < before) & (sizes <= after) & (sizes <= rise + noise))


def _refined(curve: Curve, strokes: np.ndarray, values: np.ndarray, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """With more samples round each dip and change of sign."""
    for _ in range(_SPLITS):
        suspects = np.append(_dips(values, noise), np.flatnonzero(values[:-1] * values[1:] < 0))
        beside = np.add.outer(suspects, np.arange(-_CELLS_BESIDE, _CELLS_BESIDE))
        cells = np.intersect1d(beside, np.flatnonzero(np.isfinite(values[:-1] + values[1:])))
        if not cells.size:
            break
        more = np.linspace(strokes[cells], strokes[cells + 1], _SPLIT_INTO + 1)[1:-1].T.ravel()
        strokes, order = np.unique(np.append(strokes, more), return_index=True)
        values = np.append(values, curve(more))[order]
    return strokes, values


def _nearest_to_zero(curve: Curve, low: float, high: float) -> tuple[float, float]:
    """The stroke between these, and the curve's size there."""
    for _ in range(_ZOOMS):
        strokes = np.linspace(low, high, _ZOOM_SAMPLES)
        sizes = _sizes(curve(strokes))
        best = int(np.argmin(sizes))
        low, high = strokes[max(best - 1, 0)], strokes[min(best + 1, len(strokes) - 1)]
    return float(strokes[best]), float(sizes[best])


def _single_zeros(curve: Curve, strokes: np.ndarray, values: np.ndarray, noise: float) -> list[Zero]:
    exact = strokes[abs(values) <= _EXACT * noise]
    strokes, values = _refined(curve, strokes, values, noise)
    signed = np.flatnonzero(_sizes(values) > _HAS_SIGN * noise)
    brackets = {(tuple(signed[signed < dip][-1:]), tuple(signed[signed > dip][:1])) for dip in _dips(values, noise)}
    found = []
    for before, after in brackets:
        low = strokes[before[0] if before else 0]
        high = strokes[after[0] if after else -1]
        known = exact[(low <= exact) & (exact <= high)]
        stroke, size = (float(known[len(known) // 2]), 0.0) if known.size else _nearest_to_zero(curve, low, high)
        if size <= noise:
            # At an end of the range, the one side there is tells the slope.
            rises = [*(-values[index] for index in before), *(values[index] for index in after)]
            slopes = set(np.nan_to_num(np.sign(rises)))
            found.append(Zero(stroke, stroke, int(slopes.pop()) if len(slopes) == 1 else 0))
    return sorted(found, key=lambda zero: zero.stroke)


def _merged(zeros: list[Zero], apart: float) -> list[Zero]:
    """Rounding errors may make a touch cross to and fro."""
    found: list[Zero] = []
    for zero in zeros:
        if found and zero.stroke - found[-1].stroke < apart:
            found[-1] = Zero(found[-1].stroke, found[-1].end, int(np.sign(found[-1].slope + zero.slope)))
        else:
            found.append(zero)
    return found


def zeros_of(curve: Curve, strokes: np.ndarray, values: np.ndarray, *, noise: float, scale: float) -> list[Zero]:
    """From the curve's `values` on a grid. Below `noise` it counts as zero; a change of sign through infinity is none.

    `scale` is a stroke that changes the pose thoroughly.
    """
    stretches, others = [], values.copy()
    for first, after in runs(abs(values) <= noise):
        low, high = float(strokes[first]), float(strokes[after - 1])
        is_level = np.median(abs(values[first:after])) <= _HAS_SIGN * noise
        if after - first > 2 and (is_level or high - low > _WIDEST_ZERO * scale):
            stretches.append(Zero(low, high, 0))
            others[max(first - 1, 0) : after + 1] = np.nan
    singles = _merged(_single_zeros(curve, strokes, others, noise), _APART * scale)
    return sorted([*stretches, *singles], key=lambda zero: zero.stroke)
