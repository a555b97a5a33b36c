"""Checks the options of `sweep`, and lays out its poses."""

from collections.abc import Callable, Sequence

import numpy as np

from linkstat.analysis.options import (
    MechanismLike,
    Strokes,
    accelerations_of,
    check_friction,
    mechanism_of,
    speeds_of,
    strokes_of,
)
from linkstat.analysis.springs import has_curves, require_curves
from linkstat.analysis.sweep.ends import ends_of
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.sweep.sought import FindingRun
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.numeric.forces.diagnosis import check_teeth
from linkstat.numeric.forces.run import Run
from linkstat.numeric.poses.travel import Travel, reach
from linkstat.numeric.system.assembly import Assembly
from linkstat.units import Quantity, whole_option

DEFAULT_STEPS = 101
MOST_POSES = 10_000_000
# Poses times (links + joints): their forces take under 2 GB.
MOST_VALUES = 100_000_000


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
    acceleration: Quantity | None = None,
    find: str | None = None,
    ratio: str | Sequence[str] = (),
    progress: Callable[[int], object] | None = None,
) -> Sweep:
    """Positions and forces along one drive's stroke, on the branch of the drawn pose.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        drive: the one that moves; by default, the only one.
        start, stop: in the file's length unit, or in degrees; by default, the drive's range.
        steps: the number of poses, both ends included.
        case, speed, acceleration: as for `solve`, and the same in every pose.
        at: strokes at which other drives stand still.
        friction: add the efforts with joint friction, both ways.
        find: a load that takes the drive's place, like a hand. Its size is `found`, and all forces are under it.
        ratio: points whose travel for a unit of stroke is wanted; see `ratios`.
        progress: called with the number of poses just done; with `friction`, each is done three times.

    Returns a Sweep in the file's units.

    >>> round(linkstat.sweep("scissor-lift").peak.value)
    18398
    """
    found = planned(
        mechanism_of(mechanism),
        drive,
        start,
        stop,
        steps,
        case=case,
        at=at,
        friction=friction,
        speed=speed,
        acceleration=acceleration,
        find=find,
        ratio=ratio,
    )
    require_known_forces(found)
    found.work_out(progress)
    return found


def require_known_forces(swept: Sweep) -> None:
    """No spring may leave its curve, in the poses asked for or between them."""
    if has_curves(swept.linkage, swept.run.case) and swept.survey:
        require_curves(swept.linkage, swept.survey.poses.frames, swept.run.case)


def planned(
    mechanism: Mechanism,
    drive: str | None,
    start: Quantity | None,
    stop: Quantity | None,
    steps: int,
    *,
    case: str | None,
    at: Strokes | None,
    friction: bool,
    speed: Quantity | None,
    acceleration: Quantity | None = None,
    find: str | None = None,
    ratio: str | Sequence[str] = (),
) -> Sweep:
    """A sweep whose poses are worked out only when they are asked for, so that it can be written part by part."""
    linkage = mechanism.linkage
    drive, case = linkage.drives.pick(drive), linkage.pick_case(case)
    check_teeth(linkage)
    most = min(MOST_POSES, MOST_VALUES // (len(linkage.links) + len(linkage.joints)))
    first, last = ends_of(linkage, drive, start, stop)
    strokes = np.linspace(first, last, whole_option("steps", steps, 1, most))
    if len(strokes) == 1 and first != last:
        raise InputError("steps: one pose cannot hold both ends of the stroke; give 2 or more")
    ratios, held = linkage.drives.coupled(drive), strokes_of(linkage, at)
    if drive in held:
        raise InputError(f"at: drive {drive} is being swept; use --from and --to for it")
    pose, singular = reach(linkage, held, case)
    if singular:
        raise NoAnswerError("at: these strokes are a dead centre, from which the way on is unknown; choose others")
    assembly = Assembly(linkage, pose.frames)
    low, high = sorted((strokes[0].item(), strokes[-1].item()))
    travel = Travel(assembly, start=pose, ratios=ratios, low=low, high=high, case=case)
    accelerations = accelerations_of(linkage, drive, acceleration, alone=True)
    run = Run(travel, case, speeds_of(linkage, drive, speed, alone=True), accelerations=accelerations)
    if friction:
        check_friction(linkage, run.ranks, drive)
    if find is not None:
        run = FindingRun(run, find, drive)
    points = [ratio] if isinstance(ratio, str) else [str(name) for name in ratio or ()]
    return Sweep(mechanism, run, drive, strokes, friction, points)
