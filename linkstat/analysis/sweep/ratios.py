"""`sweep --ratio`: how far a point travels for a unit of stroke."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.analysis.noise import denoised
from linkstat.analysis.sweep.survey import Peak, Survey
from linkstat.errors import InputError
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.words import suggestion

# A link, and one of its points as drawn.
Copy = tuple[str, complex]
# Where a point turns back, the search comes no nearer to zero than this part of the usual ratio.
_STANDS_STILL = 1e-5


class Extremes(NamedTuple):
    """Of a ratio's size."""

    least: Peak
    greatest: Peak


def pick_points(linkage: Linkage, names: Sequence[str], copies: Mapping[str, Copy]) -> list[str]:
    """Each of these points, with its further copies that go another way."""
    for name in names:
        if name in copies:
            continue
        if name in linkage.document.points:
            raise InputError(f'ratio: no link carries point {name}; add it to the "outline" of its link')
        raise InputError(f"ratio: there is no point {name}; {suggestion(name, list(copies))}")
    picked = (key for name in names for key in copies if key == name or key.startswith(f"{name}@"))
    return list(dict.fromkeys(picked))


def usual_ratio(poses: Poses) -> float:
    """That of a point which crosses the mechanism while the stroke changes the pose thoroughly."""
    return poses.run.linkage.size / poses.run.travel.scale


def ratio_of(poses: Poses, copy: Copy) -> np.ndarray:
    """As x + iy; NaN in a singular pose."""
    (link, point), run, frames, shape = copy, poses.run, poses.frames, poses.stroke.shape
    equations = run.assembly.equations
    with np.errstate(all="ignore"):
        motion = run.assembly.motion(frames, run.travel.balance.rates(frames, run.travel.ratios, shape), shape)
        velocity, spin = equations.twist(motion, link)
        ratio = velocity + 1j * spin * frames[link].turn * (point - run.linkage.anchors[link])
    x, y = (denoised(part, usual_ratio(poses)) for part in (ratio.real, ratio.imag))
    return np.where(poses.singular, complex(np.nan, np.nan), x + 1j * y)


def extremes_of(survey: Survey | None, copy: Copy) -> Extremes:
    if survey is None:
        return Extremes(Peak(None, None), Peak(None, None))
    usual = usual_ratio(survey.poses)

    def size(poses: Poses) -> np.ndarray:
        return abs(ratio_of(poses, copy))

    # A survey finds only what is greatest, and this is greatest where the size is least.
    peaks = survey.peaks({"greatest": size, "inverse": lambda poses: 1 / (size(poses) + usual)})
    least = peaks["inverse"]
    if least.value is not None:
        value = 1 / least.value - usual
        least = Peak(value if value > _STANDS_STILL * usual else 0.0, least.stroke)
    return Extremes(least, peaks["greatest"])
