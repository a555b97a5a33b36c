"""Gears, racks, wheels, ropes and fixed ends, against the independent reference and against virtual work."""

import math

import numpy as np
import pytest
from builders import answer, random_mechanism
from pytest import approx
from reference import reference, worst_error

import linkstat


def work_of_loads(data, swept):
    """From the first pose to the last, by the positions alone."""
    mechanism, work = swept.mechanism, 0.0

    def moved(link, name):
        path = swept.paths.get(f"{name}@{link}", swept.paths[name])
        return path[-1] - path[0]

    turned = {key: math.radians(link.turn[-1] - link.turn[0]) for key, link in swept.links.items()}
    for load in data["loads"]:
        if "along" in load:
            length = math.dist(*(mechanism.points[name] for name in load["along"]))
            (first, last), (a, b) = load["intensity"], (moved(load["link"], name)[1] for name in load["along"])
            work -= length * (first * (2 * a + b) + last * (a + 2 * b)) / 6
        elif "rate" in load:
            angles = swept.links[load["target"]].turn - swept.links[load["source"]].turn
            work += (load["moment"] - load["rate"] * angles[[0, -1]].mean()) * math.radians(angles[-1] - angles[0])
        else:
            work += load.get("moment", 0) * turned[load["link"]]
            work += np.dot(load["force"], moved(load["link"], load["at"])) if "force" in load else 0
    return work


@pytest.mark.parametrize("seed", range(60))
def test_random_mechanisms(seed):
    data = random_mechanism(seed, transmissions=True)
    mechanism = linkstat.Mechanism(data)
    solution = linkstat.solve(mechanism)
    assert (solution.status, solution.method) == ("ok", "graphical")
    assert worst_error(solution, reference(data)[0]) < 1e-8
    assert linkstat.verify(solution)
    swept = linkstat.sweep(mechanism, None, -5e-5, 5e-5, 3)
    effort = solution.drives["J0"].effort
    assert swept.effort[1] == approx(effort, rel=1e-8)
    assert -work_of_loads(data, swept) / math.radians(1e-4) == approx(effort, rel=1e-5)
    assert len(linkstat.poles(mechanism)) == math.comb(len(data["links"]), 2)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_effort_adds_up_to_the_work_over_a_long_stroke(seed):
    data = random_mechanism(seed, 2, transmissions=True)
    end = 0.7 * (linkstat.sweep(linkstat.Mechanism(data), None, 0, 800, 2).limit or 800)
    swept = linkstat.sweep(linkstat.Mechanism(data), None, 0, end, 20_001)
    scale = abs(swept.effort).mean() * math.radians(end)
    assert np.trapezoid(swept.effort, np.radians(swept.stroke)) == approx(-work_of_loads(data, swept), abs=1e-6 * scale)
    assert swept.solution(end).drives["J0"].effort == approx(swept.effort[-1], rel=1e-7)


def test_tooth_forces_do_not_add_over_load_cases():
    data = linkstat.load("geared-five-bar").to_dict()
    data["loads"] = [
        {"id": "a", "link": "5", "moment": "30 N*m"},
        {"id": "b", "link": "5", "moment": "-10 N*m", "case": "b"},
    ]
    force = linkstat.solve(linkstat.Mechanism(data)).joints["C25"].force
    # 20 N·m on a pitch radius of 100 mm; the cases alone would part the teeth with (300 + 100) N · tan 20°.
    assert force == approx((200 * math.tan(math.radians(20)), 200))


def test_a_geared_wheel_has_inertia():
    data = linkstat.load("geared-five-bar").to_dict() | {"loads": [], "gravity": False}
    data["links"][4] |= {"mass": 2, "centre": "D"}
    solution = linkstat.solve(linkstat.Mechanism(data), speed=600)
    assert solution.joints["G15"].magnitude == approx(2 * 0.07 * (2 * math.pi * 5) ** 2)


def test_a_block_runs_into_the_jib():
    swept = linkstat.sweep("jib-crane", None, 0, 2000)
    assert (swept.status, "runs into" in swept.message) == ("limit", True)


def test_a_rope_leaves_its_sheave():
    data = {
        "points": {"A": [0, 300], "B": [1000, -300], "S": [1010, 2000], "T": [900, 450]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            {"id": "G", "type": "pin", "source": 1, "target": 2, "at": "A"},
            {"id": "W", "type": "cable", "source": 1, "target": 2, "ends": ["S", "B"], "drive": {}}
            | {"over": [{"link": 1, "at": "T", "radius": 120, "wrap": "cw"}]},
        ],
        "loads": [{"id": "Q", "link": 2, "at": "B", "force": [0, -100]}],
    }
    assert linkstat.sweep(linkstat.Mechanism(data), None, 0, 10).status == "ok"
    assert "leaves its sheave at T" in linkstat.sweep(linkstat.Mechanism(data), None, 0, -300).message


def test_gears_need_their_centres_held():
    data = linkstat.load("geared-five-bar").to_dict()
    data["joints"][4] = {"id": "G15", "type": "slot", "source": "1", "target": "5", "at": "E", "direction": 0}
    with pytest.raises(linkstat.InputError, match="nothing keeps links 2 and 5 in mesh"):
        linkstat.solve(linkstat.Mechanism(data))


@pytest.mark.parametrize("name", ["planetary", "rack-jack", "driven-wheel", "tackle", "rope-over-peg", "torsion-lid"])
def test_every_command_takes_them(run, name):
    data = answer(f"describe/{name}")
    for command in (["verify"], ["draw", "-o", "a.dxf"], ["size", "--to", 20], ["sweep", "--to", 20, "-o", "a.csv"]):
        assert run(command[0], data, *command[1:]).code == 0
