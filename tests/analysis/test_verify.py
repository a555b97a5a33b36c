import json
from pathlib import Path

import pytest
from builders import case, expected

import linkstat


def result(name="potato-digger"):
    return {"joints": expected(name)["joints"]}


def test_independent_figures_pass(run):
    assert run("verify", case("potato-digger"), "--result", result()).code == 0


@pytest.mark.parametrize("name", ["potato-digger", "plough-hitch-holder", "slider-crank", "lifting-platform-vertical"])
def test_one_per_cent_fails_and_names_the_link(run, name):
    for joint in case(name)["joints"]:
        wrong = {"joints": run("solve", case(name), "--json").json["joints"]}
        wrong["joints"][joint["id"]]["force"] = [1.01 * part for part in wrong["joints"][joint["id"]]["force"]]
        done = run("verify", case(name), "--result", wrong)
        assert done.code == 1
        assert f"link {joint['target']}: the force polygon is open" in done.err
        assert run("verify", case(name), "--result", wrong, "--tolerance", "3%").code == 0


def test_a_pair_that_closes_but_has_a_moment_fails(run):
    wrong = result("plough-hitch-holder")
    for key, sign in (("G12", 1), ("G24", 1), ("G34", -1), ("G13", -1)):
        wrong["joints"][key]["force"][1] += sign * 100
    done = run("verify", case("plough-hitch-holder"), "--result", wrong)
    assert done.code == 1
    assert "link 2: the moments leave" in done.err
    assert "polygon is open" not in done.err


def test_a_pin_cannot_carry_a_moment():
    wrong = result("plough-hitch-holder")
    wrong["joints"]["G12"]["moment"] = wrong["joints"]["G24"]["moment"] = 1e5
    faults = linkstat.verify(linkstat.Mechanism(case("plough-hitch-holder")), wrong).faults
    assert any(fault.startswith("joint G12") for fault in faults)


def test_a_missing_joint_is_bad_input(run):
    wrong = result()
    del wrong["joints"]["P"]
    done = run("verify", case("potato-digger"), "--result", wrong)
    assert done.code == 2
    assert '"P" is missing' in done.err


def test_one_failure_among_several_files(run):
    done = run("verify", "potato-digger", case("refuse-unheld"), "--json")
    assert (done.code, [each["ok"] for each in done.json["files"].values()]) == (1, [True, False])


WEDGE = Path(__file__).parents[1] / "answers" / "verdicts" / "wedge.json"


@pytest.mark.parametrize("way", ["forward", "backward"])
def test_unknown_moments_are_not_read_as_zero(way):
    solution = linkstat.solve(WEDGE, find="P", friction=way)
    found = linkstat.verify(solution)
    assert found.faults == (solution.message,)
    assert {check.kind for check in found.checks} == {"force", "joint", "effort"}


def test_a_moment_given_as_null_does_not_pass_unchecked():
    figures = linkstat.solve("slider-crank").to_dict()
    figures["joints"]["G14"]["moment"] = None
    (fault,) = linkstat.verify("slider-crank", figures).faults
    assert fault.startswith("no moment is given for joint G14")


def test_an_unknown_force_leaves_the_friction_in_the_other_joints():
    data = json.loads(WEDGE.read_text())
    data["joints"][0]["drive"] = True
    mechanism = linkstat.Mechanism(data)
    figures = linkstat.solve(mechanism, friction="forward").to_dict()
    figures["joints"]["floor"]["force"] = None
    found = linkstat.verify(mechanism, figures)
    assert found.faults == ("no force is given for joint floor, so not every polygon can be checked",)
    assert {"joint face", "joint wall"} <= {check.subject for check in found.checks}
