"""`solve --find` and `capacity` for a parameter, and the capacity in the best pose, against closed forms."""

import math
from pathlib import Path

import pytest
from pytest import approx

import linkstat
from linkstat import InputError, NoAnswerError

LOADS = Path(__file__).parents[1] / "answers" / "loads"
LADDER, ARM = LOADS / "ladder.json", LOADS / "balanced-arm.json"


def lever(moment="=p", *, p=1, span=(0, 10), drive=None, weight=10, variable=False, **pin):
    """`weight` hangs 2 m from the pin, against a couple."""
    return linkstat.Mechanism(
        {
            "units": {"length": "m", "force": "N"},
            "parameters": {"p": {"value": p, "range": list(span)} if span else p},
            "points": {"O": [0, 0], "T": [2, 0]},
            "links": [{"id": 1, "ground": True}, {"id": 2}],
            "joints": [
                {"id": "O", "type": "pin", "source": 1, "target": 2, "at": "O", **pin}
                | ({} if drive is None else {"drive": drive})
            ],
            "loads": [
                {"id": "W", "link": 2, "at": "T", "force": [0, -weight]},
                {"id": "M", "link": 2, "moment": moment, "variable": variable},
            ],
        }
    )


@pytest.mark.parametrize("drive", [None, {}])
@pytest.mark.parametrize("span", [(0, 10), None])
def test_the_value_that_balances(drive, span):
    solution = linkstat.solve(lever("=3*p", drive=drive, span=span), find="p")
    assert solution.found == approx({"p": 20 / 3})
    assert linkstat.verify(solution)
    assert any("let go" in each for each in solution.warnings) == (drive is not None)


def test_in_another_pose():
    assert linkstat.solve(lever("=3*p", drive={}), find="p", at={"O": 60}).found == approx({"p": 10 / 3})


def test_a_value_keeps_its_unit():
    mechanism = linkstat.load(ARM).with_parameters(k="3 lbf/in")
    assert linkstat.solve(mechanism, find="k").sizes["k"] == (approx(5), "lbf/in")


@pytest.mark.parametrize(("roots", "given", "nearest"), [((2, 7), 6, 7), ((2, 7), 3, 2), ((4.01, 4.05), 1, 4.01)])
def test_several_values_are_named(roots, given, nearest):
    solution = linkstat.solve(lever(f"=20+(p-{roots[0]})*(p-{roots[1]})", p=given), find="p")
    assert solution.found == approx({"p": nearest})
    assert any(f"also {sum(roots) - nearest:.4g}." in each for each in solution.warnings)


@pytest.mark.parametrize(
    ("moment", "says"), [("=p", "no value of p"), ("=20+1/(p-4.1)", "no value of p"), ("=20+0*p", "every value")]
)
def test_no_value_or_all(moment, says):
    with pytest.raises(NoAnswerError, match=says):
        linkstat.solve(lever(moment), find="p")


def test_a_parameter_is_found_alone():
    with pytest.raises(InputError, match="found alone"):
        linkstat.solve(lever(), find=["p", "W"])


@pytest.mark.parametrize("drive", [None, {}])
@pytest.mark.parametrize(("way", "sign"), [("forward", 1), ("backward", -1)])
def test_the_limits_of_a_rough_pin(way, sign, drive):
    solution = linkstat.solve(lever("=3*p", drive=drive, friction=0.01, radius=0.1), find="p", friction=way)
    assert 3 * solution.found["p"] - 20 == approx(sign * 10 * 0.01 * 0.1, rel=1e-3)
    assert linkstat.verify(solution)


def test_the_ladder_slips():
    solution = linkstat.solve(LADDER, find="d", friction="forward")
    assert solution.found == approx({"d": (4 * 0.4 * 900 - 240) / 444})
    assert solution.impending.slipping == ("A",)
    assert linkstat.verify(solution)
    with pytest.raises(NoAnswerError, match="all the way down"):
        linkstat.solve(LADDER, find="d", friction="backward")


def test_both_ends_pass_and_are_named():
    mechanism = lever("=4*p", drive={"range": [0, 60], "rating": 8})
    found = linkstat.capacity(mechanism, parameter="p")
    assert (found.least, found.capacity) == approx(((20 - 8) / 4, (10 + 8) / 4))
    assert found.limited_by.by == found.least_limited_by.by == "rating"
    assert found.at == approx({"O": 60})
    for end in (found.least, found.capacity):
        assert linkstat.check(mechanism.with_parameters(p=end)).verdict != "failed"


def test_a_failure_between_two_samples_splits_the_range():
    # The effort is 5.001 / (1 + (p - 4.2)²), which passes 5 within √0.0002 of 4.2.
    found = linkstat.capacity(lever("=20+5.001/(1+(p-4.2)*(p-4.2))", drive={"rating": 5}), parameter="p")
    half = math.sqrt(0.0002)
    assert (found.least, found.capacity) == approx((0, 4.2 - half))
    assert found.pieces[1] == approx((4.2 + half, 10))
    assert "NOT in between" in found.message


def test_a_piece_between_two_samples_is_found():
    found = linkstat.capacity(lever("=3*p", drive={"rating": 0.03}), parameter="p")
    assert (found.least, found.capacity) == approx((19.97 / 3, 20.03 / 3))


def test_no_value_passes(run, tmp_path):
    lever(drive={"rating": 1}).save(tmp_path / "lever.json")
    done = run("capacity", str(tmp_path / "lever.json"), "--parameter", "p", "--json", "-o", str(tmp_path / "p.svg"))
    assert (done.code, done.json["least"], done.json["capacity"]) == (1, None, None)
    assert "the rating of O" in (tmp_path / "p.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"parameter": "q"}, "no parameter"),
        ({"parameter": "p"}, "no range"),
        ({"parameter": "p", "load": "W"}, "not both"),
    ],
)
def test_wrong_questions(options, says):
    with pytest.raises(InputError, match=says):
        linkstat.capacity(lever(span=None), **options)


def test_a_ladder_without_its_friction_has_no_answer():
    with pytest.raises(NoAnswerError, match="--friction"):
        linkstat.capacity(LADDER, parameter="d")


@pytest.mark.parametrize(("variable", "moment"), [(False, 30 + 5), (True, 30)])
def test_the_best_pose_counts_its_worst_condition(variable, moment):
    found = linkstat.capacity(lever(5, drive={"range": [-20, 60], "rating": 30}, variable=variable), "W")
    assert (found.capacity, found.greatest) == approx((moment / 2, moment / (2 * math.cos(math.radians(60)))))
    assert found.greatest_at == approx({"O": 60})


def test_nothing_bounds_a_load_above_its_pin():
    found = linkstat.capacity(lever(5, drive={"range": [0, 107], "rating": 30}), "W")
    assert found.to_dict()["greatest"] is None
    assert found.greatest_at == approx({"O": 90}, abs=1e-3)
    assert "no check bounds it" in found.message


def test_the_best_pose_of_two_drives():
    # The lever about O is least where the forearm points straight back, which is between the lines of the grid.
    pin = {"type": "pin"}
    arm = {
        "units": {"length": "m", "force": "N"},
        "points": {"O": [0, 0], "E": [3, 0], "T": [4, 0]},
        "links": [{"id": 1, "ground": True}, {"id": 2}, {"id": 3}],
        "joints": [
            pin | {"id": "O", "source": 1, "target": 2, "at": "O", "drive": {"range": [0, 40], "rating": 100}},
            pin | {"id": "E", "source": 2, "target": 3, "at": "E", "drive": {"range": [0, 175], "rating": 1000}},
        ],
        "loads": [{"id": "W", "link": 3, "at": "T", "force": [0, -20]}],
    }
    found = linkstat.capacity(linkstat.Mechanism(arm))
    assert found.greatest == approx(100 / (3 * math.cos(math.radians(40)) - 1), rel=1e-5)
    assert found.greatest_at == approx({"O": 40, "E": 140}, abs=0.3)
