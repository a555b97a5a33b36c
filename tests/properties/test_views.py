"""However a machine is written down, each question has the same answer."""

import random

import pytest
from properties import questions
from properties.families import ALL, DRIVEN
from properties.machines import balanced, steady, with_counterweight
from properties.sampling import assert_for_all, sample
from properties.views import VIEWS, view_of

# The searches refine a pose or a size to about a millionth. The floor is for figures that are zero but for rounding.
TOLERANCE = {"rel": 1e-5, "abs": 1e-5}


def differences(question, machine, names, expected):
    got = questions.answer_of(question, view_of(machine, names))
    pairs = {key: (expected.get(key, "missing"), got.get(key, "missing")) for key in expected | got}
    return {
        key: (first, second)
        for key, (first, second) in pairs.items()
        if first != (pytest.approx(second, **TOLERANCE) if isinstance(second, float) else second)
    }


def same_in_other_views(question, machine):
    """Most views at once, but not always all, since two may undo each other's signs."""
    names = random.Random(f"{question.__name__} {machine.name}").sample(list(VIEWS), len(VIEWS) - 2)
    expected = questions.answer(question, machine)
    if found := differences(question, machine, names, expected):
        alone = {name: each for name in names if (each := differences(question, machine, [name], expected))}
        pytest.fail(f"{machine.name} differs when {names}: {found}. Each view alone: {alone}")
    return expected


def without(families, *names):
    return [family for family in families if family not in names]


def test_check():
    def holds(machine):
        answer = same_in_other_views(questions.check, machine)
        return any(key.endswith("rating utilisation") and answer[key] for key in answer)

    assert_for_all(sample(ALL, quick=without(ALL, "digger", "assur_group", "hoist", "cam")), holds)


def test_size():
    def holds(machine):
        return "ok" in same_in_other_views(questions.size, machine)

    assert_for_all(sample(DRIVEN, quick=["slotted_lever", "geared", "wheel", "tackle", "hoist", "platform"]), holds)


def test_capacity():
    def holds(machine):
        return same_in_other_views(questions.capacity, machine).get("capacity")

    assert_for_all(
        sample(ALL, quick=["slotted_lever", "wheel", "tackle", "hoist", "platform", "crate", "sledge", "chest"]), holds
    )


def test_hold():
    def holds(machine):
        answer = same_in_other_views(questions.hold, steady(machine))
        return answer.get("least_factor") or "least effort" in answer

    assert_for_all(sample(ALL, quick=without(ALL, "transmission")), holds)


def test_rest():
    def holds(machine):
        return same_in_other_views(questions.rest, balanced(machine)).get("rests")

    assert_for_all(sample([*DRIVEN, "pendulum"]), holds)


def test_worst():
    def holds(machine):
        return same_in_other_views(questions.worst, machine).get("effort")

    assert_for_all(sample(DRIVEN), holds)


def test_find():
    def holds(machine):
        return same_in_other_views(questions.find, machine).get("Q")

    assert_for_all(sample(ALL, seeds=2), holds)


def test_find_with_friction():
    def holds(machine):
        return machine.is_rough and same_in_other_views(questions.find_with_friction, machine).get("most")

    assert_for_all(
        sample(ALL, quick=without(ALL, "cam", "winch", "stand", "hook", "transmission")), holds, least_share=0.4
    )


def test_optimise():
    def holds(machine):
        return same_in_other_views(questions.optimise, with_counterweight(machine)).get("peak")

    assert_for_all(sample(["wheel"]), holds)
