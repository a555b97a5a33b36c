"""`hold`: does static friction keep the mechanism where it is?"""

import math
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from linkstat.analysis.judge.loadings import loads_left_off, variable_loads
from linkstat.analysis.judge.threads import spindles
from linkstat.analysis.options import MechanismLike, Strokes, at_rest_warnings, file_warnings, mechanism_of
from linkstat.analysis.setting import Setting, as_drawn
from linkstat.analysis.solve.forces import solution_of, solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.elements.spindle import FRICTION
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.forces.equilibrium import Equilibrium, equilibrium
from linkstat.numeric.standing.sticking import JUST_HOLDS, State, Sticking
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import XY
from linkstat.words import amount, figure, listed

# The polygons of forces close to this part of the largest force, as those of `solve` do.
_CLOSES = 1e-7
# A factor nearer to 1 than this would be printed as 1 with the usual digits.
_READS_AS_ONE = 1e-3


def _span(low: str, high: str) -> str:
    """An end that is empty is open."""
    if low and high:
        return f"of {low}" if low == high else f"from {low} to {high}"
    if low or high:
        return f"of {low} or more" if low else f"of {high} or less"
    return "of any size"


def _giving_way(linkage: Linkage, lifting: tuple[str, ...]) -> str:
    contacts = [key for key in lifting if linkage.joints[key].only_sense > 0]
    cables = [key for key in lifting if key not in contacts]
    clauses = []
    if contacts:
        clauses.append(f"it tips or lifts off at {listed(contacts, 'contact')}")
    if cables:
        clauses.append(f"{listed(cables, 'cable')} would have to push")
    return ", and ".join(clauses)


@dataclass(frozen=True, repr=False)
class Hold:
    """What `hold` returns: true if it holds.

    Attributes:
        holds: whether friction alone keeps the pose, with the `drive` let go.
        least_factor: on all coefficients, at which it just holds; None if no friction is enough.
        effort_range: with a drive, the least and the greatest effort at which nothing moves; either may be infinite.
            It leaves out the friction of a thread.
        solution: the forces at that least factor.
        lifts: the contacts that lift, or cables that go slack, if that is why it does not hold.
        by_thread: whether the drive's thread is what has to hold it.
        loads_off: the variable loads that are off in the mixture that decides.

    >>> bool(linkstat.hold("band-brake"))
    True
    """

    mechanism: Mechanism
    least_factor: float | None
    drive: str | None
    effort_range: XY | None
    warnings: tuple[str, ...]
    solution: Solution
    lifts: tuple[str, ...]
    by_thread: bool
    loads_off: tuple[str, ...]

    @property
    def holds(self) -> bool:
        """Whether the file's coefficients are enough."""
        return self.least_factor is not None and self.least_factor <= JUST_HOLDS

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<Hold of {self.mechanism.name!r}: {self.holds}>"

    @property
    def reason(self) -> str:
        """Why it holds, or does not."""
        linkage, factor = self.mechanism.linkage, self.least_factor
        if factor == 0:
            return "it needs no friction"
        if factor is not None:
            times = figure(factor, 9 if 0 < factor - 1 < _READS_AS_ONE and not self else 4)
            part = "the thread's friction" if self.by_thread else "the friction that is given"
            return f"it needs {times} times {part}"
        if self.lifts:
            return _giving_way(linkage, self.lifts)
        if any(joint.coefficient for joint in linkage.joints.values()):
            return "no friction in its rough joints would be enough"
        return 'the loads move it, and no joint has "friction"'

    @property
    def _mixture(self) -> str:
        variable = variable_loads(self.mechanism.linkage, self.solution.case)
        on = [key for key in variable if key not in self.loads_off]
        return listed(f"{listed(keys)} {state}" for keys, state in ((on, "on"), (self.loads_off, "off")) if keys)

    @property
    def message(self) -> str:
        subject = f"With {self.drive} let go, it" if self.drive else "It"
        text = f"{subject} {'holds' if self else 'does NOT hold'}: {self.reason}."
        if self._mixture:
            text += f" The worst is with {self._mixture}."
        if self.drive and self.effort_range:
            unit = self.mechanism.linkage.drives.effort_unit(self.drive)
            low, high = (amount(end, unit) if math.isfinite(end) else "" for end in self.effort_range)
            opening = "Without the thread's friction, nothing" if self.by_thread else "Nothing"
            text += f" {opening} moves under an effort {_span(low, high)}."
        return text

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat hold --json` prints."""
        keys = ("message", "holds", "least_factor", "drive", "effort_range", "lifts", "by_thread", "loads_off")
        own = {key: getattr(self, key) for key in (*keys, "warnings")}
        status = {"status": "ok" if self else "no-equilibrium", "units": self.mechanism.units.to_dict()}
        return as_json(status | own | {"joints": self.solution.figures()["joints"]})


class _Outcome(NamedTuple):
    """Under one mixture of the variable loads."""

    setting: Setting
    off: frozenset[str]
    sticking: Sticking
    state: State
    factor: float
    by_thread: bool
    effort_range: XY | None


def _thread_factor(linkage: Linkage, drive: str | None) -> float:
    """At which all the drive's spindles lock; infinite if there are none."""
    nuts = spindles(linkage, drive) if drive else {}
    if not drive or len(nuts) < len(linkage.drives.coupled(drive)):
        return math.inf
    return max(nut.locking_factor for nut in nuts.values())


def _outcome(whole: Setting, off: frozenset[str]) -> _Outcome:
    setting = copy(whole)
    setting.loads = [load for load in whole.loads if load.id not in off]
    linkage, frames, drive = setting.linkage, setting.pose.frames, setting.drive
    sticking = Sticking(linkage, frames, setting.loads, drive)
    outcome = _Outcome(
        setting=setting,
        off=off,
        sticking=sticking,
        state=sticking.state,
        factor=sticking.state.factor,
        by_thread=False,
        effort_range=sticking.effort_range() if drive else None,
    )
    thread = _thread_factor(linkage, drive)
    if not drive or outcome.factor == 0:
        return outcome
    # With the drive held, the thread may do better; and what tips even so is said to tip.
    held = Sticking(linkage, frames, setting.loads, None)
    factor = max(thread, held.state.factor)
    if factor >= outcome.factor and not (held.state.lifting and outcome.factor == math.inf):
        return outcome
    by_thread = factor < math.inf and (factor == thread or held.state.holds)
    return outcome._replace(sticking=held, state=held.state, factor=factor, by_thread=by_thread)


def _common_range(outcomes: list[_Outcome]) -> XY | None:
    ranges = [each.effort_range for each in outcomes if each.effort_range]
    if len(ranges) < len(outcomes):
        return None
    low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
    return (min(low, high), high) if low <= high or math.isclose(low, high) else None


def _checked(mechanism: Mechanism, setting: Setting, whole: Reactions, friction: list[Applied]) -> Solution:
    """With the friction forces as loads, the plain equations must find the links in equilibrium."""
    linkage, frames = setting.linkage, setting.pose.frames
    solution = solution_of(mechanism, setting, Equilibrium(), whole, None)
    plain = equilibrium(linkage, frames, [*setting.loads, *friction])
    gap = max(max(each.gap, each.moment_gap / linkage.size) for each in solution.polygons)
    if plain.status == "no-equilibrium" or gap > _CLOSES * solution.largest:
        raise NoAnswerError(
            "the forces that friction would need fail their check; is this pose close to a dead centre?"
        )
    return solution


def _warnings(setting: Setting, *, by_thread: bool) -> list[str]:
    linkage, case = setting.linkage, setting.case
    warnings = file_warnings(linkage, friction=True) + at_rest_warnings(linkage)
    others = dict.fromkeys(load.id for load in linkage.applied(setting.pose.frames) if case not in (None, load.case))
    if others:
        warnings.append(f'the case "{case}" leaves out {listed(others, "load")}')
    nuts = linkage.drives.coupled(setting.drive) if setting.drive and by_thread else {}
    assumed = [key for key in nuts if (screw := linkage.drives[key].screw) and screw.friction is None]
    if assumed:
        warnings.append(
            f'a friction of {figure(FRICTION)} is assumed in the thread of {listed(assumed)}; give its screw "friction"'
        )
    return warnings


def hold(
    mechanism: MechanismLike, drive: str | None = None, *, case: str | None = None, at: Strokes | None = None
) -> Hold:
    """Whether static friction holds a mechanism in one pose. Contacts may only push, and cables only pull.

    It must hold with each variable load on or off, and with no help from forces that are wedged in.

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
    setting.accelerations = {}
    outcomes = [_outcome(setting, off) for off in loads_left_off(linkage, setting.case)]
    worst = max(outcomes, key=lambda each: each.factor)
    if worst.factor < math.inf:
        solution = _checked(mechanism, worst.setting, *worst.sticking.reactions(worst.state.values))
    else:
        solution = solve_in(mechanism, worst.setting, "numeric")
    if worst.state.lifting:
        # The plain equations find the way in which it would slide without friction, which is not how it fails.
        solution = replace(solution, motion={})
    return Hold(
        mechanism=mechanism,
        least_factor=worst.factor if worst.factor < math.inf else None,
        drive=drive,
        effort_range=_common_range(outcomes),
        warnings=tuple(_warnings(setting, by_thread=any(each.by_thread for each in outcomes))),
        solution=solution,
        lifts=worst.state.lifting,
        by_thread=worst.by_thread,
        loads_off=tuple(key for key in linkage.loads if key in worst.off),
    )
