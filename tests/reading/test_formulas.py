"""Parameters, formulas and placed points."""

import random

import pytest
from builders import jack
from pytest import approx

import linkstat
from linkstat.reading.tokens import renamed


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


def magnitude(formula, force="N", **parameters):
    mechanism = linkstat.Mechanism(lever(parameters, formula) | {"units": {"force": force}})
    return mechanism.loads["Q"].magnitude, " ".join(mechanism.linkage.warnings)


@pytest.mark.parametrize(
    ("formula", "parameters", "want", "warning"),
    [
        ("=p*20 cm^2", {"p": "200 bar"}, 40_000, ""),
        ("=p*A", {"p": "200 bar", "A": 2000}, 40_000, ""),
        ("=F*2 m/s²", {}, 200, ""),
        ("=(F + 5)*2 m/s²", {}, 210, ""),
        ("=5 N/mm*a", {}, 500, ""),
        ("=8 N*a/(1/2 in + 12.7 mm)", {}, 800 / 25.4, ""),
        ("=1000*a/b", {"b": 50}, 2000, ""),
        ("=10 N*log10(p/q)", {"p": "200 bar", "q": 2}, 20, ""),
        ("=hypot(30,40)", {}, 50, ""),
        ("=degrees(atan(1))/1°", {}, 45, ""),
        ("=8*sin(radians(t)/2)", {"t": 60}, 4, ""),
        ("=max(1, 2,5)", {}, 5, "ambiguous"),
        ("=total", {"total": "=F + P", "P": 5}, 985.665, "read in N, not in kg"),
        ("=sin(x)", {"x": "=30*pi/180"}, 0.00913840, "degrees"),
        ("=6 N/m", {"m": 2}, 3, "the parameter, not the unit"),
    ],
)
def test_what_a_formula_means(formula, parameters, want, warning):
    got, warned = magnitude(formula, **parameters)
    assert got == approx(want)
    assert warning in warned if warning else not warned


@pytest.mark.parametrize(
    "formula", ["=k*20 cm²", "=k*9.81 m/s²", "=k*a", "=2t", "=2*h", "=1,500 N", "=k*2,5", "=k*2 bar/t", "=2 mm^0"]
)
def test_what_is_unclear_is_refused(formula):
    with pytest.raises(linkstat.InputError):
        magnitude(formula, k=200, t=1)


def test_a_bare_number_is_in_kg_where_a_mass_belongs():
    data = lever({"total": "=F + 5"})
    data["links"][1] |= {"mass": "=total", "centre": "B"}
    assert linkstat.Mechanism(data).links["2"].mass == approx(105)


@pytest.mark.parametrize(
    "text", ["1,5 m", "1 500 mm", "47 1/2 in", "3/4 in", "8'-6\"", "2 ft 3 in", ".5e1 cm", "-2½ in"]
)
def test_a_quantity_means_the_same_as_a_formula(text):
    points = linkstat.Mechanism(lever(C=[text, f"={text}"])).points
    assert points["C"][1] == approx(points["C"][0])


def test_a_minus_that_may_be_a_hyphen_is_warned_of():
    assert "hyphen" in linkstat.Mechanism(lever(C=["=8 ft-6 in", 0])).linkage.warnings[0]


def test_a_formula_has_one_value_whichever_parameters_carry_units():
    lengths, forces = {"mm": 0.001, "m": 1, "in": 0.0254}, {"N": 1, "kN": 1000, "kg": 9.80665, "t": 9806.65}
    # By hand, with b = 0.3 m, c = 0.4 m, P = 3000 N and W = 4000 N.
    newtons = {
        "=P + W": 7000,
        "=max(P, W)": 4000,
        "=hypot(P, W)": 5000,
        "=P*b/c + W": 6250,
        "=W*cos(atan2(P, W))": 3200,
        "=W*sin(atan(P/W))": 2400,
        "=P*sqrt(b² + c²)/b": 5000,
        "=(P*b + W*c)/(b + c)": 25_000 / 7,
        "=sqrt(3*P*W)": 6000,
        "=W*(b/c)^2": 2250,
        "=P*floor(3*W/P)": 12_000,
    }
    sizes = {"b": (0.3, lengths), "c": (0.4, lengths), "P": (3000, forces), "W": (4000, forces)}
    rng = random.Random(1)
    for formula, want in 30 * list(newtons.items()):
        force, given = rng.choice(["N", "kN"]), {}
        for name, (size, units) in sizes.items():
            unit, own = rng.choice(list(units)), "mm" if units is lengths else force
            given[name] = rng.choice([size / units[own], f"{size / units[unit]!r} {unit}"])
        assert magnitude(formula, force, **given)[0] * forces[force] == approx(want), (formula, force, given)


def test_set_says_what_it_understood(run):
    done = run("solve", lever({"F": "1.5 t"}), "--set", "F=2", "--json")
    assert "set F = 2 kg (was 1.5 t)" in done.err
    assert done.json["drives"]["G"]["effort"] == approx(2 * 9.80665 * 400)


def test_renaming_spares_a_unit_of_the_same_name():
    assert renamed("=sqrt(m²+a²) + 1 m", {"m", "a"}, "m", "side") == "=sqrt(side²+a²) + 1 m"


def test_a_ratio_where_a_length_belongs_is_warned_of():
    data = jack() | {"parameters": {"b": "0.4 m"}}
    data["points"]["far"] = ["=b/2 in", 0]
    assert any("the units cancel" in each for each in linkstat.solve(linkstat.Mechanism(data)).warnings)
