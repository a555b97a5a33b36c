"""The least and the greatest factor on some loads between which no check fails, in any situation."""

import math
from collections.abc import Collection, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from linkstat.analysis.capacity.edges import UNBOUNDED, Growing, first_failing_rungs, last_passing, next_change
from linkstat.analysis.capacity.sagging import sagging_limits
from linkstat.analysis.judge.checks import Check, Kind, PoseCheck
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.findings import Finding, judge, worst_of
from linkstat.analysis.judge.search import explore, greatest
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import require_forces
from linkstat.numeric.forces.run import Poses
from linkstat.words import figure

# A factor is given this much inside its edge, so that rounding cannot fail a check there.
_MARGIN = 1e-8
_MOST_ROUNDS = 30
# Checks that are not convex are first tried in so many poses of each line, on every so-manieth rung of a ladder.
_SCOUTED_POSES, _SCOUTED_RUNGS = 5, 3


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
    """Those that a load can bring to their limit in a given pose."""
    return [check for check in checks if isinstance(check, PoseCheck) and not check.needs and check.by is not Kind.GAP]


def _pose(situations: Situations, situation: Situation) -> Poses:
    poses = situations.poses_at(situation)
    assert poses is not None, "the search has been there"
    return poses


def _severity(poses: Poses, growing: Growing) -> np.ndarray:
    return 1 / last_passing(poses, growing)[0]


def _convex_most(situations: Situations, growing: Growing) -> Edge:
    """With the poses as they are under the loads as given."""
    loaded = [each for each in situations.conditions if not each.without.issuperset(growing.ids)]
    worst = greatest(situations, partial(_severity, growing=growing), loaded) if growing.checks else None
    if worst is None or worst.value == 0:
        return Edge(math.inf)
    factors, index = last_passing(_pose(situations, worst.situation), growing)
    if np.isnan(factors[0]):  # a singular pose, towards which the forces grow without bound
        beside = situations.survey(situations.line_along(situations.drive or "", worst.at), worst.situation.condition)
        assert beside is not None
        factors, index = last_passing(beside.poses, growing)
        return Edge(0.0, growing.checks[index[np.nanargmin(factors)]], worst.situation)
    return Edge(float(factors[0]) * (1 - _MARGIN), growing.checks[index[0]], worst.situation)


def _settled(situations: Situations, edge: Edge, growing: Growing) -> Edge:
    """Free motions take other poses under other loads."""
    if not any(travel.follows for _, travel in situations.travels):
        return edge
    for _ in range(_MOST_ROUNDS):
        if not 0 < edge.factor < math.inf:
            break
        again = _convex_most(situations.scaled(growing.ids, edge.factor), growing)
        if abs(again.factor - 1) < _MARGIN / 2:
            break
        edge = again._replace(factor=edge.factor * again.factor)
    return edge


def _worst_excess(poses: Poses, growing: Growing, factor: float) -> np.ndarray:
    return np.fmax.reduce(growing.excesses(poses, factor)[0])


def _least(situations: Situations, growing: Growing) -> Edge:
    """Raises the factor from zero until the worst situation passes. It is infinite if one of them never does."""
    least = Edge(0.0)
    for _ in range(_MOST_ROUNDS):
        worst = greatest(situations, partial(_worst_excess, growing=growing, factor=least.factor))
        if worst is None or worst.value <= 0:
            return least
        pose = _pose(situations, worst.situation)
        change = next_change(pose, growing, least.factor, to_failing=False)
        if change is None:
            in_the_way = int(np.nanargmax(growing.excesses(pose, least.factor)[0]))
            return Edge(math.inf, growing.checks[in_the_way], worst.situation)
        if change[0] <= least.factor:  # a singular pose, which has no forces to fail
            return least
        least = Edge(change[0] * (1 + _MARGIN), growing.checks[change[1]], worst.situation)
    return least


def _first_failure(situations: Situations, situation: Situation, growing: Growing, start: float) -> Edge:
    change = next_change(_pose(situations, situation), growing, start, to_failing=True)
    return Edge(change[0] * (1 - _MARGIN), growing.checks[change[1]], situation) if change else Edge(math.inf)


def _scouted_most(situations: Situations, growing: Growing, least: float) -> Edge:
    """Such checks may pass again under more load, as a guide does once its other side is pressed. That is not used."""
    lowest, found = math.inf, None
    for condition, line in product(situations.conditions, situations.lines):
        if poses := situations.sampled(line, condition, _SCOUTED_POSES if situations.moving else 1):
            rungs = first_failing_rungs(poses, growing, least, _SCOUTED_RUNGS if situations.moving else 1)
            if rungs.min() < lowest:
                lowest, found = rungs.min(), situations.situation(line, poses.stroke[rungs.argmin()], condition)
    return _first_failure(situations, found, growing, least) if found else Edge(math.inf)


def _most(situations: Situations, growing: Growing, least: float) -> Edge:
    convex = growing._replace(checks=[check for check in growing.checks if check.is_convex])
    others = growing._replace(checks=[check for check in growing.checks if not check.is_convex])
    edges = [_settled(situations, _convex_most(situations, convex), convex)]
    if others.checks:
        edges.append(_scouted_most(situations, others, least))
    return min(edges, key=lambda edge: edge.factor)


def _sagging_edges(situations: Situations, ids: Collection[str], checks: Sequence[Check]) -> list[Edge]:
    if not checks:
        return [Edge(0.0), Edge(math.inf)]
    return [
        Edge(factor, failure.check, failure.situation) if failure else Edge(factor)
        for factor, failure in sagging_limits(situations, ids, checks)
    ]


def _none_passes(situations: Situations, checks: Sequence[Check], in_the_way: Edge) -> Window:
    return Window(Edge(0.0), in_the_way._replace(factor=0.0), situations, judge(situations, checks))


def window_of(situations: Situations, ids: Collection[str], checks: Sequence[Check]) -> Window:
    """The greatest factor is confirmed by the judge, on the machine under those very loads."""
    explore(situations)
    require_forces(situations, "")
    is_free = any(travel.assembly.steadying for _, travel in situations.travels)
    sagging = [each for each in checks if is_free and isinstance(each, PoseCheck) and each.of_pose_alone]
    growing = Growing(ids, [check for check in scalable(checks) if check not in sagging])
    lightest, heaviest = _sagging_edges(situations, ids, sagging)
    least = _least(situations, growing) if growing.checks else Edge(0.0)
    least = max(least, lightest, key=lambda edge: edge.factor)
    if least.factor == math.inf:
        return _none_passes(situations, checks, least)
    most = min(_most(situations, growing, least.factor), heaviest, key=lambda edge: edge.factor)
    if most.factor == math.inf:
        return Window(least, most, situations, [])
    for _ in range(_MOST_ROUNDS):
        if most.factor < max(least.factor, 1 / UNBOUNDED):
            break
        loaded = situations.scaled(ids, most.factor)
        findings = judge(loaded, checks)
        require_forces(loaded, f"At {figure(most.factor)} times the load, it fails.")
        failed = [each for each in findings if each.passed is False and each.check in growing.checks]
        if not failed:
            return Window(least, most, loaded, findings)
        worst = worst_of(failed)
        assert worst.situation is not None
        lower = _first_failure(loaded, worst.situation, growing, least.factor / most.factor)
        is_lower = lower.factor < 1
        most = (
            lower._replace(factor=most.factor * lower.factor) if is_lower else Edge(0.0, worst.check, worst.situation)
        )
    return _none_passes(situations, checks, most)
