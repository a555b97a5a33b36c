"""The cases' expected values come from an independent equilibrium solver, checked by virtual work."""

import math

import pytest
from builders import CASE_NAMES, case, expected
from pytest import approx

RULES = {
    "plough-hitch-holder": {"two-force", "line-of-action", "culmann", "closing"},
    "plough-hitch-six-bar": {"pole-force"},
    "potato-digger": {"resultant", "three-force"},
    "culmann-beam": {"culmann"},
    "three-hinged-frame": {"superposition"},
    "lifting-platform-vertical": {"funicular", "three-force"},
    "lifting-platform-columbus": {"funicular", "three-force"},
    "triad": {"trial"},
}


def having(key):
    return [name for name in CASE_NAMES if key in expected(name)]


def near(value, **tolerances):
    return None if value is None else approx(value, **tolerances)


def tolerance(name):
    """The expected values take a cam as the arc that its points were taken from."""
    return 1e-3 if "platform" in name else 1e-7


def assert_efforts(got, want, name):
    for key, drive in want["drives"].items():
        assert got["drives"][key]["effort"] == near(drive["effort"], rel=tolerance(name), abs=1e-6)


@pytest.mark.parametrize("method", ["graphical", "numeric"])
@pytest.mark.parametrize("name", CASE_NAMES)
def test_forces(run, name, method):
    done, want = run("solve", case(name), "--method", method, "--json"), expected(name)
    got = done.json
    assert (got["status"], done.code) == (want["status"], int(want["status"] != "ok"))
    if want["status"] == "no-equilibrium":
        assert "link" in got["message"]
        assert all(joint["force"] is None for joint in got["joints"].values())
        return
    allowed = tolerance(name) * max((math.hypot(*j["force"]) for j in want["joints"].values() if j["force"]), default=1)
    assert (got["free"], got["redundant"]) == (want["free"], want["redundant"])
    for key, joint in want["joints"].items():
        assert got["joints"][key]["force"] == near(joint["force"], abs=allowed)
        assert not joint["force"] or got["joints"][key]["moment"] == approx(joint["moment"], abs=1000 * allowed)
    assert_efforts(got, want, name)
    for load_case, part in want.get("cases", {}).items():
        assert_efforts(run("solve", case(name), "--case", load_case, "--json").json, part, name)


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if expected(name)["status"] == "ok"])
def test_the_rules_are_a_draughtsmans(run, name):
    got = run("solve", case(name), "--json").json
    rules = {step["rule"] for step in got["steps"]}
    assert rules >= RULES.get(name, set())
    assert "trial" not in rules or name in ("triad", "double-butterfly")
    assert {key for step in got["steps"] for key in step["finds"]} == set(got["joints"])
    assert len(got["polygons"]) == len(case(name)["links"])


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if expected(name)["status"] == "ok"])
def test_the_pole_force_method_finds_each_effort(run, name):
    for drive in expected(name)["drives"]:
        got = run("solve", case(name), "--pole-force", drive, "--json").json
        assert next(step["rule"] for step in got["steps"] if drive in step["finds"]) == "pole-force"
        assert_efforts(got, expected(name), name)


@pytest.mark.parametrize("name", having("poles"))
def test_poles(run, name):
    want = expected(name)
    got = {
        frozenset(p["links"]): p for p in run("poles", case(name), "--release", want["release"], "--json").json["poles"]
    }
    assert len(got) == math.comb(len(case(name)["links"]), 2)
    for pole in want["poles"]:
        mine = got[frozenset(pole["links"])]
        assert mine["at"] == near(pole["at"], rel=1e-6, abs=1e-3)
        if pole["at"] is None and pole["direction"]:
            assert (complex(*mine["direction"]) / complex(*pole["direction"])).imag == approx(0, abs=1e-6)
        if mine["by"] == "kennedy" and mine["at"]:
            assert len(mine["lines"]) == 2
            for line in mine["lines"]:
                offset = complex(*mine["at"]) - complex(*line["through"])
                assert (offset / complex(*line["direction"])).imag == approx(0, abs=1e-6 * (1000 + abs(offset)))


@pytest.mark.parametrize("name", having("sweep"))
def test_two_poses_keep_the_branch(run, name):
    want = expected(name)
    for pose in want["sweep"]:
        done = run(
            "sweep",
            case(name),
            "--drive",
            want["sweep_drive"],
            "--from",
            0,
            "--to",
            pose["stroke"],
            "--steps",
            2,
            "--json",
        )
        if "limit" in pose:
            assert (done.code, done.json["status"], done.json["limit"]) == (1, "limit", approx(pose["limit"], abs=0.01))
        else:
            assert_efforts(done.json["poses"][-1], pose, name)
