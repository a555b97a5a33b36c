"""Parameters, formulas and placed points."""

import pytest
from pytest import approx

import linkstat


def lever(parameters=None, force="=F", **points):
    return {
        "parameters": {"a": "10 cm", "F": "100 kg"} | (parameters or {}),
        "points": {"A": [0, 0], "B": ["=4*a", 0]} | points,
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [{"id": "G", "type": "pin", "source": 1, "target": 2, "at": "A", "drive": {}}],
        "loads": [{"id": "Q", "link": 2, "at": "B", "magnitude": force, "direction": -90}],
    }


@pytest.mark.parametrize(
    ("place", "want"),
    [
        (["=a + 20", "=-2^2"], (120, -4)),
        (["=a*cos(60)", "=sqrt(a^2 + a^2)*sin(45)"], (50, 100)),
        ({"from": "B", "offset": ["=a", "1 in"]}, (500, 25.4)),
        ({"from": "B", "length": 50, "direction": ["A", "B"], "turn": 90}, (400, 50)),
        ({"from": ["A", "B"], "lengths": [500, 300], "side": "right"}, (400, -300)),
        ({"from": "D", "length": 50, "on": ["A", "B"], "side": "behind"}, (60, 0)),
        ({"crossing": [["A", "D"], ["B", "E"]]}, (400, 120)),
    ],
)
def test_points(place, want):
    data = lever(C=place, D=[100, 30], E={"from": "B", "length": 1, "angle": 90})
    assert linkstat.Mechanism(data).points["C"] == approx(want)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lever({"arm": 1}, C=["=arn", 0]), 'points.C.*no parameter "arn"; did you mean "arm"'),
        (lever({"b": "=c", "c": "=b"}), "a loop of formulas runs through"),
        (lever(force="=a"), "loads.0..magnitude.*it is a length, but a force belongs here"),
        (lever(C=["=a + F", 0]), "it joins a length and a force"),
        (lever(C=["=1/(a - a)", 0]), "divides by zero"),
        (lever(C=["=9^9^9", 0]), "too large"),
        (lever(C=["=a.real", 0]), "cannot stand in a formula"),
        (lever(C=["=" + "1+" * 300 + "1", 0]), "limit of 500 characters"),
        (lever(C={"from": ["A", "B"], "lengths": [100, 200], "side": "left"}), "points.C.*do not meet.*lengthen one"),
        (lever(C={"from": "D", "offset": [1, 0]}, D={"from": "C", "offset": [1, 0]}), "a loop runs through points"),
        (lever(C={"from": "A", "length": 5}), "these keys do not place a point"),
    ],
)
def test_faults(data, words):
    with pytest.raises(linkstat.InputError, match=words):
        linkstat.Mechanism(data)


def test_a_parameter_is_set_and_saved_with_its_formulas(run):
    assert run("solve", lever(), "--set", "a=0.5 m", "--json").json["drives"]["G"]["effort"] == approx(980.665 * 2000)
    assert 'no parameter "z"' in run("solve", lever(), "--set", "z=1").err
    linkstat.Mechanism(lever()).with_parameters(a=50).save("saved.json")
    saved = linkstat.load("saved.json")
    assert (saved.to_dict()["points"]["B"], saved.points["B"]) == (["=4*a", 0], (200, 0))
