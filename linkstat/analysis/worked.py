"""The checks that a filed calculation works out, each with its situation, its forces and its figures."""

import math
from typing import NamedTuple

import numpy as np

from linkstat.analysis.check import Verdict
from linkstat.analysis.judge.checks import FixedCheck, Kind, PoseCheck
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.forces import solution_in
from linkstat.analysis.judge.working import Step
from linkstat.analysis.solve.solution import Solution

CHOICE = (
    "Worked out here is every check that fails, and of each kind the one with the largest utilisation. Links, rods, "
    "pins and drives count apart. A check with a utilisation of 0 needs no working."
)


class Worked(NamedTuple):
    """`steps` is empty where there are no figures: for a pose out of reach, or a force without bound."""

    finding: Finding
    steps: list[Step]


def steps_of(verdict: Verdict, finding: Finding) -> list[Step]:
    check = finding.check
    if isinstance(check, FixedCheck):
        return check.working()
    if finding.situation is None or finding.utilisation is None or finding.value == math.inf:
        return []
    poses = verdict.situations.poses_at(finding.situation)
    if poses is None:
        return []
    with np.errstate(all="ignore"):
        steps = check.working(poses)
    return [] if any(math.isnan(step.result) for step in steps) else steps


def worked_checks(verdict: Verdict) -> list[Worked]:
    """As `CHOICE` says. The failures come first."""
    failed = [finding for finding in verdict.findings if finding.passed is False]
    rated = [finding for finding in verdict.findings if finding.utilisation]
    largest: dict[tuple[Kind, type], Finding] = {}
    for finding in sorted(rated, key=lambda each: each.utilisation or 0.0, reverse=True):
        largest.setdefault((finding.kind, type(finding.check)), finding)
    chosen = [*failed, *(finding for finding in largest.values() if finding.passed is not False)]
    return [Worked(finding, steps_of(verdict, finding)) for finding in chosen]


def forces_of(verdict: Verdict, worked: Worked) -> Solution | None:
    """In the check's situation, by construction where there is one. None if the check reads no force."""
    check, situation = worked.finding.check, worked.finding.situation
    if not (worked.steps and situation and isinstance(check, PoseCheck)) or check.of_pose_alone:
        return None
    return solution_in(verdict.situations, situation, verdict.mechanism, method="graphical")
