"""Tells a figure from the rounding error that is left where large terms cancel."""

from functools import reduce

import numpy as np

from linkstat.numeric.forces.run import Run
from linkstat.plane import Value

# Doubles hold 16 digits, and a chain of links near a dead centre may lose six of them.
NOISE = 1e-10
_SAMPLES = 15


def denoised(values: Value, scale: float) -> Value:
    """Exactly 0 where they are rounding error beside `scale`, the size of the terms that they came from."""
    if isinstance(values, np.ndarray):
        return np.where(abs(values) <= NOISE * scale, 0.0, values)
    return 0.0 if abs(values) <= NOISE * scale else values


def usual_force(run: Run) -> float:
    """The largest force in a usual pose. The loads count too, since a redundant mechanism's joints are unknown."""
    low, high = run.travel.reached
    poses = run.evaluate(low + (high - low) * (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    sizes = (load.size(run.linkage.size) for load in poses.loads)
    return float(np.median(reduce(np.fmax, sizes, poses.largest)))
