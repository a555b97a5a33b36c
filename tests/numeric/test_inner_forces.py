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
# Between them they have every kind of joint and load, with and without friction and inertia.
BUNDLED = ("band-brake", "beam", "bicycle-suspension", "four-bar", "geared-five-bar", "jib-crane", "slider-crank")
CASES = (
    "answers/ask/ladder",
    "answers/ask/torsion-lid",
    "answers/describe/driven-wheel",
    "answers/describe/rack-jack",
    "answers/loads/block",
    "answers/reviewed/capacity-incline-none",
    "answers/reviewed/telescopic-pull-understated",
    "released/format-1",
    "released/format-acceleration",
    "released/format-loads",
    "released/format-stages",
)
FILES = [
    *(ROOT / "mechanisms" / f"{name}.json" for name in BUNDLED),
    *(ROOT / "tests" / f"{name}.json" for name in CASES),
]
POSES = 3


def batches(path):
    linkage = linkstat.load(path).linkage
    situations = Situations(linkage, Scope(ranges=ranges_of(linkage, None), friction=True))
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


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_free_body_closes(path):
    found = list(batches(path))
    assert found
    for poses in found:
        linkage, acting = poses.run.linkage, acting_in(poses)
        size = linkage.size
        noise = 1e-6 * (poses.largest + sum(load.size(size) for load in poses.loads))
        for link in linkage.moving:
            corners = linkage.anchors[link] + size * np.array([-0.4, 0.05j, 0.3 + 0.2j, 0.1 - 0.3j])
            straight = loading_of(linkage, link, axis_along([corners[:2]]), acting, faces_at_ends=True)
            assert np.all(imbalance(straight, size) <= noise), link
            # Whichever end the cuts are counted from, they must find the same peak.
            peaks = []
            for branches in ([corners[:3], corners[1::2]], [corners[3:0:-2], corners[:3]]):
                loading = loading_of(linkage, link, axis_along(branches), acting)
                assert np.all(imbalance(loading, size) <= noise), link
                peaks.append(abs(InnerForces(loading, POSES).peak("moment").moment))
            assert np.all(abs(peaks[0] - peaks[1]) <= noise * size), link
