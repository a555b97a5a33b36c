import pytest
from builders import Builder, case, jack, lever
from pytest import approx

import linkstat


def solved(data):
    return linkstat.solve(linkstat.Mechanism(data))


def test_an_unheld_load_is_measured_and_a_cure_named():
    data = lever()
    del data["joints"][0]["drive"]
    solution = solved(data)
    assert solution.status == "no-equilibrium"
    assert "clockwise moment of 40000 N·mm on link 2" in solution.message
    assert 'add "drive": {} to joint J0' in solution.message


def test_a_dead_centre_names_its_joints():
    message = solved(case("refuse-dead-centre")).message
    assert "dead centre" in message
    assert "G12, G23 and G13" in message


def test_near_a_dead_centre_there_is_a_warning():
    data = case("refuse-dead-centre")
    data["points"]["B"][1] = 1
    solution = solved(data)
    assert solution.joints["G13"].force[0] == approx(-500 * 300 * 400 / 700)
    assert "near a dead centre of links 2 and 3" in solution.warnings[0]


def test_a_machine_on_wheels_is_harmlessly_free():
    solution = solved(case("conveyor"))
    assert (solution.status, solution.free) == ("ok", 1)


def test_an_indeterminate_beam_gives_what_statics_can_fix():
    builder = Builder()
    beam, hanger = builder.link(), builder.link()
    builder.joint("pin", "1", beam, (0, 0))
    builder.joint("pin", "1", beam, (1000, 0))
    builder.joint("pin", beam, hanger, (400, 0))
    builder.load(hanger, (400, -200), force=[0, -70])
    solution = solved(builder.data)
    assert (solution.status, solution.redundant) == ("indeterminate", 1)
    assert [joint.force for joint in solution.joints.values()] == [None, None, approx((0, 70))]
    assert "J0 and J1" in solution.message


def test_three_links_joined_three_times_are_named():
    data = case("conveyor")
    data["links"].append({"id": "7"})
    data["joints"] += [{"id": f"G{end}7", "type": "pin", "source": end, "target": "7", "at": "A"} for end in "23"]
    assert "3 links on one pin need only 2 joints" in solved(data).message


@pytest.mark.parametrize(("force", "warned"), [(100, True), (-100, False)])
def test_a_cable_cannot_push(force, warned):
    data = jack(force)
    data["joints"][1]["type"] = "cable"
    del data["joints"][1]["drive"]
    assert any("cable J1 would have to push" in warning for warning in solved(data).warnings) == warned


def test_a_cam_cannot_pull():
    data = case("lifting-platform-vertical")
    data["loads"][0]["force"] = [0, 1000]
    assert "cam C43 would have to pull" in solved(data).warnings[0]
