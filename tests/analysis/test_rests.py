"""Rests that a grid or a symmetric start hides, noise in the text, and springs that reverse."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import linkstat
from linkstat import Mechanism
from linkstat.analysis.sweep.zeros import zeros_of
from linkstat.output.answers import rest_tables
from linkstat.output.tables import peak_table, stroke_tables
from linkstat.plates.answers import rest_sheet

G = 9.80665
GROUND = {"id": "base", "ground": True}


def pin(name, source, target, **more):
    return {"id": name, "type": "pin", "source": source, "target": target, "at": name} | more


def spring(ends, rate, free_length, target="arm"):
    law = {"rate": rate, "free_length": free_length}
    return {"id": "coil", "type": "spring", "source": "base", "target": target, "ends": ends} | law


def arm(tip, *loads, **joint):
    """100 N hang on the tip T."""
    return {
        "points": {"O": [0, 0], "T": tip, "H": [0, 200]},
        "links": [GROUND, {"id": "arm"}],
        "joints": [pin("O", "base", "arm", **joint)],
        "loads": [{"id": "W", "link": "arm", "at": "T", "force": [0, -100]}, *loads],
    }


def upright(stiffness, **joint):
    """With a torsion spring of `stiffness` times the critical one: it rests where sin θ = stiffness · θ."""
    rate = stiffness * 100 * 400 * math.pi / 180
    return arm(
        [0, 400], {"id": "k", "type": "torsion-spring", "source": "base", "target": "arm", "rate": rate}, **joint
    )


def three_legs(**joint):
    points = {"A": [0, 0], "B": [500, 0], "C": [1000, 0], "a": [320, 240], "b": [820, 240], "c": [1320, 240]}
    rods = [{"id": ends, "type": "rod", "source": "base", "target": "top", "ends": list(ends)} for ends in ("Bb", "Cc")]
    return {
        "points": points | {"S": [-300, 240]},
        "links": [GROUND, {"id": "leg"}, {"id": "top", "mass": 40, "centre": "b"}],
        "joints": [pin("A", "base", "leg", **joint), pin("a", "leg", "top"), *rods],
        "loads": [spring(["S", "a"], 4, 450, "leg")],
    }


def three_legs_turn(low, high):
    """Where the slope of the potential energy is zero."""

    def slope(turn):
        tip = complex(320, 240) * np.exp(1j * math.radians(turn))
        coil = tip - complex(-300, 240)
        return 40 * G * tip.real + 4 * (1 - 450 / abs(coil)) * (coil.conjugate() * 1j * tip).real

    return brentq(slope, low, high)


@pytest.mark.parametrize("ends", [[-20, 45], [45, -20]])
def test_a_redundant_mechanism_rests(ends):
    mechanism = Mechanism(three_legs(drive={"range": [-20, 45]}))
    found = linkstat.rest(mechanism, None, *ends)
    assert [(each.stroke, each.kind) for each in found] == [(approx(three_legs_turn(0, 45)), "stable")]
    assert linkstat.sweep(mechanism, None, *ends).sign_changes == approx([three_legs_turn(0, 45)])


def test_a_redundant_mechanism_without_a_drive_settles():
    (found,) = linkstat.rest(Mechanism(three_legs()))
    assert (found.solution.links["leg"].turn, found.kind) == (approx(three_legs_turn(0, 45)), "stable")


@pytest.mark.parametrize("seed", range(40))
def test_zeros_within_a_few_cells_are_told_apart(seed):
    random = np.random.default_rng(seed)
    roots = random.uniform(0.2, 0.6) + np.cumsum(10 ** random.uniform(-3, -1.5, 2 + seed % 2))
    curve, grid = lambda x: np.prod(np.subtract.outer(x, roots), axis=1), np.linspace(0, 1, 101)
    found = zeros_of(curve, grid, curve(grid), noise=1e-9, scale=1)
    assert [each.stroke for each in found] == approx(roots, abs=1e-9)
    assert [each.slope for each in found] == [1, -1, 1][-len(roots) :]


@pytest.mark.parametrize(("power", "lift", "slopes"), [(2, 0, [0]), (2, 1e-7, []), (3, 0, [1]), (-1, 0, [])])
def test_a_touch_a_near_miss_a_flat_crossing_and_a_pole(power, lift, slopes):
    curve, grid = lambda x: (x - 1 / math.pi) ** power + lift, np.linspace(0, 1, 1001)
    found = zeros_of(curve, grid, curve(grid), noise=1e-9, scale=1)
    assert [(each.stroke, each.slope) for each in found] == [(approx(1 / math.pi, abs=1e-5), each) for each in slopes]


@pytest.mark.parametrize(("degrees", "driven"), [(0.1, True), (3, True), (60, True), (0.5, False), (60, False)])
def test_an_upright_arm_leans_either_way(degrees, driven):
    joint = {"drive": {"range": [-170, 163]}} if driven else {}
    lean = math.radians(degrees)
    found = linkstat.rest(Mechanism(upright(math.sin(lean) / lean, **joint)))
    turns = sorted((each.solution.links["arm"].turn, each.kind) for each in found)
    expected = [(-degrees, "stable"), (0, "unstable"), (degrees, "stable")]
    assert turns == [(approx(turn, abs=1e-4), kind) for turn, kind in expected]


def test_the_text_and_the_figure_name_the_rests_beside_an_unstable_start():
    found = linkstat.rest(Mechanism(upright(math.sin(math.pi / 3) / (math.pi / 3))))
    assert [each.kind for each in found] == ["unstable", "stable", "stable"]
    assert "link arm turned by -60°; or into a stable rest with link arm turned by 60°" in found.message
    assert [row[2] for row in rest_tables(found)[0].rows] == ["", "arm: -60°", "arm: 60°"]
    assert "Stable: link arm at 60°" in repr(rest_sheet(found))


def test_two_upright_links_end_up_hanging():
    data = arm([0, 400])
    data["points"]["U"] = [0, 700]
    data["links"].append({"id": "top", "mass": 3, "centre": "U"})
    data["joints"].append(pin("T", "arm", "top"))
    start, end = linkstat.rest(Mechanism(data))
    assert (start.kind, end.kind, end.points["U"]) == ("unstable", "stable", approx((0, -700), abs=1e-6))


def test_a_rest_without_stiffness_from_which_it_falls_is_unstable():
    """The effort is 40000 · (1 − cos θ): it only touches zero."""
    found = linkstat.rest(Mechanism(arm([400, 0], {"id": "M", "link": "arm", "moment": 40000})))
    assert found[0].kind == "unstable"


def test_a_rocker_without_a_range_rests_behind_its_drawn_pose():
    """It hangs lowest at −30°."""
    data = arm([50, -50 * math.sqrt(3)], drive=True)
    data["links"] += [{"id": "coupler"}, {"id": "rocker"}]
    data["points"] |= {"K": [0, -160], "J": [70, -160]}
    data["joints"] += [pin("T", "arm", "coupler"), pin("J", "coupler", "rocker"), pin("K", "base", "rocker")]
    assert (approx(-30), "stable") in [(each.stroke, each.kind) for each in linkstat.rest(Mechanism(data))]


def test_a_balanced_arm_prints_no_noise():
    swept = linkstat.sweep(Mechanism(arm([400, 0], spring(["H", "T"], 0.5, 0), drive={"range": [-60, 80]})))
    assert not swept.effort.any()
    assert swept.peak.value == 0
    assert not re.search(r"\de[-+]\d", str([*stroke_tables(swept), peak_table(swept)]))


def test_a_small_effort_is_not_noise():
    data = arm([400, 0], spring(["H", "T"], 0.5 * (1 - 1e-7), 0), drive={"range": [-60, 80]})
    assert linkstat.sweep(Mechanism(data)).peak.value == approx(40000e-7, rel=1e-5)


@pytest.mark.parametrize(
    ("free_length", "ends", "pushes"),
    [
        (math.sqrt(120000), [0, 60], ["from 30° to 60°"]),
        (math.hypot(400, 200), [-60, 0], []),
        (math.hypot(400, 200), [0, 60], []),
        (447.2136, [-60, 0], []),
    ],
)
def test_a_spring_that_both_pushes_and_pulls_is_warned_of(free_length, ends, pushes):
    """Its length squared is 200000 − 160000 · sin θ."""
    swept = linkstat.sweep(Mechanism(arm([400, 0], spring(["H", "T"], 1, free_length), drive={"range": ends})))
    assert re.findall("spring coil pushes (.*?),", " ".join(swept.warnings)) == pushes


def test_noise_beside_a_change_point_is_no_peak():
    data = three_legs(drive=True)
    data["points"]["S"] = [0, 300]
    data["loads"] = [spring(["S", "a"], 40 * G / 300, 0, "leg")]
    swept = linkstat.sweep(Mechanism(data))
    assert (swept.peak.value, swept.peak.unbounded) == (0, False)
    assert not re.search(r"\de[-+]\d", str(stroke_tables(swept)))


def test_a_rest_that_only_rounded_points_hold_is_doubted():
    data = three_legs()
    data["points"] |= {"a": [346.41, 200], "b": [846.41, 200], "c": [1346.4, 200]}
    assert "last digits" in " ".join(linkstat.rest(Mechanism(data)).warnings)
    assert "last digits" not in " ".join(linkstat.rest(Mechanism(three_legs())).warnings)
