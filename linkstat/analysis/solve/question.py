"""Checks the options of `solve`, and hands them to the solver that they ask for."""

from collections.abc import Sequence
from functools import partial

from linkstat.analysis.options import (
    MechanismLike,
    Strokes,
    by_poles,
    mechanism_of,
)
from linkstat.analysis.setting import Setting, as_drawn
from linkstat.analysis.solve.finding import find_sizes
from linkstat.analysis.solve.finding_parameter import find_parameter, parameter_among
from linkstat.analysis.solve.forces import solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.springs import require_curves
from linkstat.errors import InputError
from linkstat.units import Quantity, choice

METHODS = ("graphical", "numeric")


def check_method(method: str, pole_force: str | bool, friction: str | None) -> None:
    choice("method", method, METHODS)
    if pole_force and (friction or method == "numeric"):
        raise InputError("the pole-force method is a construction without friction; leave out one of these options")


def solve(
    mechanism: MechanismLike,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    method: str = "graphical",
    pole_force: str | bool = False,
    friction: str | None = None,
    drive: str | None = None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
    find: str | Sequence[str] = (),
) -> Solution:
    """All forces in one pose, constructed, and checked against the equilibrium equations.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        case: one load case; by default, all together.
        at: strokes from the drawn pose, by drive: in the file's length unit, in degrees, or like "10 cm".
        method: "graphical", or "numeric" for the equations alone.
        pole_force: a drive (True: the only one) whose effort is to be found through the poles.
        friction: "forward" or "backward", the way in which `drive` travels.
        drive: the one that `friction`, `speed` and `acceleration` mean; by default, the only one.
        speed: adds inertia; in rpm for a pin, and else in length units a second.
        acceleration: adds inertia too; in rad/s² for a pin, and else in length units a second squared.
        find: loads whose sizes are wanted, or one parameter, so that they give equilibrium; see the solution's `found`.

    Returns a Solution in the file's units. A mechanism without a full answer raises nothing: see its `status`.

    >>> round(linkstat.solve("potato-digger").drives["P"].effort)
    7760
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    check_method(method, pole_force, friction)
    names = [find] if isinstance(find, str) else list(find)
    if parameter := parameter_among(mechanism, names):
        posed = partial(as_drawn, case=case, at=at, drive=drive, speed=speed, acceleration=acceleration)
        return find_parameter(mechanism, parameter, posed, method=method, pole_force=pole_force, friction=friction)
    if names:
        setting = as_drawn(linkage, case, at, drive, speed, acceleration)
        require_curves(linkage, setting.pose.frames, setting.case)
        return find_sizes(mechanism, names, setting=setting, method=method, pole_force=pole_force, friction=friction)
    setting = Setting(linkage, case, at, drive, speed, acceleration=acceleration)
    require_curves(linkage, setting.pose.frames, setting.case)
    return solve_in(mechanism, setting, method, by_poles(linkage, pole_force), friction)
