"""`--find`, `capacity`, `rest`, `hold` and `optimise`, against hand calculations."""

import math

import numpy as np
import pytest
from builders import Builder, answer, jack, lever, random_hoist, random_mechanism
from pytest import approx
from reference import reference

import linkstat
from linkstat import Mechanism


def slope(angle=30, mu=0.3):
    """A block of 100 N on a rough slope."""
    builder = Builder()
    builder.joint("slider", "1", builder.link(), (0, 0), direction=angle, friction=mu)
    builder.load("2", "p0", force=[0, -100])
    return builder.data


def pendulum(x=300, y=0):
    data = lever()
    data["points"]["p1"] = [x, y]
    del data["joints"][0]["drive"]
    return data


@pytest.mark.parametrize("seed", range(300, 320))
def test_a_found_moment_is_the_reference_drive_torque(seed):
    data = random_mechanism(seed, transmissions=True)
    want = reference(data)[0]["J0"][2]
    del data["joints"][0]["drive"]
    data["loads"].append({"id": "M", "link": "2", "moment": 5})
    solution = linkstat.solve(Mechanism(data), find="M")
    assert (solution.found["M"], solution.method) == (approx(want, rel=1e-8), "graphical")
    assert linkstat.verify(solution)


def test_find_with_friction_and_two_loads():
    data = slope()
    data["loads"].append({"id": "P", "link": "2", "at": "p0", "magnitude": 0, "direction": 30})
    for way, sign in (("forward", 1), ("backward", -1)):
        solution = linkstat.solve(Mechanism(data), find="P", friction=way)
        assert solution.found["P"] == approx(50 + sign * 30 * math.cos(math.radians(30)))
        assert linkstat.verify(solution)
    data["joints"][0] |= {"type": "slot"}
    data["points"]["p1"] = [100, 0]
    data["loads"][0]["at"] = "p1"
    data["loads"].append({"id": "M", "link": "2", "moment": -1})
    assert linkstat.solve(Mechanism(data), find=["P", "M"]).found == approx({"P": 50, "M": -10_000})


def test_find_lets_the_drive_go(run):
    # About the hinge, the weight has an arm of 332 mm, and the gas spring one of (60·319 + 130·212) / 383 mm.
    want = 25 * 9.80665 * 332 * math.hypot(212, 319) / (60 * 319 + 130 * 212)
    assert linkstat.solve("hatch", find="F").found["F"] == approx(want)
    assert "does not fix the size of F" in run("solve", "beam", "--find", "F").err


def test_a_job_gives_its_strokes():
    data = jack(range={"link": "2", "point": "p0", "rise": ["-5 cm", 120]}, limits={"travel": [0, 150]}, rating="9 kN")
    assert Mechanism(data).drives["J1"].range == approx((-50, 120))
    failed = linkstat.size(Mechanism(data)).drives["J1"].warnings
    assert [each.split(":")[0] for each in failed] == ["travel of J1", "rating of drive J1"]
    assert "past its rating" in linkstat.solve(Mechanism(data)).warnings[0]
    assert "past its rating" in linkstat.sweep(Mechanism(data)).warnings[0]
    data = answer("ask/hatch-mounting")
    data["joints"][1]["drive"]["range"]["turn"] = [0, 120]
    with pytest.raises(linkstat.NoAnswerError, match=r"turns link hatch by 101\.3° at most .a dead centre"):
        linkstat.sweep(Mechanism(data))  # the line through hinge and foot lies 90° + atan(60/300) on


def test_capacity_is_refined_between_samples():
    data = lever() | {"points": {"p0": [0, 0], "p1": [300, 171.3]}}
    data["joints"][0]["drive"] = {"range": [-70, 40], "rating": "100 N*m"}
    found = linkstat.capacity(Mechanism(data))
    assert (found.capacity, found.limited_by.by) == (approx(1e5 / math.hypot(300, 171.3)), "rating")
    assert found.at["J0"] == approx(-math.degrees(math.atan2(171.3, 300)), abs=1e-3)


def test_capacity_of_a_structure():
    data = linkstat.load("beam").to_dict()
    data["links"] = [{"id": "1", "ground": True}, {"id": "2"}, {"id": "3"}]
    del data["joints"][1]["pin"]
    with pytest.raises(linkstat.NoAnswerError, match="nothing bounds q2"):
        linkstat.capacity(Mechanism(data), "q2")
    data["joints"][2]["rating"] = 20
    assert linkstat.capacity(Mechanism(data), "q2").capacity == approx((20 - 7.5 * math.sin(math.radians(60))) / 2)


@pytest.mark.parametrize("seed", range(4))
def test_size_and_capacity_agree(seed):
    mechanism = Mechanism(random_hoist(seed))
    sheet = next(iter(linkstat.size(mechanism).drives.values()))
    assert linkstat.capacity(mechanism, "L0").capacity == approx(sheet["largest_load_N"])


def test_rests_of_a_lever():
    found = linkstat.rest(Mechanism(lever()))
    assert [(each.stroke, each.stable) for each in found] == [(approx(90), False), (approx(270), True)]
    assert linkstat.sweep(Mechanism(lever()), steps=2).sign_changes == approx((90, 270))


def test_a_balanced_arm_is_neutral():
    data = lever() | {"points": {"p0": [0, 0], "p1": [400, 0], "up": [0, 200]}}
    data["loads"].append({"id": "S", "source": "1", "target": "2", "ends": ["up", "p1"], "rate": 0.5, "free_length": 0})
    (only,) = linkstat.rest(Mechanism(data))
    assert (only.stroke, only.end, only.kind) == (0, 360, "neutral")


def test_without_a_drive_it_settles():
    assert linkstat.rest(Mechanism(pendulum(-300, 400)))[0].points["p1"] == approx((0, -500), abs=1e-6)
    assert [linkstat.rest(Mechanism(pendulum(0, y)))[0].stable for y in (-300, 300)] == [True, False]
    with pytest.raises(linkstat.NoAnswerError, match="keep link 2 moving"):
        linkstat.rest(Mechanism(slope()))


def test_a_double_pendulum_under_a_side_force():
    builder = Builder()
    builder.joint("rod", "1", builder.link(), (0, 0), (300, 0))
    builder.load("2", (700, 0), force=[30, -40])
    (rest,) = linkstat.rest(Mechanism(builder.data))
    assert (rest.points["p2"], rest.stable) == (approx((420, -560)), True)


@pytest.mark.parametrize(("angle", "holds"), [(15, True), (-15, True), (20, False)])
def test_a_block_holds_inside_its_cone(angle, holds):
    found = linkstat.hold(Mechanism(slope(angle)))
    assert (found.holds, found.least_factor) == (holds, approx(math.tan(math.radians(abs(angle))) / 0.3))


def test_the_range_of_effort_is_that_of_sliding_friction():
    efforts = [linkstat.solve("slider-crank", friction=way).drives["G12"].effort for way in ("backward", "forward")]
    assert linkstat.hold("slider-crank").effort_range == approx(efforts)
    grip = math.exp(0.3 * math.pi)
    assert linkstat.hold("band-brake").effort_range == approx((-105_000 * (grip - 1), 105_000 * (1 - 1 / grip)))


def test_a_pin_holds_inside_its_friction_circle():
    data = pendulum(2, -300)
    data["joints"][0] |= {"friction": 0.2, "radius": 20}
    assert linkstat.hold(Mechanism(data)).least_factor == approx(math.tan(math.asin(0.1)) / 0.2)


def test_a_rough_wall_helps_the_ladder():
    data = answer("ask/ladder")
    data["joints"][1]["friction"] = "=mu"
    # Both slip at once where tan θ = (1 − μ²) / 2μ.
    assert linkstat.hold(Mechanism(data)).least_factor == approx(math.tan(math.radians((90 - 53) / 2)) / 0.5)


def test_what_tips_or_needs_wedging_does_not_hold():
    for normals, place in (((90, 90), (700, 0)), ((0, 180), (250, 0))):
        builder = Builder()
        builder.link()
        for x, normal in zip((0, 500), normals, strict=True):
            builder.joint("slot", "1", "2", (x, 0), normal=normal, one_sided=True, friction=0.9)
        builder.load("2", place, force=[0, -100])
        found = linkstat.hold(Mechanism(builder.data))
        assert (found.holds, found.least_factor) == (False, None)


def test_a_thread_locks():
    found = linkstat.hold(Mechanism(jack(screw={"thread": "Tr 20x4", "friction": 0.1})))
    assert found.least_factor == approx(4 / (math.pi * 18) * math.cos(math.radians(15)) / 0.1)


def test_the_optimum_is_written_repeatable_and_proved(run):
    data = answer("ask/hatch-mounting")
    got = run("optimise", data, "-o", "best.json", "-o", "best.svg", "--json").json
    assert got["parameters"] == linkstat.optimise(Mechanism(data)).parameters
    best = linkstat.load("best.json")
    swept = linkstat.sweep(best)
    assert best.to_dict()["points"]["C"] == ["=head", 0]
    assert (swept.peak.value, swept.links["hatch"].turn[-1]) == approx((got["peak"], 75))
    assert 249.9 < np.ptp(swept.stroke) <= 250
    assert got["floor"] == approx(55 * 9.80665 * 450 * math.sin(math.radians(75)) / 250, rel=1e-3)
    assert "exists" in run("optimise", data, "-o", "best.json").err


def test_optimise_names_the_demand_in_the_way():
    data = answer("ask/hatch-mounting")
    data["joints"][1]["drive"]["limits"] = {"travel": [0, 40]}
    with pytest.raises(linkstat.NoAnswerError, match="In the way: that the travel of P is at most 40 mm"):
        linkstat.optimise(Mechanism(data), "head")


def test_optimise_passes_over_designs_that_cannot_turn():
    data = linkstat.load("four-bar").to_dict()
    data["parameters"]["crank"] = {"value": 250, "range": [120, 260]}
    best = linkstat.optimise(Mechanism(data), goal="G12")
    assert (best.before, linkstat.sweep(best.mechanism).status) == (None, "ok")


def test_capacity_says_when_it_tried_one_pose_alone():
    data = lever()
    data["joints"][0]["drive"] = {"rating": 100_000}
    found = linkstat.capacity(mechanism := linkstat.Mechanism(data))
    assert (found.capacity, found.unchecked) == (approx(250), ('the other poses of J0: give its drive a "range"',))
    assert linkstat.capacity(mechanism, at={"J0": 0}).unchecked == ()


@pytest.mark.parametrize("drive", [{"drive": {"range": [0, 80]}}, {}])
@pytest.mark.parametrize("free_length", [200, 271.3, 433])
def test_it_rests_where_its_only_spring_is_slack(drive, free_length):
    data = answer("describe/sprung-arm")
    del data["joints"][0]["drive"]
    data["joints"][0] |= drive
    data["loads"][0]["free_length"] = free_length
    (found,) = linkstat.rest(Mechanism(data))
    by_cosines = math.degrees(math.asin((300**2 + 400**2 - free_length**2) / (2 * 300 * 400)))
    assert (found.solution.links["2"].turn, found.kind) == (approx(by_cosines), "stable")
