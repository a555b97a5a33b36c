"""Telescopic rams, against the force over each stage's area."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import linkstat

TIPPER = Path(__file__).parents[1] / "answers" / "loads" / "telescopic.json"


def lift(stages=(80, 60, 40), load=-10_000, drive=None, **keys):
    """A platform on a ram that is 500 mm long when closed."""
    cylinder = {"stages": list(stages), "pressure": 100} | keys
    ram = {"id": "P", "type": "actuator", "source": 1, "target": 2, "ends": ["A", "B"]}
    loads = [{"id": "Q", "link": 2, "at": "B", "force": [0, load]}]
    return {
        "points": {"A": [0, 0], "B": [0, 500]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            {"id": "G", "type": "slider", "source": 1, "target": 2, "at": "B", "direction": 90},
            ram | {"drive": ({"range": [0, 900]} if drive is None else drive) | {"cylinder": cylinder}},
        ],
        "loads": loads,
    }


def checked(data, **options):
    return linkstat.check(linkstat.Mechanism(data), **options).to_dict()["joints"]["P"]


def bar(force, bore, rod=0):
    return 10 * force / (math.pi / 4 * (bore**2 - rod**2))


def test_the_tipper_peaks_where_its_last_stage_starts():
    turns = np.exp(-1j * np.radians(np.linspace(0, 45, 100_001)))
    ram = (-140 + 26j) * turns - (-140 - 14j)
    arm = (((-140 + 26j) * turns).conjugate() * ram / abs(ram)).imag
    force = 13_500 * ((-66 + 20j) * turns).real / arm
    at_change = np.interp(abs(ram[0]) + 2 / 3 * (abs(ram[-1]) - abs(ram[0])), abs(ram), force)
    found = linkstat.check(TIPPER).to_dict()["joints"]["ram"]
    assert found["pressure"]["utilisation"] == approx(at_change / math.pi / 2000, rel=1e-6)
    assert found["buckling"]["passed"] is None


@pytest.mark.parametrize(("stroke", "bore"), [(0, 80), (299, 80), (300, 60), (599, 60), (600, 40), (900, 40)])
def test_a_pose_does_not_move_the_stages(stroke, bore):
    assert checked(lift(), at={"P": stroke})["pressure"]["utilisation"] == approx(bar(10_000, bore) / 100)


def test_a_part_of_the_range_does_not_move_the_stages():
    sheet = linkstat.size(linkstat.Mechanism(lift()), start=0, stop=450).drives["P"]
    assert sheet["push_pressure_bar"] == approx(bar(10_000, 60))
    assert sheet["stroke"] >= 299.99
    assert sheet["stage_3_travel_mm"] == approx(300)


def test_a_stage_too_short_for_any_grid_is_found():
    stages = [{"bore": 80, "travel": 899.9}, {"bore": 40, "travel": 0.1}]
    assert checked(lift(stages))["pressure"]["utilisation"] == approx(bar(10_000, 40) / 100)


def test_it_pulls_only_with_a_rod_in_each_stage():
    assert checked(lift(load=1000, rod=30))["pressure"]["passed"] is False
    stages = [{"bore": 80, "rod": 75}, {"bore": 60, "rod": 40}]
    assert checked(lift(stages, load=1000))["pressure"]["utilisation"] == approx(bar(1000, 80, 75) / 100)


def test_buckling_takes_the_thinnest_stage_over_the_whole_length():
    euler = math.pi**2 * 210_000 * (math.pi * 30**4 / 64) / 1400**2
    assert checked(lift(rod=30))["buckling"]["utilisation"] == approx(3 * 10_000 / euler)


def test_the_longest_stage_must_fit_and_all_must_reach():
    assert checked(lift())["fit"]["utilisation"] == approx(300 / 500)
    long = checked(lift([{"bore": 80, "travel": 600}, {"bore": 60, "travel": 400}]))["fit"]
    assert (long["passed"], long["utilisation"]) == (False, approx(600 / 500))
    short = checked(lift([{"bore": 80, "travel": 400}, {"bore": 60, "travel": 400}]))["fit"]
    assert (short["passed"], short["utilisation"]) == (False, approx(900 / 800))


def test_without_a_range_the_moving_stage_is_not_known():
    assert checked(lift(drive={}))["pressure"]["passed"] is None


def test_capacity_is_that_of_the_last_stage():
    found = linkstat.capacity(linkstat.Mechanism(lift()), "Q").to_dict()
    assert found["capacity"] == approx(10 * math.pi * 20**2)


def test_a_bore_that_is_asked_for_replaces_the_stages():
    sheet = linkstat.size(linkstat.Mechanism(lift()), cylinder={"bore": 50}).drives["P"]
    assert sheet["push_pressure_bar"] == approx(bar(10_000, 50))


def test_optimise_keeps_the_longest_stage_inside():
    data = json.loads(TIPPER.read_text("utf-8"))
    data["parameters"] = {"foot": {"value": -14, "range": [-20, 10]}}
    data["points"]["B"] = [-140, "=foot"]
    found = linkstat.check(linkstat.optimise(linkstat.Mechanism(data)).mechanism).to_dict()["joints"]["ram"]
    assert found["fit"]["passed"]
    assert found["pressure"]["passed"]


@pytest.mark.parametrize(
    ("stages", "keys", "words"),
    [
        ([40, 60], {}, "largest first"),
        ([], {}, "has 0 bores"),
        ([60, 40], {"bore": 60}, "keep one"),
        ([60, 40], {"rod": 50}, "thicker than the last"),
        ([{"bore": 60, "travel": 100}, 40], {}, "to all, or to none"),
        ([{"bore": 60, "rod": 35}, {"bore": 40, "rod": 20}], {}, "does not fit inside"),
        ([{"bore": 60, "travle": 100}], {}, "travel"),
        ([60, -1], {}, "above zero"),
    ],
)
def test_bad_stages_get_the_place_and_the_cure(stages, keys, words):
    with pytest.raises(linkstat.InputError, match=rf"drive\.cylinder.*{words}"):
        linkstat.Mechanism(lift(stages, **keys))
