"""Has the judge go over one design in full."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.findings import Finding, judge
from linkstat.analysis.judge.search import greatest_of
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.noise import denoised, usual_force
from linkstat.analysis.optimise.designs import Designer
from linkstat.analysis.sweep import planned
from linkstat.analysis.sweep.result import Sweep
from linkstat.errors import NoAnswerError
from linkstat.mechanism import Mechanism

_CURVE_POSES = 201


class Proof(NamedTuple):
    """`sweep` goes through the worst pose. Beside `scale`, a small goal is rounding."""

    exact_peak: float
    scale: float
    sweep: Sweep
    situations: Situations
    failures: Sequence[Finding]

    def without_noise(self, value: float) -> float:
        return float(denoised(value, self.scale))

    @property
    def peak(self) -> float:
        return self.without_noise(self.exact_peak)


def prove(designer: Designer, mechanism: Mechanism, ripple: bool) -> Proof | None:
    """None if the design cannot do the whole job."""
    try:
        situations = designer.situations(mechanism)
    except NoAnswerError:
        return None
    findings = judge(situations, checks_of(situations))
    top, bottom = greatest_of(situations, {1: designer.measure, -1: lambda poses: -designer.measure(poses)}).values()
    if situations.obstacles or not (top and bottom and math.isfinite(top.value + bottom.value)):
        return None
    worst = bottom if bottom.beats(top) else top
    leader = mechanism.linkage.drives.leader(designer.drive)[0]
    held = {key: stroke for key, stroke in worst.at.items() if key != leader}
    judged = Mechanism(situations.linkage.scaled(worst.situation.condition.without - {designer.load}, 0.0))
    swept = planned(
        judged,
        leader,
        *situations.ranges[leader],
        _CURVE_POSES,
        case=situations.case,
        at=held,
        friction=False,
        speed=None,
        find=designer.load,
    )
    return Proof(
        exact_peak=top.value + bottom.value if ripple else worst.value,
        scale=swept.found_scale if designer.load else usual_force(swept.run) * designer.lever(swept.linkage),
        sweep=swept,
        situations=situations,
        failures=[each for each in findings if each.passed is False],
    )
