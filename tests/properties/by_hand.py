"""A check's utilisation from a plain `solve`, by the manual's formulas. A new kind is one entry in `FORMULAS`."""

import math

import linkstat

ELASTICITY, YIELD, BUCKLING_SAFETY = 210_000, 300, 3  # N/mm²
BAR = 0.1  # N/mm²
_ZEROS = {"magnitude": 0, "moment": 0, "force": [0, 0], "intensity": [0, 0]}


def solve_in(machine, *, at, friction=None, speeds=(), drive_accelerations=None, without=()):
    """One situation, named as a check names it."""
    changed = machine.copy()
    for joint in changed.data["joints"]:
        if joint["id"] not in speeds:
            joint.get("drive", {}).pop("speed", None)
        if "acceleration" in joint.get("drive", {}):
            joint["drive"]["acceleration"] = (drive_accelerations or {}).get(joint["id"], 0)
    # Every case must keep a load, so one that is off is left at size zero.
    for key in without:
        load = changed.part("loads", key)
        load |= {name: zero for name, zero in _ZEROS.items() if name in load}
    slip = {"drive": friction["drive"], "friction": friction["way"]} if friction else {}
    return linkstat.solve(changed.mechanism, case=machine.case, at=at, method="numeric", **slip).to_dict()


def effort(machine, solution):
    """Of the first drive, with any that follow it."""
    combined = solution["combined_effort"]
    return solution["drives"][machine.drive]["effort"] if combined is None else combined


def force_in(solution, key):
    joint = solution["joints"][key]
    return joint.get("tension") or (joint["force"] and math.hypot(*joint["force"]))


def _rating(machine, joint, solution):
    shares = []
    if "rating" in joint:
        if (force := force_in(solution, joint["id"])) is None:
            return None
        shares.append(abs(force) / joint["rating"])
    if "rating" in joint.get("drive", {}):
        shares.append(abs(solution["drives"][joint["id"]]["effort"]) / joint["drive"]["rating"])
    return max(shares, default=None)


def _moving_stage(joint, solution):
    """At a change of stage, the later one."""
    (low, high), stages = sorted(joint["drive"]["range"]), joint["drive"]["cylinder"]["stages"]
    out = solution["drives"][joint["id"]]["stroke"] - low + 1e-8 * (high - low)
    for given in stages:
        stage = given if isinstance(given, dict) else {"bore": given, "travel": (high - low) / len(stages)}
        out -= stage["travel"]
        if out < 0:
            break
    return stage


def _pressure(machine, joint, solution):
    cylinder, effort = joint["drive"]["cylinder"], solution["drives"][joint["id"]]["effort"]
    if "stages" in cylinder:
        cylinder = {"count": cylinder["count"], "pressure": cylinder["pressure"]} | _moving_stage(joint, solution)
    if effort < 0 and "rod" not in cylinder:
        return None
    area = math.pi / 4 * (cylinder["bore"] ** 2 - (cylinder["rod"] ** 2 if effort < 0 else 0))
    return abs(effort) / (cylinder["count"] * area * cylinder["pressure"] * BAR)


def _rod_buckling(machine, rod, solution):
    """Of a pipe."""
    if (force := force_in(solution, rod["id"])) is None:
        return None
    outside, strength = rod["section"]["diameter"], rod["material"]["yield"]
    inside = outside - 2 * rod["section"]["wall"]
    length = math.dist(*(machine.data["points"][end] for end in rod["ends"]))
    euler = math.pi**2 * ELASTICITY * (outside**2 + inside**2) / (4 * length) ** 2
    stress = euler if euler <= strength / 2 else strength - strength**2 / (4 * euler)
    limit = stress * math.pi / 4 * (outside**2 - inside**2) / BUCKLING_SAFETY
    return force / limit if solution["joints"][rod["id"]]["sense"] == "compression" else 0


def _buckling(machine, joint, solution):
    if joint["type"] == "rod":
        return _rod_buckling(machine, joint, solution)
    cylinder, drive = joint["drive"].get("cylinder", {}), solution["drives"][joint["id"]]
    if "rod" not in cylinder or joint["type"] != "actuator":
        return None
    length = math.dist(*(machine.data["points"][end] for end in joint["ends"])) + drive["stroke"]
    euler = math.pi**2 * ELASTICITY / (4 * length / cylinder["rod"]) ** 2
    stress = euler if euler <= YIELD / 2 else YIELD - YIELD**2 / (4 * euler)  # Johnson's parabola
    limit = cylinder["count"] * stress * math.pi / 4 * cylinder["rod"] ** 2 / BUCKLING_SAFETY
    return max(drive["effort"], 0) / limit


def _length(machine, spring, solution):
    if "limits" not in spring:
        return None
    (least, most), length = spring["limits"]["length"], solution["springs"][spring["id"]]["length"]
    return max(least / length, length / most)


FORMULAS = {"length": _length, "rating": _rating, "pressure": _pressure, "buckling": _buckling}


def utilisation(machine, part, by, solution):
    """None where there is no formula, or it would need a figure that the file does not give."""
    if by not in FORMULAS or solution["status"] == "no-equilibrium":
        return None
    return FORMULAS[by](machine, machine.part("loads" if by == "length" else "joints", part), solution)


def _passes_an_end(machine, face, solution):
    """Of a face on the ground, whose normal stays as it is drawn."""
    found, angle = solution["joints"][face["id"]], math.radians(face["normal"])
    pressing = found["force"][0] * math.cos(angle) + found["force"][1] * math.sin(angle)
    return abs(found["moment"]) > pressing * math.dist(*(machine.data["points"][end] for end in face["ends"])) / 2


def comes_apart(machine, solution):
    """Whether a contact would have to pull, or a rope to push."""
    joints = machine.data["joints"]
    one_sided = [each["id"] for each in joints if each.get("one_sided") or each["type"] in ("cam", "rolling", "cable")]
    if any(_passes_an_end(machine, each, solution) for each in joints if each["type"] == "face"):
        return True
    return any(solution["joints"][key]["sense"] in ("pull", "compression") for key in one_sided)
