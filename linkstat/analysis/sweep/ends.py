"""From where to where a drive is swept."""

from linkstat.analysis.options import (
    stroke_of,
)
from linkstat.errors import InputError
from linkstat.model.linkage import Linkage
from linkstat.numeric.poses.jobs import own_range
from linkstat.units import Quantity

FULL_TURN = 360.0


def range_of(linkage: Linkage, drive: str) -> tuple[float, float] | None:
    """The drive's own range, or else that of a drive coupled to it."""
    for key, ratio in {drive: 1.0, **linkage.drives.coupled(drive)}.items():
        if (given := own_range(linkage, key)) is not None:
            return given[0] / ratio, given[1] / ratio
    return None


def default_range(linkage: Linkage, drive: str) -> tuple[float, float] | None:
    """The drive's range. A crank without one turns once; any other drive without one gives None."""
    if given := range_of(linkage, drive):
        return given
    return (0.0, FULL_TURN) if linkage.drives.turns(drive) else None


def ends_of(linkage: Linkage, drive: str, start: Quantity | None, stop: Quantity | None) -> tuple[float, float]:
    """The strokes that are asked for; an end that is left out is that of the default range."""
    default = default_range(linkage, drive) if start is None or stop is None else None
    if stop is not None:
        last = stroke_of(linkage, drive, "to", stop)
    elif default:
        last = default[1]
    else:
        raise InputError(f'drive {drive} has no range; give --from and --to, or add "drive": {{"range": [from, to]}}')
    if start is not None:
        return stroke_of(linkage, drive, "from", start), last
    return (default[0] if default else 0.0), last
