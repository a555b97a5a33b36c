"""Points and vectors of the plane are complex numbers: x + iy. Each function takes one or an array of them."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

# A number for one pose, or a numpy array with an entry for each pose.
Value: TypeAlias = Any
XY: TypeAlias = tuple[float, float]

# Points that spread less than this are one point, and give no size to scale by.
_ONE_POINT = 1e-12


def dot(a: Value, b: Value) -> Value:
    return (a.conjugate() * b).real


def cross(a: Value, b: Value) -> Value:
    """The moment of force `b` on arm `a`, counter-clockwise positive."""
    return (a.conjugate() * b).imag


def unit(a: Value) -> Value:
    return a / abs(a)


def plus(total: Value, more: Value) -> Value:
    """A sum that spends no pass over an array to add a plain zero."""
    if not isinstance(total, np.ndarray) and total == 0:
        return more
    return total if not isinstance(more, np.ndarray) and more == 0 else total + more


def joined(real: Value, imaginary: Value) -> Value:
    """real + i·imaginary, without the two extra passes."""
    if not isinstance(imaginary, np.ndarray):
        return real + 1j * imaginary
    both = np.empty(imaginary.shape, complex)
    both.real, both.imag = real, imaginary
    return both


def near_angle(direction: Value, guess: Value) -> Value:
    """The angle of `direction` that lies within half a turn of `guess`."""
    angle = np.angle(direction)
    return angle + 2 * np.pi * np.rint((guess - angle) / (2 * np.pi))


def by_piece(breaks: np.ndarray, values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """Looks up each value's piece between the rising `breaks`, in tables whose last axis has an entry for each."""
    for way in (1, -1) if values.ndim == 1 and len(values) > 4 * len(breaks) else ():
        if np.all((ordered := values[::way])[1:] >= ordered[:-1]):  # then whole runs can be copied, which is faster
            edges = np.concatenate([[0], np.searchsorted(ordered, breaks, "right"), [len(values)]])
            counts = (edges[1:] - edges[:-1])[::way]
            return lambda table: table[..., ::way].repeat(counts, axis=-1)
    pieces = np.searchsorted(breaks, values)
    return lambda table: table.take(pieces, axis=-1)


def runs(flags: np.ndarray) -> np.ndarray:
    """A row for each run of set flags: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]))).reshape(-1, 2)


def xy(a: complex) -> XY:
    return float(a.real) + 0.0, float(a.imag) + 0.0  # adding zero turns −0.0 into 0.0


def extent(points: list[complex]) -> tuple[complex, float]:
    """The middle of the points' bounding box, and its diagonal (1 where there is none)."""
    xs, ys = [point.real for point in points] or [0.0], [point.imag for point in points] or [0.0]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    return (low + high) / 2, abs(high - low) if abs(high - low) > _ONE_POINT else 1.0
