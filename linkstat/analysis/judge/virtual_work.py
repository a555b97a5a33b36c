"""Splits a force into the shares of the loads that cause it."""

from collections import defaultdict

import numpy as np

from linkstat.analysis.judge.checks import Usage
from linkstat.analysis.noise import NOISE
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value


def usage_of_stop(poses: Poses, away: Opening, pressing: Value, scale: Value) -> Usage:
    """For a stop that is pressed with this force: the loads that drive the motion `away` from it, against the rest.

    Friction counts as one more load. Beside `scale`, a small figure is rounding.
    """
    assembly, frames = poses.run.assembly, poses.frames
    motion = assembly.motion(frames, away, poses.stroke.shape)
    works: dict[str, Value] = defaultdict(float)
    for load in poses.loads:
        share = assembly.equations.share(load.link, frames, load.at, load.force, load.moment)
        works[load.id] = works[load.id] + assembly.equations.rate([(load.link, share)], motion)
    by_friction = -pressing - sum(works.values())
    opening = sum(np.maximum(work, 0) for work in (*works.values(), by_friction))
    value, limit = (np.where(each <= NOISE * scale, 0.0, each) for each in (opening, opening + pressing))
    return Usage(value, limit)
