"""The numbers for the figure of `check`: the pose that binds, and the utilisations along each stroke through it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from linkstat.analysis.check import Verdict
from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.checks import PoseCheck
from linkstat.analysis.judge.conditions import Condition, Situation
from linkstat.analysis.judge.findings import Finding
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.numeric.forces.run import Poses

_CHART_POSES = 181
# Parts of the way from the drawn pose to one that may be out of reach, in the order in which they are tried.
_RETREATS = (1.0, 1 - 1e-6, 0.999, 0.99, *np.linspace(0.95, 0.05, 19))


class Posed(NamedTuple):
    """The machine in one situation. That is short of the one that was asked for, unless it `is_reached`."""

    situation: Situation
    frames: Frames
    loads: list[Applied]
    is_reached: bool


class Curve(NamedTuple):
    """The worst of all conditions at each stroke. NaN where there are no forces; it may be infinite."""

    finding: Finding
    strokes: np.ndarray
    utilisation: np.ndarray


def _wanted_situation(verdict: Verdict) -> Situation:
    """If the check that binds is the same in all, that of the next one."""
    for finding in (verdict.binding, *verdict.findings):
        if finding and finding.situation:
            return finding.situation
    nearest = {key: float(np.clip(0.0, *ends)) for key, ends in verdict.situations.ranges.items()}
    return Situation(nearest, Condition())


def _single_loads(poses: Poses) -> list[Applied]:
    """Of a batch of one, those that act and are known."""
    loads = [
        Applied(*(field.item() if isinstance(field, np.ndarray) else field for field in load)) for load in poses.loads
    ]
    return [load for load in loads if np.isfinite([load.at, load.force, load.moment]).all()]


def drawn_pose(verdict: Verdict, without: frozenset[str] = frozenset()) -> Posed:
    situations = verdict.situations
    frames = situations.given.drawn.frames
    loads = [load for load in situations.given.applied(frames, situations.case) if load.id not in without]
    drawn = Situation(dict.fromkeys(situations.ranges, 0.0), Condition(without))
    return Posed(drawn, frames, loads, is_reached=True)


def binding_pose(verdict: Verdict) -> Posed:
    return pose_towards(verdict, _wanted_situation(verdict))


def pose_towards(verdict: Verdict, wanted: Situation) -> Posed:
    """That pose, or the last that is reached on the way to it."""
    situations = verdict.situations
    without = wanted.condition.without
    for part in _RETREATS:
        situation = wanted._replace(at={key: float(part * stroke) for key, stroke in wanted.at.items()})
        if (poses := situations.poses_at(situation)) is not None:
            frames = poses.run.travel.pose(float(poses.stroke[0]))[0].frames
            loads = [load for load in _single_loads(poses) if load.id not in without]
            return Posed(situation, frames, loads, is_reached=part == 1)
    return drawn_pose(verdict, without)._replace(is_reached=False)


def curves_along(verdict: Verdict, drive: str, at: Mapping[str, float]) -> list[Curve]:
    """Over one drive's range, with the others `at` these strokes. In the order of the findings."""
    situations = verdict.situations
    findings = {each.check.key: each for each in verdict.findings if each.utilisation is not None}
    checks = [
        check
        for check in checks_of(situations)
        if isinstance(check, PoseCheck) and check.key in findings
        if not check.needs
    ]
    peaks = [each.situation.at[drive] for each in findings.values() if each.situation]
    strokes = np.union1d(np.linspace(*situations.ranges[drive], _CHART_POSES), peaks)
    line = situations.line_along(drive, at)
    along = strokes - dict(line.origin)[drive]
    worst = {check.key: np.full(len(strokes), np.nan) for check in checks}
    is_jammed = np.zeros(len(strokes), bool)
    for condition in situations.conditions:
        run = situations.run(line, condition)
        if run is None or not (reached := run.travel.reaches(along)).any():
            continue
        poses = run.evaluate(along[reached], condition.slip)
        is_jammed[reached] |= poses.jammed
        for check in checks:
            with np.errstate(all="ignore"):
                utilisation = check.usage(poses).utilisation
            worst[check.key][reached] = np.fmax(worst[check.key][reached], utilisation)
    return [
        Curve(finding, strokes, np.where(is_jammed, np.nan, worst[key]))
        for key, finding in findings.items()
        if key in worst
    ]
