"""Looks between a sweep's samples: peaks, and the stretches where something goes wrong."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from linkstat.errors import InputError
from linkstat.numeric.run import Poses, Run, Slip, blocks
from linkstat.plane import XY, runs

Key = TypeVar("Key")
Measure = Callable[[Poses], np.ndarray]
_ZOOMS, _ZOOM_SAMPLES = 4, 13


@dataclass(frozen=True)
class Peak:
    """The value of greatest size, and its stroke. If it is `unbounded` there, or unknown, `value` is None."""

    value: float | None
    stroke: float | None
    unbounded: bool = False


@dataclass(frozen=True)
class Zero:
    """The effort is zero from `stroke` to `end`, which are mostly the same. `slope` is +1 where it rises through
    zero, −1 where it falls, and 0 where it only touches or stays.
    """

    stroke: float
    end: float
    slope: int


def poses_for(run: Run, length: float) -> int:
    """A hundred to a crank's radian, or to the mechanism's size; no fewer than twenty where memory is short."""
    most, spans = min(200_001, 4 * run.poses_at_once), length / run.travel.scale
    if 361 + 20 * spans > most and most < 200_001:
        raise InputError(
            "the stroke is too long to be searched for peaks in a mechanism of this size; "
            f"sweep it in {math.ceil(20 * spans / (most - 361))} parts"
        )
    return min(most, 361 + int(100 * spans))


class Survey:
    """The stroke from `low` to `high` on a fine grid of its own, so that a coarse sweep hides nothing."""

    def __init__(self, run: Run, low: float, high: float, slip: Slip | None = None) -> None:
        self._run, self._low, self._high, self._slip = run, low, high, slip
        count = poses_for(run, high - low)
        self.poses = run.evaluate(np.linspace(low, high, count if high > low else 1), slip)
        self.singular = [
            (stroke, width) for stroke, width in run.travel.singular if low - width <= stroke <= high + width
        ]

    def _unbounded(self, measures: Mapping[Key, Measure]) -> dict[Key, float]:
        """Where a measure more than doubles on the last step towards a singular pose."""
        found: dict[Key, float] = {}
        for stroke, width in self.singular:
            for sense in (-1, 1):
                probes = stroke + sense * max(width, 1e-8 * self._run.travel.scale) * np.array([1.5, 15])
                if self._low <= probes[0] <= self._high and self._run.travel.reaches(probes).all():
                    poses = self._run.evaluate(probes, self._slip)
                    for key, measure in measures.items():
                        near, far = abs(measure(poses))
                        if near > 2 * far and near > 0.1 * np.nanmedian(abs(measure(self.poses))) + 1e-9:
                            found.setdefault(key, float(stroke))
        return found

    def peaks(self, measures: Mapping[Key, Measure]) -> dict[Key, Peak]:
        if self.poses.jammed.any():  # towards the edge of a jam, the forces grow without bound
            return dict.fromkeys(measures, Peak(None, float(self.poses.stroke[np.argmax(self.poses.jammed)]), True))
        found = dict.fromkeys(measures, Peak(None, None))
        known = {key: measure for key, measure in measures.items() if np.isfinite(measure(self.poses)).any()}
        found |= {key: Peak(None, stroke, True) for key, stroke in self._unbounded(known).items()}

        def narrow(key: Key, strokes: np.ndarray, values: np.ndarray) -> XY:
            sizes = np.fmax(abs(values), -1)
            best = int(np.argmax(sizes >= sizes.max() * (1 - 1e-13)))
            if found[key].value is None or sizes[best] > abs(found[key].value or 0) * (1 + 1e-13):
                found[key] = Peak(float(values[best]), float(strokes[best]))
            return strokes[max(best - 1, 0)], strokes[min(best + 1, len(strokes) - 1)]

        brackets = {
            key: narrow(key, self.poses.stroke, known[key](self.poses)) for key in known if not found[key].unbounded
        }
        for _ in range(_ZOOMS):
            sharing = defaultdict[XY, list[Key]](list)
            for key, ends in brackets.items():
                sharing[ends].append(key)
            for block in blocks(len(sharing), max(1, self._run.poses_at_once // _ZOOM_SAMPLES)):
                own = list(sharing)[block]
                lows, highs = np.transpose(own)
                poses = self._run.evaluate(np.linspace(lows, highs, _ZOOM_SAMPLES, axis=1).ravel(), self._slip)
                for ends, rows in zip(own, blocks(len(poses.stroke), _ZOOM_SAMPLES), strict=True):
                    brackets |= {key: narrow(key, poses.stroke[rows], known[key](poses)[rows]) for key in sharing[ends]}
        return found

    def _narrowed(self, measure: Measure, low: float, high: float) -> tuple[float, float]:
        """Where the measure is nearest to zero between these strokes, and its size there."""
        for _ in range(9):
            strokes = np.linspace(low, high, 2 * _ZOOM_SAMPLES + 1)
            sizes = np.nan_to_num(abs(measure(self._run.evaluate(strokes, self._slip))), nan=np.inf)
            best = int(np.argmin(sizes))
            low, high = strokes[max(best - 1, 0)], strokes[min(best + 1, len(strokes) - 1)]
        return float(strokes[best]), float(sizes[best])

    def zeros(self, measure: Measure, noise: float) -> list[Zero]:
        """Values below `noise` count as zero. A change of sign through infinity is none."""
        strokes, values, found = self.poses.stroke, measure(self.poses), list[Zero]()
        sizes, last = np.nan_to_num(abs(values), nan=np.inf), len(strokes) - 1
        for first, after in runs(sizes <= noise):
            if after - first > 2:
                found.append(Zero(float(strokes[first]), float(strokes[after - 1]), 0))
                sizes[max(first - 1, 0) : after + 1] = np.inf
        around = np.concatenate([[np.inf], sizes, [np.inf]])
        with np.errstate(invalid="ignore"):
            rise = np.fmax(*(np.nan_to_num(side - sizes, posinf=0) for side in (around[:-2], around[2:])))
            dips = (sizes < around[:-2]) & (sizes <= around[2:]) & (sizes <= rise + noise)
        for index in np.flatnonzero(dips):
            low, high = strokes[np.clip([index - 1, index + 1], 0, last)]
            stroke, size = (strokes[index], 0.0) if sizes[index] <= 1e-4 * noise else self._narrowed(measure, low, high)
            if size <= noise:
                beside = stroke + 1e-3 * self._run.travel.scale * np.array([-1, 1])
                inside = (self._low <= beside) & (beside <= self._high)
                signs = np.sign(measure(self._run.evaluate(beside.clip(self._low, self._high), self._slip))) * [-1, 1]
                slopes = set(np.nan_to_num(signs[inside]))
                found.append(Zero(float(stroke), float(stroke), int(slopes.pop()) if len(slopes) == 1 else 0))
        return sorted(found, key=lambda zero: zero.stroke)

    def stretches(self, values: np.ndarray) -> list[tuple[float, float]]:
        """Where `values`, one for each pose of the grid, are above zero."""
        strokes = self.poses.stroke

        def crossing(index: int) -> float:
            if index in (0, len(strokes)) or not np.isfinite(values[index - 1 : index + 1]).all():
                return float(strokes[min(index, len(strokes) - 1)])
            part = values[index - 1] / (values[index - 1] - values[index])
            return float(strokes[index - 1] + part * (strokes[index] - strokes[index - 1]))

        return [(crossing(first), crossing(last)) for first, last in runs(values > 0)]
