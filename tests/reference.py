"""An equilibrium solver that shares no code with linkstat: the expected values of the random tests."""

import math

import numpy as np


def _unit(vector):
    return vector / abs(vector)


def _tangent(first, first_radius, second, second_radius):
    """Of two circles, each with its radius signed as the rope goes round it."""
    way = _unit(second - first) * np.exp(-1j * math.asin((second_radius - first_radius) / abs(second - first)))
    return first - 1j * first_radius * way, second - 1j * second_radius * way


def _rope(joint, points):
    ends = [end if isinstance(end, dict) else {"at": end} for end in joint["ends"]]
    stations = [ends[0] | {"link": joint["source"]}, *joint.get("over", []), ends[1] | {"link": joint["target"]}]
    circles = [(points[s["at"]], s.get("radius", 0) * (1 if s.get("wrap") == "ccw" else -1)) for s in stations]
    actions = []
    for index in range(len(stations) - 1):
        start, end = _tangent(*circles[index], *circles[index + 1])
        actions += [(stations[index]["link"], start, _unit(end - start), 0)]
        actions += [(stations[index + 1]["link"], end, _unit(start - end), 0)]
    return actions


def _tooth(joint, points, flank):
    if joint["type"] == "rack":
        pitch, apart = points[joint["at"]], _unit(points[joint["centre"]] - points[joint["at"]])
    else:
        (start, end), (own, other) = (points[name] for name in joint["centres"]), joint["teeth"]
        pitch = start + (end - start) * own / (own - other if joint.get("internal") else own + other)
        apart = _unit(end - pitch)
    return pitch, apart * (1 + flank * 1j / math.tan(math.radians(joint.get("pressure_angle", 20)))), 0


def _on_target(joint, points, flank):
    """Each unknown as (point, force, couple)."""
    if joint["type"] in ("gear", "rack"):
        return [_tooth(joint, points, flank)]
    at = points[joint["at"]]
    if joint["type"] in ("pin", "fixed", "rolling"):
        return [(at, 1, 0), (at, 1j, 0), *([(at, 0, 1)] if "drive" in joint or joint["type"] == "fixed" else [])]
    along = np.exp(1j * math.radians(joint["direction"]))
    if joint["type"] == "slot":
        return [(at, 1j * along, 0)]
    return [(at, 1j * along, 0), (at, 0, 1), *([(at, along, 0)] if "drive" in joint else [])]


def _unknowns(joint, points, flank):
    """Each as its actions (link, point, force, couple). That on the target comes last."""
    if "ends" in joint:
        return [_rope(joint, points)]
    return [
        [(joint["source"], at, -force, -couple), (joint["target"], at, force, couple)]
        for at, force, couple in _on_target(joint, points, flank)
    ]


def _loads(load, points):
    if "along" in load:  # by Simpson's rule, which is exact here
        (start, end), (first, last) = (points[name] for name in load["along"]), load["intensity"]
        parts = ((start, first), ((start + end) / 2, 2 * (first + last)), (end, last))
        return [(load["link"], at, -1j * size * abs(end - start) / 6, 0) for at, size in parts]
    if load.get("type") == "torsion-spring":
        return [(load["target"], 0, 0, load["moment"]), (load["source"], 0, 0, -load["moment"])]
    return [(load["link"], points.get(load.get("at"), 0), complex(*load.get("force", (0, 0))), load.get("moment", 0))]


def reference(data):
    """Joint id → (fx, fy, moment), and the matrix's condition number."""
    points = {name: complex(*place) for name, place in data["points"].items()}
    middle, size = np.mean(list(points.values())), np.ptp(list(data["points"].values()), axis=0).max()
    links = [link["id"] for link in data["links"] if not link.get("ground")]

    def column(actions, lever):
        sums = np.zeros((len(links), 3))
        for link, at, force, couple in (action for action in actions if action[0] in links):
            moment = (np.conj(at - middle) * force).imag + lever * couple
            sums[links.index(link)] += np.real(force), np.imag(force), moment / size
        return sums.ravel()

    loads = column([action for load in data["loads"] for action in _loads(load, points)], 1)
    flanks = {joint["id"]: 1 for joint in data["joints"] if joint["type"] in ("gear", "rack")}
    for _ in range(2):  # teeth that come out pulling bear on their other flank
        unknowns = [(j["id"], each) for j in data["joints"] for each in _unknowns(j, points, flanks.get(j["id"]))]
        matrix = np.column_stack([column(actions, size) for _, actions in unknowns])
        values = np.linalg.lstsq(matrix, -loads)[0]
        flanks |= {key: -1 for (key, _), value in zip(unknowns, values, strict=True) if key in flanks and value < 0}
    found = {joint["id"]: np.zeros(3) for joint in data["joints"]}
    for (key, actions), value in zip(unknowns, values, strict=True):
        _, _, force, couple = actions[-1]
        found[key] += value * np.array([np.real(force), np.imag(force), couple * size])
    return found, np.linalg.cond(matrix)


def worst_error(solution, expected, size=1000):
    """The largest difference, over the largest force. A moment counts as a force on an arm of `size`."""
    weights = np.array([1, 1, 1 / size])
    got = {key: np.array([*joint.force, joint.moment]) for key, joint in solution.joints.items()}
    largest = max(abs(values * weights).max() for values in expected.values())
    return max(abs((got[key] - values) * weights).max() for key, values in expected.items()) / largest
