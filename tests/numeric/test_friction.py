import math

import numpy as np
import pytest
from builders import Builder, lever
from pytest import approx

import linkstat


def rough(data, *ends):
    return linkstat.sweep(linkstat.Mechanism(data), None, *ends, friction=True)


def wedge(angle, friction, guide=0.0):
    """The wedge 2 is pushed under the ram 3, which carries 1000 N."""
    builder = Builder()
    builder.joint("slider", "1", builder.link(), (0, 0), direction=180, drive={}, friction=guide)
    builder.joint("slot", "2", builder.link(), (0, 50), direction=angle, friction=friction)
    builder.joint("slider", "1", "3", (0, 200), direction=90)
    builder.load("3", (0, 300), force=[0, -1000])
    return builder.data


@pytest.mark.parametrize(("angle", "guide"), [(20, 0.0), (5, 0.0), (20, 0.1)])
def test_the_wedge(angle, guide):
    found, slope, rho = rough(wedge(angle, 0.15, guide), 0, 10, 2).friction, math.radians(angle), math.atan(0.15)
    assert found.forward[0] == approx(1000 * (math.tan(slope + rho) + guide))
    assert found.backward[0] == approx(1000 * (math.tan(slope - rho) - guide))
    assert found.efficiency[0] == approx(math.tan(slope) / (math.tan(slope + rho) + guide))
    assert found.self_locking[0] == (angle == 5)


def test_a_steep_rough_wedge_jams():
    sweep = rough(wedge(80, 0.3), 0, 10, 2)
    assert sweep.friction.jammed.all()
    assert np.isnan(sweep.friction.forward).all()
    assert "jams" in linkstat.solve(sweep.mechanism, friction="forward").message


def test_a_lever_on_a_rough_pin():
    circle = 20 * 0.2 / math.hypot(1, 0.2)
    sweep = rough(lever(friction=0.2, radius=20), 0, 90, 4)
    arms = 400 * np.cos(np.radians(sweep.stroke))
    assert sweep.friction.forward == approx(100 * (arms + circle))
    assert sweep.friction.backward == approx(100 * (arms - circle))
    assert sweep.friction.self_locking.tolist() == [False, False, False, True]
    assert f"self-locking from {math.degrees(math.acos(circle / 400)):.3f}°" in sweep.warnings[0]


def test_a_tipped_slider_rubs_at_both_edges():
    builder = Builder()
    builder.joint("slider", "1", builder.link(), (0, 0), direction=90, drive={}, friction=0.1, length=100)
    builder.load("2", (300, 0), force=[0, -1000])
    assert rough(builder.data, 0, 1, 2).friction.forward[0] == approx(1000 * (1 + 2 * 0.1 * 300 / 100))


def test_the_plate_shows_the_circles_and_names_the_method():
    solution = linkstat.solve("slider-crank", friction="backward")
    assert (solution.method, linkstat.verify(solution).ok) == ("numeric", True)
    texts = " ".join(text.get_text() for text in linkstat.draw(solution).axes[0].texts)
    assert "Friction circle of G₂₃" in texts
    assert "forces from the equilibrium equations" in texts


def test_friction_counts_only_when_asked_for():
    solution = linkstat.solve(linkstat.Mechanism(lever(friction=0.2, radius=20)))
    assert solution.drives["J0"].effort == approx(40_000)
    assert "left out" in solution.warnings[0]
