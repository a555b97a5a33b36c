"""`sweep` with `find` and `ratio`, and `optimise` with a load as its goal."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import linkstat

FOLDER = Path(__file__).parents[1] / "answers" / "loads"
ROUGH = {"friction": 0.2, "radius": 3}


@pytest.fixture
def changed(tmp_path):
    def build(name, change):
        document = json.loads((FOLDER / f"{name}.json").read_text("utf-8"))
        change(document)
        path = tmp_path / f"{name}.json"
        path.write_text(json.dumps(document), "utf-8")
        return path

    return build


def on_the_ramp(degrees, rate=40):
    return (4500 * np.sin(np.radians(degrees)) - rate * degrees) / 60


def test_the_peak_is_found_between_the_samples():
    swept = linkstat.sweep(FOLDER / "ramp.json", find="hand", steps=3)
    top = math.degrees(math.acos(40 / math.radians(4500)))
    assert swept.found["hand"] == approx(on_the_ramp(-swept.stroke))
    assert (swept.found_peak.value, swept.found_peak.stroke) == approx((on_the_ramp(top), -top), rel=1e-5)
    assert swept.worst().found["hand"] == approx(on_the_ramp(top))


def test_the_other_forces_are_under_the_found_load():
    swept = linkstat.sweep(FOLDER / "ramp.json", start=-90, stop=-90, steps=1, find="hand")
    assert swept.effort[0] == 0
    assert swept.joints["hinge"].magnitude[0] == approx(150 - on_the_ramp(90), rel=1e-6)


def _rough_lever(document):
    document["joints"][0] |= {"friction": 0.2, "radius": 40}
    document["links"][1] |= {"mass": 200, "centre": "L"}
    document["loads"].append({"id": "hand", "link": "2", "at": "C", "force": [3, 8]})


def _varying_hand(document):
    _rough_lever(document)
    document["loads"][0]["varies"] = {"drive": "P", "stroke": [[-50, 0], [50, 2]]}
    document["loads"][1]["varies"] = {"link": "2", "turn": [[-30, 0.5], [30, 3]]}


def _spring_as_hand(document):
    _rough_lever(document)
    spring = {"type": "spring", "source": "1", "target": "2", "ends": ["B", "L"], "rate": 2, "free_length": 1500}
    document["loads"][1] = {"id": "hand"} | spring


@pytest.mark.parametrize("speed", [None, 900])
@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("ramp", lambda document: document["joints"][0].update(ROUGH)),
        ("leverage", _rough_lever),
        ("leverage", _varying_hand),
        ("leverage", _spring_as_hand),
    ],
)
def test_it_agrees_with_solve(changed, name, change, speed):
    path = changed(name, change)
    swept = linkstat.sweep(path, steps=4, find="hand", friction=True, speed=speed)
    for way, sizes in {None: swept.found, **swept.found_with_friction}.items():
        for stroke, size in zip(swept.stroke, sizes["hand"], strict=True):
            solved = linkstat.solve(path, at={swept.drive: stroke}, find="hand", friction=way, speed=speed)
            assert size == approx(solved.found["hand"], rel=1e-6, abs=1e-7)
    for way, peak in swept.found_friction_peaks.items():
        assert peak.value == approx(swept.worst(friction=way).found["hand"], rel=1e-6)


def test_a_spring_that_is_slack_as_drawn():
    swept = linkstat.sweep(FOLDER / "ramp.json", start=-90, stop=-30, steps=2, find="coil")
    assert swept.found["coil"] == approx([4500, 2250], rel=1e-6)
    assert swept.springs["coil"].moment == approx([4500, 2250], rel=1e-6)


@pytest.mark.parametrize("steps", [8, 5])
def test_a_load_that_does_no_work_is_unbounded(changed, run, steps):
    path = changed("ramp", lambda document: document["loads"][1].update(turns=False))
    swept = linkstat.sweep(path, steps=steps, find="hand")
    assert swept.found_peak.unbounded
    assert swept.found_peak.stroke == approx(-90)
    assert swept.joint_peaks["hinge"].unbounded
    assert np.isinf(swept.found["hand"]).tolist() == (swept.stroke == -90).tolist()
    done = run("sweep", str(path), "--find", "hand", "--steps", str(steps))
    assert "unbounded" in done.out
    assert "does no work at -90°" in done.err


def test_with_friction_no_size_is_given_where_a_cable_would_push(changed):
    def hang_by_a_cable(document):
        _rough_lever(document)
        document["points"] |= {"T": [-1000, 0], "U": [-1000, -500]}
        document["links"].append({"id": "3", "mass": 10, "centre": "U"})
        document["joints"] += [
            {"id": "guide", "type": "slider", "source": "1", "target": "3", "at": "U", "direction": 90},
            {"id": "rope", "type": "cable", "source": "2", "target": "3", "ends": ["T", "U"]},
        ]
        document["loads"] = [{"id": "Q", "link": "2", "at": "T", "force": [0, -9000]}]
        document["loads"].append({"id": "hand", "link": "3", "at": "U", "force": [0, -1]})

    swept = linkstat.sweep(changed("leverage", hang_by_a_cable), steps=3, find="hand", friction=True)
    assert np.isnan(swept.found_with_friction["forward"]["hand"]).all()
    assert swept.found_friction_peaks["forward"].value is None
    assert any("rope lets go" in warning for warning in swept.warnings)


def test_a_brake_is_not_called_unbounded_with_friction():
    swept = linkstat.sweep("band-brake", steps=3, find="H", friction=True)
    assert np.isnan(swept.found_with_friction["forward"]["H"]).all()
    assert not swept.found_friction_peaks["forward"].unbounded


def test_the_ratio_and_its_extremes():
    swept = linkstat.sweep(FOLDER / "leverage.json", start=-150, steps=2, ratio="L")
    # The ram's arm is greatest, 300 mm, where it stands square on the lever; it is 200 mm at a length of 600.
    assert swept.ratios["L"][1, 1] == approx(4.5)
    assert swept.ratio_extremes["L"].greatest.value == approx(900 * 600 / (300 * 400 * math.sqrt(1 - (11 / 24) ** 2)))
    least = linkstat.sweep(FOLDER / "leverage.json", start=-280, steps=2, ratio="L").ratio_extremes["L"].least
    assert (least.value, least.stroke) == approx((3, math.sqrt(400**2 - 300**2) - 500), rel=1e-4)


def test_the_ratio_is_the_slope_of_the_path():
    points = list(linkstat.sweep("four-bar", steps=2).paths)
    swept = linkstat.sweep("four-bar", start=40, stop=40.002, steps=3, ratio=points)
    for point, path in swept.paths.items():
        assert swept.ratios[point][1] == approx((path[2] - path[0]) / 0.002, abs=1e-6)


def test_json_and_csv(run, tmp_path):
    table = tmp_path / "ramp.csv"
    options = ["--find", "hand", "--ratio", "E", "--steps", "4", "-o", str(table), "-o", str(tmp_path / "ramp.svg")]
    printed = run("sweep", str(FOLDER / "ramp.json"), *options, "--json").json
    assert printed == linkstat.sweep(FOLDER / "ramp.json", steps=4, find="hand", ratio="E").to_dict()
    row = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))[1]
    assert float(row["found hand (lbf)"]) == approx(on_the_ramp(70))
    assert float(row["ratio E (in/°)"]) == approx(math.radians(60))


@pytest.mark.parametrize(("option", "says"), [({"find": "hnad"}, "no load hnad"), ({"ratio": "Z"}, "no point Z")])
def test_a_wrong_name(option, says):
    with pytest.raises(linkstat.InputError, match=says):
        linkstat.sweep(FOLDER / "ramp.json", **option)


def test_optimise_makes_the_hand_force_least():
    degrees, rates = np.linspace(0, 105, 1051), np.linspace(5, 150, 14501)
    peaks = [abs(on_the_ramp(degrees, rate)).max() for rate in rates]
    best = linkstat.optimise(FOLDER / "ramp.json", goal="hand")
    assert (best.parameters["k"], best.peak) == approx((rates[np.argmin(peaks)], min(peaks)), rel=1e-3)
    assert best.message.startswith("The peak size of hand is")
    assert best.unit == "lbf"


def test_optimise_refuses_a_load_that_does_no_work_somewhere(changed):
    path = changed("ramp", lambda document: document["loads"][1].update(turns=False))
    with pytest.raises(linkstat.NoAnswerError, match="no size of hand moves it"):
        linkstat.optimise(path, goal="hand")
