"""Changing a design's units leaves the machine the same."""

import pytest

import linkstat
from linkstat.web.editor.converting import in_units
from linkstat.web.editor.storage import EMPTY, example

METRIC = {"length": "m", "force": "kN"}


def at_a_point(formula, parameters):
    return EMPTY | {"parameters": parameters, "points": {"A": [formula, 0]}}


def in_si(mechanism):
    """Its size in metres, and the joint forces and efforts that statics can determine."""
    solution, units = linkstat.solve(mechanism, method="numeric"), mechanism.units
    found = {key: own.magnitude for key, own in solution.joints.items() if own.magnitude is not None}
    for key, own in solution.drives.items():
        if own.effort is not None:
            found[f"effort {key}"] = own.effort * (units.metres if mechanism.linkage.drives.turns(key) else 1)
    forces = {key: size * units.newtons for key, size in found.items()}
    return forces | {"size": mechanism.linkage.size * units.metres}


@pytest.mark.parametrize("name", linkstat.examples())
def test_every_bundled_machine_keeps_its_forces(name):
    data = example(name)
    machines = [linkstat.Mechanism(each) for each in (data, in_units(data, {"length": "ft", "force": "kip"}))]
    before, after = map(in_si, machines)
    assert after == pytest.approx(before, rel=1e-8, abs=1e-6)


def test_each_key_is_converted_by_its_own_unit():
    data = EMPTY | {
        "points": {"A": [800, "2 ft"], "B": {"from": "A", "length": "300", "direction": ["1 m", 500]}},
        "links": [{"id": "2", "mass": 30, "outline": ["A", [100, 0], 7]}],
        "joints": [
            {"id": "G", "type": "pin", "drive": {"range": [0, 90], "rating": 5e6, "speed": 10}},
            {"id": "S", "type": "slider", "direction": [1, 2], "drive": {"follows": "G", "range": [0, 90]}},
        ],
        "loads": [{"id": "F", "type": "spring", "tension": 300, "rate": 2, "free_length": ""}],
    }
    assert in_units(data, METRIC) == data | {
        "units": METRIC,
        "points": {"A": [0.8, "2 ft"], "B": {"from": "A", "length": 0.3, "direction": ["1 m", 0.5]}},
        "links": [{"id": "2", "mass": 30, "outline": ["A", [0.1, 0], 7]}],
        "joints": [
            {"id": "G", "type": "pin", "drive": {"range": [0, 90], "rating": 5, "speed": 10}},
            data["joints"][1] | {"drive": {"follows": "G", "range": [0, 0.09], "ratio": 0.001}},
        ],
        "loads": [{"id": "F", "type": "spring", "tension": 0.3, "rate": 2, "free_length": ""}],
    }


@pytest.mark.parametrize(
    ("formula", "parameters", "converted", "values"),
    [
        ("=4*a + 20", {"a": 50}, "=4*a + 0.02", {"a": 0.05}),
        ("=a*cos(b + 10)", {"a": 50, "b": 30}, "=a*cos(b + 10)", {"a": 0.05, "b": 30}),
        ("=sqrt(a^2 + 900)", {"a": 40}, "=sqrt(a^2 + 0.0009)", {"a": 0.04}),
        ("=sqrt(a² + h²)", {"a": 40, "h": 30}, "=sqrt(a² + h²)", {"a": 0.04, "h": 0.03}),
        ("=max(a, 20)", {"a": "5 cm"}, "=max(a, 0.02)", {"a": "5 cm"}),
        ("=b", {"a": 50, "b": "=a/2 + 5"}, "=b", {"a": 0.05, "b": "=a/2 + 0.005"}),
        ("=round(a)", {"a": 50.4}, "=(round(a))*0.001", {"a": 50.4}),
        ("=a", {"a": {"value": 50, "range": [20, "9 cm"]}}, "=a", {"a": {"value": 0.05, "range": [0.02, "9 cm"]}}),
        ("=a", {"a": {"value": "5 cm", "range": [20, 90]}}, "=a", {"a": {"value": "5 cm", "range": [0.02, 0.09]}}),
    ],
)
def test_formulas_and_parameters(formula, parameters, converted, values):
    assert in_units(at_a_point(formula, parameters), METRIC) == at_a_point(converted, values) | {"units": METRIC}


def test_a_parameter_that_is_a_length_and_a_mass():
    data = at_a_point("=a", {"a": 50}) | {"links": [{"id": "2", "mass": "=a"}]}
    found = in_units(data, METRIC)
    assert (found["parameters"], found["links"][0]["mass"]) == ({"a": 0.05}, "=(a*1000)")


def test_a_mass_as_a_weight_and_a_pressure_on_an_area():
    loads = [{"id": "Q", "magnitude": "=2*m"}, {"id": "F", "magnitude": "=p*b*b + 100"}]
    data = EMPTY | {"parameters": {"m": "5 kg", "p": {"value": "6 bar", "range": [1, 8]}, "b": "2 cm"}, "loads": loads}
    found = in_units(data, METRIC)
    assert found["parameters"] == data["parameters"]
    assert [load["magnitude"] for load in found["loads"]] == ["=2*m", "=p*b*b + 0.1"]


def test_there_and_back_gives_the_figures_as_they_were():
    data = example("hatch")
    assert in_units(in_units(data, {"length": "in", "force": "lbf"}), data["units"]) == data


def test_what_cannot_be_converted_is_refused():
    with pytest.raises(linkstat.InputError, match=r'points.A\[0\]: .*no parameter "b"'):
        in_units(at_a_point("=b", {"a": 1}), METRIC)
    with pytest.raises(linkstat.InputError, match="give rounding its step"):
        in_units(at_a_point("=round(a)", {"a": "5.04 cm"}), METRIC)
    stepped = at_a_point("=round(a / 1 mm) * 1 mm", {"a": "5.04 cm"})
    assert in_units(stepped, METRIC) == stepped | {"units": METRIC}
    with pytest.raises(linkstat.InputError, match="not a unit"):
        in_units(EMPTY, {"length": "yard"})
