"""Splits a force into the shares of the loads that cause it."""

from collections import defaultdict

import numpy as np

from linkstat.analysis.judge.checks import Usage
from linkstat.analysis.noise import NOISE
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value


def driving_work(poses: Poses, rates: Opening) -> Value:
    """The work of those loads that drive this motion; those that resist it are left out."""
    assembly, frames = poses.run.assembly, poses.frames
    motion = assembly.motion(frames, rates, poses.stroke.shape)
    works: dict[str, Value] = defaultdict(float)
    for load in poses.loads:
        share = assembly.equations.share(load.link, frames, load.at, load.force, load.moment)
        works[load.id] = works[load.id] + assembly.equations.rate([(load.link, share)], motion)
    return sum(np.maximum(work, 0) for work in works.values())


def opening_against_shutting(opening: Value, pressing: Value, scale: Value) -> Usage:
    """For a stop that is left with the force `pressing`, after some loads have taken `opening` off it."""
    opening = np.maximum(opening, -pressing)  # friction may open it too
    value, limit = (np.where(each <= NOISE * scale, 0.0, each) for each in (opening, opening + pressing))
    return Usage(value, limit)
