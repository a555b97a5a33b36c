"""`verify`: does every polygon close, does every moment sum vanish, can every joint carry what it is given?"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.polygons import polygons
from linkstat.analysis.setting import Setting
from linkstat.analysis.solution import Solution
from linkstat.analysis.solving import solve
from linkstat.closure import Polygon
from linkstat.errors import InputError
from linkstat.files import PathLike, as_json
from linkstat.model import text
from linkstat.model.fields import pair
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.model.mechanism import Mechanism
from linkstat.model.tidying import plain
from linkstat.plane import cross, extent
from linkstat.units import Quantity, option, quantity
from linkstat.words import amount, listed, suggestion

Actions = dict[str, tuple[complex, float] | None]
TOLERANCE = 1e-6
# A link with next to no force is judged against this part of the machine's largest force.
_FLOOR = 1e-3


@dataclass(frozen=True)
class Check:
    """`kind` is force or moment, for a polygon; or joint, for what a joint cannot carry."""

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
    """True if every check passed. `faults` names each link or joint that failed."""

    checks: tuple[Check, ...]
    faults: tuple[str, ...]
    tolerance: float
    agreement: float | None = None

    @property
    def ok(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        checks = [{**vars(check), "passed": check.passed} for check in self.checks]
        found = {"status": "ok" if self.ok else "failed", "ok": self.ok, "message": "; ".join(self.faults) or None}
        return as_json(found | {"tolerance": self.tolerance, "agreement": self.agreement, "checks": checks})


def _read_result(mechanism: Mechanism, result: Mapping[str, Any] | PathLike) -> Actions:
    source = str(result) if isinstance(result, str | os.PathLike) else "result"
    data = text.read(Path(result)) if isinstance(result, str | os.PathLike) else plain(result)
    if not isinstance(data, dict) or not isinstance(data.get("joints"), dict):
        raise InputError('it needs "joints": {id: {"force": [fx, fy]}}, as `solve --json` writes', source=source)
    units, given = mechanism.units, {str(key): value for key, value in data["joints"].items()}
    faults = [f'joints: "{key}" is missing; give its force' for key in mechanism.joints if key not in given]
    faults += [f'joints: "{key}" stands twice; keep one' for key in getattr(data["joints"], "repeated", ())]
    stated = data["units"] if isinstance(data.get("units"), dict) else {}
    if any(stated.get(kind, unit) != unit for kind, unit in units.model_dump().items()):
        faults.append(f"units: these differ from the mechanism's; give the figures in {units.force} and {units.length}")
    actions: Actions = {}
    for key, joint in given.items():
        try:
            if key not in mechanism.joints:
                raise InputError(f"the mechanism has no such joint; {suggestion(key, mechanism.joints)}")
            if not isinstance(joint, dict) or "force" not in joint:
                raise InputError('it needs "force": [fx, fy]')
            moment = quantity(joint.get("moment") or 0, f"{units.force}*{units.length}")
            force = joint["force"]
            actions[key] = None if force is None else (complex(*pair(force, units.force, "[fx, fy]")), moment)
        except InputError as error:
            faults.append(f"joints.{key}: {error}")
    if faults:
        raise InputError(*faults, source=source)
    return actions


def _reach_and_force(mechanism: Mechanism, polygon: Polygon) -> tuple[float, float]:
    places = [complex(*side.at) for side in polygon.forces]
    reach = max(extent(places)[1] / 2 if len(set(places)) > 1 else 0.0, 0.01 * mechanism._size)
    return reach, max((max(abs(complex(*side.vector)), abs(side.moment) / reach) for side in polygon.forces), default=0)


def _checks(
    mechanism: Mechanism, frames: Frames, loads: Sequence[Applied], actions: Actions, tolerance: float, rough: bool
) -> Iterator[Check]:
    units, found = mechanism.units, polygons(mechanism, frames, loads, actions)
    measures = [_reach_and_force(mechanism, polygon) for polygon in found]
    floor = _FLOOR * max((force for _, force in measures), default=0.0)
    for polygon, (reach, force) in zip(found, measures, strict=True):
        whole = polygon is found[-1] and polygon.links == tuple(mechanism._moving)
        subject, allowed = "the whole machine" if whole else f"link {polygon.links[0]}", tolerance * max(force, floor)
        yield Check(subject, polygon.links, "force", polygon.gap, allowed, units.force)
        yield Check(subject, polygon.links, "moment", polygon.moment_gap, allowed * reach, units.moment)
    for key, action in actions.items():
        if action and not (rough and mechanism.joints[key].coefficient):
            parts, (carried, moment) = mechanism._parts[key], action
            lines = [part.measure(frames)[1] for part in parts if not part.is_couple]
            stray = abs(cross(lines[0], carried)) if len(lines) == 1 else 0.0
            stray += 0.0 if len(lines) < len(parts) else abs(moment) / mechanism._size
            links = (parts[0].source, parts[0].target)
            yield Check(f"joint {key}", links, "joint", float(stray), tolerance * max(abs(carried), floor), units.force)


def _fault(check: Check) -> str:
    what = {
        "force": "the force polygon is open by",
        "moment": "the moments leave",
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
) -> Verification:
    """Check a solution, a mechanism's own construction, or somebody's `result` for a mechanism.

    `tolerance` is a part of the largest force on each link: 0.02 or "2 %" suits figures read off a drawing.
    """
    percent = isinstance(tolerance, str) and tolerance.strip().endswith("%")
    allowed = option("tolerance", str(tolerance).strip(" %"), above=0) / (100 if percent else 1)
    if allowed >= 1:
        raise InputError(f"tolerance: {tolerance} would pass anything; write 2 % as 0.02")
    if isinstance(subject, Solution) and (case is not None or at):
        raise InputError("a solution has its own case and pose; pass these options to solve")
    if result is None and not isinstance(subject, Solution):
        subject = solve(subject, case=case, at=at)
    if isinstance(subject, Solution):
        mechanism, frames, loads, rough = (
            subject.mechanism,
            subject._pose.frames,
            subject._loads,
            bool(subject.friction),
        )
    else:
        setting = Setting(mechanism_of(subject), case, at)
        mechanism, frames, loads, rough = setting.mechanism, setting.pose.frames, tuple(setting.loads), False
    given = subject if result is None else result
    own = given if isinstance(given, Solution) else None
    actions = _read_result(mechanism, {"joints": {k: vars(j) for k, j in own.joints.items()}} if own else given)  # type: ignore[arg-type]
    checks = tuple(_checks(mechanism, frames, loads, actions, allowed, rough))
    faults = [_fault(check) for check in checks if not check.passed]
    if own and own.status != "ok":
        faults.insert(0, own.message)
    elif unknown := [key for key, action in actions.items() if action is None]:
        faults.insert(0, f"no force is given for {listed(unknown, 'joint')}, so not every polygon can be checked")
    return Verification(checks, tuple(faults), allowed, own.agreement if own else None)
