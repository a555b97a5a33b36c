"""Drives that gain or lose speed, against F = m·a and finite differences of closed forms."""

import cmath
import math

import numpy as np
import pytest
from builders import CASES

import linkstat
from linkstat.analysis.worst import worst
from linkstat.web.editor.stroke import stroke

FOUR_BAR = CASES.with_name("answers") / "loads" / "four-bar.json"
WEIGHT = 100 * 9.80665


def hoist_data(**drive):
    """100 kg on an upright slide, with a load of 200 N."""
    return {
        "points": {"A": [0, 0]},
        "links": [{"id": 1, "ground": True}, {"id": 2, "mass": 100, "centre": "A"}],
        "joints": [
            {"id": "P", "type": "slider", "source": 1, "target": 2, "at": "A", "direction": 90}
            | {"drive": {"range": [0, 50], **drive}}
        ],
        "loads": [{"id": "Q", "link": 2, "at": "A", "force": [0, -200]}],
    }


def hoist(**drive):
    return linkstat.Mechanism(hoist_data(**drive))


def arm(**drive):
    """10 kg at 0.4 m, with 0.5 kg·m² of its own: 2.1 kg·m² about the pin."""
    return linkstat.Mechanism(
        {
            "points": {"A": [0, 0], "S": [400, 0]},
            "links": [{"id": 1, "ground": True}, {"id": 2, "mass": 10, "centre": "S", "inertia": 0.5}],
            "joints": [{"id": "A", "type": "pin", "source": 1, "target": 2, "at": "A", "drive": drive}],
        }
    )


def rates(place, step=1e-5):
    """The first and second derivatives at the time 0."""
    return (place(step) - place(-step)) / (2 * step), (place(step) - 2 * place(0) + place(-step)) / step**2


def rocker_pin(crank):
    pin = cmath.rect(62.5, crank)
    span = abs(pin - 200)
    corner = math.acos((112.5**2 + span**2 - 175**2) / (2 * 112.5 * span))
    return 200 + cmath.rect(112.5, cmath.phase(pin - 200) % math.tau - corner)


@pytest.mark.parametrize(("omega", "alpha"), [(10, 50), (0, -50), (-10, 0)])
def test_a_four_bar_moves_as_its_closed_form(omega, alpha):
    motion = {"speed": f"{omega} rad/s", "acceleration": alpha}
    swept = linkstat.sweep(FOUR_BAR, start=0, stop=200, steps=3, **motion)
    for row, turn in enumerate(swept.stroke):

        def place(time, turn=turn):
            return rocker_pin(math.radians(60 + turn) + omega * time + alpha * time**2 / 2)

        velocity, acceleration = rates(place)
        turning = pytest.approx(rates(lambda time: cmath.phase(place(time) - 200)), rel=1e-5, abs=1e-6)
        solved = swept.solution(turn)
        assert (solved.links["4"].omega, solved.links["4"].alpha) == turning
        assert (swept.links["4"].omega[row], swept.links["4"].alpha[row]) == turning
        assert complex(*solved.velocities["R"]) == pytest.approx(velocity, rel=1e-5, abs=1e-6)
        assert complex(*solved.accelerations["R"]) == pytest.approx(acceleration, rel=1e-5)
        assert complex(*swept.accelerations["R"][row]) == pytest.approx(acceleration, rel=1e-5)


def test_a_ram_swings_its_lever_by_the_cosine_rule():
    lever = {
        "points": {"O": [0, 0], "B": [400, 0], "C": [0, -300]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            {"id": "O", "type": "pin", "source": 1, "target": 2, "at": "O"},
            {"id": "P", "type": "actuator", "source": 1, "target": 2, "ends": ["C", "B"], "drive": {}},
        ],
    }
    link = linkstat.solve(linkstat.Mechanism(lever), speed=200, acceleration="3 m/s²").links["2"]
    by_hand = rates(lambda time: math.asin(((500 + 200 * time + 1500 * time**2) ** 2 - 500**2) / (2 * 400 * 300)))
    assert (link.omega, link.alpha) == pytest.approx(by_hand, rel=1e-5)


def test_force_is_mass_times_acceleration():
    assert linkstat.solve(hoist(acceleration="2 m/s^2")).drives["P"].effort == pytest.approx(WEIGHT + 200 + 200)
    assert linkstat.solve(hoist(acceleration=2000), acceleration=0).drives["P"].effort == pytest.approx(WEIGHT + 200)
    assert linkstat.sweep(hoist(), acceleration=-3000, steps=2).effort == pytest.approx([WEIGHT + 200 - 300] * 2)
    assert linkstat.solve(arm(acceleration=5)).drives["A"].effort == pytest.approx(0.4 * WEIGHT * 100 + 2100 * 5)


def test_an_option_replaces_only_its_own_key():
    link = linkstat.solve(arm(speed=60, acceleration=5), acceleration=7).links["2"]
    assert (link.omega, link.alpha) == pytest.approx((math.tau, 7))


def test_at_rest_there_is_no_motion():
    found = linkstat.solve(arm()).to_dict()
    assert "velocities" not in found
    assert found["links"]["2"] == {"turn": 0}


def test_a_follower_accelerates_with_its_leader():
    data = hoist_data(acceleration=2000)
    data["links"].append({"id": 3})
    follower = {"follows": "P", "ratio": -0.5}
    data["joints"].append({"id": "G", "type": "pin", "source": 1, "target": 3, "at": "A", "drive": follower})
    assert linkstat.solve(linkstat.Mechanism(data)).links["3"].alpha == pytest.approx(math.radians(-1000))
    follower["acceleration"] = 1
    with pytest.raises(linkstat.InputError, match='a follower has no "acceleration"'):
        linkstat.Mechanism(data)


@pytest.mark.parametrize("acceleration", [2000, -2000])
def test_the_questions_take_it_either_way(acceleration):
    machine = hoist(acceleration=acceleration, rating=1300)
    verdict = linkstat.check(machine).to_dict()
    rating = verdict["joints"]["P"]["rating"]
    assert verdict["verdict"] == "failed"
    assert rating["value"] == pytest.approx(WEIGHT + 200 + 200)
    assert rating["drive_accelerations"] == {"P": 2000}
    assert linkstat.capacity(machine, "Q").to_dict()["capacity"] == pytest.approx(1300 - WEIGHT - 200)


def test_it_counts_together_with_the_speed():
    data = arm(speed="10 rad/s", acceleration=-50).to_dict()
    data["joints"][0]["rating"] = 1000
    rating = linkstat.check(linkstat.Mechanism(data)).to_dict()["joints"]["A"]["rating"]
    assert rating["value"] == pytest.approx(math.hypot(4 * 10**2, WEIGHT / 10 + 4 * 50))


def test_the_worst_situation_says_so_and_can_be_verified():
    machine = hoist(acceleration=-2000, speed=100)
    found = worst(machine)
    assert found.drives["P"].effort == pytest.approx(WEIGHT + 200 + 200)
    assert "P accelerating at 2000 mm/s² from standstill" in " ".join(found.warnings)
    assert linkstat.verify(machine, found.to_dict())
    assert not linkstat.verify(machine, found.to_dict(), acceleration=0)
    assert worst(machine, acceleration=-1000).drives["P"].effort == pytest.approx(WEIGHT + 200 - 100)


def test_a_load_is_found_with_the_inertia():
    found = linkstat.solve(hoist(), find="Q", acceleration=2000)
    assert found.found["Q"] == pytest.approx(-WEIGHT - 200)
    assert found.accelerations["A"] == pytest.approx((0, 2000))


def test_rest_and_hold_leave_it_out():
    rests = linkstat.rest(arm(acceleration=5, range=[-120, 0]))
    assert [each.stroke for each in rests] == pytest.approx([-90])
    assert linkstat.hold(hoist(acceleration=2000)).to_dict() == linkstat.hold(hoist()).to_dict()


def test_what_hangs_is_not_checked():
    data = hoist_data(acceleration=2000, rating=1e6)
    data["points"]["H"] = [0, -300]
    data["joints"][0]["direction"] = 0
    data["links"].append({"id": 3, "mass": 5, "centre": "H"})
    data["joints"].append({"id": "G", "type": "pin", "source": 2, "target": 3, "at": "A"})
    machine = linkstat.Mechanism(data)
    assert linkstat.check(machine).to_dict()["verdict"] == "incomplete"
    assert linkstat.solve(machine).status == "no-equilibrium"
    assert np.isnan(linkstat.sweep(machine).effort).all()


def test_the_editor_says_what_its_peak_leaves_out():
    assert "with P accelerating one way" in str(stroke({"data": hoist_data(acceleration=2000), "drive": "P"}))


def test_the_command_shows_the_motion(run):
    assert run("sweep", "four-bar", "--acceleration", "5", "--json").json["poses"][0]["links"]["2"][
        "alpha"
    ] == pytest.approx(5)
    assert "65.08" in run("solve", str(FOUR_BAR), "--speed", "10 rad/s", "--acceleration", "50").out


def test_a_speed_is_no_acceleration():
    with pytest.raises(linkstat.InputError, match="not a unit of turning acceleration"):
        linkstat.solve(arm(), acceleration="5 rpm")
