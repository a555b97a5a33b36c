"""The free body of every link closes, whatever acts on it and whatever its axis."""

from pathlib import Path

import numpy as np
import pytest

import linkstat
from linkstat.analysis.judge.ranges import ranges_of
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.model.centre_lines import axis_along
from linkstat.model.loading import loading_of
from linkstat.numeric.forces.inner import InnerForces, acting_in
from linkstat.plane import cross

ROOT = Path(__file__).parents[2]
FILES = sorted(
    path
    for path in (
        *ROOT.glob("mechanisms/*.json"),
        *ROOT.glob("tests/released/format-*.json"),
        *ROOT.glob("tests/answers/*/*.json"),
    )
    if not path.name.endswith(".answers.json")
)
POSES = 3


def batches(path):
    try:
        linkage = linkstat.load(path).linkage
        situations = Situations(linkage, Scope(ranges=ranges_of(linkage, None), friction=True))
    except (linkstat.InputError, linkstat.NoAnswerError):
        return
    conditions = situations.conditions
    for condition in dict.fromkeys([conditions[0], conditions[len(conditions) // 2], conditions[-1]]):
        if poses := situations.sampled(situations.lines[0], condition, POSES):
            factors = {load.id: np.linspace(0.5, 2, POSES) for load in poses.loads}
            yield poses if poses.run.travel.follows else poses.run.evaluate(poses.stroke, poses.slip, factors=factors)


def imbalance(loading, size):
    origin = loading.axis.starts[0]
    wrenches = [(load.at, load.force, load.moment) for load in loading.points]
    wrenches += [(load.line.start, *load.resultant()) for load in loading.spreads]
    moment = sum(couple + cross(at - origin, force) for at, force, couple in wrenches)
    return abs(sum(force for _, force, _ in wrenches)) + abs(moment) / size


@pytest.mark.parametrize("folder", sorted({path.parent.name for path in FILES}))
def test_every_free_body_closes(folder):
    for path in (each for each in FILES if each.parent.name == folder):
        for poses in batches(path):
            linkage, acting = poses.run.linkage, acting_in(poses)
            size, noise = linkage.size, 1e-6 * (poses.largest + sum(load.size(linkage.size) for load in poses.loads))
            for link in linkage.moving:
                corners = linkage.anchors[link] + size * np.array([-0.4, 0.05j, 0.3 + 0.2j, 0.1 - 0.3j])
                for paths, at_ends in (([corners[:2]], True), ([corners[:3], corners[1::2]], False)):
                    loading = loading_of(linkage, link, axis_along(paths), acting, faces_at_ends=at_ends)
                    assert not np.any(imbalance(loading, size) > noise), (path.name, link)
                # Whichever end the cuts are counted from, they must find the same peak.
                peaks = [
                    abs(InnerForces(loading_of(linkage, link, axis_along([path]), acting), POSES).peak("moment").moment)
                    for path in (corners[:3], corners[2::-1])
                ]
                assert not np.any(abs(peaks[0] - peaks[1]) > noise * size), (path.name, link)
                assert (
                    np.array_equal(np.isnan(peaks[0]), np.isnan(imbalance(loading, size) + noise * 0))
                    or np.isnan(noise).any()
                )
