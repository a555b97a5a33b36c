"""A sweep is written part by part, and reads back as its arrays."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from builders import case, lever, parallelogram
from numpy.testing import assert_allclose, assert_array_equal

import linkstat
from linkstat.analysis.sweep import series


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(series, "_VALUES_A_PART", 100)


def table(name, delimiter=","):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_json_holds_every_pose(run):
    sweep = linkstat.sweep("slider-crank", steps=50, friction=True, speed=60)
    poses = run("sweep", "slider-crank", "--steps", 50, "--friction", "--speed", 60, "--json").json["poses"]
    assert_array_equal([pose["stroke"] for pose in poses], sweep.stroke)
    assert_allclose([pose["friction"]["forward"] for pose in poses], sweep.friction.forward, atol=1e-6)
    for key, joint in sweep.joints.items():
        assert_allclose([pose["joints"][key]["force"] for pose in poses], joint.force, atol=1e-6)
    for key, velocity in sweep.velocities.items():
        assert_allclose([pose["velocities"][key] for pose in poses], velocity, atol=1e-9)


def test_json_has_null_in_a_singular_pose_and_any_name(run):
    data = parallelogram()
    data["joints"][1]["id"] = name = '100 %s "'
    done = run("sweep", data, "--from", -360, "--to", 360, "--steps", 145, "--json")
    poses = json.loads(done.out, parse_constant=pytest.fail)["poses"]
    assert {(pose["singular"], pose["joints"][name]["force"] is None) for pose in poses} == {
        (True, True),
        (False, False),
    }


def test_decimal_commas(run):
    data = case("four-bar")
    data["joints"][1]["id"] = "pin 1.5; left"
    run("sweep", data, "--steps", 50, "-o", "points.csv")
    run("sweep", data, "--steps", 50, "-o", "commas.csv", "--decimal-comma")
    (heads, *points), (same_heads, *commas) = table("points.csv"), table("commas.csv", ";")
    assert (same_heads, "force pin 1.5, left (N)" in heads) == (heads, True)
    assert commas == [[cell.replace(".", ",") for cell in row] for row in points]
    assert_allclose([float(row[0]) for row in points], np.linspace(0, 360, 50), rtol=1e-11)


@pytest.mark.parametrize("more", [[], ["-o", "curve.svg"], ["--json"]])
def test_decimal_commas_need_a_table(run, more):
    done = run("sweep", "four-bar", "--decimal-comma", *more)
    assert (done.code, ".csv" in done.err + done.out, list(Path().iterdir())) == (2, True, [])


def test_results_above_a_files_numbers_can_be_verified(run):
    data = lever()
    data["loads"][0]["force"] = [0, -9e14]
    data["points"][data["loads"][0]["at"]][0] *= 100
    Path("result.json").write_text(run("solve", data, "--json").out)
    assert run("verify", data, "--result", "result.json").code == 0
