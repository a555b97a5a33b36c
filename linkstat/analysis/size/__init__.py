"""`size`: each drive's spindle or cylinder, for the worst pose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.capacity.bounds import bounds_of, unknown_bounds
from linkstat.analysis.capacity.search import largest_factor
from linkstat.analysis.envelope import Envelope, ranges_of
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of, strokes_of
from linkstat.analysis.size.cylinder_sheet import CylinderSheet
from linkstat.analysis.size.sheet import DriveSheet
from linkstat.analysis.size.spindle_sheet import SpindleSheet
from linkstat.elements.calculation import Calculation
from linkstat.errors import InputError, NoAnswerError
from linkstat.model.mechanism import Mechanism
from linkstat.units import Quantity
from linkstat.words import listed


@dataclass(frozen=True, repr=False)
class Sizing:
    """A calculation sheet for each drive. Nuts that share a motor share their leader's sheet."""

    mechanism: Mechanism
    drives: Mapping[str, Calculation]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Sizing of {self.mechanism.name!r}: {listed(self.drives, 'drive')}>"

    @property
    def ok(self) -> bool:
        """Whether every check was made and passed, and no contact lifts and no cable goes slack."""
        lets_go = any("would have to" in warning for warning in self.warnings)
        return all(sheet.ok for sheet in self.drives.values()) and not lets_go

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
    fitted = Mechanism(data)
    if "pressure" not in parts.get("cylinder", {}):  # the clean form has lost the units that the file gave
        fitted._warnings = mechanism._warnings
    return fitted


def _sheets(envelope: Envelope, named: str) -> list[DriveSheet]:
    """For one drive and all that are coupled to it. Which of them is named changes the heading, and no verdict."""
    mechanism, coupled = envelope.mechanism, envelope.mechanism._coupled(named)
    nuts = [key for key in coupled if mechanism._screw(key)]
    sheets: list[DriveSheet] = [SpindleSheet(envelope, named if named in nuts else nuts[0], nuts)] if nuts else []
    sheets += [CylinderSheet(envelope, key, keys) for key in coupled if (keys := mechanism.drives[key].cylinder)]
    bare = [key for key in coupled if key not in nuts and not mechanism.drives[key].cylinder]
    if not sheets:
        return [DriveSheet(envelope, named, combined=len(coupled) > 1)]
    for key in bare:
        for sheet in sheets:
            sheet.out.note(f"{key} is taken to have a drive of its own: its effort is not on this sheet.")
    return sorted([*sheets, *(DriveSheet(envelope, key) for key in bare)], key=lambda sheet: sheet.drive != named)


def _largest_load(envelope: Envelope, sheets: Sequence[DriveSheet]) -> None:
    """All forces and couples grow together, while springs and the links' weights stay; or else the weights grow."""
    mechanism = envelope.mechanism
    cylinders = {sheet.drive: sheet for sheet in sheets if isinstance(sheet, CylinderSheet)}
    rated = [sheet for sheet in cylinders.values() if sheet.keys.pressure and sheet.piston]
    loads = mechanism._applied(mechanism._drawn.frames, envelope.case)
    growing = [load for load in loads if load.kind == "load"] or [load for load in loads if load.kind == "weight"]
    if not rated or not growing:
        return
    for key, drive in mechanism.drives.items():
        if drive.cylinder and key not in cylinders:
            cylinders[key] = CylinderSheet(envelope, key, drive.cylinder)
    bounds, unchecked = bounds_of(mechanism, {key: each.piston for key, each in cylinders.items() if each.piston})
    ids = [load.id for load in growing] + [f"m{load.link}a" for load in growing if load.kind == "weight"]
    try:
        largest = largest_factor(envelope, ids, bounds)
    except NoAnswerError as error:
        for sheet in rated:
            sheet.out.skipped("largest load", str(error))
        return
    unchecked += unknown_bounds(envelope, bounds)
    for sheet in rated:
        sheet.largest_load(largest, sum(abs(load.force) for load in growing) * mechanism.units.newtons, unchecked)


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
    """Size one drive, or all, for the worst pose in all their ranges. `screw` and `cylinder` replace those keys of the
    file.
    """
    mechanism = mechanism_of(mechanism)
    leaders = mechanism._leaders
    if drive is not None or not leaders or (start, stop) != (None, None):
        leaders = [mechanism._drive(drive)]

    if parts := {kind: keys for kind, keys in (("screw", screw), ("cylinder", cylinder)) if keys}:
        held = strokes_of(mechanism, at)
        moved = [key for key in leaders if key not in held] or leaders
        coupled = [key for leader in moved for key in mechanism._coupled(leader)]
        mechanism = _fitted(
            mechanism, [key for key in coupled if cylinder or key in moved or mechanism.drives[key].screw], parts
        )
    envelope = Envelope(mechanism, ranges_of(mechanism, at, leaders[0], start, stop), case, friction)
    if envelope.fault:
        raise NoAnswerError(f"{listed(leaders, 'drive')} cannot be sized. {envelope.fault}")
    sheets = [sheet for leader in leaders for sheet in _sheets(envelope, leader)]
    for sheet in sheets:
        sheet.write()
    _largest_load(envelope, sheets)
    return Sizing(mechanism, {sheet.drive: sheet.out.sheet for sheet in sheets}, tuple(envelope.warnings))
