"""Reads the arguments that several public functions share."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from linkstat.errors import InputError
from linkstat.files import PathLike
from linkstat.library import load
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.forces.friction import unfixed_friction
from linkstat.numeric.system.rank import Rank
from linkstat.units import Quantity, option
from linkstat.words import amount, listed

MechanismLike: TypeAlias = Mechanism | PathLike
Strokes: TypeAlias = Mapping[str, Quantity]
SENSES = {"forward": 1, "backward": -1}
# Figures that differ by less than this part are equal but for rounding, as after a change of unit.
_ROUNDING = 1e-9


def mechanism_of(given: MechanismLike) -> Mechanism:
    if isinstance(given, str | os.PathLike):
        return load(given)
    if not isinstance(given, Mechanism):
        raise InputError(f"a Mechanism or a file's path belongs here, not a {type(given).__name__}; see linkstat.load")
    return given


def stroke_of(linkage: Linkage, drive: str, name: str, value: object) -> float:
    return option(name, value, "deg" if linkage.drives.turns(drive) else linkage.units.length)


def strokes_of(linkage: Linkage, at: Strokes | None) -> dict[str, float]:
    """The strokes asked for, with those of the drives that are coupled to them."""
    strokes: dict[str, float] = {}
    for given, value in (at or {}).items():
        drive = linkage.drives.pick(given)
        stroke = stroke_of(linkage, drive, f"stroke of {drive}", value)
        coupled = {other: ratio * stroke for other, ratio in linkage.drives.coupled(drive).items()}
        if drive in strokes and abs(strokes[drive] - stroke) > _ROUNDING * abs(stroke):
            raise InputError(f"{listed(coupled, 'drive')} are coupled and cannot take these strokes; give one of them")
        strokes |= coupled
    return strokes


def speeds_of(linkage: Linkage, drive: str | None, speed: Quantity | None, *, alone: bool) -> dict[str, float]:
    """Strokes a second: `speed` for the one drive if given, else the file's, of all drives or of this one `alone`."""
    if speed is not None:
        drive = linkage.drives.pick(drive)
        given = {drive: option("speed", speed, linkage.drives.speed_unit(drive))}
    else:
        among = linkage.drives.coupled(linkage.drives.pick(drive)) if alone else linkage.drives
        given = {key: linkage.drives[key].speed or 0.0 for key in among}
    return {
        other: ratio * value * linkage.drives.stroke_rate(key)
        for key, value in given.items()
        for other, ratio in linkage.drives.coupled(key).items()
        if value
    }


def accelerations_of(
    linkage: Linkage, drive: str | None, acceleration: Quantity | None, *, alone: bool
) -> dict[str, float]:
    """Strokes a second squared, chosen as `speeds_of` chooses."""
    drives = linkage.drives
    if acceleration is not None:
        drive = drives.pick(drive)
        given = {drive: option("acceleration", acceleration, drives.acceleration_unit(drive).replace("²", "^2"))}
    else:
        among = drives.coupled(drives.pick(drive)) if alone else drives
        given = {key: drives[key].acceleration or 0.0 for key in among}
    return {
        other: ratio * value / drives.opening(key)
        for key, value in given.items()
        for other, ratio in drives.coupled(key).items()
        if value
    }


def check_friction(linkage: Linkage, ranks: Sequence[Rank] = (), drive: str | None = None) -> None:
    """`ranks` are those of a redundant mechanism, in the poses through which `drive` is to travel."""
    if not any(joint.loses_power for joint in linkage.joints.values()):
        raise InputError(
            'no joint has friction; give a pin "friction" and "radius", or a slider, slot or sheave "friction", '
            'or a gear, rack or sheave its "efficiency"'
        )
    for rank in ranks:
        if unknown := unfixed_friction(linkage, rank.unfixed()):
            raise InputError(
                f"friction needs the force in {listed(unknown, 'joint')}, and this mechanism is indeterminate there; "
                "solve it without, or remove a constraint"
            )
        if drive and rank.strain(linkage.drives.coupled(drive)) > rank.tolerance:
            raise InputError(
                f"friction needs a motion, and this mechanism is indeterminate and locks {drive}; solve it without"
            )


def speed_warnings(linkage: Linkage, case: str | None, *, has_speed: bool = True) -> list[str]:
    """For a speed, or else an acceleration, that was asked for but adds no force."""
    asked = "speed" if has_speed else "acceleration"
    if not any(link.mass or link.inertia for link in linkage.links.values() if not link.ground):
        return [f'the {asked} adds no inertia, because no moving link has a "mass" or an "inertia"']
    left_out = f'the {asked} adds no inertia: that belongs to the load case "{MAIN_CASE}", which is left out'
    return [] if case in (None, MAIN_CASE) else [left_out]


def still_warnings(linkage: Linkage, speeds: Mapping[str, float], drive: str) -> list[str]:
    """For a question about one drive's motion, if the file gives others a speed or an acceleration too."""
    own = linkage.drives.coupled(drive)
    still = [key for key, keys in linkage.drives.items() if keys.speed and key not in own and key not in speeds]
    accelerating = [key for key, keys in linkage.drives.items() if keys.acceleration and key not in own]
    return [
        f'the "{name}" of {listed(keys, "drive")} is left out here; `check` counts it'
        for name, keys in (("speed", still), ("acceleration", accelerating))
        if keys
    ]


def file_warnings(linkage: Linkage, *, friction: bool) -> list[str]:
    warnings = list(linkage.warnings)
    if idle := [key for key, load in linkage.loads.items() if getattr(load, "link", None) == linkage.ground]:
        warnings.append(f"no joint feels {listed(idle, 'load')}, placed on the ground; is that the right link?")
    rough = [key for key, joint in linkage.joints.items() if joint.coefficient]
    if rough and not friction:
        warnings.append(f"the friction of {listed(rough, 'joint')} is left out; ask for it with --friction")
    if not friction and (lossy := with_efficiency(linkage)):
        warnings.append(f"the efficiency of {listed(lossy, 'joint')} is left out; ask for it with --friction")
    return warnings


def with_efficiency(linkage: Linkage) -> list[str]:
    return [key for key, joint in linkage.joints.items() if joint.has_efficiency]


def at_rest_warnings(linkage: Linkage) -> list[str]:
    """For an answer that comes from static friction."""
    if lossy := with_efficiency(linkage):
        return [f"the efficiency of {listed(lossy, 'joint')} is left out: a loss in running holds nothing at rest"]
    return []


def left_out(linkage: Linkage, case: str | None) -> list[str]:
    """What does not act in this load case."""
    missing = [f'{key} (case "{load.case}")' for key, load in linkage.loads.items() if case not in (None, load.case)]
    has_weight = any(load.kind == "weight" for load in linkage.applied(linkage.drawn.frames))
    if has_weight and case not in (None, MAIN_CASE):
        missing.insert(0, "the links' own weight")
    return missing


def left_out_warnings(linkage: Linkage, case: str | None) -> list[str]:
    missing = left_out(linkage, case)
    return [f'this is for the load case "{case}" alone, and leaves out {listed(missing)}'] if missing else []


def near_change_point(where: str) -> str:
    return (
        f"near {where} it passes close to a change point, where a hair's error in a length decides which way it goes "
        "on; if it is meant to be a parallelogram or the like, give exact points"
    )


def wrong_sense(linkage: Linkage, joint: str, where: str = "") -> str:
    if linkage.joints[joint].only_sense < 0:
        return f"cable {joint} would have to push, so it goes slack{where}; it is solved as if it held"
    if linkage.joints[joint].type == "face":
        return f"face {joint} would have to pull at an end, so it lifts{where}; it is solved as if it held"
    kind = linkage.joints[joint].type.replace("rolling", "wheel")
    return f"{kind} {joint} would have to pull, so it lifts{where}; it is solved as if it held"


def strokes_in_words(linkage: Linkage, strokes: Mapping[str, float]) -> str:
    return listed(
        f"{key} = {amount(round(each, 9), linkage.drives.stroke_unit(key), 5)}" for key, each in strokes.items()
    )


FRICTION_UPSETS = "Friction would set a free motion going. Hold that motion, or take the friction off its joints."


def by_poles(linkage: Linkage, pole_force: str | bool) -> str | None:
    return linkage.drives.pick(None if pole_force is True else pole_force) if pole_force else None


def past_rating(linkage: Linkage, forces: Mapping[str, float | None], efforts: Mapping[str, float | None]) -> list[str]:
    """A warning for each joint's force and each drive's effort that is larger than its `rating`."""
    rated: list[tuple[Any, ...]] = [
        ("force in", key, size, linkage.joints[key].rating, linkage.units.force) for key, size in forces.items()
    ]
    rated += [
        ("effort of", key, size, linkage.drives[key].rating, linkage.drives.effort_unit(key))
        for key, size in efforts.items()
    ]
    return [
        f"the {what} {key} reaches {amount(abs(size), unit) if math.isfinite(size) else 'any size'}, past its rating "
        f"of {amount(rating, unit)}"
        for what, key, size, rating, unit in rated
        if size and rating and abs(size) > rating * (1 + _ROUNDING)
    ]
