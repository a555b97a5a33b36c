"""`hold`: does static friction keep the mechanism where it is?"""

import math
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.options import MechanismLike, Strokes, file_warnings, mechanism_of
from linkstat.analysis.setting import Setting, as_drawn
from linkstat.analysis.solve.forces import solution_of, solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.elements.spindle import Spindle
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.equilibrium import Equilibrium, equilibrium
from linkstat.numeric.reactions import Reactions
from linkstat.numeric.sticking import Sticking, is_wedged
from linkstat.plane import XY
from linkstat.words import amount, figure


def _span(low: str, high: str) -> str:
    """An end that is empty is open."""
    if low and high:
        return f"of {low}" if low == high else f"from {low} to {high}"
    if low or high:
        return f"of {low} or more" if low else f"of {high} or less"
    return "of any size"


@dataclass(frozen=True, repr=False)
class Hold:
    """What `hold` returns: true if it holds.

    Attributes:
        holds: whether friction alone keeps the pose, with the `drive` let go.
        least_factor: on all coefficients, at which it just holds; None if no friction is enough.
        effort_range: with a drive, the least and the greatest effort at which nothing moves; either may be infinite.
        solution: the forces at that least factor.

    >>> bool(linkstat.hold("band-brake"))
    True
    """

    mechanism: Mechanism
    least_factor: float | None
    drive: str | None
    effort_range: XY | None
    reason: str
    warnings: tuple[str, ...]
    solution: Solution

    @property
    def holds(self) -> bool:
        """Whether the file's coefficients are enough."""
        return self.least_factor is not None and self.least_factor <= 1 + 1e-8

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<Hold of {self.mechanism.name!r}: {self.holds}>"

    @property
    def message(self) -> str:
        subject = f"With {self.drive} let go, it" if self.drive else "It"
        text = f"{subject} {'holds' if self else 'does NOT hold'}: {self.reason}."
        if self.drive and self.effort_range:
            unit = self.mechanism.linkage.drives.effort_unit(self.drive)
            low, high = (amount(end, unit) if math.isfinite(end) else "" for end in self.effort_range)
            text += f" Nothing moves under an effort {_span(low, high)}."
        return text

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat hold --json` prints."""
        own = {
            key: getattr(self, key) for key in ("message", "holds", "least_factor", "drive", "effort_range", "warnings")
        }
        status = {"status": "ok" if self else "no-equilibrium", "units": self.mechanism.units.to_dict()}
        return as_json(status | own | {"joints": self.solution.figures()["joints"]})


def _thread_factor(linkage: Linkage, drive: str | None) -> float | None:
    """At which the drive's spindles lock."""
    screws = [linkage.drives.screw(key) for key in linkage.drives.coupled(drive)] if drive else []
    factors = [Spindle.of(each.figures(linkage.millimetres), each.friction).locking_factor for each in screws if each]
    return max(factors) if factors and all(screws) and max(factors) < math.inf else None


def _checked(mechanism: Mechanism, setting: Setting, whole: Reactions, friction: list[Applied]) -> Solution:
    """With the friction forces as loads, the plain equations must find the links in equilibrium."""
    linkage, frames = setting.linkage, setting.pose.frames
    solution = solution_of(mechanism, setting, Equilibrium(), whole, None)
    plain = equilibrium(linkage, frames, [*setting.loads, *friction])
    gap = max(max(each.gap, each.moment_gap / linkage.size) for each in solution.polygons)
    if plain.status == "no-equilibrium" or gap > 1e-7 * solution.largest:
        raise NoAnswerError(
            "the forces that friction would need fail their check; is this pose close to a dead centre?"
        )
    return solution


def hold(
    mechanism: MechanismLike, drive: str | None = None, *, case: str | None = None, at: Strokes | None = None
) -> Hold:
    """Whether static friction holds a mechanism in one pose. Contacts may only push, and cables only pull.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        drive: the one that is let go; by default, the only one. Any others hold.
        case, at: as for `solve`.

    Returns a Hold, with the least friction that is enough, and for a drive the efforts at which nothing moves.

    >>> linkstat.hold("slider-crank").holds
    False
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    drive = linkage.drives.pick(drive) if linkage.drives or drive is not None else None
    setting = as_drawn(linkage, case, at, drive)
    setting.speeds = {}
    sticking = Sticking(linkage, setting.pose.frames, setting.loads, drive)
    least, thread = sticking.least_factor(), _thread_factor(linkage, drive)
    efforts = sticking.effort_range() if drive else None
    warnings = file_warnings(linkage, friction=True)
    warnings += ["there are too many rough contacts to try both sides of each, so the answer errs on the safe side"] * (
        not sticking.complete
    )
    factor, reason = None, "no friction in its rough joints would be enough"
    if least and is_wedged(least[1]):
        least, reason = (
            None,
            "only parts that were wedged in beforehand could, and statics cannot tell whether they are",
        )
    elif not any(joint.coefficient for joint in linkage.joints.values()):
        reason = 'the loads move it, and no joint has "friction"'
    held = Sticking(linkage, setting.pose.frames, setting.loads, None) if thread is not None else None
    locked = held.least_factor() if held else None
    if held and thread is not None and locked and max(thread, locked[0]) < (least[0] if least else math.inf):
        sticking, least, part = held, (max(thread, locked[0]), locked[1]), "the thread's friction"
    else:
        part = "the friction that is given"
    if least:
        factor, solution = least[0], _checked(mechanism, setting, *sticking.reactions(least[1]))
        reason = f"it needs {figure(factor)} times {part}" if factor else "it needs no friction"
    else:
        solution = solve_in(mechanism, setting, "numeric")
    return Hold(mechanism, factor, drive, efforts, reason, tuple(warnings), solution)
