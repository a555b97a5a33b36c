"""The joint `face`: against two one-sided slots at its ends, and against closed forms."""

import copy
import math
import random

import pytest

import linkstat
from linkstat.output.tables import joint_table

WEIGHT, WIDTH = 250, 32


def face(key, source, target, ends, normal, **keys):
    return {"id": key, "type": "face", "source": source, "target": target, "ends": ends, "normal": normal} | keys


def force(key, link, at, vector):
    return {"id": key, "link": link, "at": at, "force": vector}


def machine(points, joints, loads):
    moving = sorted({joint[side] for joint in joints for side in ("source", "target")} - {"1"})
    links = [{"id": "1", "ground": True}, *({"id": key} for key in moving)]
    return {"points": points, "links": links, "joints": joints, "loads": loads}


def crate(height=66, push=50, friction=0.4):
    return machine(
        {"A": [0, 0], "B": [WIDTH, 0], "G": [WIDTH / 2, 36], "H": [0, height]},
        [face("F", "1", "2", ["A", "B"], 90, friction=friction)],
        [force("W", "2", "G", [0, -WEIGHT]), force("P", "2", "H", [push, 0])],
    )


def dragged(height, friction=0.4):
    """By a level ram, over the floor."""
    data = crate(height, friction=friction)
    data["points"]["O"] = [-200, height]
    drive = {"range": [0, 50], "rating": 1000}
    data["joints"].append({"id": "R", "type": "actuator", "source": "1", "target": "2", "ends": ["O", "H"]})
    data["joints"][-1]["drive"] = drive
    del data["loads"][1]
    return data


def wedge(degrees=10, friction=0.2, push=100):
    """Under a block that leans on a wall to its left. It is driven in to the left."""
    slope = math.tan(math.radians(degrees))
    points = {"A": [-50, 0], "B": [250, 0], "C": [0, 40], "D": [200, 40 + 200 * slope], "E": [0, 60], "K": [0, 240]}
    return machine(
        points | {"G": [100, 160], "H": [250, 30]},
        [
            face("floor", "1", "2", ["A", "B"], 90, friction=friction),
            face("slope", "2", "3", ["C", "D"], 90 + degrees, friction=friction),
            face("wall", "1", "3", ["E", "K"], 0, friction=friction),
        ],
        [force("W", "3", "G", [0, -1000]), force("P", "2", "H", [-push, 0])],
    )


def follower(half_width):
    """A crank of 40 lifts a guided flat follower by a shoe."""
    pin = {"type": "pin", "source": "1", "target": "2"}
    return machine(
        {"O": [0, 0], "S": [0, 40], "A": [-half_width, 55], "B": [half_width, 55], "T": [0, 140]},
        [
            pin | {"id": "O", "at": "O", "drive": {"range": [-60, 60], "rating": 1e5}},
            pin | {"id": "S", "at": "S", "source": "2", "target": "3"},
            face("F", "3", "4", ["A", "B"], 90),
            {"id": "T", "type": "slider", "source": "1", "target": "4", "at": "T", "direction": 90},
        ],
        [force("Q", "4", "T", [0, -300])],
    )


def with_slots(data):
    data = copy.deepcopy(data)
    for joint in [each for each in data["joints"] if each["type"] == "face"]:
        data["joints"].remove(joint)
        for end in joint.pop("ends"):
            data["joints"].append(joint | {"id": joint["id"] + end, "type": "slot", "at": end, "one_sided": True})
    return data


def worst(data, by):
    joints = linkstat.check(linkstat.Mechanism(data)).to_dict()["joints"]
    found = [checks[by] for checks in joints.values() if by in checks]
    assert found
    return max(math.inf if each["utilisation"] is None else each["utilisation"] for each in found)


def limit(data, way="forward"):
    return linkstat.solve(linkstat.Mechanism(data), find="P", friction=way)


@pytest.mark.parametrize(("height", "kind", "by"), [(66, "tips", "lifts"), (20, "slides", "slides")])
def test_a_crate_tips_or_slides(height, kind, by):
    data, most = crate(height), min(0.4 * WEIGHT, WEIGHT * WIDTH / 2 / height)
    assert worst(data, "lifts") == pytest.approx(50 * height / (WEIGHT * WIDTH / 2))
    assert worst(data, "slides") == pytest.approx(50 / WEIGHT / 0.4)
    found = limit(data)
    assert (found.found["P"], found.impending.kind) == (pytest.approx(most), kind)
    assert linkstat.verify(found)
    capacity = linkstat.capacity(linkstat.Mechanism(data), "P", friction=True).to_dict()
    assert (capacity["capacity"], capacity["limited_by"]["by"]) == (pytest.approx(most), by)
    assert linkstat.hold(linkstat.Mechanism(crate(height, 0.99 * most)))
    beyond = linkstat.hold(linkstat.Mechanism(crate(height, 1.01 * most)))
    assert not beyond
    assert beyond.lifts == (("F",) if by == "lifts" else ())


@pytest.mark.parametrize("seed", range(6))
def test_it_stands_as_two_slots_do(seed):
    """Every other crate is tied to a wall as well, so that it may stand on one end."""
    between = random.Random(seed).uniform
    data = crate(between(10, 90), between(-110, 110), between(0.2, 0.6))
    if seed % 2:
        data["points"] |= {"K": [0, 70], "O": [-60, between(20, 120)]}
        data["joints"].append({"id": "T", "type": "cable", "source": "1", "target": "2", "ends": ["O", "K"]})
    slots = with_slots(data)
    own, other = (linkstat.hold(linkstat.Mechanism(each)) for each in (data, slots))
    assert own.least_factor == pytest.approx(other.least_factor)
    assert worst(data, "lifts") == pytest.approx(worst(slots, "lifts"))
    assert limit(data).found["P"] == pytest.approx(limit(slots).found["P"], rel=1e-6)


@pytest.mark.parametrize("height", [20, 50])
def test_friction_tips_a_crate_that_is_dragged(height):
    data, tips = dragged(height), 0.4 * height > WIDTH / 2
    mechanism = linkstat.Mechanism(data)
    solution = linkstat.solve(mechanism, friction="forward")
    assert solution.drives["R"].effort == pytest.approx(0.4 * WEIGHT)
    assert solution.joints["F"].moment == pytest.approx(0.4 * WEIGHT * height)
    assert worst(data, "lifts") == pytest.approx(0.4 * height / (WIDTH / 2))
    # Past the limit they differ, since a slot that pulls still rubs.
    assert min(worst(with_slots(data), "lifts"), 1) == pytest.approx(min(worst(data, "lifts"), 1))
    verified = linkstat.verify(mechanism, solution.to_dict())
    assert verified
    for answer in (solution, verified, linkstat.sweep(mechanism, friction=True)):
        assert any("face F would have to pull at an end" in each for each in answer.warnings) == tips


@pytest.mark.parametrize("height", [20, 50])
def test_sliding_friction_counts_where_statics_cannot_share_the_moment(height):
    """A second face under the same sole changes nothing, but that the checks of standing take over."""
    data = dragged(height)
    data["points"] |= {"C": [0, 0], "D": [WIDTH, 0]}
    data["joints"] = [
        face("F", "1", "2", ["A", "B"], 90),
        face("E", "1", "2", ["C", "D"], 90),
        data["joints"][1],
        {"id": "K", "type": "slot", "source": "3", "target": "2", "at": "C", "normal": 90, "friction": 0.4},
        {"id": "L", "type": "slider", "source": "1", "target": "3", "at": "C", "direction": 90},
    ]
    data["links"].append({"id": "3"})
    data["loads"].append(force("N", "3", "C", [0, -WEIGHT]))
    # The shoe adds its load at A. About B, the ram pushes with the shoe's friction against both weights.
    about_b = 0.4 * WEIGHT * height / (WEIGHT * WIDTH / 2 + WEIGHT * WIDTH)
    about_a = 0.4 * WEIGHT * height / (WEIGHT * WIDTH / 2)
    data["joints"][2]["drive"]["range"] = [0, 1e-6]
    assert worst(data, "lifts") == pytest.approx(max(about_a, about_b), rel=1e-5)


def test_a_wedge_lifts_a_block():
    slope, rho = math.radians(10), math.atan(0.2)
    on_slope = 1000 * math.cos(rho) / math.cos(slope + 2 * rho)
    expected = on_slope * math.sin(slope + 2 * rho) / math.cos(rho)
    assert limit(wedge()).found["P"] == pytest.approx(expected, rel=1e-6)
    assert linkstat.hold(linkstat.Mechanism(wedge(push=0.99 * expected)))
    assert not linkstat.hold(linkstat.Mechanism(wedge(push=1.01 * expected)))


@pytest.mark.parametrize("half_width", [30, 40])
def test_the_shoe_runs_off_a_narrow_follower(half_width):
    data = follower(half_width)
    solution = linkstat.solve(linkstat.Mechanism(data), at={"O": 30})
    assert solution.method == "graphical"
    assert solution.drives["O"].effort == pytest.approx(-300 * 20)
    assert joint_table(solution).rows[2][-1] == f"push, {half_width - 20} mm from A"
    assert (worst(data, "lifts") > 1) == (half_width < 40 * math.sin(math.radians(60)))
    lifts = [each for each in linkstat.sweep(linkstat.Mechanism(data)).warnings if "lifts" in each]
    assert bool(lifts) == (half_width == 30)


def test_the_construction_draws_the_force_where_it_acts():
    solution = linkstat.solve(linkstat.Mechanism(follower(40)), at={"O": 30})
    lines = [line for step in solution.steps for line in step.lines if line.force == "F"]
    assert lines
    assert [line.through.real for line in lines] == pytest.approx([-20] * len(lines))


def test_optimise_keeps_the_force_on_the_face():
    """A lift U at B eases the drag, until that end carries W/2 − U − μ(W − U)·h/l = 0."""
    data, tipping = dragged(20), 0.4 * 20 / WIDTH
    data["parameters"] = {"lift": {"value": 10, "range": [0, 200]}}
    data["loads"].append(force("U", "2", "B", [0, "=lift"]))
    best = linkstat.optimise(linkstat.Mechanism(data), friction=True)
    most = WEIGHT * (0.5 - tipping) / (1 - tipping)
    assert 0.99 * most < best.parameters["lift"] <= most


def test_a_normal_must_be_square_to_the_face():
    data = crate()
    data["joints"][0]["normal"] = 80
    with pytest.raises(linkstat.InputError, match='10° from square to the face between "A" and "B"; make it 90'):
        linkstat.Mechanism(data)
