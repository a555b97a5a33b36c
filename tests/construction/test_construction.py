import cmath
import copy
import math
import random

import pytest
from builders import CASE_NAMES, case, expected, random_mechanism, rocker_chain, triad_chain, truss, warren_truss
from pytest import approx
from reference import reference, worst_error

import linkstat
from linkstat.construction import rules


def solved(data, **options):
    return linkstat.solve(linkstat.Mechanism(data), **options)


@pytest.mark.parametrize("seed", range(120))
def test_random_mechanisms_are_constructed(seed):
    data = random_mechanism(seed)
    solution = solved(data)
    assert (solution.status, solution.method) == ("ok", "graphical")
    assert worst_error(solution, reference(data)[0]) < 1e-8
    assert solution.agreement < 1e-8
    assert linkstat.verify(solution)


def shuffled(data, rng):
    for key in ("links", "joints", "loads"):
        rng.shuffle(data[key])
    return lambda force, moment: (force, moment)


def swapped(data, rng):
    for joint in data["joints"]:
        joint["source"], joint["target"] = joint["target"], joint["source"]
        joint.get("ends", []).reverse()
    return lambda force, moment: (-force, -moment)


def moved(data, turn=1, shift=0, length=1, force=1):
    def parts(value):
        return [value.real, value.imag]

    data["points"] = {name: parts(complex(*place) * turn * length + shift) for name, place in data["points"].items()}
    for joint in (joint for joint in data["joints"] if "direction" in joint):
        joint["direction"] += math.degrees(cmath.phase(turn))
    for load in data["loads"]:
        load |= {"force": parts(complex(*load["force"]) * turn * force)} if "force" in load else {}
        load |= {"moment": load["moment"] * length * force} if "moment" in load else {}
    return lambda found, moment: (found / turn / force, moment / length / force)


def turned(data, rng):
    return moved(data, turn=cmath.rect(1, rng.uniform(0, math.tau)))


def far_off(data, rng):
    return moved(data, shift=3e6 - 2e6j)


def in_other_units(data, rng):
    data["units"] = {"length": "m", "force": "kN"}
    return moved(data, length=1e-3, force=1e-3)


@pytest.mark.parametrize("change", [shuffled, swapped, turned, far_off, in_other_units])
@pytest.mark.parametrize("seed", range(200, 216))
def test_results_do_not_depend_on_the_writing(seed, change):
    data = random_mechanism(seed)
    want, other = reference(data)[0], copy.deepcopy(data)
    back = change(other, random.Random(seed))
    largest = max(math.hypot(fx, fy, moment / 1000) for fx, fy, moment in want.values())
    for key, joint in solved(other).joints.items():
        force, moment = back(complex(*joint.force), joint.moment)
        assert [force.real, force.imag, moment / 1000] == approx(want[key] * [1, 1, 1e-3], abs=1e-8 * largest)


@pytest.mark.parametrize(
    "data", [rocker_chain(19), triad_chain(10), warren_truss(10)], ids=["dyads", "triads", "truss"]
)
def test_forty_links(data):
    solution = solved(data)
    assert worst_error(solution, reference(data)[0]) < 1e-8
    assert len(solution.steps) < 5 * len(data["links"])


def test_a_truss_with_no_simple_node():
    nodes = {"a": (0, 0), "b": (900, 0), "c": (420, 800), "d": (300, 150), "e": (620, 210), "f": (400, 480)}
    bars = ["ab", "bc", "ca", "de", "ef", "fd", "ad", "be", "cf"]
    data = truss(nodes, bars, [("a", "pin"), ("b", "slot")], {"d": (0, -500), "c": (200, 0)})
    assert worst_error(solved(data), reference(data)[0]) < 1e-8


def test_the_roof_truss_by_hand():
    data = linkstat.load("roof-truss").to_dict()
    data["loads"].pop()
    joints = solved(data).joints
    # Each wall takes 9000 N, and the rafter rises 2600 in 4500.
    assert (joints["AB"].magnitude, joints["AB"].sense) == (approx(9000 * 4500 / 2600), "tension")
    assert (joints["AE"].magnitude, joints["AE"].sense) == (approx(9000 * math.hypot(4500, 2600) / 2600), "compression")


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if expected(name)["status"] == "ok"])
def test_each_step_is_true_geometry(name):
    for step in solved(case(name)).steps:
        if step.rule in ("three-force", "culmann", "line-of-action"):
            for point in step.points.values():
                misses = [abs(((point - line.through) / line.direction).imag) for line in step.lines]
                assert sum(miss < 1e-6 * (1000 + abs(point)) for miss in misses) >= 3
        for string in step.strings:
            ray = string.ray_end - step.pole
            assert ((string.end - string.start) * abs(ray) / ray).imag == approx(0, abs=1e-6)
        assert step.text.endswith(".")


def test_load_cases_are_constructed_apart_and_added():
    steps = solved(case("disc-plough")).steps
    assert list(dict.fromkeys(step.case for step in steps)) == ["weight", "spring", None]
    assert steps[-1].rule == "superposition"


def test_a_wrong_construction_is_not_let_out(monkeypatch):
    triangle = rules.triangle
    monkeypatch.setattr(rules, "triangle", lambda total, *sides: triangle(1.001 * total, *sides))
    with pytest.raises(linkstat.NoAnswerError, match="disagree"):
        solved(case("potato-digger"))
