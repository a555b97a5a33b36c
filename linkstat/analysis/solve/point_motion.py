"""The velocities and accelerations of the named points in one pose."""

from typing import NamedTuple

from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.numeric.poses.motion import Motion

# Copies of a point that differ by less than this part of the largest figure differ by the solver's rounding.
_SAME = 1e-7


class PointMotion(NamedTuple):
    place: complex
    velocity: complex
    acceleration: complex


def point_motions(linkage: Linkage, frames: Frames, motion: Motion) -> dict[str, PointMotion]:
    """A point by its name; a further link's copy, if it goes another way, as "name@link"."""
    copies = {}
    for link, name in linkage.carried:
        point = linkage.places[name]
        velocity, acceleration = motion.of_point(link, point)
        copies[link, name] = PointMotion(complex(frames[link](point)), complex(velocity), complex(acceleration))
    scales = (
        linkage.size,
        max((abs(each.velocity) for each in copies.values()), default=0.0),
        max((abs(each.acceleration) for each in copies.values()), default=0.0),
    )
    found: dict[str, PointMotion] = {}
    for (link, name), copy in copies.items():
        first = found.setdefault(name, copy)
        if any(abs(own - other) > _SAME * scale for own, other, scale in zip(copy, first, scales, strict=True)):
            found[f"{name}@{link}"] = copy
    return found
