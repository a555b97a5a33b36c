import math
from pathlib import Path

import numpy as np
import pytest

import linkstat
from linkstat.analysis.utilisations import binding_pose, curves_along
from linkstat.output.export import verdict_figure
from linkstat.plates.paper.scene import Label
from linkstat.web.editor.stroke import stroke

CASES = Path(__file__).parents[1] / "answers" / "verdicts"


def changed(name, change):
    data = linkstat.load(CASES / f"{name}.json").to_dict()
    change(data)
    return linkstat.Mechanism(data)


def words(verdict):
    return " ".join(item.text for item in verdict_figure(verdict).items if isinstance(item, Label))


def test_a_curve_is_the_worst_of_standstill_and_speed():
    # At rest the pin carries the weight and the load; at speed, the centrifugal force relieves it.
    verdict = linkstat.check(CASES / "standstill.json")
    (curve,) = curves_along(verdict, "P", binding_pose(verdict).situation.at)
    assert curve.utilisation == pytest.approx((100 * 9.80665 + 1000) / 1500)


def test_the_curves_pass_through_the_reported_peak():
    verdict = linkstat.check("front-loader")
    for drive in ("lift", "tilt"):
        curve = curves_along(verdict, drive, binding_pose(verdict).situation.at)[0]
        assert curve.finding is verdict.binding
        assert curve.utilisation.max() == pytest.approx(verdict.utilisation)


def test_a_stroke_past_the_reach_ends_where_the_lever_stands_upright():
    verdict = linkstat.check(changed("lever", lambda data: data["joints"][1]["drive"].update(range=[-100, 300])))
    posed = binding_pose(verdict)
    assert posed.situation.at["P"] == pytest.approx(400 + 300 - math.hypot(300, 400), abs=0.5)
    curves = curves_along(verdict, "P", posed.situation.at)
    assert curves
    for curve in curves:
        assert np.isnan(curve.utilisation[curve.strokes > 201]).all()
    assert "P: reach FAILED" in words(verdict)


def test_a_load_that_is_off_is_not_drawn():
    def heavy_counterweight(data):
        data["loads"][1]["variable"] = True
        data["loads"][0]["force"] = [0, -20000]

    assert [load.id for load in binding_pose(linkstat.check(changed("counterweight", heavy_counterweight))).loads] == [
        "K"
    ]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("crate", "A: lifts 0.825"),  # 50 lbf × 66 in against 250 lbf × 16 in
        ("top-heavy", "over 1000 FAILED"),
        ("three-legs", "A: reach passed"),
        ("lever", "a safety of 3"),
    ],
)
def test_the_sheet_says(name, text):
    assert text in words(linkstat.check(CASES / f"{name}.json"))


def test_export_writes_the_verdict(tmp_path):
    linkstat.export(linkstat.check(CASES / "long-ram.json"), tmp_path / "check.svg")
    assert "FAILED: the travel of ram" in (tmp_path / "check.svg").read_text()


def test_the_peak_in_the_editor_says_that_it_leaves_out_standstill():
    data = linkstat.load(CASES / "standstill.json").to_dict()
    assert "not at rest" in stroke({"data": data, "drive": "P"})["peak"]["scope"]
    del data["joints"][0]["drive"]["speed"]
    assert stroke({"data": data, "drive": "P"})["peak"]["scope"] == ""
