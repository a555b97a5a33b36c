"""The checks of rods and pins, against hand calculations."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

import linkstat

STEEL = Path(__file__).parents[1] / "answers" / "steel"
# It bears 1 N/mm² for each 100 N.
PIN = {"diameter": 10, "width": 10, "planes": 2, "material": "S235", "pressure": 80}
SHEAR_AREA = 2 * math.pi * 10**2 / 4


def answer(name):
    return json.loads((STEEL / f"{name}.json").read_text("utf-8"))


def joints(data):
    return linkstat.check(linkstat.Mechanism(data)).joints


def pin_forces(data, key):
    """Those that shear it and that press its bearing."""
    found = joints(data)[key]
    return found["shear"].value * SHEAR_AREA, found["bearing"].value * 100


def pin(source, target, at, **keys):
    return {"id": f"G{source}{target}", "type": "pin", "source": source, "target": target, "at": at, **keys}


def bracket(links, *own):
    """At C, link 2 pulls with 4000 N, a strut from B pushes with 5000 N, and link 4 hangs with 3000 N."""
    return {
        "points": {"A": [0, 0], "B": [0, -300], "C": [400, 0], "D": [400, -200]},
        "links": [{"id": 1, "ground": True}, *({"id": key} for key in links)],
        "joints": [pin(1, 2, "A"), {"id": "S", "type": "slot", "source": 1, "target": 4, "at": "D", "normal": 0}, *own],
        "loads": [{"id": "Q", "link": 4, "at": "D", "force": [0, -3000]}],
    }


def beam():
    """Each support carries 3000 N."""
    return {
        "points": {"A": [0, 0], "M": [500, 0], "B": [1000, 0], "up": [0, 500], "down": [0, -500], "left": [-500, 0]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            pin(1, 2, "A", pin=PIN),
            {"id": "S", "type": "slot", "source": 1, "target": 2, "at": "B", "normal": 90},
        ],
        "loads": [{"id": "Q", "link": 2, "at": "M", "force": [0, -6000]}],
    }


def test_a_flat_strut_buckles_out_of_the_plane():
    found = joints(answer("strut"))["P"]
    assert found["buckling"].utilisation == approx(15000 * 3 / (math.pi**2 * 210000 * 40 * 6**3 / 12 / 500**2))
    assert found["stress"].utilisation == approx(15000 / 240 / (235 / 1.5))
    assert any("safety of 1.5" in each for each in found["stress"].assumes)


def test_stocky_struts_side_by_side_follow_johnson():
    data = answer("strut")
    data["joints"][1]["section"] = {"shape": "round", "diameter": 40, "count": 2}
    stress = 235 * (1 - 235 * 50**2 / (4 * math.pi**2 * 210000))
    assert joints(data)["P"]["buckling"].limit == approx(2 * math.pi * 20**2 * stress / 3)


def test_a_tie_does_not_buckle():
    data = answer("strut") | {"safety": 2}
    data["loads"][0]["force"] = [0, 4000]
    found = joints(data)["P"]
    assert (found["buckling"].utilisation, found["stress"].utilisation) == approx((0, 62.5 / 117.5))
    assert not any("safety" in each for each in found["stress"].assumes)


def test_the_pin_of_the_lever():
    found = joints(answer("lever"))["G12"]
    assert (found["shear"].utilisation, found["bearing"].utilisation) == approx((0.2555908964, 0.4539324678))


def test_parts_without_steel_are_told_their_sizes(run):
    data = answer("strut")
    del data["joints"][1]["section"], data["joints"][1]["material"]
    found = joints(data)
    force = math.hypot(9000, 8000)
    assert found["G12"]["shear"].value == approx(math.sqrt(2 * force * 1.5 * math.sqrt(3) / math.pi / 235))
    assert found["P"]["stress"].value == approx(15000 * 1.5 / 235)
    assert {each.passed for key in ("G12", "P") for each in found[key].values()} == {None}
    Path("bare.json").write_text(json.dumps(data), "utf-8")
    assert "a diameter of 9.206 mm in S235" in " ".join(run("check", "bare.json").out.split())


@pytest.mark.parametrize("load", [4e3, 12.3e3, 4e4, 4e5])
def test_the_diameter_that_is_told_just_passes(load):
    data = answer("strut")
    data["loads"][0]["force"] = [0, -load]
    data["joints"][0]["pin"] = {"diameter": joints(data)["G12"]["shear"].value, "material": "S235"}
    found = joints(data)["G12"]
    assert found["shear"].utilisation == approx(1)
    assert any("2 shear planes" in each for each in found["shear"].assumes)
    assert found["bearing"].needs == 'give its "pin" the "width" and "pressure"'


def test_a_pin_without_material_is_not_checked():
    data = beam()
    data["joints"][0]["pin"] = {"diameter": 10, "width": 10}
    found = joints(data)["G12"]
    assert [(each.passed, each.value) for each in (found["shear"], found["bearing"])] == [
        (None, approx(3000 / SHEAR_AREA)),
        (None, approx(30)),
    ]


@pytest.mark.parametrize(("hub", "first", "second"), [(3, 4, 2), (2, 4, 3), (4, 2, 3)])
def test_three_links_load_their_pin_together(hub, first, second):
    data = bracket((2, 3, 4), pin(1, 3, "B"), pin(hub, first, "C", pin=PIN), pin(second, hub, "C"))
    assert pin_forces(data, f"G{hub}{first}") == approx((5000, 5000))
    assert f"G{second}{hub}" not in joints(data)


@pytest.mark.parametrize("link", [2, 4])
def test_a_rods_end_sits_on_the_pin(link):
    rod = {"id": "P", "type": "rod", "source": 1, "target": link, "ends": ["B", "C"]}
    assert pin_forces(bracket((2, 4), pin(2, 4, "C", pin=PIN), rod), "G24") == approx((5000, 5000))


def test_four_parts_are_stacked_in_the_worst_order():
    data = beam()
    spring = {"type": "spring", "source": 1, "target": 2}
    data["loads"] += [
        spring | {"id": "U", "ends": ["up", "A"], "tension": 4000},
        spring | {"id": "D", "source": 2, "target": 1, "ends": ["A", "down"], "tension": 2000},
    ]
    # The beam and D pull the pin down with 3000 N and 2000 N, while U and the ground hold it with 4000 N and 1000 N.
    assert pin_forces(data, "G12") == approx((5000, 4000))


def test_a_spring_that_is_anchored_on_the_pin():
    data = beam()
    data["loads"].append({"id": "F", "type": "spring", "source": 1, "target": 2, "ends": ["A", "B"], "tension": 4000})
    # The beam pushes with (4000, 3000) N, the spring pulls with 4000 N, and the ground holds 3000 N.
    assert pin_forces(data, "G12") == approx((5000, 5000))


@pytest.mark.parametrize(("efficiency", "pull"), [(None, 8000), (0.8, 10000)])
def test_a_sheave_turns_on_the_pin(efficiency, pull):
    data = beam()
    data["points"] |= {"winch": [-500, 50], "hook": [50, -500]}
    data["links"].append({"id": 3})
    sheave = {"link": 1, "at": "A", "radius": 50, "wrap": "cw", "efficiency": efficiency}
    rope = {"id": "R", "type": "cable", "source": 1, "target": 3, "ends": ["winch", "hook"], "over": [sheave]}
    guide = {"id": "guide", "type": "slider", "source": 1, "target": 3, "at": "hook", "direction": 90}
    data["joints"] += [rope | {"drive": {"range": [-50, 50]}}, guide]
    data["loads"].append({"id": "W", "link": 3, "at": "hook", "force": [0, -8000]})
    assert pin_forces(data, "G12") == approx((math.hypot(pull, 11000),) * 2)


def test_pins_that_only_share_a_place_are_apart():
    data = bracket((2, 3, 4), pin(1, 3, "B"), pin(2, 3, "C"), pin(3, 4, "C"))
    data["points"] |= {"E": [800, 0]}
    data["links"].append({"id": 5})
    data["joints"] += [
        pin(1, 5, "C", pin=PIN),
        {"id": "T", "type": "slot", "source": 1, "target": 5, "at": "E", "normal": 90},
    ]
    data["loads"].append({"id": "W", "link": 5, "at": "E", "force": [700, 0]})
    assert pin_forces(data, "G15") == approx((700, 700))


def test_a_force_that_statics_cannot_fix_is_not_checked():
    data = beam()
    data["joints"][1] = pin(2, 1, "B")
    assert {each.passed for each in joints(data)["G12"].values()} == {None}


def test_capacity_counts_a_rod_and_lists_no_missing_steel():
    found = linkstat.capacity(linkstat.Mechanism(answer("strut")))
    assert found.capacity == approx(4000 / 7.538778545)
    data = answer("strut")
    del data["joints"][1]["section"]
    data["joints"][0]["pin"] = PIN
    found = linkstat.capacity(linkstat.Mechanism(data))
    assert found.capacity == approx(4000 * 8000 / math.hypot(9000, 8000))
    assert found.unchecked == ()


@pytest.mark.parametrize(("keys", "is_ok"), [(None, True), ({"diameter": 5}, True), (PIN, False)])
def test_size_fails_on_steel_that_fails_but_not_on_steel_that_is_missing(keys, is_ok):
    data = answer("lever")
    data["links"][1] = {"id": "2"}
    data["joints"][0]["pin"] = keys
    data["joints"][1]["drive"]["cylinder"] = {"bore": 50, "rod": 30, "pressure": 160}
    assert linkstat.size(linkstat.Mechanism(data)).ok is is_ok


def test_each_working_ends_in_the_utilisation():
    data = answer("strut") | {"units": {"length": "cm", "force": "daN"}}
    data["joints"][0]["pin"] = PIN
    verdict = linkstat.check(linkstat.Mechanism(data))
    made = [each for each in verdict.findings if each.check.table == "joints"]
    assert len(made) == 4
    for finding in made:
        steps = finding.check.working(verdict.situations.poses_at(finding.situation))
        assert steps[-1].result == approx(finding.utilisation)
