"""`solve --find --friction` against closed forms, however the machine is written down."""

import copy
import math

import pytest
from pytest import approx

import linkstat
from linkstat import Mechanism


def touch(key, normal, friction, source=1, target=2):
    where = {"source": source, "target": target, "at": key}
    return {"id": key, "type": "slot", **where, "normal": normal, "one_sided": True, "friction": friction}


def force(key, at, magnitude, direction, link=2):
    return {"id": key, "link": link, "at": at, "magnitude": magnitude, "direction": direction}


def machine(points, joints, loads, links=2):
    moving = [{"id": number} for number in range(2, links + 1)]
    return {"points": points, "links": [{"id": 1, "ground": True}, *moving], "joints": joints, "loads": loads}


def crate(height, friction=0.4):
    return machine(
        {"A": [0, 0], "B": [32, 0], "G": [16, 36], "H": [0, height]},
        [touch("A", 90, friction), touch("B", 90, friction)],
        [force("W", "G", 250, -90), force("P", "H", 50, 0)],
    )


def ladder(rung):
    """Its foot is 3 from the wall, and its top 4 up. P stands `rung` of the way up."""
    return machine(
        {"A": [3, 0], "B": [0, 4], "G": [1.5, 2], "H": [3 - 3 * rung, 4 * rung]},
        [touch("A", 90, 0.4), touch("B", 0, 0.2)],
        [force("W", "G", 100, -90), force("P", "H", 1, -90)],
    )


def stack():
    """The upper block slides on the lower at 0.5·100, but the lower on the floor at 0.1·300."""
    sliders = [
        {"id": key, "type": "slider", "source": link, "target": link + 1, "at": key, "direction": 0, "friction": mu}
        for key, link, mu in (("A", 1, 0.1), ("B", 2, 0.5))
    ]
    loads = [force("W", "A", 200, -90), force("V", "B", 100, -90, 3), force("P", "B", 1, 0, 3)]
    return machine({"A": [0, 0], "B": [0, 10]}, sliders, loads, 3)


def wedge():
    sliders = [
        {"id": at, "type": "slider", "source": source, "target": target, "at": at, "direction": way, "friction": 0.35}
        for at, source, target, way in (("A", 1, 2, 0), ("B", 2, 3, 8), ("C", 1, 3, 90))
    ]
    points = {"A": [0, 0], "B": [0, 2], "C": [-4, 6], "G": [0, 6], "E": [6, 1]}
    return machine(points, sliders, [force("W", "G", 400, -90, 3), force("P", "E", 1, 180)], 3)


def pressed():
    """P presses a block against a wall."""
    joints = [touch("A", 0, 0.25), touch("B", 0, 0.25)]
    points = {"A": [0, 0], "B": [0, 40], "G": [2, 20], "H": [4, 20]}
    return machine(points, joints, [force("W", "G", 100, -90), force("P", "H", 1, 180)])


def roller(friction):
    """A roller of radius 10 before a kerb at (6, 2), pulled at its centre."""
    kerb = math.degrees(math.atan2(8, -6))
    joints = [touch("A", 90, friction), touch("B", kerb, friction)]
    return machine({"A": [0, 0], "B": [6, 2], "G": [0, 10]}, joints, [force("W", "G", 100, -90), force("P", "G", 1, 0)])


def mirrored(data):
    data["points"] = {key: [-x, y] for key, (x, y) in data["points"].items()}
    for part in (*data["joints"], *data["loads"]):
        part |= {key: 180 - part[key] for key in ("normal", "direction") if key in part}


def swapped(data):
    for joint in data["joints"]:
        joint["source"], joint["target"] = joint["target"], joint["source"]
        if "normal" in joint:
            joint["normal"] += 180


def negated(data):
    for load in data["loads"]:
        load |= {"magnitude": -load["magnitude"], "direction": load["direction"] + 180}


# About the foot: N·(4 + 0.2·3) = 150 + 3·0.9·P, where the wall's force is N = 0.4·(100 + P) / (1 + 0.4·0.2).
WALL = 4.6 * 0.4 / 1.08
CASES = {
    "tall crate": (crate(66), "forward", 250 * 16 / 66, "tips", ("A",)),
    "tall crate, pulled": (crate(66), "backward", -250 * 16 / 66, "tips", ("B",)),
    "low crate": (crate(20), "forward", 100, "slides", ()),
    "sticky crate": (crate(20, 3.0), "forward", 200, "tips", ("A",)),
    "ladder": (ladder(0.9), "forward", (100 * WALL - 150) / (2.7 - WALL), "slides", ()),
    "kerb": (roller(0.3), "forward", 100 * 6 / 8, "tips", ("A",)),
    "stack": (stack(), "forward", 30, "slides", ()),
    "wedge": (wedge(), "forward", 400 * math.tan(2 * math.atan(0.35) + math.radians(8)), "slides", ()),
    "pressed": (pressed(), "backward", 400, "slides", ()),
    "pressed, forward": (pressed(), "forward", 400, "slides", ()),
}


@pytest.mark.parametrize("rewrite", [None, mirrored, swapped, negated])
@pytest.mark.parametrize("name", CASES)
def test_what_comes_first(name, rewrite):
    data, way, size, kind, lifting = copy.deepcopy(CASES[name])
    if rewrite:
        rewrite(data)
    solution = linkstat.solve(Mechanism(data), find="P", friction=way)
    assert solution.found["P"] == approx(size, rel=1e-6)
    assert (solution.impending.kind, solution.impending.lifting) == (kind, lifting)
    assert solution.to_dict()["impending"]["kind"] == kind
    verification = linkstat.verify(solution)
    assert all(check.passed for check in verification.checks if check.kind != "moment")
    assert verification or name == "wedge"  # whose sliders' moments are unknown


def test_a_tipping_crate_stands_on_its_edge():
    joints = linkstat.solve(Mechanism(crate(66)), find="P", friction="forward").joints
    assert joints["A"].force == (0, 0)
    assert joints["B"].force == approx((-250 * 16 / 66, 250))


def test_no_weight_on_a_low_rung_moves_the_ladder():
    with pytest.raises(linkstat.NoAnswerError, match="no size of P moves it forward"):
        linkstat.solve(Mechanism(ladder(0.2)), find="P", friction="forward")


def test_a_roller_is_about_to_roll():
    data = roller(0.3)
    del data["joints"][1]
    data["loads"].append({"id": "M", "link": 2, "moment": 200})
    solution = linkstat.solve(Mechanism(data), find="P", friction="forward")
    assert (solution.found["P"], solution.impending.kind) == (approx(20), "rolls")


def test_a_loose_block_between_walls_is_not_said_to_carry_any_load():
    walls = [touch("A", 0, 0.1), touch("B", 180, 0.1)]
    data = machine({"A": [-100, 0], "B": [100, 0], "G": [0, 0]}, walls, [force("P", "G", 1000, -90)])
    try:
        answer = linkstat.solve(Mechanism(data), find="P", friction="forward").found["P"]
    except linkstat.NoAnswerError as error:
        answer = str(error)
    assert answer == approx(0) or "cannot tell" in answer


def test_three_feet_have_unknown_forces():
    data = crate(20)
    data["points"]["C"] = [20, 0]
    data["joints"].append(touch("C", 90, 0.4))
    solution = linkstat.solve(Mechanism(data), find="P", friction="forward")
    assert (solution.found["P"], solution.status) == (approx(100), "indeterminate")
    assert [each.force for each in solution.joints.values()] == [None] * 3


@pytest.mark.parametrize("way", ["forward", "backward"])
@pytest.mark.parametrize("driven", [True, False])
@pytest.mark.parametrize("torque", [90, -90])
def test_a_band_brake_needs_eytelweins_hand_force(torque, driven, way):
    data = linkstat.load("band-brake").to_dict()
    data["loads"].append({"id": "M", "link": "2", "moment": f"{torque} N*m"})
    if not driven:
        del data["joints"][0]["drive"]
    # The lever holds the right end, which is the tight one when the drum turns counter-clockwise.
    ratio = math.exp(0.3 * math.pi)
    slack = 90 / 0.15 / (ratio - 1)
    solution = linkstat.solve(Mechanism(data), find="H", friction=way)
    assert solution.found["H"] == approx((slack * ratio if torque > 0 else slack) * 300 / 700, rel=1e-6)
    assert solution.joints["S"].tension == approx(slack * ratio, rel=1e-6)
    assert (solution.impending.kind, solution.impending.slipping) == ("slides", ("S",))
    assert linkstat.verify(solution)


def test_a_brake_without_a_torque_says_so():
    solution = linkstat.solve("band-brake", find="H", friction="forward")
    assert (solution.found["H"], solution.impending) == (0, None)
    assert "nothing to hold" in solution.warnings[-1]


def rope_past_post(x, **post):
    over = [{"link": 1, "at": "K", "radius": 50, "wrap": "ccw", **post}]
    rope = {"id": "S", "type": "cable", "source": 1, "target": 2, "ends": ["W", "E"], "over": over, "drive": {}}
    guide = {"id": "G", "type": "slider", "source": 1, "target": 2, "at": "E", "direction": 90}
    return machine({"W": [0, 1000], "K": [x, 500], "E": [0, 0]}, [rope, guide], [force("Q", "E", 1000, -90)])


@pytest.mark.parametrize("post", [{}, {"friction": 0.3}, {"friction": 0.3, "turns": 1}])
@pytest.mark.parametrize(("x", "misses"), [(49.9, False), (50, False), (50.001, True), (50.1, True), (100, True)])
def test_a_rope_that_misses_its_post_is_not_wrapped_in_silence(x, misses, post):
    warnings = linkstat.solve(Mechanism(rope_past_post(x, **post))).warnings
    assert any("whole turn" in each for each in warnings) == misses


def test_a_nearly_whole_wrap_is_not_lost_along_the_stroke():
    data = rope_past_post(50.1, friction=0.3)
    data["joints"][1]["direction"] = 60  # as E rises, it comes to the side on which the wrap grows
    found = linkstat.sweep(Mechanism(data), start=-100, stop=100, steps=21)
    assert found.status == "limit"
    assert "wraps too far" in found.message
