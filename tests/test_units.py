import pytest
from builders import jack
from pytest import approx

import linkstat
from linkstat.screw_threads import read_thread
from linkstat.units import quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("8'-0\"", "in", 96),
        ("-5 ft 6 1/2 in", "in", -66.5),
        ("47½ in", "in", 47.5),
        ('3/8"', "mm", 9.525),
        ("35°15'", "deg", 35.25),
        ("2 kip", "lbf", 2000),
        ("3 kgm²", "kg*m^2", 3),
        ("300 kgcm²", "kg*m^2", 0.03),
    ],
)
def test_quantities_as_people_write_them(text, unit, value):
    assert quantity(text, unit) == approx(value)


@pytest.mark.parametrize(
    ("text", "unit"), [("5 s", "mm/s"), ("5 s", "rpm"), ("2 mt", "N"), ("2 kop", "N"), ("8' 14\"", "in")]
)
def test_what_could_be_misread_is_refused_without_a_guess(text, unit):
    with pytest.raises(linkstat.InputError) as caught:
        quantity(text, unit)
    assert "did you mean" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "diameter", "lead"),
    [("1/2-13 UNC", 0.45, 1 / 13), ("1 1/2-4 ACME", 1.375, 0.25), ("#10-24 UNC", 0.1629, 1 / 24)],
)
def test_inch_threads_have_the_tables_pitch_diameters(text, diameter, lead):
    assert read_thread(text)[:2] == approx((25.4 * diameter, 25.4 * lead), rel=3e-4)


def test_a_bare_pressure_in_an_inch_file_is_queried(run):
    data = jack(cylinder={"bore": 2, "pressure": 2500}) | {"units": {"length": "in", "force": "lbf"}}
    assert '"2500 psi"' in run("size", data).err
