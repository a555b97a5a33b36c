"""Reads the arguments that several public functions share."""

import os
from collections.abc import Mapping
from typing import TypeAlias

from linkstat.errors import InputError
from linkstat.files import PathLike
from linkstat.model.library import load
from linkstat.model.loads import MAIN_CASE
from linkstat.model.mechanism import Mechanism
from linkstat.units import Quantity, option
from linkstat.words import amount, listed

MechanismLike: TypeAlias = Mechanism | PathLike
Strokes: TypeAlias = Mapping[str, Quantity]
SENSES = {"forward": 1, "backward": -1}


def mechanism_of(given: MechanismLike) -> Mechanism:
    if isinstance(given, str | os.PathLike):
        return load(given)
    if not isinstance(given, Mechanism):
        raise InputError(f"a Mechanism or a file's path belongs here, not a {type(given).__name__}; see linkstat.load")
    return given


def stroke_of(mechanism: Mechanism, drive: str, name: str, value: object) -> float:
    return option(name, value, "deg" if mechanism._turning(drive) else mechanism.units.length)


def strokes_of(mechanism: Mechanism, at: Strokes | None) -> dict[str, float]:
    """The strokes asked for, with those of the drives that are coupled to them."""
    strokes: dict[str, float] = {}
    for given, value in (at or {}).items():
        drive = mechanism._drive(given)
        stroke = stroke_of(mechanism, drive, f"stroke of {drive}", value)
        coupled = {other: ratio * stroke for other, ratio in mechanism._coupled(drive).items()}
        if drive in strokes and abs(strokes[drive] - stroke) > 1e-9 * abs(stroke):
            raise InputError(f"{listed(coupled, 'drive')} are coupled and cannot take these strokes; give one of them")
        strokes |= coupled
    return strokes


def speeds_of(mechanism: Mechanism, drive: str | None, speed: Quantity | None, *, alone: bool) -> dict[str, float]:
    """Strokes a second: `speed` for the one drive if given, else the file's, of all drives or of this one `alone`."""
    if speed is not None:
        drive = mechanism._drive(drive)
        unit = "rpm" if mechanism._turning(drive) else f"{mechanism.units.length}/s"
        given = {drive: option("speed", speed, unit)}
    else:
        among = mechanism._coupled(mechanism._drive(drive)) if alone else mechanism.drives
        given = {key: mechanism.drives[key].speed or 0.0 for key in among}
    return {
        other: ratio * value * (6 if mechanism._turning(key) else 1)  # one rpm is six degrees a second
        for key, value in given.items()
        for other, ratio in mechanism._coupled(key).items()
        if value
    }


def check_friction(mechanism: Mechanism, redundant: int) -> None:
    if not any(joint.coefficient for joint in mechanism.joints.values()):
        raise InputError('no joint has friction; give a pin "friction" and "radius", or a slider or slot "friction"')
    if redundant:
        raise InputError("friction needs every joint's force, and this mechanism is indeterminate; solve it without")


def speed_warnings(mechanism: Mechanism, case: str | None) -> list[str]:
    """For a speed that was asked for, but adds no force."""
    if not any(link.mass or link.inertia for link in mechanism.links.values() if not link.ground):
        return ['the speed adds no inertia, because no moving link has a "mass" or an "inertia"']
    left_out = f'the speed adds no inertia: that belongs to the load case "{MAIN_CASE}", which is left out'
    return [left_out] * (case not in (None, MAIN_CASE))


def file_warnings(mechanism: Mechanism, *, friction: bool) -> list[str]:
    warnings = list(mechanism._warnings)
    if idle := [key for key, load in mechanism.loads.items() if getattr(load, "link", None) == mechanism.ground]:
        warnings.append(f"no joint feels {listed(idle, 'load')}, placed on the ground; is that the right link?")
    rough = [key for key, joint in mechanism.joints.items() if joint.coefficient]
    if rough and not friction:
        warnings.append(f"the friction of {listed(rough, 'joint')} is left out; ask for it with --friction")
    return warnings


def wrong_sense(mechanism: Mechanism, joint: str, where: str = "") -> str:
    if mechanism.joints[joint].only_sense < 0:
        return f"cable {joint} would have to push, so it goes slack{where}; it is solved as if it held"
    return f"{mechanism.joints[joint].type} {joint} would have to pull, so it lifts{where}; it is solved as if it held"


def strokes_in_words(mechanism: Mechanism, strokes: Mapping[str, float]) -> str:
    return listed(f"{key} = {amount(round(each, 9), mechanism._stroke_unit(key), 5)}" for key, each in strokes.items())


FRICTION_UPSETS = "Friction would set a free motion going. Hold that motion, or take the friction off its joints."
