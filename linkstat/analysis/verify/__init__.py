"""`verify`: does every polygon close, does every moment sum vanish, can every joint carry what it is given?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from linkstat.analysis.options import MechanismLike, Strokes, check_friction, file_warnings, mechanism_of, wrong_sense
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.polygons import polygons
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.verify.results_file import Actions, Figures, read_figures
from linkstat.closure import Polygon
from linkstat.errors import InputError
from linkstat.files import PathLike, as_json
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.wheels import Pitch
from linkstat.numeric.forces.friction import Slips, grips, slips
from linkstat.plane import cross, dot, extent
from linkstat.units import Quantity, option
from linkstat.words import amount, listed

TOLERANCE = 1e-6
# A link with next to no force is judged against this part of the machine's largest force.
_FLOOR = 1e-3


@dataclass(frozen=True)
class Check:
    """`kind` is force or moment, for a polygon; joint, for what a joint cannot carry; or effort, for a drive's."""

    subject: str
    links: tuple[str, ...]
    kind: str
    gap: float
    allowed: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.gap <= self.allowed


@dataclass(frozen=True)
class Verification:
    """What `verify` returns: true if every check passed.

    Attributes:
        checks: each with its `subject`, `kind`, `gap`, `allowed`, `unit` and `passed`.
        faults: a sentence for each link or joint that failed.
        agreement: the largest difference between the two solvers, over the largest force.

    >>> linkstat.verify("hatch").faults
    ()
    """

    checks: tuple[Check, ...]
    faults: tuple[str, ...]
    tolerance: float
    agreement: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether every check passed."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat verify --json` prints."""
        checks = [{**vars(check), "passed": check.passed} for check in self.checks]
        found = {"status": "ok" if self.ok else "failed", "ok": self.ok, "message": "; ".join(self.faults) or None}
        return as_json(
            found
            | {"tolerance": self.tolerance, "agreement": self.agreement, "warnings": self.warnings, "checks": checks}
        )


class Rubbing(NamedTuple):
    """How friction acts in the joints and on the ropes. It follows from the motion, and not from any force."""

    slips: Slips
    grips: dict[str, list[float]]


def _reach_and_force(linkage: Linkage, polygon: Polygon) -> tuple[float, float]:
    places = [complex(*side.at) for side in polygon.forces]
    reach = max(extent(places)[1] / 2 if len(set(places)) > 1 else 0.0, 0.01 * linkage.size)
    return reach, max((max(abs(complex(*side.vector)), abs(side.moment) / reach) for side in polygon.forces), default=0)


def _joint_checks(
    linkage: Linkage, frames: Frames, figures: Figures, rubbing: Rubbing, tolerance: float, floor: float
) -> Iterator[Check]:
    """Each joint's force, less its friction, must be one that its constraints can carry; a drive's is its effort."""
    against = rubbing.slips
    for key, action in figures.actions.items():
        if action is None:
            continue
        parts, (carried, moment), joint = linkage.parts[key], action, linkage.joints[key]
        links, allowed = (parts[0].source, parts[0].target), tolerance * max(abs(carried), floor)
        lines = [part.measure(frames)[1] for part in parts if not part.is_couple]
        if key in against:
            friction = joint.friction_for(carried, moment, lines[0])
            carried, moment = carried - friction * against[key][0], moment - friction * against[key][1]
        if isinstance(parts[0], Pitch):
            carried -= parts[0].separating(frames, dot(lines[0], carried))
        stray = abs(cross(lines[0], carried)) if len(lines) == 1 else 0.0
        stray += 0.0 if len(lines) < len(parts) else abs(moment) / linkage.size
        yield Check(f"joint {key}", links, "joint", float(stray), allowed, linkage.units.force)
        if key in figures.efforts:
            effort, lever = (moment, linkage.size) if parts[-1].is_couple else (dot(lines[-1], carried), 1.0)
            effort *= rubbing.grips.get(key, [1.0])[0]
            gap, allowed = abs(effort - figures.efforts[key]), tolerance * max(abs(effort), floor * lever)
            yield Check(f"drive {key}", links, "effort", float(gap), allowed, linkage.drives.effort_unit(key).bare)


def _checks(
    linkage: Linkage, frames: Frames, loads: Sequence[Applied], figures: Figures, rubbing: Rubbing, tolerance: float
) -> Iterator[Check]:
    units, found = linkage.units, polygons(linkage, frames, loads, figures.actions, rubbing.grips)
    measures = [_reach_and_force(linkage, polygon) for polygon in found]
    floor = _FLOOR * max((force for _, force in measures), default=0.0)
    for polygon, (reach, force) in zip(found, measures, strict=True):
        whole = polygon is found[-1] and polygon.links == tuple(linkage.moving)
        subject, allowed = "the whole machine" if whole else f"link {polygon.links[0]}", tolerance * max(force, floor)
        yield Check(subject, polygon.links, "force", polygon.gap, allowed, units.force)
        yield Check(subject, polygon.links, "moment", polygon.moment_gap, allowed * reach, units.moment.bare)
    yield from _joint_checks(linkage, frames, figures, rubbing, tolerance, floor)


def _wrong_senses(linkage: Linkage, frames: Frames, actions: Actions) -> Iterator[str]:
    noise = 1e-9 * max((abs(action[0]) for action in actions.values() if action), default=0)
    for key, action in actions.items():
        if (
            action
            and linkage.joints[key].only_sense * dot(linkage.parts[key][0].measure(frames)[1], action[0]) < -noise
        ):
            yield wrong_sense(linkage, key)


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
) -> Verification:
    """Check that every force polygon closes, every moment sum vanishes, and every joint can carry its force.

    Args:
        subject: a solution; or a mechanism, which is solved unless `result` is given.
        result: somebody's figures in the mechanism's units, laid out as `Solution.to_dict()`, or a JSON file of them.
        tolerance: a part of the largest force on each link; 0.02 or "2 %" suits figures read off a drawing.
        case, at, friction, drive, speed: as for `solve`. They replace what `result` says of itself.

    Returns a Verification, which is true if every check passed.

    >>> forces = {"G12": {"force": [33200, 18000]}, "P": {"force": [-33200, 31000]}}
    >>> linkstat.verify("tipping-trailer", {"joints": forces}, tolerance="2 %").ok
    True
    """
    percent = isinstance(tolerance, str) and tolerance.strip().endswith("%")
    allowed = option("tolerance", str(tolerance).strip(" %"), above=0) / (100 if percent else 1)
    if allowed >= 1:
        raise InputError(f"tolerance: {tolerance} would pass anything; write 2 % as 0.02")
    options = {"case": case, "at": at or None, "friction": friction, "drive": drive, "speed": speed}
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
    rough = stated.pop("friction", None)
    if isinstance(subject, Solution):
        frames, loads, setting = subject.pose.frames, subject.loads, Setting(linkage, **stated) if rough else None
    else:
        setting = Setting(linkage, **stated)
        frames, loads = setting.pose.frames, tuple(setting.loads)
    if rough:
        check_friction(linkage)
    rubbing = Rubbing({}, {})
    if setting and rough and all(figures.actions.values()):
        moving = setting.assembly, frames, setting.rates(rough)
        rubbing = Rubbing(slips(*moving), grips(*moving))
    checks, actions = tuple(_checks(linkage, frames, loads, figures, rubbing, allowed)), figures.actions
    faults = [_fault(check) for check in checks if not check.passed]
    warnings = (
        own.warnings
        if own
        else (*file_warnings(linkage, friction=bool(rough)), *_wrong_senses(linkage, frames, actions))
    )
    if own and own.status != "ok":
        faults.insert(0, own.message)
    elif unknown := [key for key, action in actions.items() if action is None]:
        faults.insert(0, f"no force is given for {listed(unknown, 'joint')}, so not every polygon can be checked")
    return Verification(checks, tuple(faults), allowed, own.agreement if own else None, warnings)
