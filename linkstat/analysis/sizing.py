"""`size`: each drive's spindle or cylinder, for the worst pose."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.demand import Demand
from linkstat.analysis.drive_sheets import DriveSheet
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.elements.calculation import Calculation
from linkstat.errors import InputError
from linkstat.model.mechanism import Mechanism
from linkstat.units import Quantity
from linkstat.words import amount, listed


@dataclass(frozen=True, repr=False)
class Sizing:
    """A calculation sheet for each drive. Nuts that share a motor share their leader's sheet."""

    mechanism: Mechanism
    drives: Mapping[str, Calculation]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Sizing of {self.mechanism.name!r}: {listed(self.drives, 'drive')}>"

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat size --json` prints."""
        drives = {key: sheet.to_dict() for key, sheet in self.drives.items()}
        return {
            "status": "ok",
            "units": self.mechanism.units.model_dump(),
            "warnings": list(self.warnings),
            "drives": drives,
        }


def _fitted(mechanism: Mechanism, drives: list[str], parts: dict[str, Mapping[str, Any]]) -> Mechanism:
    """The mechanism with these keys laid over the drives' own, and checked as a file's are."""
    if len(parts) > 1:
        raise InputError("give the figures of a screw or of a cylinder, not both")
    data = mechanism.to_dict()
    for kind, given in parts.items():
        for joint in data["joints"]:
            if joint["id"] in drives:
                keys = joint.setdefault("drive", {})
                keys.pop("cylinder" if kind == "screw" else "screw", None)
                outdated = ("pitch_diameter", "lead", "core_diameter", "thread_angle") if "thread" in given else ()
                keys[kind] = {key: value for key, value in keys.get(kind, {}).items() if key not in outdated} | dict(
                    given
                )
    return Mechanism(data)


def _sheets(demand: Demand) -> list[DriveSheet]:
    drives, leader = demand.mechanism.drives, DriveSheet(demand, demand.drive)
    linear = not any(map(demand.mechanism._turning, demand.ratios))
    if linear and (screw := next(filter(None, (drives[key].screw for key in (demand.drive, *demand.ratios))), None)):
        leader.screw(screw)
        return [leader]
    sheets = []
    for key in demand.ratios:
        if cylinder := drives[key].cylinder:
            sheets.append(DriveSheet(demand, key))
            sheets[-1].cylinder(cylinder)
    if not drives[demand.drive].cylinder:
        leader.plain()
        sheets.insert(0, leader)
    return sheets


def _holding(demands: list[Demand]) -> list[str]:
    """A drive that holds still may carry more while another one moves than it does over its own range."""
    warnings = []
    for own in demands:
        for other in demands:
            working, held = (each.sweep.drive_peaks[own.drive] for each in (own, other))
            if held.unbounded or abs(held.value or 0) > abs(working.value or 0) * (1 + 1e-6):
                unit = own.mechanism._effort_unit(own.drive)
                effort = "an unbounded effort" if held.unbounded else amount(abs(held.value or 0), unit)
                warnings.append(
                    f"while {other.drive} moves, {own.drive} must hold {effort}, more than it is sized for here"
                )
    return warnings


def size(
    mechanism: MechanismLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    screw: Mapping[str, Any] | None = None,
    cylinder: Mapping[str, Any] | None = None,
) -> Sizing:
    """Size one drive, or all, each over its own range. `screw` and `cylinder` replace those keys of the file."""
    mechanism = mechanism_of(mechanism)
    leaders = mechanism._leaders
    if drive is not None or not leaders or (start, stop) != (None, None):
        leaders = [mechanism._drive(drive)]
    elif at:
        leaders = [key for key in leaders if not mechanism._coupled(key).keys() & set(map(str, at))] or leaders
    if parts := {kind: keys for kind, keys in (("screw", screw), ("cylinder", cylinder)) if keys}:
        coupled = [key for leader in leaders for key in mechanism._coupled(leader)]
        fitting = [key for key in coupled if cylinder or key in leaders or mechanism.drives[key].screw]
        mechanism = _fitted(mechanism, fitting, parts)
    demands = [Demand(mechanism, leader, (start, stop), case, at, friction) for leader in leaders]
    warnings = [*dict.fromkeys(warning for demand in demands for warning in demand.sweep.warnings), *_holding(demands)]
    if len(mechanism._leaders) > 1:
        warnings.append("each drive is sized with the others held still; try their other strokes with --at")
    sheets = {sheet.drive: sheet.out.sheet for demand in demands for sheet in _sheets(demand)}
    return Sizing(mechanism, sheets, tuple(warnings))
