from pathlib import Path

import numpy as np
import pytest
from builders import Builder, case
from pytest import approx

import linkstat


def assert_constant_lift(source):
    sweep = linkstat.sweep(source, steps=333)
    lift = sweep.paths["Q"][-1, 1] - sweep.paths["Q"][0, 1]
    assert (sweep.status, list(sweep.drives)) == ("ok", ["P1", "P2"])
    assert np.ptp(sweep.effort) < 0.01 * sweep.effort.mean()
    assert lift >= 400
    assert sweep.effort.mean() == approx(15_000 * lift / np.ptp(sweep.stroke), rel=1e-3)
    assert abs(sweep.paths["K1"][:, 1] - sweep.paths["K2"][:, 1]).max() < 0.1


@pytest.mark.parametrize("name", ["lifting-platform-vertical", "lifting-platform-columbus"])
def test_both_platforms(run, name):
    assert np.ptp(linkstat.sweep(name).effort) > 10_000
    assert run("design-cam", name, "-o", "new.json").code == 0
    assert "before" in Path("new.svg").read_text("utf-8")
    assert_constant_lift("new.json")
    assert_constant_lift(f"{name}-constant")
    assert "exists" in run("design-cam", name, "-o", "new.json").err


def test_one_named_cam_suffices():
    design = linkstat.design_cam(linkstat.Mechanism(case("lifting-platform-columbus")), "P1", -50, 50, cams="C15")
    assert design.cams == ("C15",)
    assert np.ptp(linkstat.sweep(design.mechanism).effort) < 1e-3 * design.effort


def wedge_cam(radius=10, **load):
    """A sliding cam lifts a ram on a roller."""
    builder = Builder()
    builder.joint("slider", "1", builder.link(), (0, -100), direction=180, drive={"range": [0, 100]})
    profile = [[x, 0.75 * x - 1.25 * radius] for x in (-60, 200)]
    builder.joint("cam", "2", builder.link(), (0, 0), radius=radius, profile=profile)
    builder.joint("slider", "1", "3", (0, 100), direction=90)
    builder.data["points"]["top"] = [0, 400]
    builder.data["loads"] = [{"id": "F", "type": "spring", "source": "1", "target": "3", "ends": ["top", "p2"], **load}]
    return linkstat.Mechanism(builder.data)


def test_against_a_spring_by_hand():
    """With 100 N in the spring and 2 N/mm more, the work 100·h + h² must be 150·s."""
    design = linkstat.design_cam(wedge_cam(rate=2, free_length=350), effort=150)
    stroke = design.after.stroke
    assert design.after.paths["p2"][:, 1] - 100 == approx(np.sqrt(2500 + 150 * stroke) - 50, abs=1e-3)
    assert design.pressure_angle == approx(np.degrees(np.arctan(1.5)))


@pytest.mark.parametrize(
    ("radius", "options", "reason"),
    [
        (10, {"effort": 300}, "pressure angle"),
        (200, {"effort": 150}, "undercuts"),
        (10, {"effort": -15}, "no such cam"),
    ],
)
def test_it_says_why_no_cam_exists(radius, options, reason):
    with pytest.raises(linkstat.NoAnswerError, match=reason):
        linkstat.design_cam(
            wedge_cam(radius, rate=2, free_length=350), None, 0, 100 if options["effort"] > 0 else 200, **options
        )
