"""The efficiency of gears, racks and sheaves, against closed forms for either flow of power."""

from pathlib import Path

import pytest
from pytest import approx

import linkstat
from linkstat.plates.captions import setting_of

WINCH = Path(__file__).parents[1] / "answers" / "loads" / "winch.json"


def machine(points, joints, loads):
    ids = sorted({joint[end] for joint in joints for end in ("source", "target")})
    links = [{"id": key, "ground": key == 1} for key in ids]
    return linkstat.Mechanism({"points": points, "links": links, "joints": joints, "loads": loads})


def joint(key, kind, source, target, **keys):
    return {"id": key, "type": kind, "source": source, "target": target} | keys


def gears(mesh, distance=150, **drive):
    return machine(
        {"A": [0, 0], "B": [distance, 0]},
        [joint("A", "pin", 1, 2, at="A", drive={"range": [0, 90]} | drive), joint("B", "pin", 1, 3, at="B"), mesh],
        [{"id": "M", "link": 3, "moment": 6000}],
    )


def pair(efficiency=0.8, **drive):
    return gears(joint("Z", "gear", 2, 3, centres=["A", "B"], teeth=[20, 40], efficiency=efficiency), **drive)


def efforts(mechanism):
    """Forward and backward, each verified."""
    solutions = [linkstat.solve(mechanism, friction=way) for way in ("forward", "backward")]
    assert all(linkstat.verify(each) for each in solutions)
    return [each.combined_effort for each in solutions]


@pytest.mark.parametrize(
    ("mesh", "ideal"),
    [
        (joint("Z", "gear", 2, 3, centres=["A", "B"], teeth=[20, 40]), 3000),
        (joint("Z", "gear", 3, 2, centres=["B", "A"], teeth=[40, 20], pressure_angle=0), 3000),
        (joint("Z", "gear", 3, 2, centres=["B", "A"], teeth=[60, 20], internal=True), -2000),
        (joint("Z", "gear", 2, 3, centres=["A", "B"], teeth=[60, 20], internal=True), -18000),
    ],
)
def test_a_gear_pair_loses_against_the_flow_of_power(mesh, ideal):
    expected = [ideal / 0.8, ideal * 0.8] if ideal > 0 else [ideal * 0.8, ideal / 0.8]
    assert efforts(gears(mesh | {"efficiency": 0.8})) == approx(expected)


def test_a_rack():
    jack = machine(
        {"A": [0, 0], "C": [50, 0]},
        [
            joint("A", "pin", 1, 2, at="A", drive={}),
            joint("G", "slider", 1, 3, at="C", direction=90),
            joint("Z", "rack", 3, 2, centre="A", at="C", efficiency=0.7),
        ],
        [{"id": "Q", "link": 3, "at": "C", "force": [0, -100]}],
    )
    assert efforts(jack) == approx([5000 / 0.7, 5000 * 0.7])


def test_a_planetary_train_loses_only_the_power_that_rolls():
    """The sun drives the carrier, and the ring stands: the torques are as 1 to 1 + 3 η."""
    train = machine(
        {"O": [0, 0], "P": [100, 0]},
        [
            joint("sun", "pin", 1, 2, at="O", drive={}),
            joint("arm", "pin", 1, 3, at="O"),
            joint("planet", "pin", 3, 4, at="P"),
            joint("Z1", "gear", 2, 4, centres=["O", "P"], teeth=[20, 20], efficiency=0.9),
            joint("Z2", "gear", 1, 4, centres=["O", "P"], teeth=[60, 20], internal=True, efficiency=0.95),
        ],
        [{"id": "M", "link": 3, "moment": -4000}],
    )
    assert efforts(train) == approx([4000 / (1 + 3 * 0.855), 4000 / (1 + 3 / 0.855)])


@pytest.mark.parametrize("guided", [True, False])
def test_a_tackle(guided):
    """The hauling part runs over a fixed sheave, round the hook's block, and back up."""
    over = [
        {"link": 1, "at": "U", "radius": 50, "wrap": "cw", "efficiency": 0.9},
        {"link": 2, "at": "L", "radius": 50, "wrap": "ccw", "efficiency": 0.9},
    ]
    joints = [joint("S", "cable", 1, 1, ends=["H", "E"], over=over, drive={})]
    if guided:
        joints.append(joint("G", "slider", 1, 2, at="L", direction=90))
    tackle = linkstat.Mechanism(
        {
            "points": {"H": [-50, -800], "U": [0, 0], "L": [100, -600], "E": [150, 0], "K": [100, -700]},
            "links": [{"id": 1, "ground": True}, {"id": 2}],
            "joints": joints,
            "loads": [{"id": "Q", "link": 2, "at": "K", "force": [0, -1000]}],
        }
    )
    assert efforts(tackle) == approx([-1000 / (1 / 0.9 + 1 / 0.81), -1000 / (0.9 + 0.81)])


@pytest.mark.parametrize(("way", "force"), [("forward", 60 / 0.6), ("backward", 60 * 0.6)])
def test_the_hand_force_of_a_winch(way, force):
    solution = linkstat.solve(WINCH, find="P", friction=way)
    assert solution.found["P"] == approx(force)
    assert any("do not count on it" in each for each in solution.warnings)
    assert linkstat.verify(solution)


def test_every_question_counts_it():
    rated = pair(rating=5000)
    assert linkstat.sweep(rated, friction=True).friction.forward == approx(3750)
    assert linkstat.check(rated).to_dict()["joints"]["A"]["rating"]["utilisation"] == approx(0.75)
    assert linkstat.capacity(rated, "M", friction=True).to_dict()["capacity"] == approx(8000)
    assert linkstat.size(rated, friction=True).drives["A"]["counter_clockwise_torque_Nm"] == approx(3.75)


def test_tables_and_plates_name_it():
    assert "efficiency 0.8 at Z" in setting_of(linkstat.solve(pair(), friction="forward"))


def test_verify_refuses_the_forces_of_another_efficiency():
    assert not linkstat.verify(pair(), linkstat.solve(pair(0.9), friction="forward").to_dict())


def test_it_is_left_out_aloud_and_holds_nothing():
    plain, held = linkstat.solve(pair()), linkstat.hold(pair(0.05))
    assert plain.combined_effort == approx(3000)
    assert "efficiency of joint Z is left out" in plain.warnings[0]
    assert not held
    assert held.effort_range == approx((3000, 3000))
    assert "holds nothing at rest" in held.warnings[0]


@pytest.mark.parametrize("efficiency", [0, -0.5, 95])
def test_an_efficiency_is_a_part_of_one(efficiency):
    with pytest.raises(linkstat.InputError, match=r"efficiency.*like 0\.95"):
        pair(efficiency)
