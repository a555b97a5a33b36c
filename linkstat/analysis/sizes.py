"""The size of a load, for the questions that vary it."""

from collections.abc import Sequence

from linkstat.errors import InputError
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Distributed, Load, Spring
from linkstat.words import suggestion


def pick_load(linkage: Linkage, name: object, case: str | None) -> str:
    """A load by its id, or a link's weight by the link's."""
    acting = list(dict.fromkeys(load.id for load in linkage.applied(linkage.drawn.frames, case)))
    if name is None and len(own := [key for key in acting if key in linkage.loads] or acting) == 1:
        return own[0]
    for key in (str(name), f"m{name}g"):
        if key in acting:
            return key
        if key in linkage.loads:
            raise InputError(f"load {key} acts on the ground, or is not in this load case; {suggestion('', acting)}")
    raise InputError(
        f"{'name the load' if name is None else f'there is no load {name!s}'}; {suggestion(str(name), acting)}"
    )


def at_unit_size(linkage: Linkage, key: str, frames: Frames) -> tuple[Linkage, str]:
    """With this load at the size 1, and the unit of that size: of a force, a moment or the larger intensity.

    It keeps the way in which it acts, whatever sign the file writes it with.
    """
    load, units = linkage.loads.get(key), linkage.units
    if isinstance(load, Load) and load.magnitude == 0:
        loads = tuple(
            load.model_copy(update={"magnitude": 1.0}) if each is load else each for each in linkage.loads.values()
        )
        linkage = Linkage(linkage.document.model_copy(update={"loads": loads}), linkage.warnings)
    applied = next(each for each in linkage.as_written.applied(frames) if each.id == key)
    size = abs(applied.force or applied.moment)
    unit: str = units.force if applied.force else units.moment
    if isinstance(load, Distributed):
        size, unit = max(map(abs, load.intensities)), f"{units.force}/{units.length}"
    if isinstance(load, Load) and load.magnitude:
        size = abs(load.magnitude)
    if not size and isinstance(load, Spring) and (load.acts or load.curve):
        raise InputError(
            f"spring {key} is slack in this pose, so it has no size; "
            "make its force or rate a parameter, and ask for that"
        )
    if not size:
        raise InputError(f"load {key} is zero, so it has no direction; give it any size, like 1")
    return linkage.scaled([key], float(1 / size)), unit


def with_inertia(linkage: Linkage, ids: Sequence[str]) -> list[str]:
    """These loads, and for each weight among them its link's inertia, which grows with it."""
    return [*ids, *(f"{key[:-1]}a" for key in ids if key not in linkage.loads)]
