"""The questions agree with one another, and with a plain `solve`."""

from itertools import combinations

import pytest
from properties import by_hand, questions
from properties.families import ALL, DRIVEN, UNDRIVEN
from properties.machines import balanced, leaders, steady, with_payload, without_efficiencies
from properties.questions import answer
from properties.sampling import assert_for_all, sample

import linkstat

# The searches refine a pose or a size to about a millionth.
CLOSE = 1e-5
# Below a thousandth of a newton, a force of these machines is zero.
NO_FORCE = 1e-3
WAYS = ("backward", "forward")
# These are the same at any size of the load, so `capacity` only warns of them.
WHATEVER_THE_LOAD = ("fit", "locks", "gap")


def checks(machine):
    return questions.checks_of(linkstat.check(machine.mechanism, case=machine.case).to_dict())


def solve_where(machine, check):
    return by_hand.solve_in(
        machine, **{key: check[key] for key in ("at", "friction", "speeds", "drive_accelerations", "without")}
    )


def mixtures(machine):
    """The sets of variable loads that may be off together."""
    variable = [load["id"] for load in machine.data["loads"] if load.get("variable")]
    return [off for count in range(len(variable) + 1) for off in combinations(variable, count)]


def situations(machine):
    """In the machine's own pose: at rest and at speed, smooth and rough, with the variable loads on and off."""
    drives = leaders(machine.data)
    slips = [{"drive": drive["id"], "way": way} for drive in drives for way in WAYS] if machine.is_rough else []
    for off in mixtures(machine):
        for friction in (None, *slips):
            yield {"friction": friction, "without": off}
        yield {"speeds": [drive["id"] for drive in drives], "without": off}
        if given := {each["id"]: each["drive"]["acceleration"] for each in drives if "acceleration" in each["drive"]}:
            yield {"drive_accelerations": given, "without": off}
            yield {"speeds": given, "drive_accelerations": {key: -size for key, size in given.items()}, "without": off}


def test_a_plain_solve_shows_each_check_and_finds_nothing_worse():
    def holds(machine):
        compared = 0
        others = [by_hand.solve_in(machine, at=machine.pose, **each) for each in situations(machine)]
        for (table, part, by), check in checks(machine).items():
            if table == "links" or by not in by_hand.FORMULAS or check["utilisation"] is None:
                continue
            there = by_hand.utilisation(machine, part, by, solve_where(machine, check))
            if there is not None:
                assert check["utilisation"] == pytest.approx(there, rel=CLOSE, abs=CLOSE), (part, by)
                assert check["passed"] is not (there > 1), (part, by)
                compared += 1
            for solution in others:
                elsewhere = by_hand.utilisation(machine, part, by, solution) or 0
                assert elsewhere <= check["utilisation"] + CLOSE, (part, by)
        return compared

    assert_for_all(sample(DRIVEN, quick=["four_bar", "cam", "geared", "winch", "platform", "digger"]), holds)


def test_at_capacity_a_check_is_at_its_limit():
    def holds(machine):
        capacity = answer(questions.capacity, machine).get("capacity")
        if capacity is None:
            return False
        loaded = with_payload(machine, capacity) if capacity else machine
        found = {key: check for key, check in checks(loaded).items() if key[2] not in WHATEVER_THE_LOAD}
        if not capacity:
            assert any(check["passed"] is False for check in found.values())
            return False
        (table, part, by), binding = max(found.items(), key=lambda item: item[1]["utilisation"] or 0)
        assert binding["utilisation"] == pytest.approx(1, abs=CLOSE), (part, by)
        if machine.drive and table != "links":
            solution = solve_where(loaded, binding)
            if by in ("lifts", "slack"):
                assert (by_hand.force_in(solution, part) or 0) < CLOSE * capacity + NO_FORCE
            elif (shown := by_hand.utilisation(loaded, part, by, solution)) is not None:
                assert shown == pytest.approx(1, abs=CLOSE), (part, by)
        return True

    quick = ["slotted_lever", "wheel", "tackle", "hoist", "platform", "crate", "sledge", "chest"]
    assert_for_all(sample(ALL, quick=quick, seeds=2), holds)


def is_steel(machine, table, part, by):
    if by == "buckling":
        return table == "links" or machine.part(table, part)["type"] == "rod"
    return by in ("stress", "shear", "bearing", "gap")


def test_size_fails_only_what_check_fails():
    kinds = {"pressure": "pressure", "buckling": "buckling", "rating": "rating", "travel": "fit", "lock": "locks"}
    kinds |= {"lift-off": "lifts", "stay": "stays", "length": "length", "pull": "pressure"}
    kinds |= {"stress": "stress", "shear": "shear", "bearing": "bearing"}

    def holds(machine):
        sizing = answer(questions.size, machine)
        if "ok" not in sizing:
            return False
        found = checks(machine)
        failed = {by for (_, _, by), check in found.items() if check["passed"] is False}
        names = [name for name, passed in sizing.items() if name.startswith("passed: ") and passed is False]
        for name in names:
            assert failed & {by for word, by in kinds.items() if word in name}, name
        unmade = [key for key, check in found.items() if check["passed"] is None and not is_steel(machine, *key)]
        assert sizing["ok"] or failed or unmade
        return names

    quick = ["four_bar", "slotted_lever", "wheel", "tackle", "hoist", "platform"]
    assert_for_all(sample(DRIVEN, quick=quick), holds, least_share=0.2)


def moving_efforts(machine, way):
    """With each mixture of the variable loads. None if it jams or comes apart with any."""
    slip = {"drive": machine.drive, "way": way} if machine.is_rough else None
    try:
        solutions = [
            by_hand.solve_in(machine, at=machine.pose, friction=slip, without=off) for off in mixtures(machine)
        ]
    except linkstat.NoAnswerError:
        return None
    if any(each["status"] != "ok" or by_hand.comes_apart(machine, each) for each in solutions):
        return None
    return [by_hand.effort(machine, each) for each in solutions]


def test_the_range_of_hold_ends_at_the_efforts_of_solve_with_friction():
    def holds(machine):
        # A loss in running holds nothing.
        backward, forward = (moving_efforts(without_efficiencies(machine), way) for way in WAYS)
        if not (backward and forward):
            return False
        least, greatest, found = max(backward), min(forward), answer(questions.hold, machine)
        if least > greatest + CLOSE * abs(greatest):
            assert "least effort" not in found
            return False
        assert found.get("least effort") == pytest.approx(least, rel=CLOSE)
        assert found.get("greatest effort") == pytest.approx(greatest, rel=CLOSE)
        return True

    pairs = sample(DRIVEN, quick=[family for family in DRIVEN if family != "transmission"])
    assert_for_all(pairs, lambda machine: holds(steady(machine)))
    assert_for_all(pairs, holds, least_share=0.25)


def test_friction_just_holds_at_the_size_that_find_gives():
    def holds(machine):
        most = answer(questions.find_with_friction, machine).get("most", 0)
        if most <= 0:
            return False
        assert answer(questions.hold, with_payload(machine, most * (1 - 100 * CLOSE)))["holds"]
        assert not answer(questions.hold, with_payload(machine, most * (1 + 100 * CLOSE)))["holds"]
        return True

    assert_for_all(sample(UNDRIVEN, seeds=2), lambda machine: holds(steady(machine)), least_share=0.5)


def test_at_the_size_that_find_gives_the_drive_has_nothing_to_do():
    def holds(machine):
        size = answer(questions.find, machine).get("Q")
        if size is None:
            return False
        options = {"case": machine.case, "at": machine.pose, "drive": machine.drive, "method": "numeric"}
        there, beside = (
            linkstat.solve(with_payload(machine, each).mechanism, **options) for each in (size, size + 1000)
        )
        assert abs(there.combined_effort) < CLOSE * abs(beside.combined_effort)
        return True

    assert_for_all(sample(DRIVEN), holds)


def test_rest_finds_the_pose_that_a_spring_was_wound_for():
    def holds(machine):
        sprung = balanced(machine)
        if sprung is machine:
            return False
        found = answer(questions.rest, sprung)
        strokes = [found[f"stroke {index}"] for index in range(found.get("rests", 0))]
        assert pytest.approx(machine.pose[machine.drive], abs=100 * CLOSE) in strokes
        return True

    assert_for_all(sample(DRIVEN), holds)


def test_no_pose_is_worse_than_the_worst():
    def holds(machine):
        peak = answer(questions.worst, machine).get("effort")
        if peak is None:
            return False
        slip = {"drive": machine.drive, "way": "forward"} if machine.is_rough else None
        ends = machine.part("joints", machine.drive)["drive"]["range"]
        for stroke in (*ends, machine.pose[machine.drive]):
            at = machine.pose | {machine.drive: stroke}
            effort = by_hand.effort(machine, by_hand.solve_in(machine, at=at, friction=slip, speeds=machine.pose))
            assert abs(effort) <= abs(peak) * (1 + CLOSE)
        return True

    assert_for_all(sample(DRIVEN), holds)
