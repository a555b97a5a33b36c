"""Makes the checks. What it finds is data; `wording` makes the sentences."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from linkstat.analysis.judge.checks import ROUNDING, Check, FixedCheck, Kind, PoseCheck
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.gaps import Gap, Room
from linkstat.analysis.judge.obstacles import Cause, Obstacle
from linkstat.analysis.judge.search import Extreme, explore, greatest_in_any_pose, greatest_of
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.sweep.survey import Measure
from linkstat.numeric.forces.run import Poses

# A utilisation below this is rounding alone.
_NOTHING = 1e-11


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A check's outcome in its worst situation. A figure is None where there is none, and may be infinite."""

    check: Check
    # None if it could not be made.
    passed: bool | None
    value: float | None = None
    limit: float | None = None
    utilisation: float | None = None
    situation: Situation | None = None
    # What made it fail, or kept it from being made in every situation.
    obstacle: Obstacle | None = None

    @property
    def kind(self) -> Kind:
        return self.check.by

    @property
    def gravity(self) -> tuple[int, float]:
        """Sorts a failure above a check that was not made, and that above one that passed."""
        if self.passed is False:
            is_root_cause = self.obstacle is not None
            return 4 if is_root_cause else 3, math.inf if self.utilisation is None else self.utilisation
        return 2 if self.passed is None else 1, self.utilisation or 0.0

    @property
    def rank(self) -> tuple[tuple[int, float], float]:
        """Its gravity; and of equally grave ones, the greater value is worse, or the smaller distance."""
        value = self.value or 0.0
        return self.gravity, -value if self.kind is Kind.GAP else value


def _utilisation(check: PoseCheck, poses: Poses) -> np.ndarray:
    return check.usage(poses).utilisation


def _value(check: PoseCheck, poses: Poses) -> np.ndarray:
    return check.usage(poses).value


def _measures(checks: Iterable[PoseCheck]) -> dict[tuple[PoseCheck, str], Measure]:
    measures: dict[tuple[PoseCheck, str], Measure] = {}
    for check in checks:
        measures[check, "usage"] = partial(_value if check.needs else _utilisation, check)
        if check.limit_follows_loads:
            measures[check, "excess"] = check.excess
    return measures


def _figure(values: np.ndarray | float) -> float | None:
    value = float(np.ravel(values)[0])
    return None if math.isnan(value) else value + 0.0


def _in_situation(situations: Situations, check: PoseCheck, worst: Extreme) -> Finding:
    poses = situations.poses_at(worst.situation)
    if poses is None or (worst.value == math.inf and not check.limit_follows_loads):
        if check.needs:
            return Finding(check=check, passed=None, value=math.inf, situation=worst.situation)
        return Finding(check=check, passed=False, value=math.inf, utilisation=math.inf, situation=worst.situation)
    with np.errstate(all="ignore"):
        usage = check.usage(poses)
        excess = _figure(check.excess(poses)) if check.limit_follows_loads else None
    value, limit, utilisation = _figure(np.maximum(usage.value, 0)), _figure(usage.limit), _figure(usage.utilisation)
    if check.needs:
        return Finding(check=check, passed=None, value=value, situation=worst.situation)
    if utilisation is None:  # the very pose is singular, and the measure grows towards it
        utilisation = math.inf if check.limit_follows_loads else worst.value
    if utilisation < _NOTHING:
        value = utilisation = 0.0
    passed = utilisation <= 1 + ROUNDING if excess is None else excess <= 0
    if passed:
        utilisation = min(utilisation, 1.0)
    return Finding(
        check=check, passed=passed, value=value, limit=limit, utilisation=utilisation, situation=worst.situation
    )


def _gap_finding(situations: Situations, check: Gap) -> Finding:
    closest = greatest_in_any_pose(situations, check.approaches)
    if closest is None:
        return Finding(check=check, passed=None)
    distance = 0.0 - closest.value
    utilisation = float(Room(distance, check.gap).utilisation)
    passed = utilisation <= 1 + ROUNDING
    return Finding(
        check=check,
        passed=passed,
        value=distance,
        limit=check.gap,
        utilisation=min(utilisation, 1.0) if passed else utilisation,
        situation=closest.situation,
    )


def _pose_findings(situations: Situations, checks: Sequence[PoseCheck]) -> dict[Check, Finding]:
    found: dict[Check, Finding] = {check: _gap_finding(situations, check) for check in checks if isinstance(check, Gap)}
    checks = [check for check in checks if check not in found]
    for (check, _), worst in greatest_of(situations, _measures(checks)).items():
        finding = _in_situation(situations, check, worst) if worst else Finding(check=check, passed=None)
        if check not in found or finding.rank > found[check].rank:
            found[check] = finding
    return found


def fixed_finding(check: FixedCheck) -> Finding:
    utilisation = check.utilisation
    return Finding(
        check=check, passed=utilisation <= 1 + ROUNDING, value=check.value, limit=check.limit, utilisation=utilisation
    )


def _failed_by(situations: Situations, obstacle: Obstacle) -> Check:
    if obstacle.cause is Cause.TIPS:
        pushes = situations.linkage.joints[obstacle.part].only_sense > 0
        return Check(part=obstacle.part, by=Kind.LIFTS if pushes else Kind.SLACK)
    if obstacle.cause is Cause.UNHELD or not situations.ranges:
        return Check(table="links", part=obstacle.part or situations.linkage.moving[0], by=Kind.STABLE)
    return Check(part=obstacle.part, by=Kind.REACH)


def _obstacle_findings(situations: Situations) -> list[Finding]:
    """The failures that leave no forces to check; and the `reach` of each leading drive that meets none."""
    failures: dict[tuple[str, str, Kind], Finding] = {}
    for obstacle in situations.obstacles:
        if obstacle.cause.fails:
            check = _failed_by(situations, obstacle)
            finding = Finding(check=check, passed=False, situation=obstacle.situation, obstacle=obstacle)
            failures.setdefault(check.key, finding)
    reaches = (Check(part=drive, by=Kind.REACH) for drive in situations.ranges)
    reached = [Finding(check=check, passed=True) for check in reaches if check.key not in failures]
    return [*failures.values(), *(_unless_incomplete(situations, each) for each in reached)]


def _unless_incomplete(situations: Situations, finding: Finding) -> Finding:
    """A check has not passed while some situations have no forces. One singular pose leaves out too little for that."""
    obstacle = next((each for each in situations.obstacles if each.cause is not Cause.SINGULAR), None)
    is_undecided = finding.passed is None and not finding.check.needs
    if obstacle and (finding.passed or is_undecided):
        return replace(finding, passed=None, obstacle=obstacle)
    return finding


def judge(situations: Situations, checks: Sequence[Check]) -> list[Finding]:
    """A finding for each check, in their order; and then those on the reach and on motions that nothing holds."""
    explore(situations)
    in_poses = _pose_findings(situations, [check for check in checks if isinstance(check, PoseCheck)])
    findings = []
    for check in checks:
        if check in in_poses:
            findings.append(_unless_incomplete(situations, in_poses[check]))
        elif isinstance(check, FixedCheck):
            findings.append(fixed_finding(check))
        else:
            findings.append(Finding(check=check, passed=None))
    return [*findings, *_obstacle_findings(situations)]


def worst_of(findings: Iterable[Finding]) -> Finding:
    return max(findings, key=lambda finding: finding.gravity)
