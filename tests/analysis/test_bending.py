"""`bending`: its figures by hand, what it refuses, and what its sheets show."""

import json
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import linkstat
from linkstat.analysis.bending import bending_of, constructed
from linkstat.plates.bending import bending_sheets
from linkstat.plates.paper.scene import Label

STEEL = Path(__file__).parents[1] / "answers" / "steel"


def data_of(name):
    return json.loads((STEEL / f"{name}.json").read_text("utf-8"))


def bending(data, *arguments, **options):
    return linkstat.bending(linkstat.Mechanism.from_dict(data), *arguments, **options)


def texts(result):
    return [item.text for sheet in bending_sheets(result) for item in sheet.items if isinstance(item, Label)]


def lever(**load):
    """A metre long, and turned by its pin from 60° above the level to 30° below."""
    return {
        "points": {"A": [0, 0], "T": [500, 500 * 3**0.5]},
        "links": [{"id": "1", "ground": True}, {"id": "2"}],
        "joints": [{"id": "A", "type": "pin", "source": "1", "target": "2", "at": "A", "drive": {"range": [-90, 0]}}],
        "loads": [{"id": "Q", "link": "2", **load}],
    }


def test_the_polygon_reads_the_peak_of_the_beam():
    link = linkstat.bending(STEEL / "beam.json").links["2"]
    polygon = link.funicular.polygon
    depth = max(polygon.closing_height(point.real) - point.imag for point in polygon.curve)
    assert link.pole_distance * depth == pytest.approx(4500 * 2250 / 2)


@pytest.mark.parametrize("seed", range(12))
def test_a_sloping_beam_with_lugs_couples_and_a_load_beside_it(seed):
    """The moment at the cut is summed here from the roller's side."""
    rng = random.Random(seed)
    way = np.exp(1j * rng.choice([0.4, -0.7, 2.6, 3.5]))
    places = {"A": 0, "B": 1000, "X": 450, "E": rng.uniform(500, 950) + 80j, "C": 700, "S": 500 + 30j, "T": 900 + 120j}
    places = {name: way * place for name, place in places.items()}
    force, couple = complex(rng.uniform(-500, 500), rng.uniform(-500, 500)), rng.uniform(-2e5, 2e5)
    first, last = rng.uniform(0, 2), rng.uniform(0, 2)
    data = data_of("lug") | {"points": {name: [place.real, place.imag] for name, place in places.items()}}
    data["loads"] = [
        {"id": "F", "link": "2", "at": "E", "force": [force.real, force.imag]},
        {"id": "M", "link": "2", "at": "C", "moment": couple},
        {"id": "q", "link": "2", "along": ["S", "T"], "intensity": [first, last]},
    ]
    span = places["T"] - places["S"]
    loads = [(places["E"], force)]
    loads += [(places["S"] + part * span, -0.5j * size * abs(span)) for part, size in ((1 / 3, first), (2 / 3, last))]

    def moment_about(point):
        return couple + sum(((at - point).conjugate() * each).imag for at, each in loads)

    roller = -moment_about(0) / places["B"].real
    found = bending(data, cuts="X")
    assert found.cuts["X"].moment == pytest.approx(moment_about(places["X"]) + roller * 550 * way.real)
    assert found.links["2"].funicular.agreement < 1e-10


@pytest.mark.parametrize("fault", ["force", "place"])
def test_no_figures_are_given_if_the_construction_disagrees(monkeypatch, fault):
    honest = constructed.moment_polygon

    def slipped(length, forces, spreads):
        wrong = [each._replace(**{fault: getattr(each, fault) + 1}) if each.name == "F" else each for each in forces]
        return honest(length, wrong, spreads)

    monkeypatch.setattr(constructed, "moment_polygon", slipped)
    with pytest.raises(linkstat.NoAnswerError, match="disagree on the moment in link 2"):
        linkstat.bending(STEEL / "beam.json")


def test_a_free_body_out_of_balance_is_refused():
    solution = linkstat.solve(STEEL / "gallows.json")
    wrong = {"A": replace(solution.joints["A"], moment=0.0)}
    with pytest.raises(linkstat.NoAnswerError, match="do not balance"):
        bending_of(replace(solution, joints=wrong))


def test_nothing_is_constructed_from_the_forces_of_the_equations():
    found = linkstat.bending(STEEL / "beam.json", method="numeric")
    assert found.links["2"].pole_distance is None
    assert found.links["2"].moment == pytest.approx(5062500)


def test_a_link_of_unknown_shape_is_named_with_the_cure(run):
    data = data_of("lug")
    del data["links"][1]["axis"]
    Path("lug.json").write_text(json.dumps(data))
    done = run("bending", "lug.json", "-o", "lug.svg")
    assert done.code == 1
    assert 'give link 2 its "axis"' in done.err
    assert "axis" in Path("lug.svg").read_text("utf-8")


def test_forces_that_statics_cannot_fix_leave_a_link_out():
    data = data_of("beam")
    data["joints"][0]["type"] = "fixed"
    found = bending(data, cuts="X")
    assert (found.status, found.links, found.cuts) == ("indeterminate", {}, {})
    assert "remove a redundant constraint" in found.left_out["2"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--link", "1"], "ground"),
        (["--link", "9"], "no link"),
        (["--cut", "Z"], "no point"),
        (["--cut", "G"], "--link"),
    ],
)
def test_a_bad_call_is_told_the_cure(run, arguments, words):
    done = run("bending", "beam", *arguments)
    assert done.code == 2
    assert words in done.err


def test_the_envelope_finds_each_peak_in_its_own_pose():
    found = bending(lever(at="T", force=[0, -100]), worst=True)
    envelope = found.to_dict()["links"]["2"]["envelope"]
    assert envelope["moment"] == pytest.approx(-100 * 1000)
    assert envelope["strokes"]["moment"]["A"] == pytest.approx(-60, abs=0.01)
    assert envelope["normal"] == pytest.approx(-100 * math.sin(math.radians(60)))
    assert found.links["2"].envelope.greatest[0].normal == pytest.approx(100 * math.sin(math.radians(30)))
    assert {"[+50]", "[−86.6]"} <= set(texts(found))


def test_the_envelope_has_a_variable_load_both_on_and_off():
    data = lever(at="T", force=[0, -100])
    data["loads"].append({"id": "q", "link": "2", "along": ["A", "T"], "intensity": -0.1, "variable": True})
    link = bending(data, worst=True).links["2"]
    assert link.moment == pytest.approx(-100 * 1000)
    least_hogging = (100 * 1000 - 0.1 * 1000**2 / 2) * math.cos(math.radians(60))
    assert link.envelope.greatest[0].moment[0] == pytest.approx(-least_hogging, rel=1e-4)


def test_a_structure_has_the_envelope_of_its_variable_loads():
    data = data_of("beam")
    data["loads"][0]["variable"] = True
    envelope = bending(data, worst=True).links["2"].envelope
    assert envelope.extremes["moment"].value == pytest.approx(5062500)
    assert envelope.least[0].moment.max() == pytest.approx(2000 * 1000 * 3000 / 4000, rel=1e-4)


def test_a_spread_load_acts_with_the_size_that_was_found():
    data = lever(at="T", force=[0, 100])
    del data["joints"][0]["drive"]
    data["loads"].append({"id": "q", "link": "2", "along": ["A", "T"], "intensity": 1})
    assert bending(data, find="q").links["2"].moment == pytest.approx(0.2 * 0.5 * 1000**2 / 8)


def test_the_sheet_letters_the_peaks_and_the_construction():
    shown = set(texts(linkstat.bending(STEEL / "lug.json", cuts="X")))
    assert {"+3000", "−150", "450", "150", "X: 75", "closing line s", "A⊥", "Bending moment M, in N·m"} <= shown
    assert any(text.startswith("H = ") for text in shown)
    assert any(text.startswith("Assumed: ") for text in shown)


def test_draw_takes_it():
    assert type(linkstat.draw(linkstat.bending(STEEL / "gallows.json"))).__name__ == "Figure"
