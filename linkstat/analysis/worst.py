"""The pose in which a drive's effort is greatest, among all that the drives' ranges allow."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from linkstat.analysis.envelope import Envelope, ranges_of
from linkstat.analysis.options import SENSES, Strokes, speeds_of, strokes_of
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep import range_of, sweep
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.numeric.run import Slip
from linkstat.units import Quantity
from linkstat.words import amount


def worst(
    mechanism: Mechanism, *, case: str | None, at: Strokes | None, drive: str | None, speed: Quantity | None, **how: Any
) -> Solution:
    """Takes the options of `solve`. The peak in the other sense is told among the warnings."""
    linkage = mechanism.linkage
    drive, friction = linkage.drives.pick(drive), how.get("friction")
    leader, ratio = linkage.drives.leader(drive)
    ranges = ranges_of(linkage, at)
    if not any(high > low for key, (low, high) in ranges.items() if key != leader):
        swept = sweep(mechanism, drive, steps=2, case=case, at=at, friction=bool(friction), speed=speed)
        solution = swept.worst(**how)
        return _with_warnings(solution, _partly(swept.message * (swept.status in ("limit", "no-equilibrium"))))
    if leader not in strokes_of(linkage, at) and linkage.drives.turns(drive) and range_of(linkage, drive) is None:
        ranges = ranges_of(linkage, at, drive, 0, 360)
    leading = (
        speed
        if speed is None
        else speeds_of(linkage, drive, speed, alone=True).get(leader, 0) / linkage.drives.stroke_rate(leader)
    )
    envelope = Envelope(mechanism, ranges, case, bool(friction), leader, leading)
    envelope.slips = [Slip(leader, int(SENSES[friction] * np.sign(ratio))) if friction else None]
    if "jams" in envelope.fault:
        raise NoAnswerError(f"the effort of {drive} has no peak. {envelope.fault}")
    peaks = {sign: envelope.greatest(lambda poses, s=sign: s * poses.combined_at(drive)) for sign in (1, -1)}  # type: ignore[misc]
    known = sorted(((peak, sign) for sign, peak in peaks.items() if peak), key=lambda each: -each[0].value)
    if not known:
        raise NoAnswerError(
            f"there is no worst pose, since the effort of {drive} is unknown. {envelope.sweeps[0].message}"
        )
    (first, _), (second, sign) = known
    if first.value == math.inf:
        raise NoAnswerError(
            f"the effort of {drive} grows without bound towards {envelope.in_words(first.at)}; shorten the range"
        )
    other = (
        f"in the other sense, {drive} peaks at {amount(sign * second.value, linkage.drives.effort_unit(drive))}, "
        f"with {envelope.in_words(second.at)}"
    )
    solution = solve(mechanism, case=case, at=first.at, drive=drive, speed=speed, **how)
    return _with_warnings(solution, [*_partly(envelope.fault), *[other] * (second.value > 1e-9 * first.value)])


def _partly(fault: str) -> list[str]:
    return [f"only a part of the range was searched. {fault}".removesuffix(".")] * bool(fault)


def _with_warnings(solution: Solution, warnings: list[str]) -> Solution:
    return replace(solution, warnings=(*solution.warnings, *warnings))
