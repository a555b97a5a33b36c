"""Reads somebody's figures for a mechanism, laid out as `solve --json` writes them."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from linkstat.analysis.options import stroke_of
from linkstat.errors import InputError
from linkstat.files import PathLike
from linkstat.model.fields import pair
from linkstat.model.linkage import Linkage
from linkstat.reading import text
from linkstat.reading.tidying import plain
from linkstat.units import quantity
from linkstat.words import suggestion

Actions = dict[str, tuple[complex, float] | None]

# Below this, products of figures cannot overflow.
_LARGEST = 1e100


class Figures(NamedTuple):
    """`setting` has what the figures say of their case, strokes, friction and motion, as keywords of `solve`.

    A joint of `unknown_moments` has a force, but its moment is given as null. In `actions`, 0 stands in for that.
    """

    actions: Actions
    efforts: dict[str, float]
    setting: dict[str, Any]
    unknown_moments: list[str]


def _amount(value: object, unit: str) -> float:
    """A force that was worked out may be larger than any that a file may give."""
    if isinstance(value, float) and math.isfinite(value) and abs(value) < _LARGEST:
        return value
    return quantity(value, unit)


def _action(linkage: Linkage, key: str, joint: Any) -> tuple[complex, float] | None:
    units = linkage.units
    if key not in linkage.joints:
        raise InputError(f"the mechanism has no such joint; {suggestion(key, linkage.joints)}")
    if not isinstance(joint, dict) or "force" not in joint:
        raise InputError('it needs "force": [fx, fy]')
    moment = _amount(joint.get("moment") or 0, f"{units.force}*{units.length}")
    return (
        None if joint["force"] is None else (complex(*pair(joint["force"], units.force, "[fx, fy]", _amount)), moment)
    )


def _drive(linkage: Linkage, key: str, drive: Any, figures: Figures) -> None:
    key = linkage.drives.pick(key)
    if not isinstance(drive, dict):
        raise InputError('an object belongs here, like {"effort": 100}')
    if drive.get("effort") is not None:
        figures.efforts[key] = _amount(drive["effort"], linkage.drives.effort_unit(key).bare)
    if drive.get("stroke") is not None:
        figures.setting.setdefault("at", {})[key] = stroke_of(linkage, key, "stroke", drive["stroke"])


def read_figures(linkage: Linkage, result: Mapping[str, Any] | PathLike) -> Figures:
    source = str(result) if isinstance(result, str | os.PathLike) else "result"
    data = text.read(Path(result)) if isinstance(result, str | os.PathLike) else plain(result)
    if not isinstance(data, dict) or not isinstance(data.get("joints"), dict):
        raise InputError('it needs "joints": {id: {"force": [fx, fy]}}, as `solve --json` writes', source=source)
    units, given = linkage.units, {str(key): value for key, value in data["joints"].items()}
    faults = [f'joints: "{key}" is missing; give its force' for key in linkage.joints if key not in given]
    faults += [f'joints: "{key}" stands twice; keep one' for key in getattr(data["joints"], "repeated", ())]
    stated = data["units"] if isinstance(data.get("units"), dict) else {}
    if any(stated.get(kind, unit) != unit for kind, unit in (("length", units.length), ("force", units.force))):
        faults.append(f"units: these differ from the mechanism's; give the figures in {units.force} and {units.length}")
    setting = {
        key: data[key] for key in ("case", "friction", "drive", "speed", "acceleration") if data.get(key) is not None
    }
    figures = Figures(actions={}, efforts={}, setting=setting, unknown_moments=[])
    for key, keyword, kind in (
        ("speeds", "speeds_of_all", dict),
        ("drive_accelerations", "accelerations_of_all", dict),
        ("without", "without", list),
    ):
        if isinstance(data.get(key), kind):
            figures.setting[keyword] = data[key]
        elif data.get(key) is not None:
            faults.append(f"{key}: write it as `solve --worst --json` does, or leave it out")
    for key, joint in given.items():
        try:
            figures.actions[key] = _action(linkage, key, joint)
        except InputError as error:
            faults.append(f"joints.{key}: {error}")
            continue
        carries_moment = any(part.is_couple for part in linkage.parts[key])
        if carries_moment and figures.actions[key] and joint.get("moment", 0) is None:
            figures.unknown_moments.append(key)
    if not isinstance(drives := data.get("drives") or {}, dict):
        raise InputError('drives: an object belongs here, like {"P": {"effort": 100}}', source=source)
    for key, drive in drives.items():
        try:
            _drive(linkage, str(key), drive, figures)
        except InputError as error:
            faults.append(f"drives.{key}: {error}")
    if faults:
        raise InputError(*faults, source=source)
    return figures
