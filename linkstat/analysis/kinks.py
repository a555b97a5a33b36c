"""The strokes at which a table has a row, or a ram changes its stage."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from linkstat.analysis.stages import telescope_of
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.kinks import Kink
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Run
from linkstat.plane import Value

_SECANTS = 5
# A leap is looked at from this part of the stroke's scale before it and after it.
_BESIDE = 1e-8


def _stroke(drive: Constraint, frames: Frames) -> Value:
    return drive.measure(frames)[0]


def kinks_of(linkage: Linkage) -> list[Kink]:
    kinks = list(linkage.kinks)
    for drive in linkage.drives:
        telescope = telescope_of(linkage, drive)
        if telescope and (changes := telescope.ends[1:-1]):
            kinks.append(Kink(partial(_stroke, linkage.parts[drive][-1]), np.array(changes)))
    return kinks


def _measured(run: Run, kink: Kink, strokes: np.ndarray) -> np.ndarray:
    return np.broadcast_to(kink.measure(run.frames(strokes)), strokes.shape)


def _crossings(run: Run, kink: Kink, strokes: np.ndarray) -> np.ndarray:
    """By false position, within each cell of this grid in which a row is passed."""
    values = _measured(run, kink, strokes)
    passed = np.searchsorted(kink.rows, values)
    counts = abs(np.diff(passed)).astype(int)
    cells = np.repeat(np.arange(len(counts)), counts)
    if not len(cells):
        return np.zeros(0)
    within = np.arange(len(cells)) - (np.cumsum(counts) - counts)[cells]
    rows = kink.rows[np.minimum(passed[cells], passed[cells + 1]) + within]
    low, high = strokes[cells], strokes[cells + 1]
    at_low, at_high = values[cells] - rows, values[cells + 1] - rows
    for _ in range(_SECANTS):
        with np.errstate(all="ignore"):
            found = low + (high - low) * np.nan_to_num(at_low / (at_low - at_high)).clip(0, 1)
        miss = _measured(run, kink, found) - rows
        is_beyond = miss * at_low <= 0
        low, at_low = np.where(is_beyond, low, found), np.where(is_beyond, at_low, miss)
        high, at_high = np.where(is_beyond, found, high), np.where(is_beyond, miss, at_high)
    return np.asarray(found)


def with_kinks(run: Run, strokes: np.ndarray) -> np.ndarray:
    """These rising strokes, and each kink between them from both sides."""
    kinks: Sequence[Kink] = kinks_of(run.linkage)
    if not kinks or len(strokes) < 2:
        return strokes
    found = np.concatenate([_crossings(run, kink, strokes) for kink in kinks])
    beside = found[:, None] + _BESIDE * run.travel.scale * np.array([-1, 0, 1])
    return np.unique(np.concatenate([strokes, beside.ravel().clip(strokes[0], strokes[-1])]))
