"""Sections and materials."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from shapely import Point, box

import linkstat
from linkstat.model.steel import member_of
from linkstat.web.editor.converting import in_units

TESTS = Path(__file__).parents[1]
FLAT = {"shape": "flat", "width": 20, "height": 80}


def lever(section=FLAT, material="S235", **keys):
    data = json.loads((TESTS / "answers" / "steel" / "lever.json").read_text("utf-8"))
    data["links"][1] |= {"section": section, "material": material}
    return linkstat.Mechanism(data | keys)


def member(*arguments, **keys):
    return member_of(lever(*arguments, **keys).linkage, "links", "2")


def by_strips(outline, axis):
    """The area, the second moment, and the second moment times the breadth over the first, at the centroid."""
    edges = np.linspace(-50, 50, 1001)
    strips = [box(-50, low, 50, low + 0.1) if axis == "y" else box(low, -50, low + 0.1, 50) for low in edges[:-1]]
    areas = np.array([outline.intersection(strip).area for strip in strips])
    arms = edges[:-1] + 0.05 - getattr(outline.centroid, axis)
    return areas.sum(), areas @ arms**2, areas @ arms**2 * areas[500] / 0.1 / (areas @ np.maximum(arms, 0))


WHOLE, DISC = box(-20, -30, 20, 30), Point(0, 0).buffer(30, 256)
SIZES = {"width": 40, "height": 60}


@pytest.mark.parametrize(
    ("section", "outline"),
    [
        ({"shape": "flat", **SIZES}, WHOLE),
        ({"shape": "flat", "width": 80, "height": 60}, box(-40, -30, 40, 30)),
        ({"shape": "box", **SIZES, "wall": 4}, WHOLE - box(-16, -26, 16, 26)),
        ({"shape": "round", "diameter": 60}, DISC),
        ({"shape": "pipe", "diameter": 60, "wall": 5}, DISC - Point(0, 0).buffer(25, 256)),
        ({"shape": "I", **SIZES, "web": 4, "flange": 6}, WHOLE - box(2, -24, 20, 24) - box(-20, -24, -2, 24)),
        ({"shape": "channel", **SIZES, "web": 4, "flange": 6}, WHOLE - box(-16, -24, 20, 24)),
    ],
    ids=lambda each: each["shape"] if isinstance(each, dict) else "",
)
def test_a_shape_has_the_figures_of_its_outline(section, outline):
    area, inertia, shear_area = by_strips(outline, "y")
    least = min(inertia, by_strips(outline, "x")[1])
    found = member(section | {"count": 3})
    figures = found.area, found.modulus, found.shear_area, found.least_inertia
    assert figures == pytest.approx((3 * area, 3 * inertia / 30, 3 * shear_area, least), rel=1e-4)


@pytest.mark.parametrize(
    ("section", "material", "expected"),
    [
        (FLAT | {"width": 16}, "S355", 355),
        (FLAT | {"width": "1.7 cm"}, "s355 J2", 345),
        ({"shape": "round", "diameter": 70}, "S275", 245),
        ({"shape": "box", "width": 100, "height": 100, "wall": 10}, "S235", 235),
        ({"shape": "I", "width": 300, "height": 300, "web": 11, "flange": 19}, "S235", 225),
        ({"shape": "round", "diameter": 30}, "42CrMo4", 750),
        (FLAT | {"width": 30}, "42CrMo4", 650),
        (FLAT, {"yield": "36 ksi", "elasticity": "200 GPa"}, 248.211),
    ],
)
def test_yield_falls_with_thickness(section, material, expected):
    assert member(section, material).yield_stress == pytest.approx(expected, rel=1e-5)


def test_a_table_without_thickness_gets_the_lowest_yield():
    table = {"area": 7.64, "modulus": 20, "shear_area": "260 mm^2", "least_inertia": 8.49}
    found = member(table, units={"length": "cm"})
    assert (found.area, found.modulus, found.shear_area, found.least_inertia) == pytest.approx((764, 2e4, 260, 84900))
    assert found.yield_stress == 175
    assert "thickness" in found.assumes[0]


@pytest.mark.parametrize(
    ("section", "material", "key"),
    [
        (FLAT, None, '"material"'),
        (None, "S235", '"section"'),
        (FLAT, {"yield": 235}, '"elasticity"'),
        ({"area": 100, "modulus": 100, "least_inertia": 100}, "S235", '"shear_area"'),
        ({"shape": "round", "diameter": 300}, "S235", '"yield"'),
    ],
)
def test_what_is_missing_is_named(section, material, key):
    assert key in member(section, material)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"section": FLAT | {"shape": "box", "wall": 10}}, 'fills the "width" of 20; make it less than 10'),
        ({"section": {"shape": "pipe", "diameter": 20, "wall": 12}}, 'fills the "diameter"'),
        ({"section": FLAT | {"shape": "I", "web": 2, "flange": 40}}, 'fills the "height"'),
        ({"section": FLAT | {"shape": "channel", "web": 20, "flange": 4}}, 'fills the "width"'),
        ({"section": FLAT | {"shape": "box"}}, 'add "wall"'),
        ({"section": FLAT | {"wall": 2}}, 'remove "wall"'),
        ({"section": FLAT | {"width": -2}}, "above zero"),
        ({"section": FLAT | {"shape": "chanel"}}, 'did you mean "channel"'),
        ({"section": FLAT | {"hieght": 2}}, 'did you mean "height"'),
        ({"section": {"width": 20, "height": 80}}, 'either a "shape"'),
        ({"section": {"area": 10, "shear_area": 20}}, "more than the whole"),
        ({"section": "IPE 80"}, "an object belongs here"),
        ({"material": "S335"}, r'links\[1\].material \(link "2"\): unknown material "S335"'),
        ({"material": {"yield": 36000}}, "36 ksi"),
        ({"material": {"yield": 235, "elasticity": 210}}, "210 GPa"),
        ({"material": {"yield": 235, "elasticity": 29e6}}, "29000 ksi"),
        ({"material": {"elasticity": 210000}}, '"yield" is missing'),
        ({"safety": 0.5}, "give 1 or more"),
    ],
)
def test_impossible_figures_are_refused(keys, words):
    with pytest.raises(linkstat.InputError, match=words):
        lever(**keys)


def test_the_editor_converts_areas_and_leaves_stresses():
    data = json.loads((TESTS / "released" / "format-sections.json").read_text("utf-8"))
    converted = in_units(data, {"length": "in", "force": "lbf"})
    assert converted["links"][2]["section"]["least_inertia"] == pytest.approx(84900 / 25.4**4)
    assert converted["joints"][0]["pin"]["pressure"] == 80
    for table, key in (("links", "2"), ("links", "3"), ("joints", "P")):
        before, after = (member_of(linkstat.Mechanism(each).linkage, table, key) for each in (data, converted))
        for name in ("area", "modulus", "shear_area", "least_inertia", "yield_stress"):
            assert math.isclose(getattr(after, name), getattr(before, name), rel_tol=1e-6)
