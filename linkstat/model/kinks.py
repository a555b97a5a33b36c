"""Where a load or a limit turns a corner or leaps. Peaks sit there, so every search visits them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linkstat.model.frames import Frames
from linkstat.plane import Value


class Kink(NamedTuple):
    """There is one wherever the `measure` of a pose passes one of the rising `rows`."""

    measure: Callable[[Frames], Value]
    rows: np.ndarray
