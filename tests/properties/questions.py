"""Each question, asked of a view, and answered in figures that no view may change: in mm, N and the first writing's
strokes. Poses are left out where two may tie; test_agreement.py tries those."""

import math
from functools import cache

from properties.views import view_of

import linkstat
from linkstat.analysis.worst import worst as worst_solution

TABLES = ("joints", "links", "loads")
_OTHER_SENSE = {
    "clockwise_torque_Nm": "counter_clockwise_torque_Nm",
    "counter_clockwise_torque_Nm": "clockwise_torque_Nm",
}


def checks_of(verdict):
    return {
        (table, part, by): check
        for table in TABLES
        for part, checks in verdict[table].items()
        for by, check in checks.items()
    }


def _times(figure, factor):
    return None if figure is None else figure * factor


def _forces(view, joints):
    """A rough rope's force differs from end to end, so its tension stands for it."""
    sizes = {key: each.get("tension") or (each["force"] and math.hypot(*each["force"])) for key, each in joints.items()}
    return {f"force in {key}": _times(size, view.newtons) for key, size in sizes.items()}


def check(view):
    verdict = linkstat.check(view.machine.mechanism, case=view.machine.case).to_dict()
    answer = {"verdict": verdict["verdict"], "utilisation": verdict["utilisation"]}
    for (_, part, by), each in checks_of(verdict).items():
        answer |= {f"{part} {by} passed": each["passed"], f"{part} {by} utilisation": each["utilisation"]}
    return answer


def size(view):
    machine = view.machine
    sizing = linkstat.size(machine.mechanism, case=machine.case, friction=machine.is_rough)
    answer = {"ok": sizing.ok}
    for key, sheet in sizing.to_dict()["drives"].items():
        for each in sheet["checks"]:
            # The ratings of other joints stand on whichever sheet comes first.
            owner = "" if "of joint" in each["name"] else f" at {key}"
            answer[f"passed: {each['name']}{owner}"] = each["passed"]
        figures = {name: value for name, value in sheet.items() if isinstance(value, float)}
        if key in view.reversed:
            figures = {_OTHER_SENSE.get(name, name): value for name, value in figures.items()}
        answer |= {f"{key} {name}": value for name, value in figures.items() if not name.startswith("stroke")}
        # A file in inches gets a bore from the inch series.
        answer.pop(f"{key} smallest_bore_mm", None)
    return answer


def capacity(view):
    machine = view.machine
    found = linkstat.capacity(machine.mechanism, "Q", case=machine.case, friction=machine.is_rough).to_dict()
    return {key: _times(found.get(key), view.newtons) for key in ("capacity", "least")}


def hold(view):
    machine = view.machine
    found = linkstat.hold(machine.mechanism, machine.drive, case=machine.case, at=machine.pose).to_dict()
    answer = {"holds": found["holds"], "least_factor": found["least_factor"]}
    if found["effort_range"]:
        ends = [None if end is None else view.effort(machine.drive, end) for end in found["effort_range"]]
        answer["least effort"], answer["greatest effort"] = ends[:: view.sign(machine.drive)]
    return answer


def rest(view):
    machine, drive = view.machine, view.machine.drive
    others = {key: stroke for key, stroke in machine.pose.items() if key != drive}
    rests = linkstat.rest(machine.mechanism, drive, case=machine.case, at=others).to_dict()["rests"]
    answer = {"rests": len(rests)}
    for index, each in enumerate(rests[:: view.sign(drive)] if drive else sorted(rests, key=lambda each: each["kind"])):
        answer[f"kind {index}"] = each["kind"]
        answer |= {f"{name} {index}": force for name, force in _forces(view, each["joints"]).items()}
        if drive:
            answer[f"stroke {index}"] = min(view.stroke(drive, each[end]) for end in ("stroke", "end"))
    return answer


def worst(view):
    machine, drive = view.machine, view.machine.drive
    way = view.way(drive, 1) if machine.is_rough else None
    found = worst_solution(
        machine.mechanism, case=machine.case, at=None, drive=drive, speed=None, method="numeric", friction=way
    ).to_dict()
    return {"effort": view.effort(drive, found["combined_effort"])}


def find(view):
    machine = view.machine
    options = {"case": machine.case, "at": machine.pose, "drive": machine.drive}
    found = linkstat.solve(machine.mechanism, find="Q", **options).to_dict()
    return {"Q": _times(found["found"]["Q"], view.newtons)} | _forces(view, found["joints"])


def find_with_friction(view):
    """The two sizes between which nothing moves."""
    machine = view.machine
    options = {"case": machine.case, "at": machine.pose, "drive": machine.drive, "method": "numeric"}
    found = [linkstat.solve(machine.mechanism, find="Q", friction=way, **options) for way in ("forward", "backward")]
    least, most = sorted(each.to_dict()["found"]["Q"] * view.newtons for each in found)
    return {"least": least, "most": most}


def optimise(view):
    machine = view.machine
    found = linkstat.optimise(machine.mechanism, drive=machine.drive, case=machine.case).to_dict()
    return {key: abs(view.effort(machine.drive, found[key])) for key in ("peak", "before")}


def answer_of(question, view):
    """A refusal is an answer too, and must be the same in every view."""
    try:
        return question(view)
    except linkstat.NoAnswerError:
        return {"refused": True}


@cache
def answer(question, machine):
    """Of the machine as it was first written."""
    return answer_of(question, view_of(machine))
