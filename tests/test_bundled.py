"""Each bundled machine does what its description says."""

import math

import numpy as np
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
