"""The strokes at which a drive has done its job: turned a link, or raised a point."""

import math

import numpy as np

from linkstat.errors import InputError, NoAnswerError
from linkstat.model.drives import Job
from linkstat.model.frames import Frames, Pose
from linkstat.model.linkage import Linkage
from linkstat.model.tolerances import NEGLIGIBLE
from linkstat.numeric.poses.travel import Travel, balanced, longest_stroke
from linkstat.numeric.system.assembly import Assembly
from linkstat.plane import XY, Value, dot
from linkstat.words import amount

_SAMPLES, _ZOOMS = 65, 3
# A job that falls short by less than this part is done but for rounding.
_JUST_REACHED = 1e-9
# The part of the travel's scale over which the first rate of progress is measured. It only guides the search.
_NUDGE = 1e-6


def done(linkage: Linkage, job: Job, frames: Frames) -> Value:
    if job.point is None:
        return np.degrees(frames[job.link].angle)
    return dot(-linkage.site.down, frames[job.link](linkage.places[job.point]) - linkage.places[job.point])


def _progress(travel: Travel, job: Job, strokes: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        frames = travel.wound(travel.place(strokes)[0], strokes)
        return np.broadcast_to(done(travel.assembly.linkage, job, frames), strokes.shape)


def _first_crossing(travel: Travel, job: Job, end: float, wanted: float) -> float | None:
    low, high = 0.0, end
    for zoom in range(_ZOOMS):
        strokes = np.linspace(low, high, _SAMPLES + (0 if zoom else int(20 * abs(end) / travel.scale)))
        short = np.sign(wanted) * (wanted - _progress(travel, job, strokes))
        if not (short <= 0).any():
            return None if short.min() > _JUST_REACHED * abs(wanted) else float(strokes[np.argmin(short)])
        index = max(int(np.argmax(short <= 0)), 1)
        low, high = strokes[index - 1], strokes[index]
    return float(np.interp(0, short[index - 1 : index + 1][::-1], (high, low)))


def _stroke_for(assembly: Assembly, start: Pose, drive: str, job: Job, wanted: float) -> float:
    linkage, best, cause = assembly.linkage, 0.0, ""
    ratios = linkage.drives.coupled(drive)
    near = Travel(assembly, start, ratios, low=0.0, high=0.0, case=None)
    most = min(longest_stroke(linkage, key) / abs(ratio) for key, ratio in ratios.items())
    nudge = _NUDGE * near.scale
    velocity = assembly.motion(start.frames, near.balance.rates(start.frames, ratios))
    moved = assembly.equations.nudged(start.frames, nudge * velocity)
    rate = (done(linkage, job, moved) - done(linkage, job, start.frames)) / nudge
    first = min(abs(wanted) / (abs(rate) + NEGLIGIBLE), near.scale)
    for sense in (1, -1) if rate * wanted >= 0 else (-1, 1):
        for end in np.minimum(first * 1.6 ** np.arange(1 + math.ceil(math.log(most / first, 1.6))), most):
            travel = Travel(assembly, start, ratios, low=sense * end, high=sense * end, case=None)
            reached = travel.reached[1] if sense > 0 else travel.reached[0]
            if (stroke := _first_crossing(travel, job, reached, wanted)) is not None:
                return round(stroke, 9 - math.floor(math.log10(near.scale))) + 0.0
            progress = np.sign(wanted) * _progress(travel, job, np.linspace(0, reached, _SAMPLES))
            if progress.max() >= best:
                best, cause = progress.max(), travel.limits[sense].cause if travel.limits else "it turns back there"
            if travel.limits or (end > 7 * near.scale and progress[-1] <= max(progress[:-1].max(), 0)):
                break
    what, unit = (f"raises {job.point}", linkage.units.length) if job.point else (f"turns link {job.link}", "°")
    raise NoAnswerError(
        f"drive {drive} cannot do its job: it {what} by {amount(math.copysign(best, wanted) + 0.0, unit)} at most "
        f"({cause}), not by {amount(wanted, unit)}; shorten the job, or move the drive"
    )


def own_range(linkage: Linkage, drive: str) -> XY | None:
    """A drive's `range` as strokes. For a job, the other drives stand as drawn."""
    job = linkage.drives[drive].range
    if not isinstance(job, Job):
        return job
    if drive not in linkage.job_strokes:
        if job.link == linkage.ground:
            raise InputError(f"the job of drive {drive} names the ground; name a moving link")
        start = balanced(linkage, None)
        assembly = Assembly(linkage, start.frames)
        ends = job.turn or job.rise or ()
        first, last = (_stroke_for(assembly, start, drive, job, wanted=end) if end else end for end in ends)
        linkage.job_strokes[drive] = first, last
    return linkage.job_strokes[drive]
