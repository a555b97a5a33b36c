"""An equilibrium solver that shares no code with linkstat: the expected values of the random tests."""

import math

import numpy as np


def _columns(joint, points):
    """Each unknown as (point, force, couple) on the target."""
    if "ends" in joint:
        start, end = (points[name] for name in joint["ends"])
        return [(end, (end - start) / np.linalg.norm(end - start), 0)]
    at, none = points[joint["at"]], np.zeros(2)
    if joint["type"] == "pin":
        return [(at, np.array([1, 0]), 0), (at, np.array([0, 1]), 0), *([(at, none, 1)] if "drive" in joint else [])]
    angle = math.radians(joint["direction"])
    along, across = np.array([math.cos(angle), math.sin(angle)]), np.array([-math.sin(angle), math.cos(angle)])
    if joint["type"] == "slot":
        return [(at, across, 0)]
    return [(at, across, 0), (at, none, 1), *([(at, along, 0)] if "drive" in joint else [])]


def reference(data):
    """Joint id → (fx, fy, moment), and the matrix's condition number."""
    points = {name: np.array(place, float) for name, place in data["points"].items()}
    middle, size = np.mean(list(points.values()), axis=0), np.ptp(list(points.values()), axis=0).max()
    links = [link["id"] for link in data["links"] if not link.get("ground")]

    def on(link, point, force, couple):
        column, arm = np.zeros(3 * len(links)), point - middle
        if link in links:
            row = 3 * links.index(link)
            column[row : row + 3] = *force, (arm[0] * force[1] - arm[1] * force[0]) / size + couple
        return column

    unknowns = [(joint, unknown) for joint in data["joints"] for unknown in _columns(joint, points)]
    matrix = np.column_stack([on(j["target"], *unknown) - on(j["source"], *unknown) for j, unknown in unknowns])
    loads = sum(
        on(load["link"], points.get(load.get("at"), middle), load.get("force", (0, 0)), load.get("moment", 0) / size)
        for load in data["loads"]
    )
    found = {joint["id"]: np.zeros(3) for joint in data["joints"]}
    for (joint, (_, force, couple)), value in zip(unknowns, np.linalg.lstsq(matrix, -loads)[0], strict=True):
        found[joint["id"]] += value * np.array([*force, couple * size])
    return found, np.linalg.cond(matrix)


def worst_error(solution, expected, size=1000):
    """The largest difference, over the largest force. A moment counts as a force on an arm of `size`."""
    weights = np.array([1, 1, 1 / size])
    got = {key: np.array([*joint.force, joint.moment]) for key, joint in solution.joints.items()}
    largest = max(abs(values * weights).max() for values in expected.values())
    return max(abs((got[key] - values) * weights).max() for key, values in expected.items()) / largest
