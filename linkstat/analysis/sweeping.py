"""`sweep`: positions and forces along one drive's stroke."""

from collections.abc import Callable

import numpy as np

from linkstat.analysis.options import (
    MechanismLike,
    Strokes,
    check_friction,
    mechanism_of,
    speeds_of,
    stroke_of,
    strokes_of,
)
from linkstat.analysis.stroke import Sweep
from linkstat.errors import InputError, NoAnswerError
from linkstat.model.mechanism import Mechanism
from linkstat.numeric.chain import Chain
from linkstat.numeric.run import Run
from linkstat.numeric.travel import Travel, reach
from linkstat.units import Quantity, whole_option

DEFAULT_STEPS = 101
MOST_POSES = 10_000_000
# Poses times (links + joints): each takes about 30 bytes.
MOST_VALUES = 100_000_000


def range_of(mechanism: Mechanism, drive: str) -> tuple[float, float] | None:
    """The drive's own range, or else that of a drive coupled to it."""
    for key, ratio in {drive: 1.0, **mechanism._coupled(drive)}.items():
        if (given := mechanism.drives[key].range) is not None:
            return given[0] / ratio, given[1] / ratio
    return None


def ends_of(mechanism: Mechanism, drive: str, start: Quantity | None, stop: Quantity | None) -> tuple[float, float]:
    default = range_of(mechanism, drive) or (0.0, 360.0 if mechanism._turning(drive) else None)
    last = default[1] if stop is None else stroke_of(mechanism, drive, "to", stop)
    if last is None:
        raise InputError(f'drive {drive} has no range; give --from and --to, or add "drive": {{"range": [from, to]}}')
    return default[0] if start is None else stroke_of(mechanism, drive, "from", start), last


def sweep(
    mechanism: MechanismLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    steps: int = DEFAULT_STEPS,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    speed: Quantity | None = None,
    progress: Callable[[int], object] | None = None,
) -> Sweep:
    """`steps` poses from `start` to `stop`, both included, on the branch of the drawn pose.

    The drive and its range default to the file's. `at` holds other drives at these strokes. `progress` is called
    with the number of poses just done; with `friction`, each pose is done three times.
    """
    mechanism = mechanism_of(mechanism)
    drive, case = mechanism._drive(drive), mechanism._case(case)
    most = min(MOST_POSES, MOST_VALUES // (len(mechanism.links) + len(mechanism.joints)))
    strokes = np.linspace(*ends_of(mechanism, drive, start, stop), whole_option("steps", steps, 1, most))
    if len(strokes) == 1 and strokes[0] != ends_of(mechanism, drive, start, stop)[1]:
        raise InputError("steps: one pose cannot hold both ends of the stroke; give 2 or more")
    ratios, held = mechanism._coupled(drive), strokes_of(mechanism, at)
    if drive in held:
        raise InputError(f"at: drive {drive} is being swept; use --from and --to for it")
    pose, singular = reach(mechanism, held, case)
    if singular:
        raise NoAnswerError("at: these strokes are a dead centre, from which the way on is unknown; choose others")
    chain = Chain(mechanism, pose.frames)
    if friction:
        check_friction(mechanism, len(chain.surplus))
    travel = Travel(chain, pose, ratios, min(strokes[0], strokes[-1]).item(), max(strokes[0], strokes[-1]).item(), case)
    run = Run(travel, case, speeds_of(mechanism, drive, speed, alone=True))
    return Sweep(run, drive, strokes, friction, progress)
