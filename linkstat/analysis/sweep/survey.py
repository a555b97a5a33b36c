"""Looks between a sweep's samples: peaks, and the stretches where something goes wrong."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from linkstat.analysis.kinks import with_kinks
from linkstat.analysis.noise import denoised
from linkstat.analysis.sweep.zeros import Zero, zeros_of
from linkstat.errors import InputError
from linkstat.numeric.forces.run import Poses, Run, Slip, blocks
from linkstat.plane import XY, runs

Key = TypeVar("Key")
Measure = Callable[[Poses], np.ndarray]
_ZOOMS, _ZOOM_SAMPLES = 4, 13
# Within this part of the stroke's scale of a singular pose, rounding errors grow past all bounds.
_BESIDE_SINGULAR = 1e-2
# A probe keeps this part of the stroke's scale from a singular pose; any nearer, rounding swamps the forces.
_NEAREST_PROBE = 1e-8
# A value below this is rounding around 0, however fast it grows.
_NOTHING = 1e-9
# Peaks that differ by less than this part are equal, and the first one counts.
_TIE = 1e-13


@dataclass(frozen=True)
class Peak:
    """The value of greatest size, and its stroke. If it is `unbounded` there, or unknown, `value` is None."""

    value: float | None
    stroke: float | None
    unbounded: bool = False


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
        self.poses = run.evaluate(with_kinks(run, np.linspace(low, high, count if high > low else 1)), slip)
        self.singular = [
            (stroke, width) for stroke, width in run.travel.singular if low - width <= stroke <= high + width
        ]

    def _unbounded(self, measures: Mapping[Key, Measure]) -> dict[Key, float]:
        """Where a measure more than doubles on the last step towards a singular pose."""
        found: dict[Key, float] = {}
        for stroke, width in self.singular:
            for sense in (-1, 1):
                probes = stroke + sense * max(width, _NEAREST_PROBE * self._run.travel.scale) * np.array([1.5, 15])
                if self._low <= probes[0] <= self._high and self._run.travel.reaches(probes).all():
                    poses = self._run.evaluate(probes, self._slip)
                    for key, measure in measures.items():
                        near, far = abs(measure(poses))
                        if near > 2 * far and near > 0.1 * np.nanmedian(abs(measure(self.poses))) + _NOTHING:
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
            best = int(np.argmax(sizes >= sizes.max() * (1 - _TIE)))
            if found[key].value is None or sizes[best] > abs(found[key].value or 0) * (1 + _TIE):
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

    def unless_noise(self, peak: Peak, measure: Measure, scale: float) -> Peak:
        """The peak; or one of exactly 0, if the measure is rounding error beside `scale` all along the stroke."""
        if peak.stroke is None or self.poses.jammed.any():
            return peak
        strokes, values = np.append(self.poses.stroke, peak.stroke), np.append(measure(self.poses), peak.value or 0.0)
        telling = np.isfinite(values)
        for stroke, _ in self.singular:
            telling &= abs(strokes - stroke) > _BESIDE_SINGULAR * self._run.travel.scale
        if not telling.any() or denoised(values[telling], scale).any():
            return peak
        return Peak(0.0, float(strokes[telling][0]))

    def zeros(self, measure: Measure, noise: float) -> list[Zero]:
        """Values below `noise` count as zero. A change of sign through infinity is none."""

        def curve(strokes: np.ndarray) -> np.ndarray:
            return measure(self._run.evaluate(strokes, self._slip))

        return zeros_of(curve, self.poses.stroke, measure(self.poses), noise=noise, scale=self._run.travel.scale)

    def stretches(self, values: np.ndarray) -> list[tuple[float, float]]:
        """Where `values`, one for each pose of the grid, are above zero."""
        strokes = self.poses.stroke

        def crossing(index: int) -> float:
            if index in (0, len(strokes)) or not np.isfinite(values[index - 1 : index + 1]).all():
                return float(strokes[min(index, len(strokes) - 1)])
            part = values[index - 1] / (values[index - 1] - values[index])
            return float(strokes[index - 1] + part * (strokes[index] - strokes[index - 1]))

        return [(crossing(first), crossing(last)) for first, last in runs(values > 0)]
