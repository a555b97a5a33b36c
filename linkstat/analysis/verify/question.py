"""Gathers the figures and the pose that `verify` is asked about, and words the faults."""

from collections.abc import Mapping
from typing import Any

from linkstat.analysis.options import MechanismLike, Strokes, check_friction, file_warnings, mechanism_of
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.verify.checks import Rubbing, all_checks, wrong_senses
from linkstat.analysis.verify.result import Check, Verification
from linkstat.analysis.verify.results_file import read_figures
from linkstat.errors import InputError
from linkstat.files import PathLike
from linkstat.numeric.forces.friction import grips, slips
from linkstat.units import Quantity, option
from linkstat.words import amount, listed

# Far above the solvers' rounding, and far below any mistake.
TOLERANCE = 1e-6


def _fault(check: Check) -> str:
    what = {
        "force": "the force polygon is open by",
        "moment": "the moments leave",
        "effort": "its effort differs from what the joint's force gives by",
        "joint": f"between {listed(check.links, 'link')}, it cannot carry a force off its line or a moment, here",
    }[check.kind]
    return f"{check.subject}: {what} {amount(check.gap, check.unit)} (allowed: {amount(check.allowed, check.unit, 2)})"


def verify(
    subject: Solution | MechanismLike,
    result: Solution | Mapping[str, Any] | PathLike | None = None,
    *,
    tolerance: Quantity = TOLERANCE,
    case: str | None = None,
    at: Strokes | None = None,
    friction: str | None = None,
    drive: str | None = None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
) -> Verification:
    """Check that every force polygon closes, every moment sum vanishes, and every joint can carry its force.

    Args:
        subject: a solution; or a mechanism, which is solved unless `result` is given.
        result: somebody's figures in the mechanism's units, laid out as `Solution.to_dict()`, or a JSON file of them.
        tolerance: a part of the largest force on each link; 0.02 or "2 %" suits figures read off a drawing.
        case, at, friction, drive, speed, acceleration: as for `solve`. They replace what `result` says of itself.

    Returns a Verification, which is true if every check passed.

    >>> forces = {"G12": {"force": [33200, 18000]}, "P": {"force": [-33200, 31000]}}
    >>> linkstat.verify("tipping-trailer", {"joints": forces}, tolerance="2 %").ok
    True
    """
    percent = isinstance(tolerance, str) and tolerance.strip().endswith("%")
    allowed = option("tolerance", str(tolerance).strip(" %"), above=0) / (100 if percent else 1)
    if allowed >= 1:
        raise InputError(f"tolerance: {tolerance} would pass anything; write 2 % as 0.02")
    options = {
        "case": case,
        "at": at or None,
        "friction": friction,
        "drive": drive,
        "speed": speed,
        "acceleration": acceleration,
    }
    options = {key: value for key, value in options.items() if value is not None}
    if isinstance(subject, Solution) and options:
        raise InputError("a solution has its own case and pose; pass these options to solve")
    if result is None and not isinstance(subject, Solution):
        subject = solve(subject, **options)  # type: ignore[arg-type]
    if isinstance(subject, Solution) and subject.sought and subject.friction and result is None:
        subject = subject.sought  # only there is it known which way the joints slip
    linkage = (subject if isinstance(subject, Solution) else mechanism_of(subject)).linkage
    given = subject if result is None else result
    own = given if isinstance(given, Solution) else None
    figures = read_figures(linkage, own.figures() if own else given)  # type: ignore[arg-type]
    stated = read_figures(linkage, subject.figures()).setting if isinstance(subject, Solution) else figures.setting
    stated = stated | options
    for keyword, of_all in (("speed", "speeds_of_all"), ("acceleration", "accelerations_of_all")):
        if keyword in options:
            stated.pop(of_all, None)
    rough = stated.pop("friction", None)
    if isinstance(subject, Solution):
        frames, loads, setting = subject.pose.frames, subject.loads, Setting(linkage, **stated) if rough else None
    else:
        setting = Setting(linkage, **stated)
        frames, loads = setting.pose.frames, tuple(setting.loads)
    if rough:
        check_friction(linkage)
    rubbing = Rubbing({}, {})
    if setting and rough and any(figures.actions.values()):
        moving = setting.assembly, frames, setting.rates(rough)
        rubbing = Rubbing(slips(*moving), grips(*moving))
    checks, actions = (
        tuple(all_checks(linkage, frames, loads=loads, figures=figures, rubbing=rubbing, tolerance=allowed)),
        figures.actions,
    )
    faults = [_fault(check) for check in checks if not check.passed]
    warnings = (
        own.warnings
        if own
        else (*file_warnings(linkage, friction=bool(rough)), *wrong_senses(linkage, frames, actions))
    )
    if own and own.status != "ok":
        faults.insert(0, own.message)
    elif unknown := [key for key, action in actions.items() if action is None]:
        faults.insert(0, f"no force is given for {listed(unknown, 'joint')}, so not every polygon can be checked")
    elif figures.unknown_moments:
        joints = listed(figures.unknown_moments, "joint")
        faults.insert(0, f"no moment is given for {joints}, so not every moment sum can be checked")
    return Verification(checks, tuple(faults), allowed, own.agreement if own else None, warnings)
