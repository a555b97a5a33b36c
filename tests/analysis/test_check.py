"""The one judge, against hand calculations."""

import math

import pytest
from builders import Builder, answer
from pytest import approx

import linkstat
from linkstat import Mechanism
from linkstat.analysis.worst import worst


def lever(**drive):
    """A level arm of 1 m on a driven pin, with 100 N at its end."""
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0), drive=drive)
    builder.load("2", (1000, 0), force=[0, -100])
    return builder


def test_a_narrow_lift_off_between_the_samples_is_found():
    """A load circles on a cart, and passes its front wheel by a hundredth of a millimetre."""
    builder = Builder()
    cart, arm = builder.link(), builder.link()
    for x in (-2000, 999.99):
        builder.joint("slot", "1", cart, (x, -500), normal=90, one_sided=True)
    builder.joint("pin", cart, arm, (0, 0), drive={"range": [-100.3, 3000]})
    builder.load(arm, (1000 * math.cos(0.3), 1000 * math.sin(0.3)), force=[0, -100])
    assert linkstat.check(Mechanism(builder.data)).joints["J0"]["lifts"].passed is False


def test_a_variable_counterweight_is_also_off():
    builder = lever(range=[-10, 10], rating="80 Nm")
    builder.load("2", (-500, 0), force=[0, -100], variable=True)
    mechanism = Mechanism(builder.data)
    rating = linkstat.check(mechanism).joints["J0"]["rating"]
    assert (rating.utilisation, rating.without, rating.at["J0"]) == (approx(100 / 80), ["L1"], approx(0, abs=1e-3))
    assert linkstat.capacity(mechanism, "L0").capacity == approx(80)
    assert not linkstat.size(mechanism).ok
    solution = worst(mechanism)
    assert solution.drives["J0"].effort == approx(1e5)
    assert linkstat.verify(mechanism, solution.to_dict())


def test_friction_counts_without_being_asked_for():
    builder = lever(range=[-10, 10], rating="100.5 Nm")
    builder.data["joints"][0] |= {"friction": 0.75, "radius": 10}
    rating = linkstat.check(Mechanism(builder.data)).joints["J0"]["rating"]
    assert (rating.value, rating.passed) == (approx(100 * (1000 + 10 * 0.6)), False)
    assert rating.friction == {"drive": "J0", "way": "forward"}


def test_a_drive_without_a_range_or_a_rating_is_not_passed():
    checks = linkstat.check(Mechanism(lever().data)).joints["J0"]
    assert (checks["reach"].passed, checks["rating"].passed, checks["rating"].value) == (None, None, approx(1e5))
    assert '"range"' in checks["reach"].needs
    assert linkstat.check(Mechanism(lever().data), at={"J0": 0}).joints["J0"]["reach"].passed


def test_nothing_passes_while_poses_are_out_of_reach():
    data = answer("verdicts/lever")
    data["joints"][1]["drive"]["range"] = [0, 300]
    data["loads"][0]["force"] = [0, 0]
    verdict = linkstat.check(Mechanism(data))
    assert (verdict.verdict, verdict.limited_by) == ("failed", ("P", "reach"))
    assert verdict.joints["P"]["reach"].at == {"P": approx(200)}
    assert verdict.joints["G12"]["rating"].passed is None


def test_a_hanging_load_at_speed_is_not_judged():
    data = answer("mend/load-on-chain")
    drive = next(joint for joint in data["joints"] if "drive" in joint)
    drive["drive"] |= {"speed": 10, "rating": 1e9}
    data["links"][-1] |= {"mass": 100, "centre": data["loads"][0]["at"]}
    rating = linkstat.check(Mechanism(data)).joints[drive["id"]]["rating"]
    assert rating.passed is None
    assert "swing" in rating.needs


def test_capacity_ends_where_a_pendulum_turns_top_heavy():
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0))
    builder.load("2", (0, -200), force=[0, -900])
    builder.load("2", (0, 600), force=[0, -100])
    mechanism = Mechanism(builder.data)
    assert linkstat.check(mechanism).links["2"]["stable"].utilisation == approx(1 / 3)
    found = linkstat.capacity(mechanism, "L1")
    assert (found.capacity, found.limited_by.by) == (approx(300, rel=1e-4), "stable")


def test_what_decides_and_was_assumed_is_said(run):
    data = answer("verdicts/lever")
    data["joints"][1]["drive"]["cylinder"] = {"bore": 20, "pressure": 600}
    for command in ("check", "capacity", "size"):
        out = run(command, data).out
        assert "a rod of 10 mm" in out
        assert "a safety of 3" in out


def test_optimise_keeps_the_pressure():
    """The load grows with the bore, so the least peak is at the smallest bore that the pressure allows."""
    data = answer("verdicts/lever")
    data["parameters"] = {"bore": {"value": 40, "range": [30, 60]}}
    data["joints"][1]["drive"]["cylinder"]["bore"] = "=bore"
    data["joints"][1]["drive"]["range"] = [0, 0.001]
    data["loads"][0]["force"] = [0, "=-4000 - bore"]
    best = linkstat.optimise(Mechanism(data))
    bore = best.parameters["bore"]
    assert 3.75 * (4000 + bore) / (math.pi / 4 * bore**2) == approx(16, rel=0.02)
    assert linkstat.check(best.mechanism).verdict != "failed"


def test_optimise_says_so_if_no_design_suits_the_cylinder():
    data = answer("verdicts/lever")
    data["parameters"] = {"x": {"value": 300, "range": [280, 320]}}
    data["points"]["C"] = ["=x", 0]
    data["joints"][1]["drive"]["cylinder"]["pressure"] = 50
    assert "FAILS: the pressure in P" in linkstat.optimise(Mechanism(data)).message


def test_naming_a_drive_does_not_stop_the_others(run):
    mechanism = Mechanism(answer("verdicts/second-drive-spins"))
    by_hand = 10 * (10 * math.pi) ** 2 * 300 / 1000 * 500 - (98.0665 + 100) * 500
    assert linkstat.solve(mechanism, drive="P", at={"R": 90}).drives["P"].effort == approx(-by_hand)
    assert any('"speed" of drive R' in each for each in linkstat.sweep(mechanism, "P").warnings)


@pytest.mark.parametrize("name", ["stands-by-drawn-pose-a", "stands-by-drawn-pose-b"])
def test_feet_stick_in_whichever_pose_a_sprung_machine_is_drawn(name):
    verdict = linkstat.check(Mechanism(answer(f"reviewed/{name}")))
    slides = [checks["slides"].passed for checks in verdict.joints.values() if "slides" in checks]
    assert slides == [True, True]


def test_too_many_variable_loads_are_refused():
    builder = lever(range=[0, 1])
    for _ in range(11):
        builder.load("2", (1, 0), force=[0, 1], variable=True)
    with pytest.raises(linkstat.InputError, match="past the limit of 10"):
        linkstat.check(Mechanism(builder.data))
