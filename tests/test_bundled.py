"""Each bundled machine does what its description says."""

import math

import numpy as np
import pytest
from pytest import approx

import linkstat


def test_the_jib_crane_lifts_on_two_falls():
    swept = linkstat.sweep("jib-crane")
    assert swept.paths["L"][-1] - swept.paths["L"][0] == approx([0, 2 * math.pi * 150], abs=1e-6)
    assert swept.joints["S"].tension == approx(5000)
    assert swept.effort == approx(5000 * 150)


def test_the_geared_five_bar_closes_its_path_after_two_turns():
    swept = linkstat.sweep("geared-five-bar", steps=3)
    assert swept.links["5"].turn == approx([0, -180, -360])
    assert swept.paths["C"][2] == approx(swept.paths["C"][0])
    assert swept.paths["C"][1] != approx(swept.paths["C"][0], abs=10)


def test_the_band_brake_follows_eytelwein():
    held, grip = 300 * 700 / 300, math.exp(0.3 * math.pi)
    torques = [linkstat.solve("band-brake", friction=way).drives["G12"].effort for way in ("forward", "backward")]
    assert torques == approx([150 * held * (1 - 1 / grip), -150 * held * (grip - 1)])


def test_the_beam_by_hand():
    joints, down = linkstat.solve("beam").joints, 10 * math.sin(math.radians(60))
    hinge = 6 + down / 4
    assert joints["C13"].force == approx((0, 6 + 0.75 * down))
    assert (*joints["G12"].force, joints["G12"].moment) == approx((5, hinge + 3, 2 * hinge + 3 * 4 / 3))


def test_the_four_bar_keeps_its_lengths():
    assert np.array(list(linkstat.load("four-bar").points.values())) == approx(
        np.array([[0, 0], [50, 90], [350, 260], [400, 0], [170, 260], [190, 203]])
    )
    paths = linkstat.sweep(linkstat.load("four-bar").with_parameters(crank=80, rocker="0.3 m")).paths
    assert np.hypot(*paths["B"].T) == approx(80)
    assert np.hypot(*(paths["C"] - paths["D"]).T) == approx(300)


def rises(swept, name):
    return swept.paths[name][:, 1] - swept.mechanism.points[name][1]


@pytest.mark.parametrize("name", [name for name in linkstat.examples() if not name.endswith("pinned")])
def test_nothing_lifts_or_goes_slack(name):
    mechanism = linkstat.load(name)
    found = linkstat.size(mechanism) if mechanism.drives else linkstat.solve(mechanism)
    assert [each for each in found.warnings if "friction" not in each] == []


@pytest.mark.parametrize(("name", "plough"), [("plough-hitch-holder", "5"), ("plough-hitch-six-bar", "6")])
def test_a_hitch_sets_the_depth_without_pitching(name, plough):
    swept = linkstat.sweep(name)
    assert abs(swept.links[plough].turn).max() < 2
    assert np.ptp(rises(swept, "W")) > 20


def test_the_disc_plough_rises_level_and_its_spring_relieves_it(run):
    swept = linkstat.sweep("disc-plough")
    assert rises(swept, "A") == approx(rises(swept, "D"), abs=1e-6)
    assert np.ptp(rises(swept, "A")) > 100
    bare = linkstat.sweep("disc-plough", case="weight").effort
    assert np.all(abs(swept.effort) < 0.75 * abs(bare))
    relief = f"{100 * (1 - swept.effort[50] / bare[50]):.0f} %"
    assert relief in swept.mechanism.description
    assert f"a relief of {relief}" in run("solve", "disc-plough").out


def test_the_trailed_ploughs_lever_rests_on_its_collar():
    swept = linkstat.sweep("trailed-plough")
    assert np.all(swept.joints["C41"].force[:, 1] < 0)
    assert np.all(swept.effort > 0)
    assert np.all(np.diff(rises(swept, "A")) < 0)


@pytest.mark.parametrize(("name", "point"), [("conveyor", "G"), ("potato-digger", "R"), ("cultivator", "R3")])
def test_the_spindle_lifts(name, point):
    rise = rises(linkstat.sweep(name), point)
    assert len(set(np.sign(np.diff(rise)))) == 1
    assert np.ptp(rise) > 90


@pytest.mark.parametrize("kind", ["vertical", "vertical-constant", "columbus", "columbus-constant"])
def test_a_platform_rises_level(kind):
    swept = linkstat.sweep(f"lifting-platform-{kind}")
    assert abs(swept.links[swept.mechanism.loads["Q"].link].turn).max() < 0.05
    assert np.ptp(rises(swept, "Q")) > 400
    assert (np.ptp(swept.effort) < 0.01 * swept.peak.value) == kind.endswith("constant")


@pytest.mark.parametrize("name", [name for name in linkstat.examples() if not name.endswith("pinned")])
def test_none_fails_its_check(run, name):
    assert run("check", name).code == 0


@pytest.mark.parametrize("name", ["scissor-lift", "front-loader", "jib-crane", "tipping-trailer", "beam"])
def test_its_steel_holds(run, name):
    done = run("check", name, "--strict", "--json")
    assert (done.code, done.json["verdict"]) == (0, "passed")


def test_the_cranes_drum_carries_its_torque():
    """With the spoke at φ from where the rope leaves, its tip has M = S·r·(1 − cos φ) and N = S·sin φ."""
    bending, stretching = 5000 * 150 / (2 * 8 * 100**2 / 6), 5000 / (2 * 8 * 100)
    by_hand = bending + math.hypot(bending, stretching)
    assert linkstat.check("jib-crane").links["3"]["stress"].value == approx(by_hand, rel=1e-4)


def test_the_stress_in_the_scissor_lifts_table_by_hand():
    # Lowest, the table's supports are farthest apart. Q stands 450 mm from one of them.
    span = math.sqrt(1300**2 - (500 - 309.7696698 / 2) ** 2)
    moment = 8000 * 450 * (span - 450) / span
    modulus = 2 * (40 * 60**3 - 32 * 52**3) / (6 * 60)
    stress = linkstat.check("scissor-lift").links["6"]["stress"]
    assert (stress.value, stress.limit) == approx((moment / modulus, 235 / 1.5))


def test_the_stress_at_the_beams_wall_by_hand():
    hinge = 6000 + 10000 * math.sin(math.radians(60)) / 4
    moment = 2000 * hinge + 3000 * 4000 / 3
    area, modulus = 100 * 200 - 94.4 * 183, (100 * 200**3 - 94.4 * 183**3) / (6 * 200)
    assert linkstat.check("beam").links["2"]["stress"].value == approx(5000 / area + moment / modulus)


def test_the_lowered_table_leaves_room_above_the_base():
    gap = linkstat.check("scissor-lift").links["6"]["gap"]
    assert (gap.value, gap.limit) == approx((1040 - 309.7696698 + 50, 500))


def test_the_loaders_steel_outlasts_its_ram():
    found = linkstat.capacity("front-loader", "Q")
    assert (round(found.capacity), round(found.greatest)) == (20408, 36901)
    assert (found.limited_by.part, found.limited_by.by) == ("lift", "buckling")


def with_steady_loads(name, **factors):
    """The machine with no table, and with the loads named scaled by hand."""
    data = linkstat.load(name).to_dict()
    for load in data["loads"]:
        load.pop("varies", None)
        load["force"] = [factors.get(load["id"], 1) * part for part in load["force"]]
    return linkstat.Mechanism(data)


@pytest.mark.parametrize(
    ("name", "tools"),
    [
        ("potato-digger", {"R": ("Z", 130)}),
        ("cultivator", {"R1": ("R1", 90), "R3": ("R3", 90)}),
        ("plough-hitch-holder-lift", {"R": ("Z", 200)}),
    ],
)
def test_a_soil_force_is_in_proportion_to_the_depth(name, tools):
    swept = linkstat.sweep(name, steps=15)
    for pose, effort in enumerate(swept.effort):
        factors = {load: max(0, 1 - rises(swept, point)[pose] / depth) for load, (point, depth) in tools.items()}
        steady = linkstat.solve(with_steady_loads(name, **factors), at={swept.drive: swept.stroke[pose]})
        assert effort == approx(steady.drives[swept.drive].effort)


@pytest.mark.parametrize("name", ["plough-hitch-holder", "plough-hitch-six-bar"])
def test_a_plough_in_its_furrow_pulls_4_percent_harder_for_10_mm(name):
    swept = linkstat.sweep(name)
    assert swept.effort == approx(linkstat.sweep(with_steady_loads(name)).effort * (1 - 0.004 * rises(swept, "W")))


def test_the_digger_lifts_its_share_into_the_air():
    depth = -linkstat.sweep("potato-digger").paths["Z"][:, 1]
    assert depth[0] > 200
    assert depth[-1] < -100


def test_the_cultivator_changes_its_depth_as_described():
    swept = linkstat.sweep("cultivator")
    assert [np.ptp(rises(swept, point)) for point in ("R1", "R4")] == approx([80, 300], abs=2)


def test_the_holder_hitch_lifts_the_same_plough_almost_upright():
    swept, working = linkstat.sweep("plough-hitch-holder-lift"), linkstat.load("plough-hitch-holder")
    assert [swept.mechanism.points[name] for name in "ABCDEFHW"] == [working.points[name] for name in "ABCDEFHW"]
    assert np.add(*(load.force for load in swept.mechanism.loads.values())) == approx(working.loads["W0"].force)
    assert swept.links["5"].turn[-1] == approx(80)
    assert np.all(np.diff(rises(swept, "Z")) > 0)
    assert swept.paths["Z"][-1, 1] > 1000


def test_the_hatch_by_hand():
    swept = linkstat.sweep("hatch", find="hand", steps=18)
    turn = np.exp(1j * np.radians(np.linspace(-40, 45, 18)))
    foot, head, centre = 60 - 130j, (272 + 189j) * turn, (332 + 305j) * turn
    length = abs(head - foot)
    push = 620 * (1070 - length) / (1070 - math.hypot(212, 319))
    opening = push * (foot.conjugate() * head).imag / length
    handle = 562 * math.cos(math.radians(40)) + 589 * math.sin(math.radians(40))
    hand = (25 * 9.80665 * centre.real - opening) / handle
    assert swept.found["hand"] == approx(hand)
    assert hand[0] > 0 > hand[-1]
    assert 270 < length.min() < length.max() < 470


@pytest.mark.parametrize(("push", "stays"), [(620, True), (700, False), (60, False)])
def test_the_hatch_stays_shut_and_open_with_the_right_struts(run, push, stays):
    checks = run("check", "hatch", "--set", f"push={push}", "--json").json
    assert checks["joints"]["hinge"]["stays"]["passed"] is stays


def test_the_bicycle_stiffens_as_it_closes():
    swept = linkstat.sweep("bicycle-suspension", ratio="W", steps=551)
    leverage = -np.gradient(rises(swept, "W"), swept.stroke, edge_order=2)
    assert rises(swept, "W")[-1] == approx(134, abs=0.5)
    assert leverage[[0, -1]] == approx([2.8, 2.2], abs=0.05)
    assert np.all(np.diff(leverage) < 0)
    assert -swept.ratios["W"][:, 1] == approx(leverage, rel=1e-4)
    assert swept.effort == approx(600 * leverage, rel=1e-4)
