import csv
import math
from pathlib import Path

import numpy as np
import pytest
from builders import Builder, case, jack, lever, parallelogram
from numpy.testing import assert_allclose
from PIL import Image
from pytest import approx
from scipy.integrate import cumulative_trapezoid, simpson

import linkstat

DRIVES = [(n, key) for n in linkstat.examples() for key, keys in linkstat.load(n).drives.items() if not keys.follows]


def swept(data, *arguments, **options):
    return linkstat.sweep(linkstat.Mechanism(data), *arguments, **options)


def force_work(load, mechanism, paths):
    """Along its point's path. A bundled force varies only with the rise of a point."""
    path = paths[load.about or load.at]
    factor = np.ones(len(path))
    if load.varies:
        rise = paths[load.varies.point][:, 1] - mechanism.points[load.varies.point][1]
        factor = np.interp(rise, *np.transpose(load.varies.rise))
    return cumulative_trapezoid(factor, path @ load.force, initial=0)


def potential(mechanism, paths):
    """Of the loads, the weights and the springs, from the points' paths alone."""
    energy = sum(9.80665 * link.mass * paths[link.centre][:, 1] for link in mechanism.links.values() if link.mass)
    for load in mechanism.loads.values():
        if load.type == "spring":
            length = np.hypot(*(paths[load.ends[0]] - paths[load.ends[1]]).T)
            tension = (
                np.interp(length, *np.transpose(load.curve)) if load.curve else load.rate * (length - load.free_length)
            )
            energy += load.count * cumulative_trapezoid(tension, length, initial=0)
        elif load.magnitude != 0:
            energy -= force_work(load, mechanism, paths)
    return energy


@pytest.mark.parametrize(("name", "drive"), DRIVES)
def test_the_whole_range_does_the_loads_work(name, drive):
    mechanism = linkstat.load(name)
    half = 1600 if any(load.varies for load in mechanism.loads.values()) else 400  # Simpson's rule is coarse at a kink
    sweep = linkstat.sweep(mechanism, drive, steps=2 * half + 1)
    assert sweep.status == ("indeterminate" if name.endswith("pinned") else "ok")
    assert (sweep.stroke[0], sweep.stroke[-1], sweep.singular.any()) == (*mechanism.drives[drive].range, False)
    assert not [warning for warning in sweep.warnings if "friction" not in warning]
    travel = np.radians(sweep.stroke) if mechanism.joints[drive].type == "pin" else sweep.stroke
    energy = potential(mechanism, sweep.paths)
    for end in (half, 2 * half):
        work = simpson(sweep.effort[: end + 1], x=travel[: end + 1])
        assert work == approx(energy[end] - energy[0], abs=1e-6 * np.ptp(energy))


@pytest.mark.parametrize(("name", "drive"), [each for each in DRIVES if not each[0].endswith("pinned")])
def test_poses_agree_with_the_construction(name, drive):
    sweep = linkstat.sweep(name, drive, steps=4)
    for row, stroke in enumerate(sweep.stroke):
        solution = linkstat.solve(name, at={drive: stroke})
        largest = max(joint.magnitude for joint in solution.joints.values())
        assert solution.method == "graphical"
        for key, joint in solution.joints.items():
            assert sweep.joints[key].force[row] == approx(joint.force, abs=1e-8 * largest)


@pytest.mark.parametrize("steps", [2, 7, 38])
def test_a_parallelogram_stays_one_through_its_change_points(steps):
    sweep = swept(parallelogram(), None, 0, 1000, steps)
    assert sweep.status == "ok"
    assert_allclose(sweep.effort, -1000 * np.sin(np.radians(sweep.stroke)), atol=1e-6)


def test_a_change_point_is_flagged():
    sweep = swept(parallelogram(), None, 0, 180, 3)
    assert sweep.singular.tolist() == [False, True, False]
    assert sweep.to_dict()["poses"][1]["joints"]["J1"]["force"] is None
    assert "90°" in sweep.warnings[0]
    assert linkstat.solve(sweep.mechanism, at={"J0": 90}).status == "no-equilibrium"


def test_several_turns_repeat():
    effort = swept(case("four-bar"), None, -720, 1080, 6).effort
    assert_allclose(effort, 20070.88508, rtol=1e-8)


def test_the_limit_of_an_actuator_by_hand():
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0))
    builder.joint("actuator", "1", "2", (0, -300), (400, 0))
    builder.load("2", (400, 0), force=[100, 0])
    sweep = swept(builder.data, None, 0, 300, 31)
    # Stretched out, it is 300 + 400 long; as drawn, 500.
    assert (sweep.status, sweep.limit) == ("limit", approx(200, abs=1e-4))
    assert sweep.stroke[-1] == approx(200)
    assert sweep.peak.unbounded
    assert sweep.drives["J1"].length[5] == approx(550)
    with pytest.raises(linkstat.NoAnswerError, match="ends at J1 = 200"):
        linkstat.solve(sweep.mechanism, at={"J1": 250})


def test_the_end_of_a_cam_is_a_limit():
    sweep = linkstat.sweep("lifting-platform-vertical", None, 0, -900, 10)
    assert sweep.status == "limit"
    assert "end of cam" in sweep.message


def test_a_peak_is_found_between_samples():
    peak = swept(lever(), None, -47, 80, 2).peak
    assert (peak.value, peak.stroke) == (approx(40_000), approx(0, abs=1e-2))


def test_where_a_cable_goes_slack():
    data = lever()
    data["links"].append({"id": "3"})
    data["points"] |= {"top": [0, 100], "end": [100, 100], "hook": [100, 0]}
    data["joints"] += [
        {"id": "hinge", "type": "pin", "source": "2", "target": "3", "at": "top"},
        {"id": "rope", "type": "cable", "source": "2", "target": "3", "ends": ["hook", "end"]},
    ]
    data["loads"] = [{"id": "Q", "link": "3", "at": "end", "force": [0, 100]}]
    assert "goes slack from 90° to 170°" in swept(data, None, 0, 170, 2).warnings[0]


def test_coupled_drives_have_a_combined_effort():
    data = case("lifting-platform-vertical")
    data["joints"][6]["drive"]["ratio"] = 0.5
    sweep = swept(data, None, -40, 40, 5)
    assert_allclose(sweep.effort, sweep.drives["P1"].effort + 0.5 * sweep.drives["P2"].effort)
    assert_allclose(sweep.drives["P2"].stroke, [-20, -10, 0, 10, 20])


def test_another_drive_can_be_held_elsewhere():
    sweep = linkstat.sweep("front-loader", "lift", 100, 300, 3, at={"tilt": 80})
    solution = linkstat.solve("front-loader", at={"lift": 200, "tilt": 80})
    assert sweep.drives["tilt"].effort[1] == approx(solution.drives["tilt"].effort)
    assert math.dist(sweep.paths["E"][1], sweep.paths["H"][1]) == approx(math.hypot(980, 390) + 80)


def test_advantage_is_load_over_effort():
    assert_allclose(swept(jack(), None, 0, 100, 3).advantage, 1)


def test_a_load_on_a_free_motion_is_refused():
    data = case("conveyor")
    data["loads"][0]["force"] = [50, -3500]
    sweep = swept(data, None, 0, 50, 3)
    assert sweep.status == "no-equilibrium"
    assert np.isnan(sweep.effort).all()


def test_the_files(run):
    assert run("sweep", lever(), "--to", 60, "--steps", 3, "-o", "a.csv", "-o", "a.gif", "-o", "a.svg").code == 0
    with Path("a.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["effort J0 (N·mm)"]) for row in rows] == approx([40_000, 20_000 * math.sqrt(3), 20_000])
    assert float(rows[2]["y p1 (mm)"]) == approx(200 * math.sqrt(3))
    assert Image.open("a.gif").n_frames == 4
    assert "peak 40000" in Path("a.svg").read_text("utf-8")


def test_the_worst_pose_is_drawn(run):
    assert run("draw", "scissor-lift", "--worst", "-o", "worst.svg").code == 0
    assert "Pose at P = -150 mm" in Path("worst.svg").read_text("utf-8")
