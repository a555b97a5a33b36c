"""The least and the greatest factor on some loads between which no check fails, in any situation."""

import math
from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.checks import Check, PoseCheck
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.findings import Finding, judge, worst_of
from linkstat.analysis.judge.search import explore, greatest
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import require_forces
from linkstat.numeric.run import Poses
from linkstat.plane import Value
from linkstat.words import figure

# A factor is given this much inside its edge, so that rounding cannot fail a check there.
_MARGIN = 1e-8
# Loads that may grow by this factor are bounded by nothing; and by less than its inverse, may not be there at all.
_UNBOUNDED = 1e7
# Far out, the other loads are lost in rounding. So until it is near, the factor falls by this ratio at most.
_NEAR, _LONGEST_FALL = 10.0, 1000.0
# An excess below this part of the largest force is rounding.
_NOISE = 1e-13
_MOST_SECANTS, _MOST_ROUNDS = 40, 30


class Edge(NamedTuple):
    """The check that reaches its limit at this factor, and where. There is none at 0 or at infinity."""

    factor: float
    check: Check | None = None
    situation: Situation | None = None


class Window(NamedTuple):
    """If no factor passes, `most` has the factor 0 and the check that is in the way.

    `findings` are those of all checks in the `loaded` situations, under the greatest factor.
    """

    least: Edge
    most: Edge
    loaded: Situations
    findings: Sequence[Finding]


def scalable(checks: Sequence[Check]) -> list[PoseCheck]:
    """Those that a load can bring to their limit."""
    return [check for check in checks if isinstance(check, PoseCheck) and not check.needs]


def _excesses(
    poses: Poses, ids: Collection[str], checks: Sequence[PoseCheck], factor: Value
) -> tuple[np.ndarray, np.ndarray]:
    """A row for each check; and the largest force in each pose."""
    loaded = poses.run.evaluate(poses.stroke, poses.slip, factors=dict.fromkeys(ids, factor))
    return np.array([np.broadcast_to(check.excess(loaded), poses.stroke.shape) for check in checks]), loaded.largest


def first_passing(
    poses: Poses, ids: Collection[str], checks: Sequence[PoseCheck], way: int
) -> tuple[np.ndarray, np.ndarray]:
    """In each pose, the first factor that passes, and the index of the check that sets it.

    The factor rises from zero for the `way` +1, and falls from infinity for −1. If none passes, it ends at the other.
    An excess is convex in the factor, and mostly straight, so secants from outside close in on its zero.
    """
    start, end = (0.0, _UNBOUNDED) if way > 0 else (_UNBOUNDED, 0.0)
    factor, index = np.full(len(poses.stroke), start), np.zeros(len(poses.stroke), int)
    behind = factor - way * max(start, 1.0)
    with np.errstate(all="ignore"):
        excess_behind = _excesses(poses, ids, checks, behind)[0]
        for _ in range(_MOST_SECANTS):
            excess, largest = _excesses(poses, ids, checks, factor)
            fails = (excess > _NOISE * largest) & (factor != end)
            if not fails.any():
                break
            fall = (excess_behind - excess) / abs(factor - behind)
            steps = np.where(fails, np.where(fall > 0, excess / fall, np.inf), 0.0)
            moves = fails.any(axis=0)
            index = np.where(moves, steps.argmax(axis=0), index)
            behind, excess_behind = np.where(moves, factor, behind), np.where(moves, excess, excess_behind)
            floor = np.where(factor > _NEAR, factor / _LONGEST_FALL, 0.0)
            factor = np.where(moves, (factor + way * steps.max(axis=0)).clip(floor, _UNBOUNDED), factor)
    unknown = np.isnan(excess).all(axis=0)
    return np.where(unknown, np.nan, np.where(factor < _UNBOUNDED, factor, np.inf)), index


def _severity(poses: Poses, ids: Collection[str], checks: Sequence[PoseCheck], way: int) -> np.ndarray:
    """Greatest in the pose that narrows the window most from this side."""
    factor = first_passing(poses, ids, checks, way)[0]
    return factor if way > 0 else 1 / factor


def _edge_in(
    situations: Situations, situation: Situation, ids: Collection[str], checks: Sequence[PoseCheck], way: int
) -> Edge:
    poses = situations.poses_at(situation)
    assert poses is not None, "the search has been there"
    factors, index = first_passing(poses, ids, checks, way)
    if np.isnan(factors[0]):  # a singular pose, towards which the forces grow without bound
        beside = situations.survey(situations.line_along(situations.drive or "", situation.at), situation.condition)
        assert beside is not None
        factors, index = first_passing(beside.poses, ids, checks, way)
        return Edge(0.0 if way < 0 else math.inf, checks[index[np.nanargmax(way * factors)]], situation)
    return Edge(float(factors[0]) * (1 + way * _MARGIN), checks[index[0]], situation)


def _edge(situations: Situations, ids: Collection[str], checks: Sequence[PoseCheck], way: int) -> Edge:
    """With the poses as they are under the loads as given."""
    loaded = [each for each in situations.conditions if not each.without.issuperset(ids)]
    worst = greatest(situations, partial(_severity, ids=ids, checks=checks, way=way), loaded) if checks else None
    if worst is None or worst.value == 0:
        return Edge(0.0 if way > 0 else math.inf)
    return _edge_in(situations, worst.situation, ids, checks, way)


def _settled(situations: Situations, edge: Edge, ids: Collection[str], checks: Sequence[PoseCheck], way: int) -> Edge:
    """Free motions take other poses under other loads."""
    if not any(travel.follows for _, travel in situations.travels):
        return edge
    for _ in range(_MOST_ROUNDS):
        if not 0 < edge.factor < math.inf:
            break
        again = _edge(situations.scaled(ids, edge.factor), ids, checks, way)
        if abs(again.factor - 1) < _MARGIN / 2:
            break
        edge = again._replace(factor=edge.factor * again.factor)
    return edge


def _worst_excess(poses: Poses, ids: Collection[str], checks: Sequence[PoseCheck]) -> np.ndarray:
    return np.fmax.reduce(_excesses(poses, ids, checks, 0.0)[0])


def _least(situations: Situations, ids: Collection[str], checks: Sequence[PoseCheck]) -> Edge:
    """Mostly all passes without the loads. Where it does not, that may be in a few poses between the samples."""
    unloaded = greatest(situations, partial(_worst_excess, ids=ids, checks=checks))
    if unloaded is None or unloaded.value <= 0:
        return Edge(0.0)
    edges = _edge(situations, ids, checks, 1), _edge_in(situations, unloaded.situation, ids, checks, 1)
    return _settled(situations, max(edges, key=lambda edge: edge.factor), ids, checks, 1)


def window_of(situations: Situations, ids: Collection[str], checks: Sequence[Check]) -> Window:
    """The greatest factor is confirmed by the judge, on the machine under those very loads."""
    explore(situations)
    require_forces(situations, "")
    bounds = scalable(checks)
    most = _settled(situations, _edge(situations, ids, bounds, -1), ids, bounds, -1)
    if most.factor == math.inf:
        return Window(Edge(0.0), most, situations, [])
    for _ in range(_MOST_ROUNDS):
        if most.factor < 1 / _UNBOUNDED:
            break
        loaded = situations.scaled(ids, most.factor)
        findings = judge(loaded, checks)
        require_forces(loaded, f"At {figure(most.factor)} times the load, it fails.")
        failed = [each for each in findings if each.passed is False and each.check in bounds]
        if not failed:
            return Window(_least(situations, ids, bounds), most, loaded, findings)
        worst = worst_of(failed)
        assert worst.situation is not None
        lower = _edge_in(loaded, worst.situation, ids, bounds, -1)
        # Unless less load helps there, that situation needs more than another one bears.
        factor = most.factor * lower.factor if lower.factor < 1 - 2 * _MARGIN else 0.0
        most = lower._replace(factor=factor) if factor else Edge(0.0, worst.check, worst.situation)
    return Window(Edge(0.0), most._replace(factor=0.0), situations, judge(situations, checks))
