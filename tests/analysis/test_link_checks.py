"""The checks of a link's steel, against hand calculation."""

import math

import pytest
from pytest import approx

import linkstat

# A = 1200 mm², W = 12000 mm³, and I = 40000 mm⁴ about the weaker axis.
STEEL = {"section": {"shape": "flat", "width": 20, "height": 60}, "material": {"yield": 240, "elasticity": 210000}}
AREA, MODULUS, STIFFNESS = 1200, 12000, 210000 * 40000
POINTS = {"A": [0, 0], "B": [2000, 0], "C": [500, 0], "M": [1000, 0]}
GRAVITY = 9.80665


def joint(kind, at, **keys):
    return {"id": at, "type": kind, "source": "1", "target": "2", "at": at, **keys}


SUPPORTS = [joint("pin", "A"), joint("slot", "B", direction=0)]
BUILT_IN = [joint("fixed", "A")]


def force(at, x, y, **keys):
    return {"id": f"F{at}", "link": "2", "at": at, "force": [x, y], **keys}


def machine(joints, loads, link=STEEL, points=None, others=(), **keys):
    links = [{"id": "1", "ground": True}, {"id": "2", **link}, *others]
    data = {"points": POINTS | (points or {}), "links": links, "joints": joints, "loads": loads, **keys}
    return linkstat.Mechanism.from_dict(data)


def checks(*parts, **keys):
    return linkstat.check(machine(*parts, **keys)).links.get("2", {})


def moment(joints, loads, link=None, **keys):
    """The largest, read from the modulus that is asked for: S235 with a safety of 1.5."""
    return checks(joints, loads, link or {}, **keys)["stress"].value * 235 / 1.5


def test_stress_and_shear_of_a_beam():
    found = checks(SUPPORTS, [force("C", 6000, -4000)])
    assert found["stress"].value == approx(6000 / AREA + 3000 * 500 / MODULUS)
    assert found["stress"].limit == approx(160)
    assert found["shear"].value == approx(1.5 * 3000 / AREA)
    assert found["shear"].limit == approx(160 / math.sqrt(3))
    assert found["buckling"].utilisation == 0


def test_other_units_give_the_same_stress():
    link = STEEL | {"section": {"shape": "flat", "width": "20 mm", "height": "60 mm"}}
    points = {name: [x / 1000, y] for name, (x, y) in POINTS.items()}
    found = checks(SUPPORTS, [force("C", -6, -4)], link, points, units={"length": "m", "force": "kN"})
    assert found["stress"].value == approx(130)
    assert found["buckling"].limit == approx(math.pi**2 * STIFFNESS / 2000**2 / 3 / 1000)


def test_the_worst_cut_is_not_where_the_moment_peaks():
    # N = q(l − x) and M = qx(l − x)/2, so the stress peaks at x = l/2 − W/A.
    load = {"id": "q", "link": "2", "along": ["A", "B"], "intensity": math.sqrt(2), "direction": -45}
    x = 1000 - MODULUS / AREA
    assert checks(SUPPORTS, [load])["stress"].value == approx((2000 - x) * (1 / AREA + x / 2 / MODULUS), rel=1e-9)


def test_a_triangular_load_peaks_between_its_ends():
    load = {"id": "q", "link": "2", "along": ["B", "A"], "intensity": [3, 0]}
    assert moment(SUPPORTS, [load]) == approx(3 * 2000**2 / (9 * math.sqrt(3)))


def test_a_spread_load_past_the_end_of_the_axis_comes_by_a_lug():
    load = {"id": "q", "link": "2", "along": ["A", "B"], "intensity": 1}
    assert moment(BUILT_IN, [load], {"axis": ["A", "M"]}) == approx(2000**2 / 2)


def test_a_couple_without_a_place_counts_where_it_is_worst():
    couple = {"id": "T", "link": "2", "moment": 8000}
    assert moment(SUPPORTS, [couple | {"at": "M"}]) == approx(4000)
    found = checks(SUPPORTS, [couple])["stress"]
    assert found.value == approx(8000 / MODULUS)
    assert any("T has no place" in each for each in found.assumes)


def test_a_torsion_spring_acts_at_its_pin():
    spring = {"id": "T", "type": "torsion-spring", "source": "1", "target": "2", "moment": 8000}
    joints = [joint("pin", "M"), joint("slot", "B", direction=0)]
    # The overhang brings 5000 to the pin, and beyond it the spring adds its own.
    assert moment(joints, [spring, force("C", 0, -10)]) == approx(13000)


def test_a_load_about_a_point_comes_in_there():
    load = force("E", 0, -10, about="M")
    assert moment(SUPPORTS, [load], points={"E": [1400, 300]}) == approx(7 * 1000)


@pytest.mark.parametrize(
    ("keys", "part"),
    [
        ({"centre": "M"}, 1 / 8),
        ({"centre": "M", "inertia": 0}, 1 / 4),
        ({"centre": "M", "inertia": 10 * 2**2 / 24}, 3 / 16),
        ({"centre": "G"}, 2 / (9 * math.sqrt(3))),
    ],
)
def test_weight_lies_along_the_link(keys, part):
    found = moment(SUPPORTS, [], {"mass": 10, **keys}, points={"G": [2000 / 3, 0]})
    assert found == approx(part * 10 * GRAVITY * 2000, rel=1e-3)


def test_a_spinning_bar_is_pulled_by_its_own_mass():
    # Pinned at its centre, so the resultant is nothing; each half pulls with (m/2)·ω²·(l/4).
    link = STEEL | {"axis": ["A", "B"], "mass": 10, "centre": "M"}
    drive = {"range": [0, 90], "speed": "10 rad/s"}
    assert checks([joint("pin", "M", drive=drive)], [], link, gravity=False)["stress"].value == approx(250 / AREA)


def test_a_bar_that_is_sped_up_is_bent_by_its_own_mass():
    link = {"axis": ["A", "B"], "mass": 12, "centre": "M", "inertia": 4}
    drive = {"range": [0, 90], "acceleration": "3 rad/s^2"}
    assert moment([joint("pin", "M", drive=drive)], [], link, gravity=False) == approx(4 * 3 / 2 * 1000)


def carriage(**keys):
    slider = {"id": "S", "type": "slider", "source": "2", "target": "3", "at": "C", "direction": 0}
    return [*SUPPORTS, slider | {"drive": {"range": [0, 1000]}, **keys}]


def test_a_travelling_load_is_worst_in_the_middle_and_its_block_gets_no_check():
    verdict = linkstat.check(machine(carriage(), [force("C", 0, -100, link="3")], others=[{"id": "3"}]))
    assert verdict.links["2"]["stress"].value == approx(100 * 2000 / 4 / MODULUS)
    assert verdict.links["2"]["stress"].at["S"] == approx(500, abs=0.1)
    assert "3" not in verdict.links


def test_a_slider_with_a_length_shears_its_guide_between_its_edges():
    couple = {"id": "T", "link": "3", "moment": 10000}
    found = checks(carriage(length=100), [couple], others=[{"id": "3"}])
    assert found["shear"].value == approx(1.5 * (100 - 5) / AREA)


def test_so_does_one_that_friction_holds():
    slider = {"id": "S", "type": "slider", "source": "2", "target": "3", "at": "C", "direction": 0}
    joints = [*SUPPORTS, slider | {"length": 100, "friction": 0.3}]
    loads = [{"id": "T", "link": "3", "moment": 10000}, force("C", 1, 0, link="3")]
    assert checks(joints, loads, others=[{"id": "3"}])["shear"].value == approx(1.5 * (100 - 5) / AREA)


def test_a_face_is_also_tried_on_its_ends():
    face = {"id": "S", "type": "face", "source": "1", "target": "2", "ends": ["A", "B"], "normal": 90}
    assert moment([face], [force("M", 0, -10)]) == approx(10 * 2000 / 4)


def test_no_cut_passes_between_links_on_one_pin():
    # Link 3 hands its load through the pin to link 2, which stands on the ground just there.
    hook = {"id": "H", "type": "pin", "source": "2", "target": "3", "at": "A"}
    found = checks([*SUPPORTS, hook], [force("A", 0, -9000, link="3"), force("M", 0, -16)], others=[{"id": "3"}])
    assert found["shear"].value == approx(1.5 * 8 / AREA)


def test_each_branch_carries_its_own_load():
    points = {"K": [0, 1000], "L": [-500, 1000], "R": [500, 1000]}
    link, loads = {"axis": [["L", "R"], ["K", "A"]]}, [force("L", 0, -10), force("R", 0, -12)]
    assert moment(BUILT_IN, loads, link, points=points) == approx(12 * 500)


@pytest.mark.parametrize(
    ("joints", "link", "length"),
    [
        (SUPPORTS, {}, 2000),
        (BUILT_IN, {}, 4000),
        (BUILT_IN, {"axis": ["A", "M"]}, 4000),
        ([joint("pin", "A"), joint("slot", "M", direction=0)], {}, 4000),
    ],
)
def test_only_a_bar_between_hinges_buckles_over_its_own_length(joints, link, length):
    found = checks(joints, [force("B", -1000, 0)], STEEL | link)["buckling"]
    assert (found.value, found.limit) == approx((1000, math.pi**2 * STIFFNESS / length**2 / 3))


def test_capacity_scales_a_spread_load_and_not_the_weight():
    load = {"id": "q", "link": "2", "along": ["A", "B"], "intensity": 1}
    found = linkstat.capacity(machine(SUPPORTS, [load], STEEL | {"mass": 20, "centre": "M"}), load="q").to_dict()
    assert found["limited_by"]["by"] == "stress"
    assert found["capacity"] == approx(160 * MODULUS * 8 / 2000**2 - 20 * GRAVITY / 2000, rel=1e-4)


def test_an_unknown_shape_is_not_checked():
    found = checks(SUPPORTS, [force("E", 0, -10)], points={"E": [700, 400]})["stress"]
    assert (found.passed, found.value) == (None, None)
    assert '"axis"' in found.needs


def test_a_guide_that_leaves_the_line_has_no_known_shape():
    found = checks(carriage(direction=90), [force("C", 0, -100, link="3")], others=[{"id": "3"}])["stress"]
    assert found.passed is None
    assert "does not travel on the line" in found.needs


def test_forces_that_statics_cannot_fix_leave_it_unchecked():
    found = checks([*BUILT_IN, joint("pin", "B")], [force("M", 0, -10)])
    assert {by: each.passed for by, each in found.items()} == {"stress": None, "shear": None, "buckling": None}


@pytest.mark.parametrize(
    ("axis", "words"),
    [
        (["A"], "two points"),
        (["A", "A"], "no length"),
        (["A", "B", [0, 900], "A"], "ring"),
        ([["A", "C"], ["M", "B"]], "hang together"),
        (["A", "Z"], 'no point "Z"'),
    ],
)
def test_a_bad_axis_is_refused(axis, words):
    with pytest.raises(linkstat.InputError, match=words):
        machine(SUPPORTS, [], {"axis": axis})
