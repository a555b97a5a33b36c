"""Friction in mechanisms whose unfixed forces do not reach it, and tipping that is no jam."""

import math

import numpy as np
import pytest

import linkstat
from linkstat import Mechanism


def joint(key, kind, source, target, at, **more):
    return {"id": key, "type": kind, "source": source, "target": target, "at": at, **more}


def wedge(**floor):
    return {
        "points": {"A": [0, 0], "B": [0, 20], "C": [-40, 60], "G": [0, 60]},
        "links": [{"id": 1, "ground": True}, {"id": 2}, {"id": 3}],
        "joints": [
            joint("floor", "slider", 1, 2, "A", direction=180, friction=0.35, drive={"range": [0, 5]}, **floor),
            joint("face", "slider", 2, 3, "B", direction=8, friction=0.35),
            joint("wall", "slider", 1, 3, "C", direction=90, friction=0.35),
        ],
        "loads": [{"id": "W", "link": 3, "at": "G", "force": [0, -400]}],
    }


def test_wedge_on_three_sliders():
    twice, slope = 2 * math.atan(0.35), math.radians(8)
    solution = linkstat.solve(Mechanism(wedge()), friction="forward")
    assert solution.drives["floor"].effort == pytest.approx(400 * math.tan(twice + slope))
    assert solution.joints["face"].moment is None
    rough = linkstat.sweep(Mechanism(wedge()), steps=3, friction=True).friction
    assert rough.forward == pytest.approx(400 * math.tan(slope + twice))
    face = math.tan(twice / 2 - slope)  # pulled out, the wedge drags the block against the wall's other side
    assert rough.backward == pytest.approx(-400 * (face + 0.35) / (1 + 0.35 * face))


def test_a_slider_with_a_length_needs_its_moment():
    for ask in (lambda m: linkstat.solve(m, friction="forward"), lambda m: linkstat.sweep(m, friction=True)):
        with pytest.raises(linkstat.InputError, match="force in joint floor, "):
            ask(Mechanism(wedge(length=30)))


def test_a_smooth_second_guide_changes_nothing():
    data = wedge()
    data["points"] |= {"D": [0, 100], "E": [0, 200]}
    data["links"].append({"id": 4})
    data["joints"] += [joint(key, "fixed", 3, 4, key) for key in "DE"]
    rough = linkstat.sweep(Mechanism(data), steps=3, friction=True).friction
    assert np.allclose(rough.forward, 400 * math.tan(2 * math.atan(0.35) + math.radians(8)))


@pytest.mark.parametrize("behind", [0.0, 0.6])
def test_a_pushed_crate_tips_and_does_not_jam(behind):
    data = {
        "points": {"A": [0, 0], "B": [32, 0], "G": [16, 36], "H": [0, 66], "K": [-50, 66]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            joint("A", "slot", 1, 2, "A", normal=90, one_sided=True, friction=behind),
            joint("B", "slot", 1, 2, "B", normal=90, one_sided=True, friction=0.6),
            {"id": "P", "type": "actuator", "source": 1, "target": 2, "ends": ["K", "H"]},
        ],
        "loads": [{"id": "W", "link": 2, "at": "G", "force": [0, -250]}],
    }
    solution = linkstat.solve(Mechanism(data), friction="forward")
    assert solution.status == "no-equilibrium"
    assert "tips" in solution.message and "joint A " in solution.message
    for contact in data["joints"][:2]:
        contact["one_sided"] = False
    assert "jams" in linkstat.solve(Mechanism(data), friction="forward").message
