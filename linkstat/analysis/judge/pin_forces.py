"""The forces that go through a pin, in the file's unit."""

from functools import reduce

import numpy as np

from linkstat.model.hinges import Hinge, Rider
from linkstat.numeric.forces.friction import grips
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

# The orders in which more parts can be stacked are too many to try.
_MOST_PARTS_TRIED = 8


def _rope_force(poses: Poses, rider: Rider) -> Value:
    run, shape = poses.run, poses.stroke.shape
    rope = run.linkage.ropes[rider.part]
    strands = rope.strands(poses.frames)
    tensions: list[Value] = [1.0] * len(strands)
    if poses.slip and rider.part in poses.grips:
        rates = run.rates(poses.frames, poses.slip, shape)
        tensions = grips(run.assembly, poses.frames, rates, shape)[rider.part]
    # Each strand has a pull at its start and one at its end, so these are the one or two at this station.
    pulls = rope.pulls(strands, tensions)[max(2 * rider.station - 1, 0) : 2 * rider.station + 1]
    return poses.along(rider.part) * sum(pull.force for pull in pulls)


def _rider_force(poses: Poses, rider: Rider) -> Value:
    """On its link."""
    if rider.is_spring:
        # An end on the ground is not among the loads, and neither is a spring of another case.
        end = next((load for load in poses.loads if load.id == rider.part), None)
        if end is None:
            return 0j
        return end.force if end.link == rider.link else -end.force
    if rider.part in poses.run.linkage.ropes:
        return _rope_force(poses, rider)
    return poses.forces[rider.part] if rider.station else -poses.forces[rider.part]


def forces_from_pin(poses: Poses, hinge: Hinge) -> list[Value]:
    """On each link and then on each rider. Together they are in balance."""
    on_links: dict[str, Value] = dict.fromkeys(hinge.links, 0j)
    for joint in hinge.joints:
        on_links[joint.target] = on_links[joint.target] + poses.forces[joint.id]
        on_links[joint.source] = on_links[joint.source] - poses.forces[joint.id]
    on_riders = []
    for rider in hinge.riders:
        force = _rider_force(poses, rider)
        on_links[rider.link] = on_links[rider.link] + force
        on_riders.append(-force)
    return [*on_links.values(), *on_riders]


def bearing_force(poses: Poses, hinge: Hinge) -> Value:
    """The largest with which any one part bears on the pin."""
    return reduce(np.maximum, map(abs, forces_from_pin(poses, hinge)))


def shearing_force(poses: Poses, hinge: Hinge) -> Value:
    """The largest that any of the parts together hand to the rest, and so the worst of all stacking orders."""
    forces = forces_from_pin(poses, hinge)
    if len(forces) > _MOST_PARTS_TRIED:
        # Both sides of a cut have the same resultant, so it is at most half the sum of all sizes.
        return sum(map(abs, forces)) / 2
    resultants: list[Value] = [0j]
    for force in forces[1:]:  # the first part stays on the other side
        resultants += [each + force for each in resultants]
    return reduce(np.maximum, map(abs, resultants))
